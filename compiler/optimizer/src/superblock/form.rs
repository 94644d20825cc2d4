//! Tail duplication: from its first side entrance on, a trace gets copies of its blocks, and the side entrances keep
//! the originals.

use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{Function, Weights};

use super::traces;
use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy};

/// A function may grow by this share of its hot code, and by a little more.
const GROWTH: f32 = 0.2;
const LEAST_BUDGET: u32 = 16;
const LONGEST_TAIL: u32 = 40;
/// A trace ends where less than this share of a block's weight would have come along all of it.
const LEAST_SHARE: f32 = 0.55;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.weights != Weights::Measured || context.options.for_size {
        return;
    }
    let cfg = Cfg::of(function);
    let traces = traces::select(function, &cfg, context.facts.hot_weight);
    let mut budget = LEAST_BUDGET
        + (GROWTH * traces.iter().map(|trace| size::of_blocks(function, trace)).sum::<u32>() as f32) as u32;
    let mut duplicator = Duplicator::default();
    for trace in traces {
        context.fired("trace");
        let Some(entrance) = (1..trace.len()).find(|&index| cfg.incoming[trace[index]].len() > 1) else { continue };
        let (mut from, mut copied) = (trace[entrance - 1], 0);
        for &block in &trace[entrance..] {
            let Some(index) = function[from].successors().position(|next| next == block) else { break };
            let size = size::of_block(function, block);
            let is_dominant = function[from].edge_weight(index) >= LEAST_SHARE * function[block].weight;
            if !is_dominant || size > budget || copied + size > LONGEST_TAIL || !can_copy(function, block) {
                break;
            }
            from = duplicator.copy_for(function, EdgeRef { from, index });
            (budget, copied) = (budget - size, copied + size);
            context.fired("tail duplication");
        }
        if copied > 0 {
            context.remark(function, function[trace[entrance]].exit_position, || {
                format!("superblock formed by duplicating {copied} operations")
            });
        }
    }
    duplicator.finish(function);
}
