//! Rules about comparisons and selects.

use icc_lcode::Condition::*;
use icc_lcode::{BinaryOp, Op, Type, UnaryOp, Value};

use super::{Comparison, Cursor, fold};
use crate::analysis::bits::{possible_bits, signed_bounds};
use crate::analysis::conditions::Range;

fn truth(at: &mut Cursor, holds: bool) -> Value {
    at.constant(Type::I32, holds.into())
}

/// The opposite of a comparison. An ordering of floats has none, since a NaN fails both ways.
pub(super) fn opposite(at: &mut Cursor, value: Value) -> Option<Value> {
    let (condition, left, right) = at.as_compare(value)?;
    let is_possible = at.ty(left).is_integer() || (condition.is_equality() && !at.world.is_legalized);
    is_possible.then(|| at.compare(condition.negated(), left, right))
}

/// With a constant, the comparison is a strict one, or a test for zero.
pub(super) fn canonical(
    at: &mut Cursor,
    Comparison { condition, ty, left, right, constant }: Comparison,
) -> Option<Value> {
    let Some(bound) = constant else {
        return at.as_constant(left).map(|_| at.compare(condition.swapped(), right, left));
    };
    let (condition, bound) = match (condition, bound) {
        (Below, 1) | (BelowEqual, 0) => (Equal, 0),
        (Above, 0) | (AboveEqual, 1) => (NotEqual, 0),
        (LessEqual, _) if bound != ty.max_signed() => (Less, bound + 1),
        (GreaterEqual, _) if bound != ty.min_signed() => (Greater, bound - 1),
        (BelowEqual, _) if bound != -1 => (Below, bound.wrapping_add(1)),
        (AboveEqual, _) if bound != 0 => (Above, bound.wrapping_sub(1)),
        (Above, _) if bound == ty.max_signed() => (Less, 0),
        _ => return None,
    };
    Some(at.compare_with(condition, left, bound))
}

pub(super) fn by_range(
    at: &mut Cursor,
    Comparison { condition, ty, left, right, constant }: Comparison,
) -> Option<Value> {
    if left == right {
        return Some(truth(at, fold::is_reflexive(condition)));
    }
    if condition.is_equality()
        && (fold::differ(at, left, right)
            || fold::distance(at, left, right).is_some_and(|distance| ty.wrap(distance) != 0))
    {
        return Some(truth(at, condition == NotEqual));
    }
    let (bound, (low, high)) = (constant?, signed_bounds(at, left));
    let is_impossible = condition.is_equality() && ty.unsigned(bound) & !possible_bits(at, left) != 0;
    if let Some(holds) =
        Range::between(ty, low, high).decides(condition, bound).or(is_impossible.then_some(condition == NotEqual))
    {
        return Some(truth(at, holds));
    }
    match condition {
        Greater if bound == 0 && low == 0 => Some(at.compare_with(NotEqual, left, 0)),
        Less if bound == 1 && low == 0 => Some(at.compare_with(Equal, left, 0)),
        // With only one bit that can be set, a test for it is a test for zero.
        Equal | NotEqual
            if bound != 0 && ty.unsigned(bound).is_power_of_two() && possible_bits(at, left) == ty.unsigned(bound) =>
        {
            Some(at.compare_with(condition.negated(), left, 0))
        }
        _ => None,
    }
}

/// A test for zero of what is already 1 or 0, or of a difference.
pub(super) fn of_truth_value(
    at: &mut Cursor,
    Comparison { condition, ty, left, constant, .. }: Comparison,
) -> Option<Value> {
    if !condition.is_equality() || constant != Some(0) {
        return None;
    }
    match at[left].op {
        _ if condition == NotEqual && ty == Type::I32 && possible_bits(at, left) == 1 => Some(left),
        Op::Compare(_) => opposite(at, left),
        Op::Binary(BinaryOp::Subtract | BinaryOp::Xor) if at.is_single_use(left) && !at.world.is_legalized => {
            let (a, b) = (at[left].operands[0], at[left].operands[1]);
            Some(at.compare(condition, a, b))
        }
        _ => None,
    }
}

/// `x + c1` against `c2` is `x` against `c2 - c1`. For an ordering, neither the sum nor the difference may wrap.
pub(super) fn move_constant_across(
    at: &mut Cursor,
    Comparison { condition, ty, left, constant, .. }: Comparison,
) -> Option<Value> {
    let (bound, (inner, added)) = (constant?, at.as_binary_with_constant(left, BinaryOp::Add)?);
    let exact = bound.checked_sub(added).filter(|&difference| ty.wrap(difference) == difference);
    let is_sound = condition.is_equality() || (at[left].no_wrap && !condition.is_unsigned() && exact.is_some());
    // If the sum is needed anyway, testing it lets the old value die.
    (is_sound && at.is_single_use(left)).then(|| at.compare_with(condition, inner, bound.wrapping_sub(added)))
}

/// Compares narrow values instead of their extensions, and drops what is added to both sides.
pub(super) fn strip_both_sides(
    at: &mut Cursor,
    Comparison { condition, left, right, constant, .. }: Comparison,
) -> Option<Value> {
    match at[left].op {
        Op::Unary(op @ (UnaryOp::SignExtend | UnaryOp::ZeroExtend)) => {
            let inner = at[left].operands[0];
            let fits = |bound: i64| {
                if op == UnaryOp::SignExtend { i32::try_from(bound).is_ok() } else { u32::try_from(bound).is_ok() }
            };
            let other = match constant {
                Some(bound) => fits(bound).then(|| at.constant(Type::I32, bound))?,
                None => at.as_unary(right, op)?,
            };
            Some(at.compare(if op == UnaryOp::ZeroExtend { condition.unsigned() } else { condition }, inner, other))
        }
        Op::Binary(BinaryOp::Add) if at.is_single_use(left) && at.is_single_use(right) => {
            let ((a, b), (c, d)) = (at.as_binary(left, BinaryOp::Add)?, at.as_binary(right, BinaryOp::Add)?);
            let is_sound =
                condition.is_equality() || (at[left].no_wrap && at[right].no_wrap && !condition.is_unsigned());
            let (x, y) = if b == d { (a, c) } else { Some((b, d)).filter(|_| a == c)? };
            is_sound.then(|| at.compare(condition, x, y))
        }
        _ => None,
    }
}

pub(super) fn select(at: &mut Cursor, value: Value) -> Option<Value> {
    let (ty, &[condition, yes, no]) = (at.ty(value), &at[value].operands[..]) else { return None };
    if let Some(known) = at.as_constant(condition).or((yes == no).then_some(0)) {
        return Some(if known != 0 { yes } else { no });
    }
    if let Some((relation @ (Equal | NotEqual), tested, zero)) = at.as_compare(condition)
        && at.ty(tested).is_plain_integer()
        && at.as_constant(zero) == Some(0)
    {
        return Some(if relation == Equal { at.select(tested, no, yes) } else { at.select(tested, yes, no) });
    }
    let (when_true, when_false) = (at.as_constant(yes).filter(|_| ty.is_plain_integer())?, at.as_constant(no)?);
    let (relation, base) = match ty.wrap(when_true.wrapping_sub(when_false)) {
        1 => (NotEqual, no),
        -1 => (Equal, yes),
        _ => return None,
    };
    let flag = at.compare_with(relation, condition, 0);
    let flag = at.resize(flag, ty, false);
    Some(at.binary(BinaryOp::Add, flag, base))
}
