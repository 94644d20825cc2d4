//! Trace selection: from the heaviest block that is left, a trace grows both ways along edges that are the likeliest
//! for the blocks at both of their ends.

use cranelift_entity::EntitySet;
use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{Block, Function};

/// The least share that an edge of a trace has in the weights of its two blocks.
const LEAST_SHARE: f32 = 0.65;

/// The traces of the blocks that weigh at least `least`, the heaviest first.
pub fn select(function: &Function, cfg: &Cfg, least: f32) -> Vec<Vec<Block>> {
    let is_strong = |edge: EdgeRef| {
        let (target, weight) = (function[edge].target, function[edge.from].edge_weight(edge.index));
        let is_header = cfg.predecessors(target).any(|from| cfg.rank(from) >= cfg.rank(target));
        weight >= least
            && function[edge].probability >= LEAST_SHARE
            && weight >= LEAST_SHARE * function[target].weight
            && !is_header
    };
    let after = |&from: &Block| {
        (0..function[from].edges.len())
            .map(|index| EdgeRef { from, index })
            .find(|&edge| is_strong(edge))
            .map(|edge| function[edge].target)
    };
    let before = |&block: &Block| cfg.incoming[block].iter().find(|&&edge| is_strong(edge)).map(|edge| edge.from);
    let mut seeds: Vec<Block> = cfg.order.iter().copied().filter(|&block| function[block].weight >= least).collect();
    seeds.sort_by(|&a, &b| function[b].weight.total_cmp(&function[a].weight));
    let (mut taken, mut traces) = (EntitySet::new(), Vec::new());
    for seed in seeds {
        let mut trace: Vec<Block> =
            std::iter::successors(Some(seed), before).take_while(|&block| taken.insert(block)).collect();
        if !trace.is_empty() {
            trace.reverse();
            trace.extend(std::iter::successors(after(&seed), after).take_while(|&block| taken.insert(block)));
            traces.push(trace);
        }
    }
    traces
}
