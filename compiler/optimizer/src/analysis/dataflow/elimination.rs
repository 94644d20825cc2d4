//! The elimination solvers. Each edge carries the function from its source's input to its target's. Nodes are
//! absorbed one by one until only a root is left, and the answers are then filled in backward.
//!
//! The two solvers differ in the order of the steps. Where a graph is irreducible, neither finds a node with one
//! predecessor. A node is then absorbed by all of its predecessors, which is node splitting.

use std::collections::{BTreeMap, BTreeSet};

use super::{BitSet, Flow, GenKill, Transfer};

impl Transfer {
    fn then(&self, later: &Transfer) -> Transfer {
        Transfer { generated: later.apply(&self.generated), killed: self.killed.union(&later.killed) }
    }

    fn or(&self, other: &Transfer) -> Transfer {
        Transfer { generated: self.generated.union(&other.generated), killed: self.killed.intersection(&other.killed) }
    }

    /// Any number of rounds, none included.
    fn repeated(self) -> Transfer {
        Transfer { generated: self.generated, killed: BitSet::default() }
    }
}

pub struct Reduction {
    /// One more node than the problem has. It leads to those that nothing else does, and gives them nothing.
    root: usize,
    /// The edges into each node. Those of an absorbed node stay as they were, and give its answer.
    incoming: Vec<BTreeMap<usize, Transfer>>,
    outgoing: Vec<BTreeSet<usize>>,
    remaining: BTreeSet<usize>,
    absorbed: Vec<usize>,
}

impl Reduction {
    pub fn new(flow: &Flow, problem: &GenKill) -> Reduction {
        let root = flow.len();
        let (incoming, outgoing) = (vec![BTreeMap::new(); root + 1], vec![BTreeSet::new(); root + 1]);
        let mut reduction =
            Reduction { root, incoming, outgoing, remaining: (0..root).collect(), absorbed: Vec::new() };
        let mut is_reached = vec![false; root];
        for node in 0..root {
            flow[node].iter().for_each(|&next| reduction.add_edge(node, next, problem.transfers[node].clone()));
            if !is_reached[node] {
                reduction.add_edge(root, node, Transfer::default());
            }
            let mut pending = vec![node];
            while let Some(node) = pending.pop() {
                pending.extend(if std::mem::replace(&mut is_reached[node], true) { &[] } else { &flow[node][..] });
            }
        }
        reduction
    }

    fn add_edge(&mut self, from: usize, to: usize, transfer: Transfer) {
        let joined = self.incoming[to].get(&from).map(|parallel| parallel.or(&transfer));
        self.incoming[to].insert(from, joined.unwrap_or(transfer));
        self.outgoing[from].insert(to);
    }

    /// T1: removes an edge from a node to itself.
    fn remove_loop(&mut self, node: usize) {
        if let Some(round) = self.incoming[node].remove(&node).map(Transfer::repeated) {
            self.outgoing[node].remove(&node);
            self.incoming[node].values_mut().for_each(|entry| *entry = entry.then(&round));
        }
    }

    /// T2: a node's predecessor takes over its edges.
    fn absorb(&mut self, node: usize) {
        let entries = self.incoming[node].clone();
        for next in std::mem::take(&mut self.outgoing[node]) {
            let onward = self.incoming[next].remove(&node).expect("both ends know of an edge");
            entries.iter().for_each(|(&from, entry)| self.add_edge(from, next, entry.then(&onward)));
        }
        entries.keys().for_each(|&from| _ = self.outgoing[from].remove(&node));
        self.remaining.remove(&node);
        self.absorbed.push(node);
    }

    fn split_a_node(&mut self) {
        if let Some(&node) =
            self.remaining.iter().min_by_key(|&&node| self.incoming[node].len() * self.outgoing[node].len())
        {
            self.remove_loop(node);
            self.absorb(node);
        }
    }

    pub fn by_t1_t2(self) -> Vec<BitSet> {
        self.reduce(|graph| {
            for node in graph.remaining.clone() {
                graph.remove_loop(node);
                if graph.incoming[node].len() == 1 {
                    graph.absorb(node);
                }
            }
        })
    }

    /// Each round turns every interval into one node, and so makes the next graph of the derived sequence.
    pub fn by_intervals(self) -> Vec<BitSet> {
        self.reduce(|graph| {
            let (mut headers, mut seen) = (vec![graph.root], BTreeSet::from([graph.root]));
            while let Some(header) = headers.pop() {
                let is_member =
                    |graph: &Reduction, node: usize| !seen.contains(&node) && graph.incoming[node].len() == 1;
                while let Some(&member) = graph.outgoing[header].iter().find(|&&node| is_member(graph, node)) {
                    graph.absorb(member);
                }
                graph.remove_loop(header);
                headers.extend(graph.outgoing[header].iter().filter(|&&next| seen.insert(next)));
            }
        })
    }

    fn reduce(mut self, round: impl Fn(&mut Reduction)) -> Vec<BitSet> {
        while !self.remaining.is_empty() {
            let size =
                |graph: &Reduction| graph.remaining.iter().map(|&node| 1 + graph.incoming[node].len()).sum::<usize>();
            let before = size(&self);
            round(&mut self);
            if size(&self) == before {
                self.split_a_node();
            }
        }
        let mut inputs = vec![BitSet::default(); self.root + 1];
        for &node in self.absorbed.iter().rev() {
            inputs[node] = self.incoming[node]
                .iter()
                .fold(BitSet::default(), |all, (&from, entry)| all.union(&entry.apply(&inputs[from])));
        }
        inputs.truncate(self.root);
        inputs
    }
}
