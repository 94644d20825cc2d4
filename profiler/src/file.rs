//! The profile file, which docs/profiles.md specifies. The monitor reads and writes the same format.

use std::collections::BTreeMap;
use std::fmt;

use crate::graph::{FlowGraph, Node, hash};
use crate::plan::Count;

pub const VERSION: u32 = 1;
pub const MAGIC: &[u8; 8] = b"ICCPROF\n";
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

#[derive(Debug, PartialEq, Eq)]
pub enum FormatError {
    Empty,
    NotAProfile,
    Newer(u32),
    Cut,
    Corrupt,
}

impl fmt::Display for FormatError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            FormatError::Empty => write!(out, "the profile is empty"),
            FormatError::NotAProfile => write!(out, "not a profile"),
            FormatError::Newer(version) => {
                write!(out, "the profile has format version {version}, and this icc reads only {VERSION}")
            }
            FormatError::Cut => write!(out, "the profile is cut short"),
            FormatError::Corrupt => write!(out, "the profile is corrupt"),
        }
    }
}

impl std::error::Error for FormatError {}

type Read<T> = Result<T, FormatError>;

/// Never zero, which ends the list of records.
pub(crate) fn key_of(description: &[u8]) -> u64 {
    hash(&[description]) | 1
}

/// Fletcher's two sums, which need no multiplication: the monitor runs on machines that have none.
fn checksum(bytes: &[u8]) -> u64 {
    let add = |(sum, sums): (u32, u32), &byte: &u8| {
        (sum.wrapping_add(byte.into()), sums.wrapping_add(sum).wrapping_add(byte.into()))
    };
    let (sum, sums) = bytes.iter().fold((0, 0), add);
    u64::from(sums) << 32 | u64::from(sum)
}

impl Profile {
    pub fn from_bytes(bytes: &[u8]) -> Read<Profile> {
        let mut input = Reader(bytes);
        match input.take(MAGIC.len()) {
            _ if bytes.is_empty() => return Err(FormatError::Empty),
            Err(error) if MAGIC.starts_with(bytes) => return Err(error),
            Ok(magic) if magic == MAGIC => {}
            _ => return Err(FormatError::NotAProfile),
        }
        match input.word()? {
            0 => return Err(FormatError::Corrupt),
            VERSION => {}
            newer => return Err(FormatError::Newer(newer)),
        }
        let mut profile = Profile { runs: input.long()?, records: BTreeMap::new() };
        while let key @ 1.. = input.long()? {
            profile.add_record(key, input.record(key)?, 1);
        }
        let covered = &bytes[..bytes.len() - input.0.len()];
        if input.long()? == checksum(covered) && input.0.is_empty() { Ok(profile) } else { Err(FormatError::Corrupt) }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = [&MAGIC[..], &VERSION.to_le_bytes(), &self.runs.to_le_bytes()].concat();
        for (key, record) in &self.records {
            let description = describe(&record.graph, &record.plan);
            out.extend(key.to_le_bytes());
            out.extend(
                [description.len(), record.counters.len(), record.sites.len()]
                    .iter()
                    .flat_map(|&size| (size as u32).to_le_bytes()),
            );
            out.extend(description);
            let targets = record
                .sites
                .iter()
                .flat_map(|site| site.iter().copied().chain(std::iter::repeat((0, 0))).take(TARGETS_PER_SITE));
            out.extend(
                record.counters.iter().copied().chain(targets.flat_map(<[u64; 2]>::from)).flat_map(u64::to_le_bytes),
            );
        }
        out.extend(0u64.to_le_bytes());
        out.extend(checksum(&out).to_le_bytes());
        out
    }

    /// Adds the counts of another profile, as if its runs had been made `weight` times.
    pub fn merge(&mut self, other: Profile, weight: u64) {
        self.runs = self.runs.saturating_add(other.runs.saturating_mul(weight));
        other.records.into_iter().for_each(|(key, record)| self.add_record(key, record, weight));
    }

