//! What the optimizer tells of its work.

use std::collections::BTreeMap;
use std::time::Duration;

use icc_lcode::Position;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// How often each rule of each pass fired.
    pub counts: BTreeMap<(&'static str, &'static str), u64>,
    /// Summed over all threads.
    pub times: BTreeMap<&'static str, Duration>,
    pub remarks: Vec<Remark>,
    /// The code after the passes that [`crate::Options::print_after`] names.
    pub listing: String,
}

/// A decision, with its place in the source.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub function: String,
    pub position: Position,
    pub pass: &'static str,
    pub message: String,
}

impl Report {
    pub(crate) fn absorb(&mut self, other: Report) {
        other.counts.into_iter().for_each(|(rule, count)| *self.counts.entry(rule).or_default() += count);
        other.times.into_iter().for_each(|(pass, time)| *self.times.entry(pass).or_default() += time);
        self.remarks.extend(other.remarks);
        self.listing += &other.listing;
    }

    /// How often a rule fired, in any pass.
    pub fn count(&self, rule: &str) -> u64 {
        self.counts.iter().filter(|((_, name), _)| *name == rule).map(|(_, count)| count).sum()
    }

    pub fn statistics(&self) -> String {
        self.counts.iter().map(|((pass, rule), count)| format!("{count:>8}  {pass:<18} {rule}\n")).collect()
    }

    pub fn timing(&self) -> String {
        let mut times: Vec<_> = self.times.iter().collect();
        times.sort_by_key(|&(_, time)| std::cmp::Reverse(time));
        times.into_iter().map(|(pass, time)| format!("{:>9.1} ms  {pass}\n", time.as_secs_f64() * 1e3)).collect()
    }
}
