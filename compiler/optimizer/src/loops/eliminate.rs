//! Induction variable elimination and branch simplification.
//!
//! Counters that differ by a constant become one (the thesis's types 2 and 3). A loop's test becomes `!=` where it
//! provably stops at the same point. A counter that only the test uses gives way to another (types 4 and 5, or linear
//! function test replacement), and dead code removal then takes it (type 1).

use cranelift_entity::SecondaryMap;
use icc_lcode::BinaryOp::*;
use icc_lcode::{Builder, Condition, Exit, Function, Instruction, Op, Type, UnaryOp, Value};

use crate::analysis::alias::may_leave;
use crate::analysis::bits::signed_bounds;
use crate::analysis::conditions::{Fact, Side};
use crate::analysis::induction::{Basic, LoopTest, Nest, SimpleLoop};
use crate::analysis::place::decompose;
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

pub fn run(function: &mut Function, context: &mut Context) {
    let mut nest = nest_with_preheaders(function, context);
    if nest.simple_loops(function).into_iter().filter(|&at| merge_counters(function, &nest, at, context)).count() > 0 {
        crate::scalar::numbering::global(function, context);
        crate::scalar::dead_code::run(function, context);
        nest = Nest::new(function);
    }
    let uses = if nest.loops.all.is_empty() { return } else { function.use_counts() };
    for at in nest.simple_loops(function) {
        let Some(test) = nest.test(function, at) else { continue };
        let Some(beyond) = distance_to_stop(function, &nest, at, test) else { continue };
        let heir =
            nest.basics(function, at).into_iter().find(|&other| can_replace(function, &nest, at, test, other, &uses));
        let is_sign_test = matches!(test.limit, Side::Constant(-1..=1)) && !test.condition.is_unsigned();
        let wants_equality =
            (context.machine.prefers_equality && !is_sign_test) || context.is_hot(function, function[at.header].weight);
        if heir.is_none() && (test.condition == Condition::NotEqual || !wants_equality) {
            continue;
        }
        let mut builder = Builder::new(function, at.entry.from);
        let ty = builder.ty(test.counter.value);
        let limit = match test.limit {
            Side::Value(limit) => builder.offset(limit, beyond),
            Side::Constant(limit) => builder.constant(ty, limit.wrapping_add(beyond)),
        };
        let tested = if test.ahead == 0 { test.counter.value } else { test.counter.next };
        let (tested, limit) =
            heir.map_or((tested, limit), |heir| (heir.next, final_value(&mut builder, test, limit, heir)));
        builder.block = at.back.from;
        let goes_on =
            builder.compare(if at.back.index == 0 { Condition::NotEqual } else { Condition::Equal }, tested, limit);
        function[at.back.from].exit = Exit::Branch(goes_on);
        context.fired(if heir.is_some() { "linear function test replacement" } else { "branch simplification" });
    }
}

fn merge_counters(function: &mut Function, nest: &Nest, at: SimpleLoop, context: &mut Context) -> bool {
    let mut basics = nest.basics(function, at);
    let tested = nest.test(function, at).map(|test| test.counter);
    basics.sort_by_key(|&basic| Some(basic) != tested);
    let origin = |function: &Function, basic: Basic| match function.as_constant(basic.start) {
        Some(start) => (None, start),
        None => (Some(decompose(function, basic.start).0), decompose(function, basic.start).1),
    };
    let mut changed = false;
    for (index, &basic) in basics.iter().enumerate() {
        let is_twin =
            |other: &&Basic| other.step == basic.step && origin(function, **other).0 == origin(function, basic).0;
        let Some(&twin) = basics[..index].iter().find(is_twin) else { continue };
        let (ty, offset) = (function[basic.value].ty, origin(function, basic).1.wrapping_sub(origin(function, twin).1));
        function[twin.next].no_wrap &= function[basic.next].no_wrap || Some(twin) == tested;
        let place = function[at.header]
            .parameters
            .iter()
            .position(|&parameter| parameter == basic.value)
            .expect("a counter is a parameter");
        function[at.header].parameters[place] = function.values.push(Instruction::new(Op::Parameter, ty, &[]));
        let distance = function.constant(ty, offset);
        function[basic.value] = Instruction::new(Op::Binary(Add), ty, &[twin.value, distance]);
        function[at.header].body.insert(0, basic.value);
        context.fired(if offset == 0 {
            "induction variable elimination, type 2"
        } else {
            "induction variable elimination, type 3"
        });
        changed = true;
    }
    changed
}

/// If the loop is sure to stop exactly when the tested value equals `limit + d`, that `d`.
pub(super) fn distance_to_stop(function: &Function, nest: &Nest, at: SimpleLoop, test: LoopTest) -> Option<i64> {
    if let (Some(trips), Side::Constant(limit)) = (test.trip_count(function), test.limit) {
        let last = function
            .as_constant(test.counter.start)?
            .wrapping_add(test.ahead)
            .wrapping_add((trips as i64 - 1).wrapping_mul(test.step));
        return Some(last.wrapping_sub(limit));
    }
    let cannot_wrap = function[test.counter.next].no_wrap && !test.condition.is_unsigned();
    let beyond = match (test.condition.signed(), test.step) {
        (Condition::NotEqual, _) => return Some(0),
        (Condition::Less, 1) | (Condition::Greater, -1) => 0,
        (Condition::LessEqual, 1) | (Condition::GreaterEqual, -1)
            if cannot_wrap && !may_span_its_type(function, test) =>
        {
            test.step
        }
        _ => return None,
    };
    // A test of the counter before its step may fail at once, exactly at the limit.
    let condition = if test.ahead == 0 && beyond == 0 { test.condition.swapped().negated() } else { test.condition };
    let fact = Fact { condition, left: test.counter.start, right: test.limit };
    (nest.holds_on_entry(function, at, fact)
        || unextended(function, fact).is_some_and(|fact| nest.holds_on_entry(function, at, fact)))
    .then_some(beyond)
}

