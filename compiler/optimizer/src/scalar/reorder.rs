//! Code reordering. After `q = p + c`, where `q` goes on to take the place of `p`, what is still addressed from `p`
//! is addressed from `q` instead. The two then never live at once, and share a register without a copy.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::{Cfg, Dominators};
use icc_lcode::{BinaryOp, Block, Function, Op, Value};

use crate::context::Context;

pub fn run(function: &mut Function, context: &mut Context) {
    let mut is_passed_on = EntitySet::new();
    function
        .layout
        .iter()
        .flat_map(|&block| &function[block].edges)
        .for_each(|edge| is_passed_on.extend(edge.arguments.iter().copied()));
    let cfg = Cfg::of(function);
    let dominators = Dominators::new(&cfg);
    let mut successors: SecondaryMap<Value, Option<(Value, i64, Block)>> = SecondaryMap::new();
    for &block in &dominators.preorder {
        delay_steps(function, block, &is_passed_on, context);
        for index in 0..function[block].body.len() {
            let value = function[block].body[index];
            let Some(&base) = function[value].operands.first() else { continue };
            match successors[base].filter(|successor| dominators.dominates(successor.2, block)) {
                Some((successor, step, _)) => rebase(function, value, successor, step, context),
                None => {
                    if let Some((base, step)) = as_step(function, value, &is_passed_on) {
                        successors[base] = Some((value, step, block));
                    }
                }
            }
        }
    }
}

fn as_step(function: &Function, value: Value, is_passed_on: &EntitySet<Value>) -> Option<(Value, i64)> {
    let (base, step) =
        function.as_binary_with_constant(value, BinaryOp::Add).filter(|_| is_passed_on.contains(value))?;
    (function[base].op == Op::Parameter && step.unsigned_abs() < 1 << 12).then_some((base, step))
}

/// Moves each step down to its first use, past uses of the old value that cannot be rebased.
fn delay_steps(function: &mut Function, block: Block, is_passed_on: &EntitySet<Value>, context: &mut Context) {
    for index in (0..function[block].body.len()).rev() {
        let (body, value) = (&function[block].body, function[block].body[index]);
        let Some((base, _)) = as_step(function, value, is_passed_on) else { continue };
        let free = body[index + 1..].iter().take(48).take_while(|&&later| !function[later].operands.contains(&value));
        let last_use = free.enumerate().filter(|&(_, &later)| function[later].operands.contains(&base)).last();
        if let Some((distance, _)) = last_use {
            let results = body[index + distance + 2..]
                .iter()
                .take_while(|&&later| matches!(function[later].op, Op::Result(_)))
                .count();
            function[block].body[index..=index + distance + 1 + results].rotate_left(1);
            context.fired("code reordering");
        }
    }
}

fn rebase(function: &mut Function, value: Value, successor: Value, step: i64, context: &mut Context) {
    let (ty, added) = (function[value].ty, function.as_binary_with_constant(value, BinaryOp::Add));
    match (&mut function[value].op, added) {
        (Op::Load(access) | Op::Store(access), _)
            if context.machine.offsets.contains(&(i64::from(access.offset) - step)) =>
        {
            access.offset -= step as i32
        }
        (_, Some((_, added))) if context.machine.immediates.contains(&added.wrapping_sub(step)) => {
            function[value].operands[1] = function.constant(ty, added - step);
            function[value].no_wrap = false;
        }
        _ => return,
    }
    function[value].operands[0] = successor;
    context.fired("code reordering");
}
