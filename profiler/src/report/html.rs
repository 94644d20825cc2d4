//! The profile as one web page that needs nothing else, not even scripts.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::drawing::flow_graph;
use super::markup::{escaped, grouped, heat};
use super::summary::{FileCounts, Line, Summary, by_file, summaries, total_weight};
use crate::Profile;
use crate::graph::file_name;

const FUNCTIONS_LISTED: usize = 30;
const FUNCTIONS_DRAWN: usize = 12;
const DECISIONS_PER_FUNCTION: usize = 25;
const PLACES_PER_DECISION: usize = 4;

/// Something that the optimizer did.
pub struct Decision {
    pub function: String,
    pub file: String,
    pub line: u32,
    pub text: String,
}

/// `source` gives the text of a file, if it can be found. Without `decisions`, the page says why there are none.
pub fn html(
    profile: &Profile,
    title: &str,
    source: impl Fn(&str) -> Option<String>,
    decisions: Result<&[Decision], &str>,
) -> String {
    let summaries = summaries(profile);
    let ran: Vec<&Summary> = summaries.iter().filter(|summary| summary.weight > 0.0).collect();
    let report = Report {
        files: by_file(&summaries),
        total: total_weight(&summaries),
        decisions: decisions.unwrap_or_default(),
    };
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang='en'><meta charset='utf-8'><meta name='viewport' content='width=device-width'>\n\
         <title>Profile {title}</title><style>{}</style>\n\
         <svg width='0' height='0'><marker id='tip' viewBox='0 0 8 8' refX='8' refY='4' markerWidth='8' markerHeight='8' \
         markerUnits='userSpaceOnUse' orient='auto'><path d='M0 0L8 4L0 8z'/></marker></svg>\n\
         <h1>Profile {title}</h1><p>Runs: {}. Blocks executed: {}. Functions that ran: {} of {}.</p>\n",
        include_str!("style.css"),
        profile.runs,
        grouped(report.total as u64),
        ran.len(),
        summaries.len(),
        title = escaped(title),
    );
    report.hot_functions(&mut page, &ran);
    page += "<h2>Flow graphs and decisions</h2><p>Each blue frame is a trace, from which the optimizer forms a \
             superblock. Edges on the right go forward, and those on the left go back. Only the heaviest blocks are drawn.</p>\n";
    if let Err(reason) = decisions {
        let _ = writeln!(page, "<p class='note'>{}</p>", escaped(reason));
    }
    for (index, summary) in ran.iter().enumerate().take(FUNCTIONS_DRAWN) {
        report.function(&mut page, index, summary);
    }
    report.sources(&mut page, source);
    page + "</html>\n"
}

/// What the sections of the page share.
struct Report<'a> {
    files: BTreeMap<&'a str, FileCounts<'a>>,
    total: f64,
    decisions: &'a [Decision],
}

impl Report<'_> {
    /// `file:line`, which leads to the listing if there is one.
    fn link(&self, file: &str, line: u32) -> String {
        let text = escaped(&format!("{}:{line}", file_name(file)));
        match self.files.keys().position(|&known| known == file) {
            Some(index) => format!("<a href='#s{index}-{line}'>{text}</a>"),
            None => text,
        }
    }

    fn link_to(&self, function: &Summary) -> String {
        self.link(function.counts.file(), function.counts.graph.line)
    }

    fn hot_functions(&self, page: &mut String, ran: &[&Summary]) {
        *page += "<h2>Hot functions</h2>\
                  <table class='hot'><tr><th>Function<th>Source<th class='n'>Calls<th class='n'>Blocks<th>Share\n";
        for (index, summary) in ran.iter().enumerate().take(FUNCTIONS_LISTED) {
            let (name, share) = (escaped(summary.counts.name()), 100.0 * summary.weight / self.total);
            let name = if index < FUNCTIONS_DRAWN { format!("<a href='#f{index}'>{name}</a>") } else { name };
            let (place, calls, blocks) =
                (self.link_to(summary), grouped(summary.calls), grouped(summary.weight as u64));
            let _ = write!(page, "<tr><td>{name}<td>{place}<td class='n'>{calls}<td class='n'>{blocks}");
            let _ = writeln!(page, "<td><span class='bar' style='width:{:.0}px'></span> {share:.1}%", 2.0 * share);
        }
        *page += "</table>\n";
    }

    fn function(&self, page: &mut String, index: usize, summary: &Summary) {
        let (name, place) = (escaped(summary.counts.name()), self.link_to(summary));
        let _ = write!(page, "<h3 id='f{index}'>{name} <small>{place}</small></h3><div class='function'>");
        let _ = write!(page, "{}<ul>", flow_graph(&summary.counts));
        let busiest = busiest_decisions(summary, self.decisions, &self.files);
        for (text, places) in busiest.into_iter().take(DECISIONS_PER_FUNCTION) {
            let shown: Vec<_> =
                places.iter().take(PLACES_PER_DECISION).map(|&(file, line)| self.link(file, line)).collect();
            let _ = write!(page, "<li>{}: {}", escaped(text), shown.join(", "));
            if places.len() > shown.len() {
                let _ = write!(page, " and {} more", places.len() - shown.len());
            }
        }
        *page += "</ul></div>\n";
    }

    fn sources(&self, page: &mut String, source: impl Fn(&str) -> Option<String>) {
        *page += "<h2>Source</h2>\
                  <p>Beside each line are its count, and for each branch on it how often it went the first way.</p>\n";
        let hottest =
            self.files.values().flat_map(|file| file.lines.values()).map(|line| line.count).max().unwrap_or(1);
        for (index, (&path, file)) in self.files.iter().enumerate() {
            let share = 100.0 * file.functions.iter().map(|function| function.weight).sum::<f64>() / self.total;
            if share == 0.0 && path.ends_with(".h") {
                continue;
            }
            let open = if share >= 5.0 { " open" } else { "" };
            let _ = write!(page, "<details{open}><summary>{} ({share:.1}%)</summary>", escaped(path));
            let decisions = self.decisions.iter().filter(|decision| decision.file == path);
            match source(path) {
                Some(text) => listing(page, index, &text, file, hottest, decisions),
                None => *page += "<p class='note'>The file was not found.</p>",
            }
            *page += "</details>\n";
        }
    }
}

