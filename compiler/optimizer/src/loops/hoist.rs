//! Invariant code removal, for operations that cannot fault, and floating-point ones that the loop is sure to do.
//! Loads and integer divisions are left to SSAPRE.

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::LoopId;
use icc_lcode::{BinaryOp, Block, Function, Instruction, Op, Value};

use crate::analysis::alias::may_leave;
use crate::analysis::induction::Nest;
use crate::analysis::speculation::can_speculate;
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

/// What decides whether an operation may leave a loop.
#[derive(Clone, Copy)]
struct Way {
    preheader: Block,
    has_call: bool,
    /// The last block that every round runs, however it ends. A call might end it anywhere.
    last_sure: Option<Block>,
}

impl Way {
    fn out_of(function: &Function, nest: &Nest, id: LoopId) -> Option<Way> {
        let (data, preheader) = (&nest.loops[id], nest.entry(function, id)?.from);
        let ends_round = |&block: &Block| {
            function[block].successors().any(|next| next == data.header || !nest.loops.contains(id, next))
        };
        let mut operations = data.blocks.iter().flat_map(|&block| &function[block].body);
        let last_sure = data.blocks.iter().copied().filter(ends_round).reduce(|a, b| nest.dominators.common(a, b));
        let last_sure = last_sure.filter(|_| !operations.any(|&value| may_leave(function[value].op)));
        Some(Way { preheader, has_call: super::has_call(function, &data.blocks), last_sure })
    }
}

pub fn run(function: &mut Function, context: &mut Context) {
    let mut nest = nest_with_preheaders(function, context);
    if nest.loops.all.is_empty() {
        return;
    }
    let demand = demand(function);
    let mut loops = SecondaryMap::<LoopId, Option<Way>>::new();
    nest.loops.all.keys().for_each(|id| loops[id] = Way::out_of(function, &nest, id));
    for block in nest.cfg.order.clone() {
        let Some(innermost) = nest.loops.of(block) else { continue };
        for value in std::mem::take(&mut function[block].body) {
            for value in regroup(function, &nest, innermost, value, &demand).into_iter().chain([value]) {
                let home = best_home(function, &nest, &loops, block, value);
                if home != block {
                    context.fired("invariant code removal");
                    context.remark(function, function[value].position, || "invariant hoisted out of its loop".into());
                }
                function[home].body.push(value);
                nest.homes[value] = home.into();
            }
        }
    }
}

/// The weight of all uses of each value.
fn demand(function: &Function) -> SecondaryMap<Value, f32> {
    let mut demand = SecondaryMap::with_capacity(function.values.len());
    for data in function.layout.iter().map(|&block| &function[block]) {
        data.body
            .iter()
            .flat_map(|&value| &function[value].operands)
            .chain(data.exit.operands())
            .for_each(|&used| demand[used] += data.weight);
        for (index, edge) in data.edges.iter().enumerate() {
            edge.arguments.iter().for_each(|&used| demand[used] += data.edge_weight(index));
        }
    }
    demand
}

/// Turns `(varying + a) + b` into `varying + (a + b)`, and gives the new invariant sum.
fn regroup(
    function: &mut Function,
    nest: &Nest,
    id: LoopId,
    value: Value,
    demand: &SecondaryMap<Value, f32>,
) -> Option<Value> {
    let by_variance = |function: &Function, sum: Value| {
        let (left, right) =
            function.as_binary(sum, BinaryOp::Add).filter(|&(_, right)| function.as_constant(right).is_none())?;
        match [left, right].map(|side| nest.is_invariant(function, id, side)) {
            [false, true] => Some((left, right)),
            [true, false] => Some((right, left)),
            _ => None,
        }
    };
    let (inner, b) = by_variance(function, value)?;
    // If rare paths need the inner sum too, it sinks to them.
    let (varying, a) =
        by_variance(function, inner).filter(|_| demand[inner] < 1.3 * function[nest.homes[value].unwrap()].weight)?;
    let sum = function.values.push(Instruction { operands: [a, b][..].into(), no_wrap: false, ..function[value] });
    (function[value].operands, function[value].no_wrap) = ([varying, sum][..].into(), false);
    Some(sum)
}

fn best_home(
    function: &Function,
    nest: &Nest,
    loops: &SecondaryMap<LoopId, Option<Way>>,
    block: Block,
    value: Value,
) -> Block {
    let is_harmless = can_speculate(function, value);
    let is_float_arithmetic = function[value].op.is_arithmetic() && function[value].ty.is_float();
    // A branch repeats a comparison for free.
    if !(is_harmless || is_float_arithmetic) || function.as_compare(value).is_some() {
        return block;
    }
    let is_costly = function[value].ty.is_float()
        || matches!(function[value].op, Op::Binary(op) if op.is_division() || op == BinaryOp::Multiply);
    let is_trivial = function.as_binary_with_constant(value, BinaryOp::Add).is_some();
    let (mut home, mut reached) = (block, block);
    for id in nest
        .loops
        .enclosing(block)
        .take_while(|&id| function[value].operands.iter().all(|&used| nest.is_invariant(function, id, used)))
    {
        let Some(Way { preheader, has_call, last_sure }) = loops[id] else { break };
        if !is_harmless && last_sure.is_none_or(|sure| !nest.dominators.dominates(reached, sure)) {
            break;
        }
        reached = preheader;
        // The value takes a register for the whole loop, so it has to save work in a fair share of the rounds.
        let least_share = if is_costly { 0.02 } else { 0.15 };
        if function[home].weight < least_share * function[nest.loops[id].header].weight || (is_trivial && has_call) {
            break;
        }
        if 1.2 * function[preheader].weight < function[home].weight {
            home = preheader;
        }
    }
    home
}
