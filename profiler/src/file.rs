//! The profile file, which docs/profiles.md specifies. The monitor reads and writes the same format.

use std::collections::BTreeMap;
use std::fmt;

use crate::graph::{FlowGraph, Node, hash};
use crate::plan::Count;
use crate::profile::{Profile, Record, TARGETS_PER_SITE};

pub const VERSION: u32 = 1;
pub const MAGIC: &[u8; 8] = b"ICCPROF\n";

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
