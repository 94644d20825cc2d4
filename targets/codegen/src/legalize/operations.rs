//! Replaces the operations that a machine lacks by simpler ones, or by calls.

use icc_lcode::{BinaryOp, Builder, Condition, Function, Op, Rewrite, Type, UnaryOp, Value, evaluate};

use super::{helpers, memory, pieces};
use crate::Context;

/// Returns whether there were any.
pub(super) fn expand(function: &mut Function, context: &Context) -> bool {
    let mut changed = false;
    while function.rewrite(|at, value| expand_one(at, value, context)) {
        changed = true;
    }
    changed
}

fn expand_one(at: &mut Builder, value: Value, context: &Context) -> Rewrite {
    let own = context.machine.expand(at, value, context);
    if own != Rewrite::Keep {
        return own;
    }
    let Some(&first) = at[value].operands.first() else { return Rewrite::Keep };
    match at[value].op {
        Op::Expect => Rewrite::Replace(first),
        Op::VaArg(shape) => {
            let passed = at.shapes[shape].clone();
            Rewrite::Replace(context.machine.va_arg(at, first, &passed))
        }
        Op::Load(access) if access.unaligned => memory::load_unaligned(at, value, access, context).into(),
        Op::Store(access) if access.unaligned => memory::store_unaligned(at, value, access, context),
        Op::CopyMemory { align } => memory::copy(at, value, align, context),
        Op::FillMemory { align } => memory::fill(at, value, align, context),
        Op::Atomic(op, storage) if !is_selectable(at[value].op, at.pointer, storage.ty(), context) => {
            memory::atomic(at, value, op, storage, context).into()
        }
        op @ (Op::Unary(_) | Op::Binary(_) | Op::Compare(_)) => {
            let (from, to) = (at.ty(first), at.ty(value));
            if is_selectable(op, from, to, context) || can_be_split(op, from, context) {
                return Rewrite::Keep;
            }
            open_code(at, value, context).or_else(|| helpers::call(at, value, context)).into()
        }
        _ => Rewrite::Keep,
    }
}

fn is_selectable(op: Op, from: Type, to: Type, context: &Context) -> bool {
    let machine = context.machine;
    machine.class_of(from).is_some() && machine.class_of(to).is_some() && machine.supports(op, from, to)
}

/// Whether the splitting of wide integers will take care of it.
fn can_be_split(op: Op, from: Type, context: &Context) -> bool {
    use {BinaryOp::*, UnaryOp::*};
    let is_wide = from.is_integer() && context.machine.class_of(from).is_none();
    match op {
        Op::Unary(SignExtend | ZeroExtend | Low | High | Bitcast) | Op::Binary(Pair) => true,
        Op::Unary(Negate | Not) | Op::Compare(_) => is_wide,
        Op::Binary(Add | Subtract | And | Or | Xor | ShiftLeft | ShiftRight | ShiftRightSigned) => is_wide,
        Op::Binary(Multiply) => {
            is_wide && is_selectable(Op::Binary(MultiplyHighUnsigned), from.half(), from.half(), context)
        }
        _ => false,
    }
}

