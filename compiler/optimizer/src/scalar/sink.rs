//! Moves an operation down to a rarer block that still comes before all its uses. In a superblock, what is dead on
//! the trace so moves to the side exits that need it.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use icc_lcode::graph::{Cfg, Dominators, Loops};
use icc_lcode::{BinaryOp, Block, Function, Op, Rewrite, Value};

use crate::context::Context;

pub fn run(function: &mut Function, context: &mut Context) {
    split_rare_edges(function);
    let cfg = Cfg::of(function);
    let dominators = Dominators::new(&cfg);
    let loops = Loops::new(&cfg, &dominators);
    // The lowest block that dominates all the uses of each value.
    let mut lowest: SecondaryMap<Value, PackedOption<Block>> = SecondaryMap::with_capacity(function.values.len());
    let mut arrivals: SecondaryMap<Block, Vec<Value>> = SecondaryMap::new();
    let note = |lowest: &mut SecondaryMap<Value, PackedOption<Block>>, function: &Function, used: Value, block| {
        if !function[used].op.is_floating() {
            lowest[used] = lowest[used].expand().map_or(block, |known| dominators.common(known, block)).into();
        }
    };
    for &block in cfg.order.iter().rev() {
        function[block].exit_uses().for_each(|used| note(&mut lowest, function, used, block));
        let (mut staying, mut passes_effect) = (Vec::new(), false);
        for value in std::mem::take(&mut function[block].body).into_iter().rev() {
            let (op, lowest_use) = (function[value].op, lowest[value].expand().unwrap_or(block));
            let way = std::iter::successors(Some(lowest_use), |&below| dominators.parent(below))
                .take_while(|&below| below != block);
            let is_reachable = |&below: &Block| match op {
                Op::Load(access) => !access.volatile && !passes_effect && is_clear_way(function, &cfg, block, below),
                _ => op.is_arithmetic() && loops.of(below).is_none_or(|id| loops.contains(id, block)),
            };
            let rarest =
                way.take(32).filter(is_reachable).min_by(|&a, &b| function[a].weight.total_cmp(&function[b].weight));
            let home = rarest.filter(|&below| function[below].weight < 0.85 * function[block].weight).unwrap_or(block);
            function[value].operands.iter().for_each(|&used| note(&mut lowest, function, used, home));
            passes_effect |= op.has_effect();
            if home == block {
                staying.push(value);
            } else {
                context.fired("moved to a side exit");
                arrivals[home].push(value);
            }
        }
        staying.reverse();
        function[block].body = staying;
    }
    for (block, values) in arrivals.iter() {
        function[block].body.splice(..0, values.iter().rev().copied());
    }
}

/// For a back end whose addresses can add two registers: where only rarer blocks need such a sum as a value, it sinks
/// to them, and the loads and stores keep a sum of their own that will cost nothing.
pub fn sums_of_addresses(function: &mut Function, context: &mut Context) {
    if context.machine.index_scales.is_empty() {
        return;
    }
    let (homes, mut copies) = (function.defining_blocks(), rustc_hash::FxHashMap::default());
    let uses = function.use_counts();
    for block in function.layout.clone() {
        function.rewrite_block(block, |at, value| {
            let (Op::Load(access) | Op::Store(access)) = at[value].op else { return Rewrite::Keep };
            let (sum, takes_offset) =
                (at[value].operands[0], access.offset == 0 || context.machine.index_scales.len() > 1);
            if let Some((left, right)) = at.as_binary(sum, BinaryOp::Add)
                && takes_offset
                && uses[sum] > 1
                && homes[sum] == block.into()
                && at.as_constant(right).is_none()
            {
                at[value].operands[0] = *copies.entry(sum).or_insert_with(|| at.binary(BinaryOp::Add, left, right));
            }
            Rewrite::Keep
        });
    }
    if !copies.is_empty() {
        run(function, context);
    }
}

/// What only a rare edge passes on needs a block on that edge to move to.
fn split_rare_edges(function: &mut Function) {
    for block in function.layout.clone() {
        for index in 0..function[block].edges.len() {
            let edge = &function[block].edges[index];
            if edge.probability < 0.25 && edge.arguments.iter().any(|&argument| function[argument].op.is_arithmetic()) {
                function.split_edge(block, index);
            }
        }
    }
}

/// Whether the only way to `below` comes from `above` through a few blocks without effects.
fn is_clear_way(function: &Function, cfg: &Cfg, above: Block, mut below: Block) -> bool {
    for _ in 0..4 {
        let [edge] = cfg.incoming[below] else { return false };
        if edge.from == above || function[edge.from].body.iter().any(|&value| function[value].op.has_effect()) {
            return edge.from == above;
        }
        below = edge.from;
    }
    false
}
