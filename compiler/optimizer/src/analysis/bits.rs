//! What is known of an integer from the few operations that lead to it: bits that are zero, and bounds.

use icc_lcode::{BinaryOp, Function, Op, Storage, UnaryOp, Value};

const DEPTH: u32 = 5;

/// The bits that may be one. For an `I32`, the upper half is clear.
pub fn possible_bits(function: &Function, value: Value) -> u64 {
    bits(function, value, DEPTH)
}

pub fn is_non_negative(function: &Function, value: Value) -> bool {
    function[value].ty.is_plain_integer() && signed_bounds(function, value).0 >= 0
}

/// All bits up to the highest one of `bits`.
pub fn smear(bits: u64) -> u64 {
    u64::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

fn bits(function: &Function, value: Value, depth: u32) -> u64 {
    use BinaryOp::*;
    let instruction = &function[function.resolve(value)];
    let (ty, all) = (instruction.ty, instruction.ty.unsigned(-1));
    let of = |index: usize| bits(function, instruction.operands[index], depth - 1);
    let count = || function.as_constant(instruction.operands[1]).map(|count| count as u32 % ty.bits());
    let above = |zeros: u32| u64::MAX.checked_shl(zeros).unwrap_or(0);
    all & match instruction.op {
        _ if !ty.is_plain_integer() => all,
        Op::Constant(bits) => bits as u64,
        Op::Compare(_) => 1,
        Op::Load(access) if access.storage == Storage::U8 => 0xff,
        Op::Load(access) if access.storage == Storage::U16 => 0xffff,
        Op::Unary(UnaryOp::LeadingZeros | UnaryOp::TrailingZeros | UnaryOp::CountOnes) => 0x7f,
        _ if depth == 0 => all,
        Op::Unary(UnaryOp::ZeroExtend | UnaryOp::Low) | Op::Expect => of(0),
        Op::Unary(UnaryOp::SignExtend) => of(0) as i32 as u64,
        Op::Unary(UnaryOp::SignExtend8) => of(0) as i8 as u64,
        Op::Unary(UnaryOp::SignExtend16) => of(0) as i16 as u64,
        Op::Select => of(1) | of(2),
        Op::Binary(And) => of(0) & of(1),
        Op::Binary(Or | Xor) => of(0) | of(1),
        Op::Binary(ShiftLeft) => count().map_or(all, |count| of(0) << count),
        Op::Binary(ShiftRight) => count().map_or_else(|| smear(of(0)), |count| of(0) >> count),
        Op::Binary(ShiftRightSigned) => {
            count().map_or_else(|| smear(of(0)), |count| (ty.wrap(of(0) as i64) >> count) as u64)
        }
        Op::Binary(DivideUnsigned) => smear(of(0)),
        Op::Binary(RemainderUnsigned) => smear(of(0)) & smear(of(1)),
        Op::Binary(Add) => {
            let (left, right) = (of(0), of(1));
            smear(left.saturating_add(right)) & above((left | right).trailing_zeros())
        }
        Op::Binary(Subtract) => above((of(0) | of(1)).trailing_zeros()),
        Op::Binary(Multiply) => {
            let (left, right) = (of(0), of(1));
            smear(left.saturating_mul(right)) & above(left.trailing_zeros() + right.trailing_zeros())
        }
        _ => all,
    }
}

/// The least and greatest that an `I32` or `I64` can be.
pub fn signed_bounds(function: &Function, value: Value) -> (i64, i64) {
    bounds(function, value, 3)
}

fn bounds(function: &Function, value: Value, depth: u32) -> (i64, i64) {
    let instruction = &function[function.resolve(value)];
    let ty = instruction.ty;
    let any = (ty.min_signed(), ty.max_signed());
    let of = |index: usize| bounds(function, instruction.operands[index], depth - 1);
    let fitting = |low: i128, high: i128| match low >= any.0.into() && high <= any.1.into() {
        true => (low as i64, high as i64),
        false if instruction.no_wrap => {
            (low.clamp(any.0.into(), any.1.into()) as i64, high.clamp(any.0.into(), any.1.into()) as i64)
        }
        false => any,
    };
    let wide = |(low, high): (i64, i64)| (i128::from(low), i128::from(high));
    let found = match instruction.op {
        Op::Constant(value) => return (value, value),
        Op::Unary(UnaryOp::SignExtend8) => (-0x80, 0x7f),
        Op::Unary(UnaryOp::SignExtend16) => (-0x8000, 0x7fff),
        Op::Load(access) if access.storage == Storage::S8 => (-0x80, 0x7f),
        Op::Load(access) if access.storage == Storage::S16 => (-0x8000, 0x7fff),
        _ if depth == 0 => any,
        Op::Unary(UnaryOp::SignExtend) => of(0),
        Op::Select => (of(1).0.min(of(2).0), of(1).1.max(of(2).1)),
        Op::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract)) => {
            let (x, y) = (wide(of(0)), wide(of(1)));
            if op == BinaryOp::Add { fitting(x.0 + y.0, x.1 + y.1) } else { fitting(x.0 - y.1, x.1 - y.0) }
        }
        Op::Binary(BinaryOp::ShiftRightSigned) => {
            let (count, (low, high)) =
                (function.as_constant(instruction.operands[1]).unwrap_or(0) as u32 % ty.bits(), of(0));
            ((low >> count).min(0), (high >> count).max(0))
        }
        _ => any,
    };
    let bits = bits(function, value, depth + 1);
    if bits <= any.1 as u64 { (found.0.max(0), found.1.min(bits as i64)) } else { found }
}