/// Writes an operation in terms of others, where that is better than a call.
fn open_code(at: &mut Builder, value: Value, context: &Context) -> Option<Value> {
    use {BinaryOp::*, UnaryOp::*};
    let (x, y, ty) = (at[value].operands[0], *at[value].operands.last()?, at.ty(value));
    let from = at.ty(x);
    let has = |op, from, to| is_selectable(op, from, to, context);
    Some(match at[value].op {
        Op::Unary(op @ (SignExtend8 | SignExtend16)) => {
            let spare = if op == SignExtend8 { 24 } else { 16 };
            let raised = at.binary_with(ShiftLeft, x, spare);
            at.binary_with(ShiftRightSigned, raised, spare)
        }
        Op::Binary(RotateLeft) => {
            let opposite = at.unary(Negate, y);
            let (left, right) = (at.binary(ShiftLeft, x, y), at.binary(ShiftRight, x, opposite));
            at.binary(Or, left, right)
        }
        Op::Unary(ByteSwap) => swap_bytes(at, x),
        Op::Unary(CountOnes) if context.machine.class_of(ty).is_some() && has(Op::Binary(Multiply), ty, ty) => {
            count_ones(at, x)
        }
        Op::Binary(op @ (Remainder | RemainderUnsigned)) => {
            let divide = if op == Remainder { Divide } else { DivideUnsigned };
            let quotient = has(Op::Binary(divide), ty, ty).then(|| at.binary(divide, x, y))?;
            let product = at.binary(Multiply, quotient, y);
            at.binary(Subtract, x, product)
        }
        // A 32-bit machine's library has no routine for these, which come from checks for overflow.
        Op::Binary(Multiply) if ty == Type::I128 && context.machine.class_of(Type::I64).is_none() => {
            multiply_by_halves(at, x, y)
        }
        Op::Binary(MultiplyHighUnsigned) if ty == Type::I64 && context.machine.class_of(ty).is_none() => {
            high_product_by_halves(at, x, y)
        }
        Op::Binary(op @ (MultiplyHigh | MultiplyHighUnsigned)) => {
            let double = Type::integer(2 * ty.bytes());
            let [x, y] = [x, y].map(|factor| at.resize(factor, double, op == MultiplyHigh));
            let product = at.binary(Multiply, x, y);
            at.convert(High, ty, product)
        }
        Op::Unary(op @ (FloatNegate | FloatAbs)) => {
            let (integer, sign) = (Type::integer(ty.bytes()), evaluate::sign_bit(ty));
            let bits = at.bitcast(x, integer);
            let mask = at.wide_constant(integer, if op == FloatAbs { !sign } else { sign });
            let changed = at.binary(if op == FloatAbs { And } else { Xor }, bits, mask);
            at.bitcast(changed, ty)
        }
        Op::Unary(UnsignedToFloat) if from == Type::I32 && has(Op::Unary(SignedToFloat), Type::I64, ty) => {
            let wide = at.resize(x, Type::I64, false);
            at.convert(SignedToFloat, ty, wide)
        }
        Op::Unary(UnsignedToFloat) if has(Op::Unary(SignedToFloat), from, ty) => unsigned_to_float(at, x, ty),
        Op::Unary(FloatToUnsigned) if ty == Type::I32 && has(Op::Unary(FloatToSigned), from, Type::I64) => {
            let wide = at.convert(FloatToSigned, Type::I64, x);
            at.resize(wide, ty, false)
        }
        Op::Unary(FloatToUnsigned) if has(Op::Unary(FloatToSigned), from, ty) => float_to_unsigned(at, x, ty),
        Op::Compare(Condition::Unordered) if has(Op::Compare(Condition::NotEqual), from, ty) => {
            let [x, y] = [x, y].map(|side| at.compare(Condition::NotEqual, side, side));
            at.binary(Or, x, y)
        }
        _ => return None,
    })
}

fn multiply_by_halves(at: &mut Builder, x: Value, y: Value) -> Value {
    let ([x0, x1], [y0, y1]) = (pieces::halves(at, x), pieces::halves(at, y));
    let [low, first, second] = [(x0, y0), (x0, y1), (x1, y0)].map(|(a, b)| at.binary(BinaryOp::Multiply, a, b));
    let (carried, crossed) =
        (at.binary(BinaryOp::MultiplyHighUnsigned, x0, y0), at.binary(BinaryOp::Add, first, second));
    let (high, ty) = (at.binary(BinaryOp::Add, carried, crossed), at.ty(x));
    at.emit(Op::Binary(BinaryOp::Pair), ty, &[low, high])
}

/// Long multiplication in two digits, keeping only the carries out of the lower two.
fn high_product_by_halves(at: &mut Builder, x: Value, y: Value) -> Value {
    let ty = at.ty(x);
    let digits = |at: &mut Builder, value| pieces::halves(at, value).map(|half| at.resize(half, ty, false));
    let step = |at: &mut Builder, a, b, addend| {
        let product = at.binary(BinaryOp::Multiply, a, b);
        at.binary(BinaryOp::Add, product, addend)
    };
    let ([x0, x1], [y0, y1]) = (digits(at, x), digits(at, y));
    let lowest = at.binary(BinaryOp::Multiply, x0, y0);
    let [_, carry] = digits(at, lowest);
    let first = step(at, x1, y0, carry);
    let [kept, first_carry] = digits(at, first);
    let second = step(at, x0, y1, kept);
    let [_, second_carry] = digits(at, second);
    let carries = at.binary(BinaryOp::Add, first_carry, second_carry);
    step(at, x1, y1, carries)
}