/// What was done in a function, or to its lines where they were inlined, with the places. The busiest come first.
fn busiest_decisions<'d>(
    summary: &Summary,
    decisions: &'d [Decision],
    files: &BTreeMap<&str, FileCounts>,
) -> Vec<(&'d str, Vec<(&'d str, u32)>)> {
    let graph = summary.counts.graph;
    let lines: BTreeSet<u32> = graph.nodes.iter().flat_map(|node| &node.lines).copied().collect();
    let is_own = |decision: &&Decision| {
        decision.function == graph.name || (decision.file == graph.file && lines.contains(&decision.line))
    };
    let count = |&(file, line): &(&str, u32)| {
        Reverse(files.get(file).and_then(|file| file.lines.get(&line)).map_or(0, |line| line.count))
    };
    let mut by_text = BTreeMap::<&str, BTreeSet<(&str, u32)>>::new();
    decisions
        .iter()
        .filter(is_own)
        .for_each(|decision| _ = by_text.entry(&decision.text).or_default().insert((&decision.file, decision.line)));
    let mut groups: Vec<_> = by_text.into_iter().map(|(text, places)| (text, Vec::from_iter(places))).collect();
    groups.iter_mut().for_each(|(_, places)| places.sort_by_key(count));
    groups.sort_by_key(|(_, places)| count(&places[0]));
    groups
}

fn listing<'d>(
    page: &mut String,
    file_index: usize,
    text: &str,
    file: &FileCounts,
    hottest: u64,
    decisions: impl Iterator<Item = &'d Decision>,
) {
    let mut notes = BTreeMap::<u32, BTreeSet<&str>>::new();
    decisions.for_each(|decision| _ = notes.entry(decision.line).or_default().insert(&decision.text));
    *page += "<table class='source'>";
    for (text, number) in text.lines().zip(1..) {
        let _ = match file.lines.get(&number) {
            Some(line) => {
                let (heat, count) = (heat(line.count, hottest), grouped(line.count));
                write!(
                    page,
                    "<tr id='s{file_index}-{number}' class='h{heat}'><td>{number}<td>{count}<td>{}",
                    bias(line)
                )
            }
            None => write!(page, "<tr><td>{number}<td><td>"),
        };
        let _ = write!(page, "<td>{}", escaped(text));
        notes.get(&number).into_iter().flatten().for_each(|note| _ = write!(page, " <em>{}</em>", escaped(note)));
    }
    *page += "</table>";
}

/// For a switch, the share of its most frequent case.
fn bias(line: &Line) -> String {
    let of_branch = |taken: &&[u64]| {
        let total: f64 = taken.iter().map(|&count| count as f64).sum();
        let (label, chosen) = if taken.len() == 2 { ("", taken[0]) } else { ("top case ", *taken.iter().max()?) };
        (total > 0.0).then(|| format!("{label}{:.0}%", 100.0 * chosen as f64 / total))
    };
    line.branches.iter().filter_map(of_branch).take(3).collect::<Vec<_>>().join(" ")
}
