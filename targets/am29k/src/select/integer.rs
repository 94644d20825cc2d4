//! Arithmetic on integers.

use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, TwinResults};
use icc_lcode::{BinaryOp, UnaryOp, Value};

use crate::build::{add_constant, compute, emit, last_operand, operate};
use crate::instructions::Op;
use crate::machine::{Q, WORD, fits};

fn select_division(s: &mut Selector, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results() else { return };
    let (left, right) = (s.reg(left), s.reg(right));
    if is_signed {
        let sign = compute(s, Op::Sra, left, 31);
        emit(s, Op::Mtsr, [Q.into(), sign.into()]);
    } else {
        emit(s, Op::Mtsrim, [Q.into(), 0.into()]);
    }
    let quotient = low.unwrap_or_else(|| s.temporary(WORD));
    operate(s, if is_signed { Op::Divide } else { Op::Dividu }, quotient, left, right);
    high.into_iter().for_each(|to| emit(s, Op::Mfsr, [to.into(), Q.into()]));
}

pub fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    if op.is_division() {
        return select_division(s, left, right);
    }
    let function = s.function;
    if let (Subtract, Some(minuend)) = (op, function.as_constant(left).filter(|&constant| fits(constant))) {
        let right = s.reg(right);
        return operate(s, Op::Subr, to, right, minuend);
    }
    let is_inverted = |value| function.as_unary(value, UnaryOp::Not).is_some() && s.is_near(value);
    let is_swapped = op == And && is_inverted(left) && function.as_constant(right).is_none();
    let (left, right) = if is_swapped { (right, left) } else { (left, right) };
    let left = s.reg(left);
    let (row, right) = match (op, function.as_constant(right)) {
        (Add, Some(amount)) => return add_constant(s, to, left, amount as i32),
        (Subtract, Some(amount)) => return add_constant(s, to, left, (amount as i32).wrapping_neg()),
        (And, Some(mask)) if fits(!mask) => (Op::Andn, (!mask).into()),
        (And, None) if let Some(mask) = function.as_unary(right, UnaryOp::Not).filter(|_| s.is_near(right)) => {
            (Op::Andn, s.reg(mask).into())
        }
        (ShiftLeft, Some(count)) => (Op::Sll, (count & 31).into()),
        (ShiftRight, Some(count)) => (Op::Srl, (count & 31).into()),
        (ShiftRightSigned, Some(count)) => (Op::Sra, (count & 31).into()),
        (Add, _) => (Op::Add, s.reg(right).into()),
        (Subtract, _) => (Op::Sub, s.reg(right).into()),
        (And, _) => (Op::And, last_operand(s, right)),
        (Or, _) => (Op::Or, last_operand(s, right)),
        (Xor, _) => (Op::Xor, last_operand(s, right)),
        (ShiftLeft, _) => (Op::Sll, s.reg(right).into()),
        (ShiftRight, _) => (Op::Srl, s.reg(right).into()),
        (ShiftRightSigned, _) => (Op::Sra, s.reg(right).into()),
        (Multiply, _) => (Op::Multiply, s.reg(right).into()),
        (MultiplyHigh, _) => (Op::Multm, s.reg(right).into()),
        (MultiplyHighUnsigned, _) => (Op::Multmu, s.reg(right).into()),
        _ => unreachable!("{op} is not supported"),
    };
    operate(s, row, to, left, right);
}
