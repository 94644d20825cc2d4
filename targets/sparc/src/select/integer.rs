//! Arithmetic on integers.

use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, TwinResults};
use icc_lcode::{BinaryOp, UnaryOp, Value};

use super::conditions;
use crate::build::{compute, emit, operate, second_operand};
use crate::instructions::Op;
use crate::machine::ZERO;

/// Folds a comparison into the addition or subtraction of its result, as the carry.
fn select_with_carry(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) -> Option<()> {
    let (relation, a, b) = s.function.as_compare(right).filter(|_| s.has_one_use(right) && s.is_local(right))?;
    let is_opposite = conditions::set_carry(s, relation, a, b)?;
    if let Some((x, y)) = s.foldable_binary(left, op).filter(|_| !is_opposite) {
        let (x, y) = (s.reg(x), second_operand(s, y));
        operate(s, if op == BinaryOp::Add { Op::Addx } else { Op::Subx }, x, y, to);
        return Some(());
    }
    let left = s.reg(left);
    match (op, is_opposite) {
        (BinaryOp::Add, _) => conditions::add_carry(s, to, left, is_opposite),
        (_, false) => operate(s, Op::Subx, left, 0, to),
        (_, true) => operate(s, Op::Addx, left, -1, to),
    }
    Some(())
}

pub fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    if op.is_multiplication() {
        return select_product(s, left, right);
    }
    let orders = [(left, right), (right, left)].into_iter().take(if op.is_commutative() { 2 } else { 1 });
    for (left, right) in orders {
        if matches!(op, Add | Subtract) && select_with_carry(s, to, op, left, right).is_some() {
            return;
        }
        if let (And | Or, Some(inverted)) = (op, s.function.as_unary(right, UnaryOp::Not).filter(|_| s.is_near(right)))
        {
            let (left, right) = (s.reg(left), s.reg(inverted));
            return operate(s, if op == And { Op::Andn } else { Op::Orn }, left, right, to);
        }
    }
    let constant = s.function.as_constant(right);
    let left = s.reg(left);
    let right = match constant {
        Some(count) if op.is_shift() => (count & 31).into(),
        _ => second_operand(s, right),
    };
    let row = match op {
        Add => Op::Add,
        Subtract => Op::Sub,
        And => Op::And,
        Or => Op::Or,
        Xor => Op::Xor,
        ShiftLeft => Op::Sll,
        ShiftRight => Op::Srl,
        ShiftRightSigned => Op::Sra,
        Divide | DivideUnsigned => {
            let high = if op == Divide { compute(s, Op::Sra, left, 31) } else { ZERO };
            emit(s, Op::WriteY, [high.into(), ZERO.into()]);
            if op == Divide { Op::Sdiv } else { Op::Udiv }
        }
        _ => unreachable!("{op} is not supported"),
    };
    operate(s, row, left, right, to);
}

fn select_product(s: &mut Selector, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results() else { return };
    let (left, right) = (s.reg(left), second_operand(s, right));
    operate(s, if is_signed { Op::Smul } else { Op::Umul }, left, right, low.unwrap_or(ZERO));
    high.into_iter().for_each(|to| emit(s, Op::ReadY, [to.into()]));
}