/// Whether the first tested value and the limit may lie at the two ends of their type, so that one step beyond is the start.
fn may_span_its_type(function: &Function, test: LoopTest) -> bool {
    let (ty, [start, limit]) = (function[test.counter.value].ty, start_and_limit_bounds(function, test));
    let (low, high) = if test.step > 0 { (start.0, limit.1) } else { (limit.0, start.1) };
    test.ahead == 0 && low == ty.min_signed() && high == ty.max_signed()
}

fn start_and_limit_bounds(function: &Function, test: LoopTest) -> [(i64, i64); 2] {
    let limit = match test.limit {
        Side::Value(limit) => signed_bounds(function, limit),
        Side::Constant(limit) => (limit, limit),
    };
    [signed_bounds(function, test.counter.start), limit]
}

/// The same signed comparison, as it was before its counter was widened.
fn unextended(function: &Function, fact: Fact) -> Option<Fact> {
    let narrow = |value| function.as_unary(value, UnaryOp::SignExtend);
    let small = |constant: i64| i32::try_from(constant).is_ok().then_some(Side::Constant(constant));
    match (function.as_constant(fact.left), fact.right) {
        _ if fact.condition.is_unsigned() => None,
        (Some(left), Side::Value(right)) => {
            Some(Fact { condition: fact.condition.swapped(), left: narrow(right)?, right: small(left)? })
        }
        (_, Side::Value(right)) => Some(Fact { left: narrow(fact.left)?, right: Side::Value(narrow(right)?), ..fact }),
        (_, Side::Constant(right)) => Some(Fact { left: narrow(fact.left)?, right: small(right)?, ..fact }),
    }
}

/// Whether `heir` can take over the test. It must not pass its final value before the last iteration by wrapping.
fn can_replace(
    function: &Function,
    nest: &Nest,
    at: SimpleLoop,
    test: LoopTest,
    heir: Basic,
    uses: &SecondaryMap<Value, u32>,
) -> bool {
    let (counter, ty) = (test.counter, function[heir.value].ty);
    let Exit::Branch(condition) = function[at.back.from].exit else { return false };
    // Its uses are the step, the edge and the test.
    let is_only_tested = uses[counter.value] + uses[counter.next] == 3
        && (function.as_compare(condition).is_none() || uses[condition] == 1);
    let Some(step) = function
        .as_constant(heir.step)
        .filter(|&step| step != 0 && step % test.step == 0 && heir != counter && is_only_tested)
    else {
        return false;
    };
    if ty != function[counter.value].ty {
        return ty == Type::I64 && test.step.abs() == 1 && step.unsigned_abs() < 1 << 30;
    }
    let stays_small = farthest_move(function, test)
        .is_some_and(|far| far.saturating_mul((step / test.step).unsigned_abs().into()) < 1 << (ty.bits() - 1));
    (step / test.step) % 2 != 0 || stays_small || walks_through_memory(function, nest, at, heir)
}

/// A bound on how far the counter moves in the whole loop.
fn farthest_move(function: &Function, test: LoopTest) -> Option<i128> {
    let step = i128::from(test.step.abs());
    if let Some(trips) = test.trip_count(function) {
        return Some((i128::from(trips) + 1) * step);
    }
    let [start, limit] = start_and_limit_bounds(function, test);
    (test.condition != Condition::NotEqual && !test.condition.is_unsigned())
        .then(|| i128::from(start.1.max(limit.1)) - i128::from(start.0.min(limit.0)) + 2 * step)
}

/// A pointer that every iteration uses cannot go round the address space, unless the loop may end in another way first.
fn walks_through_memory(function: &Function, nest: &Nest, at: SimpleLoop, pointer: Basic) -> bool {
    let blocks = &nest.loops[at.id].blocks;
    let is_access = |&value: &Value| {
        matches!(function[value].op, Op::Load(_) | Op::Store(_)) && function[value].operands[0] == pointer.value
    };
    nest.loops.exits(at.id, &nest.cfg).len() == 1
        && nest.loops[at.id].is_innermost
        && !blocks.iter().flat_map(|&block| &function[block].body).any(|&value| may_leave(function[value].op))
        && blocks
            .iter()
            .any(|&block| nest.dominators.dominates(block, at.back.from) && function[block].body.iter().any(is_access))
}

/// What `heir.next` is in the iteration in which the tested value equals `limit`.
fn final_value(at: &mut Builder, test: LoopTest, limit: Value, heir: Basic) -> Value {
    let step = at.as_constant(heir.step).expect("an heir has a constant step");
    let last = at.binary_with(Subtract, limit, test.ahead);
    let (from, to) = if test.step > 0 { (test.counter.start, last) } else { (last, test.counter.start) };
    let covered = at.binary(Subtract, to, from);
    let covered = at.resize(covered, at.ty(heir.value), false);
    let scaled = at.binary_with(Multiply, covered, step / test.step.abs());
    let last = at.binary(Add, heir.start, scaled);
    at.binary_with(Add, last, step)
}
