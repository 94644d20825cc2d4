//! Rules of integer arithmetic.

use icc_lcode::BinaryOp::{self, *};
use icc_lcode::{Op, Type, UnaryOp, Value, evaluate};

use super::{Binary, Cursor};
use crate::analysis::bits::is_non_negative;

pub(super) fn canonical_order(
    at: &mut Cursor,
    Binary { op, ty, left, right, constant, no_wrap }: Binary,
) -> Option<Value> {
    let rank = |value: Value| u8::from(at[value].op.is_floating()) + u8::from(at.as_constant(value).is_some());
    let new = match (op, constant) {
        _ if op.is_commutative() && rank(left) > rank(right) => at.binary(op, right, left),
        (Subtract, Some(amount)) => {
            let sum = at.binary_with(Add, left, amount.wrapping_neg());
            return Some(at.no_wrap(sum, no_wrap && amount != ty.min_signed()));
        }
        (Subtract, _) if at.as_constant(left) == Some(0) => at.unary(UnaryOp::Negate, right),
        (Multiply | Divide, Some(-1)) => at.unary(UnaryOp::Negate, left),
        (Xor, Some(-1)) => at.unary(UnaryOp::Not, left),
        (_, Some(count)) if op.is_shift() && !(0..ty.bits().into()).contains(&count) => {
            at.binary_with(op, left, count & i64::from(ty.bits() - 1))
        }
        _ => return None,
    };
    Some(at.no_wrap(new, no_wrap))
}

/// Multiplications, divisions and remainders by powers of two. The signed ones need a bias, and wait until later.
pub(super) fn reduce_strength(
    at: &mut Cursor,
    Binary { op, ty, left, right, constant, no_wrap }: Binary,
) -> Option<Value> {
    if matches!(op, Divide | Remainder)
        && !at.world.is_legalized
        && is_non_negative(at, left)
        && is_non_negative(at, right)
    {
        return Some(at.binary(if op == Divide { DivideUnsigned } else { RemainderUnsigned }, left, right));
    }
    if let (RemainderUnsigned, Some((one, _))) = (op, at.as_binary(right, ShiftLeft))
        && at.as_constant(one) == Some(1)
    {
        let mask = at.binary_with(Add, right, -1);
        return Some(at.binary(And, left, mask));
    }
    let power = Some(ty.unsigned(constant?)).filter(|factor| factor.is_power_of_two())?;
    match op {
        Multiply => {
            let shifted = at.binary_with(ShiftLeft, left, power.ilog2().into());
            Some(at.no_wrap(shifted, no_wrap && constant? > 0))
        }
        DivideUnsigned => Some(at.binary_with(ShiftRight, left, power.ilog2().into())),
        RemainderUnsigned => Some(at.binary_with(And, left, power as i64 - 1)),
        _ => None,
    }
}

/// `value` as a product with a constant.
fn as_multiple(at: &Cursor, value: Value) -> Option<(Value, i64)> {
    let shift = at
        .as_binary_with_constant(value, ShiftLeft)
        .filter(|&(_, count)| (0..i64::from(at.ty(value).bits()) - 1).contains(&count));
    at.as_binary_with_constant(value, Multiply).or(shift.map(|(operand, count)| (operand, 1 << count)))
}

fn fits(ty: Type, exact: i128) -> bool {
    (ty.min_signed().into()..=ty.max_signed().into()).contains(&exact)
}

pub(super) fn combine_constants(
    at: &mut Cursor,
    Binary { op, ty, left, right, constant, no_wrap }: Binary,
) -> Option<Value> {
    if op == Subtract {
        let (minuend, (inner, added)) = (at.as_constant(left)?, at.as_binary_with_constant(right, Add)?);
        let minuend = at.constant(ty, minuend.wrapping_sub(added));
        return Some(at.binary(Subtract, minuend, inner));
    }
    let (outer, no_wrap) = (constant?, no_wrap && at[left].no_wrap);
    if let (Add, Some((minuend, inner))) = (op, at.as_binary(left, Subtract)) {
        let minuend = at.as_constant(minuend)?.wrapping_add(outer);
        let minuend = at.constant(ty, minuend);
        return Some(at.binary(Subtract, minuend, inner));
    }
    let (inner, op, first, outer) = match op {
        Multiply => as_multiple(at, left).map(|(inner, first)| (inner, op, first, outer))?,
        ShiftLeft if outer < 30 && at.is_single_use(left) => {
            at.as_binary_with_constant(left, Multiply).map(|(inner, first)| (inner, Multiply, first, 1 << outer))?
        }
        Add | And | Or | Xor => at.as_binary_with_constant(left, op).map(|(inner, first)| (inner, op, first, outer))?,
        _ => return None,
    };
    let exact =
        if op == Multiply { i128::from(first) * i128::from(outer) } else { i128::from(first) + i128::from(outer) };
    let combined = evaluate::binary(op, ty, first as u128, outer as u128)?;
    let new = at.binary_with(op, inner, combined as i64);
    Some(at.no_wrap(new, no_wrap && matches!(op, Add | Multiply) && fits(ty, exact)))
}

