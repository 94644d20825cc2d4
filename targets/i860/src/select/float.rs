//! Instruction selection for the floating-point unit, in its scalar mode. Integers are multiplied there too.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, by_type};
use icc_elf::Modifier;
use icc_lcode::{BinaryOp, Builder, Op as Lcode, Type, UnaryOp, Value};

use crate::build::emit;
use crate::instructions::Op;
use crate::machine::{DOUBLE, FLOAT_ZERO, SCRATCH, SINGLE, ZERO};

fn low_word(reg: Reg) -> Operand {
    Operand::Reg(reg, Role::Read, Half::First)
}

/// The register to read a float from.
pub fn source(s: &mut Selector, value: Value) -> Reg {
    if s.function[value].op == Lcode::Constant(0) { FLOAT_ZERO } else { s.reg(value) }
}

pub fn materialize(s: &mut Selector, ty: Type, bits: i64) {
    if bits == 0 {
        return emit(s, by_type(ty, Op::FmovSs, Op::FmovDd), [FLOAT_ZERO.into(), Reg::RECEIVER.into()]);
    }
    let label = s.pool(&bits.to_le_bytes()[..ty.bytes() as usize]);
    emit(s, Op::Orh, [Operand::Symbol(label, 0, Modifier::HighAdjusted), ZERO.into(), SCRATCH.into()]);
    emit(
        s,
        by_type(ty, Op::FldLI, Op::FldDI),
        [Operand::Symbol(label, 0, Modifier::Low), SCRATCH.into(), Reg::RECEIVER.into()],
    );
}

/// No instruction converts from an integer. But the double whose low word is x and whose high word is that of 2^52
/// is 2^52 + x, and a signed x only needs 2^31 added first.
pub fn convert_integer(at: &mut Builder, value: Value) -> Option<Value> {
    const HIGH_WORD: i64 = 0x4330_0000;
    let bias: u32 = match at[value].op {
        Lcode::Unary(UnaryOp::SignedToFloat) => 1 << 31,
        Lcode::Unary(UnaryOp::UnsignedToFloat) => 0,
        _ => return None,
    };
    let integer = Some(at[value].operands[0]).filter(|&integer| at.ty(integer) == Type::I32)?;
    let words = [at.binary_with(BinaryOp::Xor, integer, (bias as i32).into()), at.constant(Type::I32, HIGH_WORD)];
    let (raised, excess) =
        (at.emit(Lcode::Binary(BinaryOp::Pair), Type::F64, &words), HIGH_WORD << 32 | i64::from(bias));
    let excess = at.constant(Type::F64, excess);
    let exact = at.binary(BinaryOp::FloatSubtract, raised, excess);
    Some(if at.ty(value) == Type::F64 { exact } else { at.convert(UnaryOp::FloatToFloat, Type::F32, exact) })
}

/// Divides by a constant as the library's routine does, but with the reciprocal at hand. That is a little too large,
/// so that an exact quotient cannot land just under its integer.
pub fn divide_by_constant(at: &mut Builder, value: Value) -> Option<Value> {
    const EXCESS: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;
    let (Lcode::Binary(op), &[dividend, divisor]) = (at[value].op, &at[value].operands[..]) else { return None };
    let constant = at.as_constant(divisor).filter(|_| op.is_division() && at.ty(value) == Type::I32)?;
    let (convert, real_divisor) = match op {
        BinaryOp::Divide | BinaryOp::Remainder => (UnaryOp::SignedToFloat, f64::from(constant as i32)),
        _ => (UnaryOp::UnsignedToFloat, f64::from(constant as u32)),
    };
    if real_divisor.abs() < 2.0 {
        return None;
    }
    let real = at.convert(convert, Type::F64, dividend);
    let product = at.binary_with(BinaryOp::FloatMultiply, real, (EXCESS / real_divisor).to_bits() as i64);
    let quotient = at.convert(UnaryOp::FloatToSigned, Type::I32, product);
    if matches!(op, BinaryOp::Divide | BinaryOp::DivideUnsigned) {
        return Some(quotient);
    }
    let taken = at.binary(BinaryOp::Multiply, quotient, divisor);
    Some(at.binary(BinaryOp::Subtract, dividend, taken))
}

pub fn multiply_integers(s: &mut Selector, to: Reg, left: Value, right: Value) {
    let [left, right] = [left, right].map(|factor| {
        if let Some(constant) = s.function.as_constant(factor) {
            return s.constant(DOUBLE, |s| materialize(s, Type::F64, constant));
        }
        let (integer, pair) = (s.reg(factor), s.temporary(DOUBLE));
        emit(s, Op::Ixfr, [integer.into(), low_word(pair)]);
        pair
    });
    let product = s.temporary(DOUBLE);
    emit(s, Op::FmlowDd, [left.into(), right.into(), product.into()]);
    emit(s, Op::Fxfr, [low_word(product), to.into()]);
}

/// Subtracting from zero would leave +0 as it is, so the sign bit is flipped by an integer addition.
fn negate(s: &mut Selector, to: Reg, x: Reg, ty: Type) {
    let sign = s.constant(if ty == Type::F32 { SINGLE } else { DOUBLE }, |s| materialize(s, ty, ty.min_signed()));
    emit(s, by_type(ty, Op::FiaddSs, Op::FiaddDd), [x.into(), sign.into(), to.into()]);
}

pub fn select(s: &mut Selector, to: Reg, value: Value) {
    let instruction = &s.function[value];
    let (ty, from, operands) = (instruction.ty, s.function[instruction.operands[0]].ty, &instruction.operands);
    let (x, y) = (s.reg(operands[0]), s.reg(operands[operands.len() - 1]));
    let binary =
        |s: &mut Selector, single, double| emit(s, by_type(ty, single, double), [x.into(), y.into(), to.into()]);
    match instruction.op {
        Lcode::Binary(BinaryOp::FloatAdd) => binary(s, Op::FaddSs, Op::FaddDd),
        Lcode::Binary(BinaryOp::FloatSubtract) => binary(s, Op::FsubSs, Op::FsubDd),
        Lcode::Binary(BinaryOp::FloatMultiply) => binary(s, Op::FmulSs, Op::FmulDd),
        Lcode::Binary(BinaryOp::Pair) => {
            emit(s, Op::Ixfr, [x.into(), low_word(to)]);
            emit(s, Op::Ixfr, [y.into(), Operand::Reg(to, Role::Update, Half::Second)]);
        }
        Lcode::Unary(UnaryOp::FloatNegate) => negate(s, to, x, ty),
        Lcode::Unary(UnaryOp::FloatToFloat) => emit(s, by_type(ty, Op::FamovDs, Op::FamovSd), [x.into(), to.into()]),
        Lcode::Unary(UnaryOp::FloatToSigned) => {
            let pair = s.temporary(DOUBLE);
            emit(s, by_type(from, Op::FtruncSd, Op::FtruncDd), [x.into(), pair.into()]);
            emit(s, Op::Fxfr, [low_word(pair), to.into()]);
        }
        Lcode::Unary(UnaryOp::Low) => emit(s, Op::Fxfr, [low_word(x), to.into()]),
        Lcode::Unary(UnaryOp::High) => emit(s, Op::Fxfr, [Operand::Reg(x, Role::Read, Half::Second), to.into()]),
        Lcode::Unary(UnaryOp::Bitcast) => {
            emit(s, if ty == Type::I32 { Op::Fxfr } else { Op::Ixfr }, [x.into(), to.into()])
        }
        op => unreachable!("{op:?} has been legalized away"),
    }
}
