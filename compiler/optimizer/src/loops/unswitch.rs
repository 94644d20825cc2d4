//! Loop unswitching. A hot loop gets a copy without its invariant branches, for the way that they usually go. They are
//! tested once before it, and the old loop serves the other cases.

use icc_lcode::graph::{EdgeRef, LoopId};
use icc_lcode::{Block, Builder, Edge, Exit, Function, Op, Value, Weights};

use crate::analysis::induction::Nest;
use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy, close_region};
use crate::edit::preheaders::nest_with_preheaders;

const LARGEST_LOOP: u32 = 250;
const MOST_TESTS: usize = 4;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.weights != Weights::Measured {
        return;
    }
    let nest = nest_with_preheaders(function, context);
    let (mut duplicator, mut done) = (Duplicator::default(), Vec::new());
    for (id, data) in nest.loops.all.iter().rev() {
        let is_inside_copied = nest.loops.enclosing(data.header).any(|outer| done.contains(&outer));
        let Some(entry) = nest.entry(function, id).filter(|_| !is_inside_copied) else { continue };
        let usual = usual_edges(function, &nest, id, function[entry.from].weight);
        let saved: f32 = usual.iter().map(|edge| function[edge.from].weight).sum();
        let size = size::of_blocks(function, &data.blocks);
        let is_worthwhile = size <= LARGEST_LOOP && context.is_hot(function, saved * 4.0 / size as f32);
        if is_worthwhile && data.blocks.iter().all(|&block| can_copy(function, block)) {
            unswitch(function, &mut duplicator, &data.blocks, entry, &usual);
            done.push(id);
            context.fired("loop unswitching");
            context.remark(function, function[usual[0].from].exit_position, || {
                "invariant test moved out of its loop".into()
            });
        }
    }
    duplicator.finish(function);
}

/// The likely edges of the invariant branches that run far more often than the loop is entered.
fn usual_edges(function: &Function, nest: &Nest, id: LoopId, entries: f32) -> Vec<EdgeRef> {
    let is_invariant = |value: &Value| nest.is_invariant(function, id, *value);
    let usual_edge = |&from: &Block| {
        let Exit::Branch(condition) = function[from].exit else { return None };
        let is_settled = is_invariant(&condition)
            || (matches!(function[condition].op, Op::Compare(_))
                && function[condition].operands.iter().all(is_invariant));
        let index = function[from].edges.iter().position(|edge| edge.probability > 0.8)?;
        (is_settled && function[from].weight > 3.0 * entries).then_some(EdgeRef { from, index })
    };
    nest.loops[id].blocks.iter().filter_map(usual_edge).take(MOST_TESTS).collect()
}

fn unswitch(function: &mut Function, duplicator: &mut Duplicator, blocks: &[Block], entry: EdgeRef, usual: &[EdgeRef]) {
    let share = usual.iter().map(|&edge| function[edge].probability).product();
    let copies = duplicator.copy_region(function, blocks, share);
    close_region(function, blocks[0], &copies);
    let to_old = function[entry].clone();
    let mut at = Builder::new(function, entry.from);
    for &edge in usual {
        let mut condition = at[edge.from].exit.operands()[0];
        if let Some((relation, left, right)) = at.as_compare(condition) {
            condition = at.compare(relation, left, right);
        }
        let probability = at.function[edge].probability;
        let next = at.function.add_block(at.function[at.block].weight * probability);
        match edge.index {
            0 => at.branch_along(condition, Edge::new(next, &[]), to_old.clone(), probability),
            _ => at.branch_along(condition, to_old.clone(), Edge::new(next, &[]), 1.0 - probability),
        }
        at.block = next;
        let copy = copies[blocks.iter().position(|&block| block == edge.from).expect("the branch lies in its loop")];
        at.keep_only_edge(copy, edge.index);
    }
    at.jump(copies[0], &to_old.arguments);
}