    fn add_record(&mut self, key: u64, new: Record, weight: u64) {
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

/// The part of a record that the monitor only copies. Its numbers are in LEB128.
pub(crate) fn describe(graph: &FlowGraph, plan: &[Count]) -> Vec<u8> {
    fn number(out: &mut Vec<u8>, mut value: u32) {
        while value >= 0x80 {
            out.push(value as u8 | 0x80);
            value >>= 7;
        }
        out.push(value as u8);
    }
    fn list(out: &mut Vec<u8>, values: impl ExactSizeIterator<Item = u32>) {
        number(out, values.len() as u32);
        values.for_each(|value| number(out, value));
    }
    let mut out = Vec::new();
    for text in [&graph.name, &graph.file, &graph.target] {
        number(&mut out, text.len() as u32);
        out.extend(text.bytes());
    }
    [graph.line, graph.is_static.into(), graph.nodes.len() as u32]
        .into_iter()
        .for_each(|value| number(&mut out, value));
    for node in &graph.nodes {
        out.extend(node.fingerprint.to_le_bytes());
        number(&mut out, node.indirect_calls);
        list(&mut out, node.lines.iter().copied());
        list(&mut out, node.successors.iter().copied());
    }
    out.extend(plan.iter().map(|&count| count as u8));
    out
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Read<&'a [u8]> {
        self.0.split_off(..length).ok_or(FormatError::Cut)
    }

    fn array<const N: usize>(&mut self) -> Read<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| FormatError::Cut)
    }

    fn word(&mut self) -> Read<u32> {
        self.array().map(u32::from_le_bytes)
    }

    fn long(&mut self) -> Read<u64> {
        self.array().map(u64::from_le_bytes)
    }

    fn number(&mut self) -> Read<u32> {
        let mut value = 0;
        for shift in (0..32).step_by(7) {
            let [byte] = self.array()?;
            value |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(FormatError::Corrupt)
    }

    fn repeated<T>(&mut self, count: u32, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        (0..count).map(|_| item(self)).collect()
    }

    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        self.number().and_then(|count| self.repeated(count, item))
    }

    fn text(&mut self) -> Read<String> {
        let length = self.number()?;
        String::from_utf8(self.take(length as usize)?.to_vec()).map_err(|_| FormatError::Corrupt)
    }

    fn record(&mut self, key: u64) -> Read<Record> {
        let (length, counters, sites) = (self.word()?, self.word()?, self.word()?);
        let description = self.take(length as usize)?;
        let (graph, plan) = Reader(description).description().map_err(|_| FormatError::Corrupt)?;
        let is_consistent = key == key_of(&describe(&graph, &plan))
            && plan.iter().filter(|&&count| count == Count::Probed).count() == counters as usize
            && graph.nodes.iter().map(|node| u64::from(node.indirect_calls)).sum::<u64>() == u64::from(sites);
        if !is_consistent {
            return Err(FormatError::Corrupt);
        }
        let counters = self.repeated(counters, Self::long)?;
        let sites = self
            .repeated(sites, |this| this.repeated(TARGETS_PER_SITE as u32, |this| Ok((this.long()?, this.long()?))))?;
        Ok(Record { graph, plan, counters, sites })
    }

    fn description(&mut self) -> Read<(FlowGraph, Vec<Count>)> {
        let (name, file, target, line, is_static) =
            (self.text()?, self.text()?, self.text()?, self.number()?, self.number()? != 0);
        let nodes = self.list(|this| {
            let (fingerprint, indirect_calls) = (this.word()?, this.number()?);
            Ok(Node {
                fingerprint,
                indirect_calls,
                lines: this.list(Self::number)?,
                successors: this.list(Self::number)?,
            })
        })?;
        let graph = FlowGraph { name, file, line, is_static, target, nodes };
        let count = |&byte: &u8| [Count::Never, Count::Derived, Count::Probed].get(usize::from(byte)).copied();
        let is_closed =
            graph.nodes.iter().flat_map(|node| &node.successors).all(|&to| (to as usize) < graph.nodes.len());
        let plan: Option<Vec<Count>> = self.0.iter().map(count).collect();
        let plan = plan.filter(|plan| is_closed && !graph.nodes.is_empty() && plan.len() == graph.arcs().count());
        plan.map(|plan| (graph, plan)).ok_or(FormatError::Corrupt)
    }
}
