//! The busiest functions, for a terminal.

use std::fmt::Write;

use super::summary::{Summary, summaries, total_weight};
use crate::Profile;

const FUNCTIONS_IN_TABLE: usize = 40;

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
