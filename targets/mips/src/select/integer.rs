//! Arithmetic on integers.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, TwinResults};
use icc_lcode::{BinaryOp, UnaryOp, Value};

use crate::build::{emit, is_signed_immediate, is_unsigned_immediate};
use crate::instructions::Op;
use crate::machine::ZERO;

/// The code of a `break`.
const DIVISION_BY_ZERO: i64 = 7;

pub fn select_unary(s: &mut Selector, to: Reg, op: UnaryOp, operand: Value) {
    let inverted = s.function.as_binary(operand, BinaryOp::Or).filter(|_| op == UnaryOp::Not && s.has_one_use(operand));
    let (left, right) = match inverted {
        Some((left, right)) => (s.reg(left), s.reg(right)),
        None => (ZERO, s.reg(operand)),
    };
    emit(s, if op == UnaryOp::Not { Op::Nor } else { Op::Subu }, [to.into(), left.into(), right.into()]);
}

pub fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    if op.is_multiplication() || op.is_division() {
        return select_twins(s, op.is_division(), left, right);
    }
    let constant = s.function.as_constant(right);
    let with_immediate = constant.and_then(|constant| match op {
        Add => is_signed_immediate(constant).then_some((Op::Addiu, constant)),
        Subtract => is_signed_immediate(-constant).then_some((Op::Addiu, -constant)),
        And => is_unsigned_immediate(constant).then_some((Op::Andi, constant)),
        Or => is_unsigned_immediate(constant).then_some((Op::Ori, constant)),
        Xor => is_unsigned_immediate(constant).then_some((Op::Xori, constant)),
        ShiftLeft => Some((Op::Sll, constant & 31)),
        ShiftRight => Some((Op::Srl, constant & 31)),
        ShiftRightSigned => Some((Op::Sra, constant & 31)),
        _ => None,
    });
    let left = s.reg(left);
    if let Some((op, immediate)) = with_immediate {
        return emit(s, op, [to.into(), left.into(), immediate.into()]);
    }
    let right = s.reg(right);
    let op = match op {
        Add => Op::Addu,
        Subtract => Op::Subu,
        And => Op::And,
        Or => Op::Or,
        Xor => Op::Xor,
        ShiftLeft => Op::Sllv,
        ShiftRight => Op::Srlv,
        ShiftRightSigned => Op::Srav,
        _ => unreachable!("{op} is not supported"),
    };
    emit(s, op, [to.into(), left.into(), right.into()]);
}

/// Multiplies or divides, which leaves two results in `lo` and `hi`.
fn select_twins(s: &mut Selector, is_division: bool, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results() else { return };
    let op = if is_division { [Op::Divu, Op::Div] } else { [Op::Multu, Op::Mult] }[usize::from(is_signed)];
    let may_be_zero = s.function.as_constant(right).is_none_or(|divisor| divisor == 0);
    let [left, right] = [left, right].map(|side| Operand::from(s.reg(side)));
    if is_division && may_be_zero {
        // The chip does not notice a zero divisor. The check costs nothing, since the division takes longer.
        s.bundle(|s| {
            emit(s, Op::Bne, [right, ZERO.into(), 12.into()]);
            emit(s, op, [left, right]);
            emit(s, Op::BreakWithCode, [DIVISION_BY_ZERO.into()]);
        });
    } else {
        emit(s, op, [left, right]);
    }
    low.into_iter().for_each(|to| emit(s, Op::Mflo, [to.into()]));
    high.into_iter().for_each(|to| emit(s, Op::Mfhi, [to.into()]));
}
