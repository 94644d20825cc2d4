//! Superblock loops. The rare ways round a hot loop are led back to a new outer header. The likely ways are then a loop
//! of their own, and a rare call or store off the trace no longer stands in the way of the loop passes.

use cranelift_entity::EntitySet;
use icc_lcode::graph::{EdgeRef, LoopId};
use icc_lcode::{Block, Function, Weights};

use crate::analysis::induction::Nest;
use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy, close_region};
use crate::edit::parameters::drop_trivial_parameters;
use crate::edit::preheaders::funnel;

/// The least share of a header's weight that comes by the likely ways back.
const LEAST_SHARE: f32 = 0.75;
/// A block is off the trace if it runs in less than this share of the rounds.
const RARE: f32 = 0.04;
const LONGEST_TAIL: u32 = 100;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.weights != Weights::Measured {
        return;
    }
    let mut nest = Nest::new(function);
    let (mut duplicator, mut changed) = (Duplicator::default(), EntitySet::new());
    for (id, data) in nest.loops.all.iter() {
        let is_open = !changed.contains(id) && context.is_hot(function, function[data.header].weight);
        if is_open && separate_rare_paths(function, &nest, id, &mut duplicator) {
            changed.extend(nest.loops.enclosing(data.header));
            context.fired("tail duplication");
        }
    }
    if duplicator.finish(function) {
        nest = Nest::new(function);
    }
    for (id, data) in nest.loops.all.iter() {
        if context.is_hot(function, function[data.header].weight) && nest_likely_paths(function, &nest, id) {
            context.fired("superblock loop");
        }
    }
    // What changes only off the trace is no parameter of the inner loop.
    drop_trivial_parameters(function, context);
}

/// Gives the rare paths their own copies of the blocks by which they would rejoin the likely ones.
fn separate_rare_paths(function: &mut Function, nest: &Nest, id: LoopId, duplicator: &mut Duplicator) -> bool {
    let (header, blocks) = (nest.loops[id].header, &nest.loops[id].blocks);
    // An inner loop stays whole, so its blocks count as its header does.
    let leader = |block: Block| {
        nest.loops
            .enclosing(block)
            .take_while(|&inner| inner != id)
            .last()
            .map_or(block, |inner| nest.loops[inner].header)
    };
    let (mut rare, mut tail, mut is_off_trace) = (Vec::new(), vec![], EntitySet::new());
    for &block in &blocks[1..] {
        if function[leader(block)].weight < RARE * function[header].weight {
            rare.push(block);
        } else if nest.cfg.predecessors(block).any(|from| is_off_trace.contains(from)) {
            tail.push(block);
        } else {
            continue;
        }
        is_off_trace.insert(block);
    }
    let has_effect = rare.iter().flat_map(|&block| &function[block].body).any(|&value| function[value].op.has_effect());
    let is_short =
        size::of_blocks(function, &tail) <= LONGEST_TAIL && tail.iter().all(|&block| can_copy(function, block));
    let edges = rare.iter().flat_map(|&from| (0..function[from].edges.len()).map(move |index| EdgeRef { from, index }));
    let rejoining: Vec<(EdgeRef, usize)> =
        edges.filter_map(|edge| Some((edge, tail.iter().position(|&block| block == function[edge].target)?))).collect();
    let share = rejoining.iter().map(|(edge, _)| function[edge.from].edge_weight(edge.index)).sum::<f32>()
        / function[header].weight;
    if !has_effect || !is_short || tail.is_empty() || share > 2.0 * RARE {
        return false;
    }
    let copies = duplicator.copy_region(function, &tail, share);
    close_region(function, tail[0], &copies);
    rejoining.into_iter().for_each(|(edge, index)| function[edge].target = copies[index]);
    true
}

/// Leads all but the likely ways back, together with the ways in, through one new block.
fn nest_likely_paths(function: &mut Function, nest: &Nest, id: LoopId) -> bool {
    let header = nest.loops[id].header;
    let share = |edge: &EdgeRef| function[edge.from].edge_weight(edge.index) / function[header].weight;
    let (back, mut outer): (Vec<EdgeRef>, Vec<EdgeRef>) =
        nest.cfg.incoming[header].iter().partition(|edge| nest.loops.contains(id, edge.from));
    let least = if back.iter().any(|edge| share(edge) >= LEAST_SHARE) { LEAST_SHARE } else { 2.0 * RARE };
    let (likely, rare): (Vec<EdgeRef>, Vec<EdgeRef>) = back.into_iter().partition(|edge| share(edge) >= least);
    if rare.is_empty() || likely.iter().map(share).sum::<f32>() < LEAST_SHARE {
        return false;
    }
    outer.extend(rare);
    funnel(function, &outer);
    true
}