pub(super) fn cancel(at: &mut Cursor, Binary { op, left, right, constant, .. }: Binary) -> Option<Value> {
    let other_of = |at: &Cursor, value: Value, op: BinaryOp, known: Value| match at.as_binary(value, op)? {
        (a, b) if b == known => Some(a),
        (a, b) => (a == known && op.is_commutative()).then_some(b),
    };
    let negated = |at: &Cursor, value| at.as_unary(value, UnaryOp::Negate);
    match op {
        Add => other_of(at, left, Subtract, right).or_else(|| other_of(at, right, Subtract, left)).or_else(|| {
            let (kept, subtracted) =
                negated(at, right).map(|inner| (left, inner)).or_else(|| Some((right, negated(at, left)?)))?;
            Some(at.binary(Subtract, kept, subtracted))
        }),
        Subtract => cancel_difference(at, left, right, other_of),
        Xor => other_of(at, left, Xor, right).or_else(|| other_of(at, right, Xor, left)),
        Divide => at
            .as_binary_with_constant(left, Multiply)
            .filter(|&(_, factor)| at[left].no_wrap && Some(factor) == constant && factor != 0)
            .map(|pair| pair.0),
        _ => None,
    }
}

fn cancel_difference(
    at: &mut Cursor,
    left: Value,
    right: Value,
    other_of: fn(&Cursor, Value, BinaryOp, Value) -> Option<Value>,
) -> Option<Value> {
    if let Some(rest) = other_of(at, left, Add, right) {
        return Some(rest);
    }
    let first_is = |at: &Cursor, difference, known| {
        at.as_binary(difference, Subtract).filter(|pair| pair.0 == known).map(|pair| pair.1)
    };
    if let Some(rest) = other_of(at, right, Add, left).or_else(|| first_is(at, left, right)) {
        return Some(at.unary(UnaryOp::Negate, rest));
    }
    if let Some(rest) = first_is(at, right, left) {
        return Some(rest);
    }
    if let Some(inner) = at.as_unary(right, UnaryOp::Negate) {
        return Some(at.binary(Add, left, inner));
    }
    let (a, b) = at.as_binary(left, Add)?;
    let (minuend, subtrahend) =
        other_of(at, right, Add, a).map(|rest| (b, rest)).or_else(|| Some((a, other_of(at, right, Add, b)?)))?;
    Some(at.binary(Subtract, minuend, subtrahend))
}

/// Moves an added constant toward the root of an address computation, where a load or store can take it over.
pub(super) fn move_constant_outward(
    at: &mut Cursor,
    Binary { op, ty, left, right, constant, .. }: Binary,
) -> Option<Value> {
    if ty != at.pointer || at.world.is_legalized {
        return None;
    }
    let split = |at: &Cursor, value: Value| {
        at.as_binary_with_constant(value, Add).filter(|&(_, added)| added.unsigned_abs() < 1 << 12)
    };
    let is_scaled =
        |at: &Cursor, value: Value| split(at, value).is_some_and(|(inner, _)| as_multiple(at, inner).is_some());
    let is_free = |at: &Cursor, value: Value| at.is_single_use(value) || is_scaled(at, value);
    let (inner, added) = match (op, split(at, left), split(at, right), constant) {
        (ShiftLeft, Some((inner, added)), _, Some(count @ ..8)) => (at.binary(op, inner, right), added << count),
        (Multiply, Some((inner, added)), _, Some(factor @ 0..256)) => (at.binary(op, inner, right), added * factor),
        (Add | Subtract, Some((inner, added)), _, None) if is_free(at, left) => (at.binary(op, inner, right), added),
        (Add, _, Some((inner, added)), _) if is_free(at, right) => (at.binary(op, left, inner), added),
        (Subtract, _, Some((inner, added)), _) if is_free(at, right) => (at.binary(op, left, inner), -added),
        (Add, None, None, None) => return separate_offset(at, left, right),
        _ => return None,
    };
    Some(at.binary_with(Add, inner, added))
}

/// `x + (symbol + c)` becomes `(x + symbol) + c`, so that accesses to the members of one element share their sum.
fn separate_offset(at: &mut Cursor, index: Value, address: Value) -> Option<Value> {
    let (start, offset) = match at[address].op {
        Op::Address(symbol, offset) if offset != 0 && at.world.machine.offsets.contains(&offset) => {
            (at.address(symbol, 0), offset)
        }
        _ => return None,
    };
    let sum = at.binary(Add, index, start);
    Some(at.binary_with(Add, sum, offset))
}
