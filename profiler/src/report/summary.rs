//! The counts of a profile by function, and by file and line.

use std::collections::BTreeMap;

use crate::{FunctionCounts, Profile};

/// One function, with all its versions.
pub struct Summary<'p> {
    /// The version that ran most.
    pub counts: FunctionCounts<'p>,
    pub calls: u64,
    pub weight: f64,
}

/// The busiest first.
pub fn summaries(profile: &Profile) -> Vec<Summary<'_>> {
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

pub fn total_weight(summaries: &[Summary]) -> f64 {
    summaries.iter().map(|summary| summary.weight).sum::<f64>().max(1.0)
}

#[derive(Default)]
pub struct Line<'s> {
    pub count: u64,
    /// The counts of the edges of each branch on it.
    pub branches: Vec<&'s [u64]>,
}

#[derive(Default)]
pub struct FileCounts<'s> {
    pub functions: Vec<&'s Summary<'s>>,
    pub lines: BTreeMap<u32, Line<'s>>,
}

/// A line ran as often as its busiest block.
pub fn by_file<'s>(summaries: &'s [Summary<'s>]) -> BTreeMap<&'s str, FileCounts<'s>> {
    let mut files = BTreeMap::<&str, FileCounts>::new();
    for summary @ Summary { counts, .. } in summaries {
        let file = files.entry(counts.file()).or_default();
        file.functions.push(summary);
        let heading = file.lines.entry(counts.graph.line).or_default();
        heading.count = heading.count.max(counts.calls());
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

/// The files that a profile has functions from.
pub fn source_files(profile: &Profile) -> Vec<&str> {
    let mut files: Vec<&str> = profile.functions().iter().map(FunctionCounts::file).collect();
    files.dedup();
    files
}
