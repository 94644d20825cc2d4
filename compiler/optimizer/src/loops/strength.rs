//! Induction variable strength reduction: an address or product that is linear in the loop's counters becomes a
//! counter itself. That covers `i*a + c` and `i*a + j*b`. The step of `i*j` or `i*i` is linear, and so a second round
//! reduces that too.

use icc_lcode::BinaryOp::*;
use icc_lcode::{Builder, Function, Op, UnaryOp, Value};

use crate::analysis::induction::{Basic, Nest, SimpleLoop};
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

struct Reducer<'a> {
    nest: &'a Nest,
    at: SimpleLoop,
    basics: Vec<Basic>,
    multiply_cost: u32,
}

pub fn run(function: &mut Function, context: &mut Context) {
    // What starts an inner loop's new counter may be linear in the counters of the loop around it.
    if round(function, context) {
        crate::scalar::numbering::global(function, context);
        crate::scalar::dead_code::run(function, context);
        round(function, context);
    }
}

/// Returns whether anything was reduced.
fn round(function: &mut Function, context: &mut Context) -> bool {
    let nest = nest_with_preheaders(function, context);
    let mut changed = false;
    for at in nest.simple_loops(function) {
        let reducer = Reducer {
            nest: &nest,
            at,
            basics: nest.basics(function, at),
            multiply_cost: context.machine.multiply_cost,
        };
        if reducer.basics.is_empty() || context.is_cold(function, at.header) {
            continue;
        }
        let chosen = reducer.choose(function, context);
        let counters: Vec<Value> = chosen.iter().map(|&value| reducer.make_counter(function, value)).collect();
        for (value, counter) in chosen.into_iter().zip(counters) {
            let is_quadratic = reducer.as_quadratic(function, value).is_some();
            context.fired(if is_quadratic {
                "product of induction variables"
            } else {
                "induction variable strength reduction"
            });
            changed = true;
            function.replace(value, counter);
        }
    }
    function.forward_copies();
    changed
}

impl Reducer<'_> {
    fn basic(&self, value: Value) -> Option<Basic> {
        self.basics.iter().copied().find(|basic| basic.value == value)
    }

    fn is_invariant(&self, function: &Function, value: Value) -> bool {
        self.nest.is_invariant(function, self.at.id, value)
    }

    /// What computing `value` from the counters costs, if it is linear in them.
    fn cost(&self, function: &Function, value: Value, depth: u32) -> Option<u32> {
        if self.is_invariant(function, value)
            || self.basics.iter().any(|basic| [basic.value, basic.next].contains(&value))
        {
            return Some(0);
        }
        let operands = &function[value].operands;
        let own = match function[value].op {
            _ if depth == 0 || !function[value].ty.is_plain_integer() => return None,
            _ if operands.iter().all(|&operand| self.is_invariant(function, operand)) => return None,
            Op::Binary(Add | Subtract) | Op::Unary(UnaryOp::Negate) => 1,
            Op::Binary(ShiftLeft) if self.is_invariant(function, operands[1]) => 1,
            Op::Binary(Multiply) if function.as_constant(operands[1]).is_some() => self.multiply_cost.min(3),
            Op::Binary(Multiply) if operands.iter().any(|&factor| self.is_invariant(function, factor)) => {
                self.multiply_cost
            }
            _ => return None,
        };
        operands.iter().try_fold(own, |sum, &operand| Some(sum + self.cost(function, operand, depth - 1)?))
    }

    fn as_quadratic(&self, function: &Function, value: Value) -> Option<[Basic; 2]> {
        let (left, right) = function.as_binary(value, Multiply)?;
        Some([self.basic(left)?, self.basic(right)?])
    }

    /// The values that gain most from becoming counters, as far as the registers go.
    fn choose(&self, function: &Function, context: &Context) -> Vec<Value> {
        let (blocks, machine) = (&self.nest.loops[self.at.id].blocks, context.machine);
        let (rounds, entries) = (function[self.at.back.from].weight, function[self.at.entry.from].weight);
        let mut candidates: Vec<(Value, f32)> = Vec::new();
        for &block in blocks.iter().filter(|&&block| self.nest.loops.of(block) == Some(self.at.id)).rev() {
            for &user in function[block].body.iter().rev() {
                let (value, is_address) = match function[user].op {
                    Op::Load(_) | Op::Store(_) => (function[user].operands[0], true),
                    Op::Binary(Multiply) => (user, false),
                    _ => continue,
                };
                let is_quadratic = self.multiply_cost > 4 && self.as_quadratic(function, value).is_some();
                let Some(cost) = self
                    .cost(function, value, 6)
                    .or(is_quadratic.then(|| self.multiply_cost - 3))
                    .filter(|&cost| cost > 0)
                else {
                    continue;
                };
                let free = if is_address { machine.index_scales.len().min(2) as u32 } else { 0 };
                let Some(home) = self.nest.homes[value].expand() else { continue };
                let (saved, weight) = (cost.saturating_sub(free) as f32, function[home].weight);
                // An even trade is worth taking, since the old counter may then fall dead, but not if it takes a
                // register from an inner loop.
                let upkeep = if self.nest.loops[self.at.id].is_innermost { 0.85 } else { 2.5 };
                let gain = saved * weight - upkeep * rounds - 0.25 * (cost as f32) * entries;
                if gain > 0.0 && candidates.iter().all(|&(known, _)| !is_part_of(function, value, known, 4)) {
                    candidates.push((value, gain));
                }
            }
        }
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        let registers = if super::has_call(function, blocks) { machine.preserved_registers } else { machine.registers };
        let room = (registers as usize * 2 / 3).saturating_sub(function[self.at.header].parameters.len());
        candidates.into_iter().take(room).map(|(value, _)| value).collect()
    }

    /// What `value` grows by in each iteration.
    fn step(&self, at: &mut Builder, value: Value) -> Value {
        let (op, ty) = (at[value].op, at.ty(value));
        if self.is_invariant(at, value) {
            return at.constant(ty, 0);
        }
        self.basic(value).map(|basic| basic.step).unwrap_or_else(|| {
            let is_scaling = matches!(op, Op::Binary(Multiply | ShiftLeft));
            let old = at[value].operands.clone();
            let part =
                |operand| if is_scaling && self.is_invariant(at, operand) { operand } else { self.step(at, operand) };
            let operands: Vec<Value> = old.into_iter().map(part).collect();
            at.emit(op, ty, &operands)
        })
    }

    fn make_counter(&self, function: &mut Function, value: Value) -> Value {
        let counter = function.add_parameter(self.at.header, function[value].ty);
        let quadratic = self.as_quadratic(function, value);
        let mut at = Builder::new(function, self.at.entry.from);
        let start = self.nest.first_value(&mut at, self.at.id, &self.basics, value);
        let linear_step = quadratic.is_none().then(|| self.step(&mut at, value));
        at.block = self.at.back.from;
        let step = linear_step.unwrap_or_else(|| {
            // (i + a)(j + b) - ij = ib + (j + b)a
            let [i, j] = quadratic.expect("a candidate is linear or quadratic");
            let (first, second) = (at.binary(Multiply, i.value, j.step), at.binary(Multiply, j.next, i.step));
            at.binary(Add, first, second)
        });
        let next = at.binary(Add, counter, step);
        function[self.at.entry].arguments.push(start);
        function[self.at.back].arguments.push(next);
        counter
    }
}

fn is_part_of(function: &Function, part: Value, whole: Value, depth: u32) -> bool {
    part == whole
        || (depth > 0 && function[whole].operands.iter().any(|&operand| is_part_of(function, part, operand, depth - 1)))
}
