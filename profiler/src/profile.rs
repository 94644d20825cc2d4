//! A profile in memory: the probed counts of each function, summed over runs.

use std::collections::BTreeMap;

use crate::graph::FlowGraph;
use crate::plan::Count;

pub(crate) const TARGETS_PER_SITE: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub runs: u64,
    /// By key.
    pub(crate) records: BTreeMap<u64, Record>,
}

/// What was counted in one version of one function.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    pub graph: FlowGraph,
    /// One for each arc.
    pub plan: Vec<Count>,
    /// One for each probed arc.
    pub counters: Vec<u64>,
    /// For each indirect call, its most frequent targets with their counts.
    pub sites: Vec<Vec<(u64, u64)>>,
}

impl Profile {
    /// Adds the counts of another profile, as if its runs had been made `weight` times.
    pub fn merge(&mut self, other: Profile, weight: u64) {
        self.runs = self.runs.saturating_add(other.runs.saturating_mul(weight));
        other.records.into_iter().for_each(|(key, record)| self.add_record(key, record, weight));
    }

    pub(crate) fn add_record(&mut self, key: u64, new: Record, weight: u64) {
        let blank = || Record {
            counters: vec![0; new.counters.len()],
            sites: vec![Vec::new(); new.sites.len()],
            ..new.clone()
        };
        let sum = self.records.entry(key).or_insert_with(blank);
        for (sum, count) in sum.counters.iter_mut().zip(new.counters) {
            *sum = sum.saturating_add(count.saturating_mul(weight));
        }
        for (sum, targets) in sum.sites.iter_mut().zip(new.sites) {
            add_targets(sum, targets.into_iter().map(|(id, count)| (id, count.saturating_mul(weight))));
        }
    }
}

/// Keeps the targets in order of falling count.
pub(crate) fn add_targets(site: &mut Vec<(u64, u64)>, more: impl Iterator<Item = (u64, u64)>) {
    for (id, count) in more.filter(|&(_, count)| count > 0) {
        match site.iter_mut().find(|target| target.0 == id) {
            Some((_, sum)) => *sum = sum.saturating_add(count),
            None => site.push((id, count)),
        }
    }
    site.sort_by_key(|&(id, count)| (std::cmp::Reverse(count), id));
    site.truncate(TARGETS_PER_SITE);
}
