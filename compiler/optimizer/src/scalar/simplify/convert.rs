//! Rules about conversions and other operations of one operand.

use icc_lcode::UnaryOp::{self, *};
use icc_lcode::{Access, BinaryOp, Op, Storage, Type, Value};

use super::Cursor;
use super::bitwise::strip_unwanted;
use crate::analysis::bits::{is_non_negative, signed_bounds};

fn parts(at: &Cursor, value: Value) -> (UnaryOp, Type, Value) {
    let Op::Unary(op) = at[value].op else { unreachable!("these rules are for unary operations") };
    (op, at.ty(value), at[value].operands[0])
}

pub(super) fn cancel(at: &mut Cursor, value: Value) -> Option<Value> {
    let (op, ty, operand) = parts(at, value);
    if let (Low | High, Some((low, high))) = (op, at.as_binary(operand, BinaryOp::Pair)) {
        return Some(if op == Low { at.resize(low, ty, false) } else { high });
    }
    if let (Negate, Some((left, right))) = (op, at.as_binary(operand, BinaryOp::Subtract)) {
        return Some(at.binary(BinaryOp::Subtract, right, left));
    }
    let Op::Unary(inner_op) = at[operand].op else { return None };
    let inner = at[operand].operands[0];
    match (op, inner_op) {
        (Negate, Negate) | (Not, Not) | (FloatNegate, FloatNegate) | (ByteSwap, ByteSwap) => Some(inner),
        (Bitcast, Bitcast) if at.ty(inner) == ty => Some(inner),
        (Low, SignExtend | ZeroExtend) => Some(at.resize(inner, ty, inner_op == SignExtend)),
        (SignExtend | ZeroExtend, ZeroExtend) | (SignExtend, SignExtend) | (Low, Low) => {
            Some(at.convert(inner_op, ty, inner))
        }
        (FloatToFloat, FloatToFloat) if at.ty(inner) == ty && at.ty(operand).bytes() > ty.bytes() => Some(inner),
        (FloatAbs, FloatNegate | FloatAbs) => Some(at.unary(FloatAbs, inner)),
        (SignedToFloat, SignExtend) if !at.world.is_legalized => Some(at.convert(op, ty, inner)),
        _ => None,
    }
}

/// A value put together from its own two halves.
pub(super) fn of_halves(at: &mut Cursor, value: Value) -> Option<Value> {
    let (low, high) = at.as_binary(value, BinaryOp::Pair)?;
    at.as_unary(low, Low).filter(|&whole| at.as_unary(high, High) == Some(whole) && at.ty(whole) == at.ty(value))
}

pub(super) fn drop_extension(at: &mut Cursor, value: Value) -> Option<Value> {
    let (op, ty, operand) = parts(at, value);
    let storage = match op {
        SignExtend8 => Storage::S8,
        SignExtend16 => Storage::S16,
        SignExtend if is_non_negative(at, operand) && !at[operand].no_wrap => {
            return Some(at.convert(ZeroExtend, ty, operand));
        }
        UnsignedToFloat if is_non_negative(at, operand) => return Some(at.convert(SignedToFloat, ty, operand)),
        ZeroExtend | SignExtend => {
            let whole = at.as_unary(operand, Low).filter(|&whole| at.ty(whole) == ty && ty == Type::I64)?;
            let (low, high) = signed_bounds(at, whole);
            return (low >= if op == SignExtend { i32::MIN.into() } else { 0 } && high <= i32::MAX.into())
                .then_some(whole);
        }
        _ => return None,
    };
    let (low, high) = signed_bounds(at, operand);
    if storage.wrap(low) == low && storage.wrap(high) == high {
        return Some(operand);
    }
    if let Op::Load(access) = at[operand].op
        && access.storage.bytes() == storage.bytes()
        && !access.volatile
        && at.is_single_use(operand)
        && at.function[at.block].body.last() == Some(&operand)
    {
        let address = at[operand].operands[0];
        return Some(at.load(Access { storage, ..access }, address));
    }
    strip_unwanted(at, operand, (1 << (8 * storage.bytes())) - 1).map(|inner| at.unary(op, inner))
}

/// Moves a conversion inside an operation.
pub(super) fn distribute(at: &mut Cursor, value: Value) -> Option<Value> {
    let (op, ty, operand) = parts(at, value);
    let Op::Binary(inner_op) = at[operand].op else { return None };
    let (left, right) =
        at.as_binary(operand, inner_op).filter(|_| at.ty(operand).is_plain_integer() && ty.is_plain_integer())?;
    let is_extension =
        |at: &Cursor, value: Value| matches!(at[value].op, Op::Unary(SignExtend | ZeroExtend) | Op::Constant(_));
    match (op, inner_op) {
        // This brings the constant of `a[i + 1]` within reach of the address.
        (SignExtend, BinaryOp::Add) if ty == at.pointer && at[operand].no_wrap && at.as_constant(right).is_some() => {
            let [left, right] = [left, right].map(|side| at.convert(op, ty, side));
            let sum = at.binary(inner_op, left, right);
            Some(at.no_wrap(sum, true))
        }
        (
            Low,
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor,
        ) if at.is_single_use(operand) && is_extension(at, left) && is_extension(at, right) => {
            let [left, right] = [left, right].map(|side| at.convert(op, ty, side));
            Some(at.binary(inner_op, left, right))
        }
        _ => None,
    }
}
