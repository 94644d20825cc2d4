//! Judges how well a profile fits the module that it was attached to.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::counts::FunctionCounts;
use crate::graph::{FlowGraph, file_name};

/// Between targets, the C libraries' macros alone make about this much of a difference.
const LOSS_BETWEEN_TARGETS: f64 = 0.2;

/// What the user should know about a profile that does not quite fit.
#[derive(Debug, PartialEq)]
pub enum Mismatch {
    /// With the share of the weight that is lost, and the functions that lost it, the heaviest first.
    Stale(f64, Vec<String>),
    OtherProgram,
    /// No function is known, but the trained program may simply not have used this file.
    OtherFile(String),
}

impl fmt::Display for Mismatch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (share, names) = match self {
            Mismatch::Stale(share, names) => (share, names),
            Mismatch::OtherProgram => return write!(out, "this is a profile of another program; it is not used"),
            Mismatch::OtherFile(file) => {
                return write!(
                    out,
                    "no counts for {file}: it was not trained, or this is a profile of another program"
                );
            }
        };
        let amount = if *share < 0.01 { "less than 1%".to_owned() } else { format!("{:.0}%", 100.0 * share) };
        let more = if names.len() > 3 { format!(" and {} more", names.len() - 3) } else { String::new() };
        write!(
            out,
            "the profile is stale: {amount} of its weight no longer applies (in {}{more})",
            names[..names.len().min(3)].join(", ")
        )
    }
}

/// How one function of the module used the profile.
pub struct Use {
    pub versions: Vec<usize>,
    pub is_exact: bool,
    pub lost: f64,
}

/// Only the files of this module count: the rest of the profile may be for those that are compiled separately.
pub fn judge(uses: &[Use], graphs: &[FlowGraph], all: &[FunctionCounts]) -> Option<Mismatch> {
    let files: FxHashSet<&str> = graphs.iter().map(|graph| &*graph.file).collect();
    let used = || uses.iter().flat_map(|used| &used.versions).map(|&index| &all[index]);
    let (used_files, used_names): (FxHashSet<_>, FxHashSet<_>) =
        used().map(|counts| (counts.file(), counts.name())).unzip();
    // Each source that includes a header keeps only some of its functions.
    let is_here = |file: &str| {
        !file.ends_with(".h")
            && (files.contains(file)
                || used_files.contains(file) && files.iter().any(|own| file_name(own) == file_name(file)))
    };
    let vanished = || all.iter().filter(|counts| is_here(counts.file()) && !used_names.contains(counts.name()));

    let mut losses: Vec<(f64, &str)> = uses.iter().map(|used| (used.lost, all[used.versions[0]].name())).collect();
    losses.extend(vanished().map(|counts| (counts.weight(), counts.name())));
    losses.retain(|&(lost, _)| lost > 0.0);
    losses.sort_by(|a, b| b.0.total_cmp(&a.0));
    let total: f64 = used().chain(vanished()).map(FunctionCounts::weight).sum();
    let share = losses.iter().map(|&(lost, _)| lost).sum::<f64>() / total.max(1.0);

    let is_same_target = used().all(|counts| counts.graph.target == graphs[0].target);
    let only_main_agrees = !uses.iter().any(|used| used.is_exact) && used_names.iter().all(|&name| name == "main");
    if graphs.is_empty() {
        None
    } else if uses.is_empty() && graphs.iter().all(|graph| graph.name != "main") {
        graphs.last().map(|graph| Mismatch::OtherFile(graph.file.to_string()))
    } else if uses.is_empty() || (only_main_agrees && share > 0.9) {
        Some(Mismatch::OtherProgram)
    } else {
        let is_worth_saying = share > if is_same_target { 0.0 } else { LOSS_BETWEEN_TARGETS };
        is_worth_saying.then(|| Mismatch::Stale(share, losses.into_iter().map(|(_, name)| name.to_owned()).collect()))
    }
}
