//! Derives the count of every block and edge from those that were probed.

use crate::graph::FlowGraph;
use crate::plan::Count;
use crate::profile::{Profile, Record, add_targets};

#[derive(Clone, Debug)]
pub struct FunctionCounts<'p> {
    pub(crate) graph: &'p FlowGraph,
    /// How often each block was entered.
    pub blocks: Vec<u64>,
    /// How often each edge of each block was taken.
    pub edges: Vec<Vec<u64>>,
    pub(crate) sites: Vec<Vec<(u64, u64)>>,
}

impl Profile {
    /// A function is listed once for each version of it that ran.
    pub fn functions(&self) -> Vec<FunctionCounts<'_>> {
        let mut all: Vec<_> = self.records.values().map(FunctionCounts::derive).collect();
        all.sort_by_key(|counts| (&counts.graph.file, &counts.graph.name));
        let mut versions: Vec<FunctionCounts> = Vec::new();
        for counts in all {
            let mut namesakes =
                versions.iter_mut().rev().take_while(|old| old.name() == counts.name() && old.file() == counts.file());
            match namesakes.find(|old| old.graph.is_unchanged_in(counts.graph)) {
                Some(same) => same.add(&counts),
                None => versions.push(counts),
            }
        }
        versions
    }
}

impl<'p> FunctionCounts<'p> {
    pub fn name(&self) -> &'p str {
        &self.graph.name
    }

    pub fn file(&self) -> &'p str {
        &self.graph.file
    }

    pub fn calls(&self) -> u64 {
        self.blocks[0]
    }

    /// The blocks that it executed, as a measure of its share in the program's time.
    pub fn weight(&self) -> f64 {
        self.blocks.iter().map(|&count| count as f64).sum()
    }

    /// The graphs must have the same shape.
    pub(crate) fn add(&mut self, other: &FunctionCounts) {
        let own = self.blocks.iter_mut().chain(self.edges.iter_mut().flatten());
        own.zip(other.blocks.iter().chain(other.edges.iter().flatten()))
            .for_each(|(sum, count)| *sum = sum.saturating_add(*count));
        self.sites.iter_mut().zip(&other.sites).for_each(|(site, more)| add_targets(site, more.iter().copied()));
    }

    /// Takes leaves off the spanning tree: a node with one unknown arc determines it.
    fn derive(record: &'p Record) -> FunctionCounts<'p> {
        let graph = &record.graph;
        let arcs: Vec<_> = graph.arcs().collect();
        // For each node, the flow into it less that out of it, and how many of its arcs are unknown. The exclusive or
        // of their indices is the last one's index.
        let (mut excess, mut unknown) = (vec![0i128; graph.outside() + 1], vec![(0, 0); graph.outside() + 1]);
        let (mut flows, mut counters) = (vec![0i128; arcs.len()], record.counters.iter());
        for (index, (arc, count)) in arcs.iter().zip(&record.plan).enumerate() {
            match count {
                Count::Never => {}
                Count::Probed => flows[index] = counters.next().map_or(0, |&count| count.into()),
                Count::Derived => [arc.from, arc.to]
                    .into_iter()
                    .for_each(|end| unknown[end] = (unknown[end].0 + 1, unknown[end].1 ^ index)),
            }
            excess[arc.to] += flows[index];
            excess[arc.from] -= flows[index];
        }
        let mut pending: Vec<usize> = (0..unknown.len()).collect();
        while let Some(node) = pending.pop() {
            let (1, index) = unknown[node] else { continue };
            let arc = arcs[index];
            flows[index] = if arc.from == node { excess[node] } else { -excess[node] };
            excess[arc.to] += flows[index];
            excess[arc.from] -= flows[index];
            for end in [arc.from, arc.to] {
                unknown[end] = (unknown[end].0 - 1, unknown[end].1 ^ index);
                pending.push(end);
            }
        }

        // Threads that race, or a run that a signal ended, can leave a derived count negative.
        let (mut blocks, mut edges) = (vec![0u64; graph.outside() + 1], vec![Vec::new(); graph.outside()]);
        for (arc, flow) in arcs.iter().zip(flows) {
            let count = flow.clamp(0, u64::MAX.into()) as u64;
            blocks[arc.to] = blocks[arc.to].saturating_add(count);
            if arc.edge.is_some() {
                edges[arc.from].push(count);
            }
        }
        blocks.pop();
        FunctionCounts { graph, blocks, edges, sites: record.sites.clone() }
    }
}
