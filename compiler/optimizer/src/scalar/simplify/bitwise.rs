//! Rules about masks and shifts.

use icc_lcode::BinaryOp::*;
use icc_lcode::{Op, Storage, Type, UnaryOp, Value};

use super::{Binary, Cursor};
use crate::analysis::bits::{is_non_negative, possible_bits, smear};

/// A value that agrees with `value` in the bits of `wanted`, and needs less work.
pub(super) fn strip_unwanted(at: &Cursor, value: Value, wanted: u64) -> Option<Value> {
    let (ty, operands) = (at.ty(value), &at[value].operands);
    match at[value].op {
        Op::Unary(UnaryOp::SignExtend8) if wanted <= 0xff => Some(operands[0]),
        Op::Unary(UnaryOp::SignExtend16) if wanted <= 0xffff => Some(operands[0]),
        Op::Binary(And) => {
            at.as_constant(operands[1]).filter(|&mask| ty.unsigned(mask) & wanted == wanted).map(|_| operands[0])
        }
        Op::Binary(op @ (Or | Xor | Add)) => {
            // Carries only travel upward.
            let relevant = if op == Add { smear(wanted) } else { wanted };
            (0..2).find(|&side| possible_bits(at, operands[side]) & relevant == 0).map(|side| operands[1 - side])
        }
        _ => None,
    }
}

pub(super) fn by_known_bits(at: &mut Cursor, Binary { op, ty, left, right, constant, .. }: Binary) -> Option<Value> {
    match (op, constant.map(|mask| ty.unsigned(mask))) {
        (And, Some(mask)) => match possible_bits(at, left) {
            bits if bits & mask == 0 => Some(at.constant(ty, 0)),
            bits if bits & !mask == 0 => Some(left),
            _ => strip_unwanted(at, left, mask)
                .map(|inner| at.binary(And, inner, right))
                .or_else(|| unsigned_load(at, left, mask)),
        },
        (ShiftRight, Some(count)) if possible_bits(at, left) >> count == 0 => Some(at.constant(ty, 0)),
        (ShiftLeft, Some(count)) => {
            let inner = strip_unwanted(at, left, ty.unsigned(-1) >> count).filter(|_| at.is_single_use(left))?;
            Some(at.binary(op, inner, right))
        }
        (ShiftRightSigned, _) if is_non_negative(at, left) => Some(at.binary(ShiftRight, left, right)),
        // A count is taken modulo the width anyway.
        (_, None) if op.is_shift() => {
            strip_unwanted(at, right, u64::from(ty.bits()) - 1).map(|count| at.binary(op, left, count))
        }
        _ => None,
    }
}

/// A signed load whose upper bits are masked away at once is repeated as an unsigned one, and so falls dead.
fn unsigned_load(at: &mut Cursor, loaded: Value, mask: u64) -> Option<Value> {
    // A machine without unsigned loads has just taken them apart.
    let (Op::Load(access), false) = (at[loaded].op, at.world.is_legalized) else { return None };
    let (storage, address) = (Storage::integer(access.storage.bytes(), false), at[loaded].operands[0]);
    let is_just_before = at.function[at.block].body.last() == Some(&loaded) && !access.volatile;
    (is_just_before && storage.is_narrow() && mask == storage.wrap(-1) as u64 && at.is_single_use(loaded))
        .then(|| at.load(icc_lcode::Access { storage, ..access }, address))
}