fn swap_bytes(at: &mut Builder, x: Value) -> Value {
    let ty = at.ty(x);
    if ty != Type::I32 {
        let swapped = [UnaryOp::High, UnaryOp::Low].map(|part| {
            let half = at.convert(part, ty.half(), x);
            at.unary(UnaryOp::ByteSwap, half)
        });
        return at.emit(Op::Binary(BinaryOp::Pair), ty, &swapped);
    }
    let (first, last) = (at.binary_with(BinaryOp::ShiftLeft, x, 24), at.binary_with(BinaryOp::ShiftRight, x, 24));
    let second = at.binary_with(BinaryOp::And, x, 0xff00);
    let second = at.binary_with(BinaryOp::ShiftLeft, second, 8);
    let third = at.binary_with(BinaryOp::ShiftRight, x, 8);
    let third = at.binary_with(BinaryOp::And, third, 0xff00);
    [second, third, last].into_iter().fold(first, |sum, byte| at.binary(BinaryOp::Or, sum, byte))
}

/// Adds up fields of 1, 2 and 4 bits, then the bytes with one multiplication.
fn count_ones(at: &mut Builder, mut x: Value) -> Value {
    for (width, mask) in [(1, 0x5555_5555_5555_5555), (2, 0x3333_3333_3333_3333), (4, 0x0f0f_0f0f_0f0f_0f0f)] {
        let shifted = at.binary_with(BinaryOp::ShiftRight, x, width);
        let [even, odd] = [x, shifted].map(|fields| at.binary_with(BinaryOp::And, fields, mask));
        x = at.binary(BinaryOp::Add, even, odd);
    }
    let sums = at.binary_with(BinaryOp::Multiply, x, 0x0101_0101_0101_0101);
    at.binary_with(BinaryOp::ShiftRight, sums, i64::from(at.ty(x).bits()) - 8)
}

fn power_of_two(at: &mut Builder, ty: Type, exponent: u32) -> Value {
    let bits = evaluate::unary(UnaryOp::UnsignedToFloat, Type::I128, ty, 1 << exponent);
    at.wide_constant(ty, bits.expect("every integer converts"))
}

fn unsigned_to_float(at: &mut Builder, x: Value, ty: Type) -> Value {
    let width = at.ty(x).bits();
    let is_large = at.compare_with(Condition::Less, x, 0);
    let large = |at: &mut Builder| {
        if ty.bits() > width {
            let (wrapped, modulus) = (at.convert(UnaryOp::SignedToFloat, ty, x), power_of_two(at, ty, width));
            return at.binary(BinaryOp::FloatAdd, wrapped, modulus);
        }
        // The bit that halving drops must still take part in the rounding.
        let (half, odd) = (at.binary_with(BinaryOp::ShiftRight, x, 1), at.binary_with(BinaryOp::And, x, 1));
        let half = at.binary(BinaryOp::Or, half, odd);
        let half = at.convert(UnaryOp::SignedToFloat, ty, half);
        at.binary(BinaryOp::FloatAdd, half, half)
    };
    at.choose(is_large, 0.1, large, |at| at.convert(UnaryOp::SignedToFloat, ty, x))
}

fn float_to_unsigned(at: &mut Builder, x: Value, ty: Type) -> Value {
    let limit = power_of_two(at, at.ty(x), ty.bits() - 1);
    let is_large = at.compare(Condition::GreaterEqual, x, limit);
    let large = |at: &mut Builder| {
        let excess = at.binary(BinaryOp::FloatSubtract, x, limit);
        let excess = at.convert(UnaryOp::FloatToSigned, ty, excess);
        at.binary_with(BinaryOp::Xor, excess, ty.min_signed())
    };
    at.choose(is_large, 0.1, large, |at| at.convert(UnaryOp::FloatToSigned, ty, x))
}
