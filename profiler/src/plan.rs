//! Which arcs to count. Flow is conserved at every node, so the counts on a spanning tree follow from the others;
//! a tree of the heaviest arcs leaves the fewest probes to run (Knuth).

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::{Cfg, Dominators, Loops};
use icc_lcode::{Block, Exit, Function};

use crate::graph::{Arc, FlowGraph};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Nothing flows here.
    Never,
    Derived,
    Probed,
}

const TRIPS: f32 = 8.0;

/// How each arc gets its count. `may_leave` says whether a block has a call that may not return exactly once.
pub fn plan(function: &Function, graph: &FlowGraph, may_leave: impl Fn(Block) -> bool) -> Vec<Count> {
    let cfg = Cfg::of(function);
    let guesses = guess_edge_weights(function, &cfg);
    let is_dead_end = |block: Block| function[block].exit == Exit::Unreachable && function[block].body.is_empty();
    let weigh = |arc: Arc| match (function.layout.get(arc.from).copied(), arc.edge) {
        (None, _) => Some(1.0),
        (Some(from), Some(edge)) => {
            let target = function[from].edges[edge].target;
            // A probe on a critical edge costs a jump too.
            let is_critical = function[from].edges.len() > 1 && cfg.incoming[target].len() > 1;
            let guess = guesses[from].get(edge).copied().unwrap_or(0.0);
            (!is_dead_end(target)).then_some(guess * if is_critical { 1.5 } else { 1.0 })
        }
        (Some(from), None) if function[from].edges.is_empty() => {
            (!is_dead_end(from)).then(|| cfg.incoming[from].iter().map(|edge| guesses[edge.from][edge.index]).sum())
        }
        // There is nowhere to put a probe on this arc, so it must be in the tree.
        (Some(from), None) => may_leave(from).then_some(f32::INFINITY),
    };
    let mut arcs: Vec<_> =
        graph.arcs().enumerate().filter_map(|(index, arc)| Some((weigh(arc)?, index, arc))).collect();
    arcs.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut counts = vec![Count::Never; graph.arcs().count()];
    let mut leaders: Vec<usize> = (0..=graph.outside()).collect();
    for (_, index, arc) in arcs {
        let (a, b) = (leader(&mut leaders, arc.from), leader(&mut leaders, arc.to));
        leaders[a] = b;
        counts[index] = if a == b { Count::Probed } else { Count::Derived };
    }
    counts
}

fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}

/// A rough guess is enough: loops repeat, and paths that cannot return are rare.
fn guess_edge_weights(function: &Function, cfg: &Cfg) -> SecondaryMap<Block, Vec<f32>> {
    let loops = Loops::new(cfg, &Dominators::new(cfg));
    let (mut entering, mut guesses) = (SecondaryMap::<Block, f32>::new(), SecondaryMap::<Block, Vec<f32>>::new());
    entering[function.entry()] = 1.0;
    for &block in &cfg.order {
        let weight = (entering[block] * if loops.is_header(block) { TRIPS } else { 1.0 }).min(1e30);
        let share = |target: Block| match function[target].exit {
            Exit::Unreachable => 0.001,
            _ if loops.depth(target) < loops.depth(block) => 1.0 / TRIPS,
            _ => 1.0,
        };
        let total: f32 = function[block].successors().map(share).sum();
        guesses[block] = function[block].successors().map(|target| weight * share(target) / total).collect();
        function[block].successors().zip(&guesses[block]).for_each(|(target, guess)| entering[target] += guess);
    }
    guesses
}
