//! Instruction selection for floating point, which lives in the ordinary registers and traps to the monitor.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, by_type};
use icc_lcode::{BinaryOp, Condition, Op as Lcode, Type, UnaryOp, Value};

use crate::build::{compute, emit};
use crate::instructions::Op;
use crate::machine::WORD;

/// The rounding modes of `convert`.
const TOWARD_ZERO: i64 = 3;
const CURRENT_MODE: i64 = 4;

/// A register whose bit 31 says whether the relation holds or, as the flag tells, whether it does not.
pub fn boolean(s: &mut Selector, relation: Condition, left: Value, right: Value) -> (Reg, bool) {
    use Condition::*;
    let ty = s.function[left].ty;
    let [first, second] =
        if matches!(relation, Less | LessEqual) { [right, left] } else { [left, right] }.map(|side| s.reg(side));
    let op = match relation {
        Equal | NotEqual => by_type(ty, Op::Feq, Op::Deq),
        Less | Greater => by_type(ty, Op::Fgt, Op::Dgt),
        _ => by_type(ty, Op::Fge, Op::Dge),
    };
    (compute(s, op, first, second), relation == NotEqual)
}

pub fn select(s: &mut Selector, to: Reg, value: Value) {
    use UnaryOp::*;
    let instruction = &s.function[value];
    let (ty, from, operands) = (instruction.ty, s.function[instruction.operands[0]].ty, &instruction.operands);
    let (x, y) = (s.reg(operands[0]), s.reg(operands[operands.len() - 1]));
    let binary =
        |s: &mut Selector, single, double| emit(s, by_type(ty, single, double), [to.into(), x.into(), y.into()]);
    let copy = |s: &mut Selector, to: Operand, from: Operand| emit(s, Op::SllI, [to, from, 0.into()]);
    match instruction.op {
        Lcode::Binary(BinaryOp::FloatAdd) => binary(s, Op::Fadd, Op::Dadd),
        Lcode::Binary(BinaryOp::FloatSubtract) => binary(s, Op::Fsub, Op::Dsub),
        Lcode::Binary(BinaryOp::FloatMultiply) => binary(s, Op::Fmul, Op::Dmul),
        Lcode::Binary(BinaryOp::FloatDivide) => binary(s, Op::Fdiv, Op::Ddiv),
        Lcode::Binary(BinaryOp::Pair) => {
            copy(s, Operand::Reg(to, Role::Write, Half::First), y.into());
            copy(s, Operand::Reg(to, Role::Update, Half::Second), x.into());
        }
        Lcode::Unary(High) => copy(s, to.into(), Operand::Reg(x, Role::Read, Half::First)),
        Lcode::Unary(Low) => copy(s, to.into(), Operand::Reg(x, Role::Read, Half::Second)),
        Lcode::Unary(Bitcast) => s.copy(WORD, to, x),
        Lcode::Unary(op) => {
            let format = |ty: Type| Operand::Immediate(if ty.is_float() { (ty.bytes() / 4).into() } else { 0 });
            let is_unsigned = i64::from(matches!(op, UnsignedToFloat | FloatToUnsigned));
            let rounding = if ty.is_float() { CURRENT_MODE } else { TOWARD_ZERO };
            emit(s, Op::Convert, [to.into(), x.into(), is_unsigned.into(), rounding.into(), format(ty), format(from)]);
        }
        op => unreachable!("{op:?} has been legalized away"),
    }
}
