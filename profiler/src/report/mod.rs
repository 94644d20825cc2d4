//! A profile as people and other tools read it: a table, JSON, lcov's coverage format, or a web page.

mod drawing;
mod html;

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::json;

pub use html::{Decision, html};

use crate::{FunctionCounts, Profile};

const FUNCTIONS_IN_TABLE: usize = 40;

/// One function, with all its versions.
struct Summary<'p> {
    /// The version that ran most.
    counts: FunctionCounts<'p>,
    calls: u64,
    weight: f64,
}

/// The busiest first.
fn summaries(profile: &Profile) -> Vec<Summary<'_>> {
    let all = profile.functions();
    let summarize = |versions: &[_]| {
        let busiest: &FunctionCounts =
            versions.iter().max_by(|a: &&FunctionCounts, b| a.weight().total_cmp(&b.weight()))?;
        let calls = versions.iter().map(FunctionCounts::calls).fold(0, u64::saturating_add);
        Some(Summary {
            counts: FunctionCounts::clone(busiest),
            calls,
            weight: versions.iter().map(FunctionCounts::weight).sum(),
        })
    };
    let mut summaries: Vec<_> =
        all.chunk_by(|a, b| a.name() == b.name() && a.file() == b.file()).filter_map(summarize).collect();
    summaries.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    summaries
}

fn total_weight(summaries: &[Summary]) -> f64 {
    summaries.iter().map(|summary| summary.weight).sum::<f64>().max(1.0)
}

pub fn table(profile: &Profile) -> String {
    let summaries = summaries(profile);
    let (total, ran) = (total_weight(&summaries), summaries.iter().filter(|summary| summary.weight > 0.0).count());
    let mut out = format!("runs: {}\nfunctions: {}, of which {ran} ran\n\n", profile.runs, summaries.len());
    let _ = writeln!(out, "{:>6} {:>14} {:>14}  function", "share", "calls", "blocks run");
    for Summary { counts, calls, weight } in summaries.iter().take(ran.min(FUNCTIONS_IN_TABLE)) {
        let (name, file) = (counts.name().escape_debug(), counts.file().escape_debug());
        let _ = writeln!(
            out,
            "{:5.1}% {calls:14} {weight:14.0}  {name} ({file}:{})",
            100.0 * weight / total,
            counts.graph.line
        );
    }
    out
}

pub fn json(profile: &Profile) -> String {
    let function = |Summary { counts, calls, weight }: &Summary| {
        let block = |((node, count), taken): ((&crate::graph::Node, _), &Vec<u64>)| {
            let edges: Vec<_> =
                node.successors.iter().zip(taken).map(|(to, count)| json!({ "to": to, "count": count })).collect();
            json!({ "count": count, "lines": node.lines, "edges": edges })
        };
        let blocks: Vec<_> = counts.graph.nodes.iter().zip(&counts.blocks).zip(&counts.edges).map(block).collect();
        json!({
            "name": counts.name(), "file": counts.file(), "line": counts.graph.line,
            "calls": calls, "weight": *weight as u64, "blocks": blocks,
        })
    };
    let functions: Vec<_> = summaries(profile).iter().map(function).collect();
    json!({ "version": crate::VERSION, "runs": profile.runs, "functions": functions }).to_string() + "\n"
}

#[derive(Default)]
struct Line<'s> {
    count: u64,
    /// The counts of the edges of each branch on it.
    branches: Vec<&'s [u64]>,
}

#[derive(Default)]
struct FileCounts<'s> {
    functions: Vec<&'s Summary<'s>>,
    lines: BTreeMap<u32, Line<'s>>,
}

/// A line ran as often as its busiest block.
fn by_file<'s>(summaries: &'s [Summary<'s>]) -> BTreeMap<&'s str, FileCounts<'s>> {
    let mut files = BTreeMap::<&str, FileCounts>::new();
    for summary @ Summary { counts, .. } in summaries {
        let file = files.entry(counts.file()).or_default();
        file.functions.push(summary);
        file.lines.entry(counts.graph.line).or_default().count = counts.calls();
        for ((node, &count), taken) in counts.graph.nodes.iter().zip(&counts.blocks).zip(&counts.edges) {
            for &number in &node.lines {
                let line = file.lines.entry(number).or_default();
                line.count = line.count.max(count);
            }
            if let Some(&number) = node.lines.last().filter(|_| taken.len() > 1) {
                file.lines.entry(number).or_default().branches.push(taken);
            }
        }
    }
    files
}

pub fn lcov(profile: &Profile) -> String {
    let (summaries, mut out) = (summaries(profile), Vec::new());
    for (path, file) in by_file(&summaries) {
        let totals = |kind: &str, counts: Vec<u64>| {
            [
                format!("{kind}F:{}", counts.len()),
                format!("{kind}H:{}", counts.iter().filter(|&&count| count > 0).count()),
            ]
        };
        out.extend(["TN:".to_owned(), format!("SF:{path}")]);
        out.extend(
            file.functions
                .iter()
                .map(|function| format!("FN:{},{}", function.counts.graph.line, function.counts.name())),
        );
        out.extend(file.functions.iter().map(|function| format!("FNDA:{},{}", function.calls, function.counts.name())));
        out.extend(totals("FN", file.functions.iter().map(|function| function.calls).collect()));
        for (number, line) in &file.lines {
            for (branch, taken) in line.branches.iter().enumerate() {
                let spell =
                    |count: &u64| if taken.iter().any(|&count| count > 0) { count.to_string() } else { "-".to_owned() };
                out.extend(
                    taken
                        .iter()
                        .enumerate()
                        .map(|(edge, count)| format!("BRDA:{number},{branch},{edge},{}", spell(count))),
                );
            }
        }
        out.extend(totals("BR", file.lines.values().flat_map(|line| line.branches.concat()).collect()));
        out.extend(file.lines.iter().map(|(number, line)| format!("DA:{number},{}", line.count)));
        out.extend(totals("L", file.lines.values().map(|line| line.count).collect()));
        out.push("end_of_record".to_owned());
    }
    out.into_iter().map(|line| line + "\n").collect()
}

/// The files that a profile has functions from.
pub fn source_files(profile: &Profile) -> Vec<&str> {
    let mut files: Vec<&str> = profile.functions().iter().map(FunctionCounts::file).collect();
    files.dedup();
    files
}