pub(super) fn fold_shifts(at: &mut Cursor, Binary { op, ty, left, constant, .. }: Binary) -> Option<Value> {
    let (outer, width) = (constant.filter(|_| op.is_shift())?, i64::from(ty.bits()));
    let Op::Binary(inner_op) = at[left].op else { return None };
    let (operand, inner) = at
        .as_binary_with_constant(left, inner_op)
        .filter(|pair| inner_op.is_shift() && (1..width).contains(&pair.1))?;
    let all = ty.unsigned(-1);
    let is_cheap_mask = |mask: u64| {
        at.world.machine.immediates.contains(&(ty.wrap(mask as i64) >> 1))
            && (ty.wrap(mask as i64) > 0 || at.world.machine.has_select)
    };
    match (inner_op, op) {
        (ShiftLeft, ShiftLeft) | (ShiftRight, ShiftRight) if inner + outer >= width => Some(at.constant(ty, 0)),
        (RotateLeft, RotateLeft) => Some(at.binary_with(op, operand, inner + outer)),
        _ if inner_op == op => Some(at.binary_with(op, operand, (inner + outer).min(width - 1))),
        (ShiftLeft, ShiftRightSigned) if inner == outer && at[left].no_wrap => Some(operand),
        (ShiftLeft, ShiftRightSigned)
            if inner == outer && ty == Type::I32 && !at.world.is_legalized && matches!(inner, 16 | 24) =>
        {
            Some(at.narrow(operand, if inner == 24 { Storage::S8 } else { Storage::S16 }))
        }
        (ShiftLeft, ShiftRight) if inner <= outer && is_cheap_mask(all >> outer) => {
            let shifted = at.binary_with(ShiftRight, operand, outer - inner);
            Some(at.binary_with(And, shifted, (all >> outer) as i64))
        }
        (ShiftRight | ShiftRightSigned, ShiftLeft) if inner == outer && is_cheap_mask(all << outer) => {
            Some(at.binary_with(And, operand, -1 << outer))
        }
        _ => None,
    }
}

/// `((x >> a) & m) << b`, as an array indexed by a bit-field is, takes one shift less as `(x >> (a - b)) & (m << b)`.
fn shift_masked_field(at: &mut Cursor, field: Value, up: i64) -> Option<Value> {
    let (shifted, mask) = at.as_binary_with_constant(field, And).filter(|_| at.is_single_use(field))?;
    let (operand, down) =
        at.as_binary_with_constant(shifted, ShiftRight).filter(|&(_, down)| down >= up && at.is_single_use(shifted))?;
    let mask = mask.checked_mul(1 << up.min(32)).filter(|&mask| up < 16 && (0..=0xffff).contains(&mask))?;
    let shifted = at.binary_with(ShiftRight, operand, down - up);
    Some(at.binary_with(And, shifted, mask))
}

pub(super) fn fold_logic(at: &mut Cursor, Binary { op, ty, left, right, constant, .. }: Binary) -> Option<Value> {
    match (op, constant) {
        (ShiftLeft, Some(count)) if !at.world.machine.can_scale_index(count) => shift_masked_field(at, left, count),
        (Xor, Some(1)) => super::compare::opposite(at, left),
        (Or | Add | Xor, None) if at.world.machine.has_rotate => {
            rotation(at, op, ty, left, right).or_else(|| rotation(at, op, ty, right, left))
        }
        (And | Or, None) => {
            let (a, b) = (at.as_unary(left, UnaryOp::Not)?, at.as_unary(right, UnaryOp::Not)?);
            let inner = at.binary(if op == And { Or } else { And }, a, b);
            Some(at.unary(UnaryOp::Not, inner))
        }
        _ => None,
    }
}

fn rotation(at: &mut Cursor, op: icc_lcode::BinaryOp, ty: Type, first: Value, second: Value) -> Option<Value> {
    let ((value, up), (same, down)) = (at.as_binary(first, ShiftLeft)?, at.as_binary(second, ShiftRight)?);
    let is_rest = |count: Value, other: Value| {
        let from_width = at
            .as_binary(count, Subtract)
            .is_some_and(|(whole, part)| at.as_constant(whole) == Some(ty.bits().into()) && part == other);
        from_width || at.as_unary(count, UnaryOp::Negate) == Some(other)
    };
    let adds_up = match (at.as_constant(up), at.as_constant(down)) {
        (Some(up), Some(down)) => up + down == ty.bits().into(),
        // With a count of zero, only `or` gives the value back.
        _ => op == Or && (is_rest(down, up) || is_rest(up, down)),
    };
    (value == same && adds_up).then(|| at.binary(RotateLeft, value, up))
}
