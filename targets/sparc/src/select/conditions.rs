//! Comparisons: for branches, as values, and as a carry.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, Condition, Type, UnaryOp, Value};

use crate::build::{compute, emit, operate, second_operand};
use crate::instructions::Op;
use crate::machine::{ZERO, fits};

fn compare_with(s: &mut Selector, left: Reg, right: Operand) {
    emit(s, if right.reg().is_some() { Op::Cmp } else { Op::CmpI }, [left.into(), right]);
}

/// Sets the condition codes, and gives the branch that is taken if the relation holds.
pub fn compare(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Op {
    use Condition::*;
    let ty = s.function[left].ty;
    if ty.is_float() {
        let operands = [left, right].map(|side| s.reg(side).into());
        emit(s, if ty == Type::F32 { Op::Fcmps } else { Op::Fcmpd }, operands);
        return match relation {
            Equal => Op::Fbe,
            NotEqual => Op::Fbne,
            Less => Op::Fbl,
            LessEqual => Op::Fble,
            Greater => Op::Fbg,
            GreaterEqual => Op::Fbge,
            _ => Op::Fbu,
        };
    }
    let constant = s.function.as_constant(right);
    if relation.is_equality() && constant == Some(0) {
        test(s, left);
    } else if matches!(relation, LessEqual | Greater) && constant == Some(-1) {
        // The instruction that computes a value may be able to test its sign as well.
        let left = s.reg(left);
        compare_with(s, left, 0.into());
        return if relation == Greater { Op::Bge } else { Op::Bl };
    } else {
        let (left, right) = (s.reg(left), second_operand(s, right));
        compare_with(s, left, right);
    }
    match relation {
        Equal => Op::Be,
        NotEqual | Unordered => Op::Bne,
        Less => Op::Bl,
        LessEqual => Op::Ble,
        Greater => Op::Bg,
        GreaterEqual => Op::Bge,
        Below => Op::Bcs,
        BelowEqual => Op::Bleu,
        Above => Op::Bgu,
        AboveEqual => Op::Bcc,
    }
}

/// Sets the zero flag by `value`.
pub fn test(s: &mut Selector, value: Value) {
    for (op, plain, inverting) in [(BinaryOp::And, Op::Andcc, Op::Andncc), (BinaryOp::Or, Op::Orcc, Op::Orncc)] {
        if let Some((left, right)) = s.foldable_binary(value, op) {
            let inverted = |value| s.function.as_unary(value, UnaryOp::Not).filter(|_| s.is_near(value));
            let (tester, left, right) = match (inverted(left), inverted(right)) {
                (_, Some(right)) => (inverting, left, right),
                (Some(left), _) => (inverting, right, left),
                _ => (plain, left, right),
            };
            let (left, right) = (s.reg(left), second_operand(s, right));
            return operate(s, tester, left, right, ZERO);
        }
    }
    let value = s.reg(value);
    compare_with(s, value, 0.into());
}

/// Puts a comparison of integers in the carry, if that can be done. Returns whether the carry says the opposite.
pub fn set_carry(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Option<bool> {
    use Condition::*;
    if s.function[left].ty.is_float() || !(relation.is_equality() || relation.is_unsigned()) {
        return None;
    }
    let constant = s.function.as_constant(right);
    let mut left = s.reg(left);
    match (relation, constant) {
        (Equal | NotEqual, _) => {
            if constant != Some(0) {
                let right = second_operand(s, right);
                left = compute(s, Op::Xor, left, right);
            }
            compare_with(s, ZERO, left.into());
        }
        (Below | AboveEqual, _) => {
            let right = second_operand(s, right);
            compare_with(s, left, right);
        }
        (_, Some(limit)) if limit != -1 && fits(limit + 1) => {
            compare_with(s, left, (limit + 1).into());
            return Some(relation == Above);
        }
        _ => {
            let right = s.reg(right);
            compare_with(s, right, left.into());
        }
    }
    Some(matches!(relation, Equal | AboveEqual | BelowEqual))
}

/// Emits `to = base + carry`, or with the opposite of the carry.
pub fn add_carry(s: &mut Selector, to: Reg, base: Reg, is_opposite: bool) {
    if is_opposite { operate(s, Op::Subx, base, -1, to) } else { operate(s, Op::Addx, base, 0, to) }
}

pub fn select_value(s: &mut Selector, to: Reg, relation: Condition, left: Value, right: Value) {
    if let Some(is_opposite) = set_carry(s, relation, left, right) {
        return add_carry(s, to, ZERO, is_opposite);
    }
    if (relation, s.function.as_constant(right), s.function[left].ty) == (Condition::Less, Some(0), Type::I32) {
        let left = s.reg(left);
        return operate(s, Op::Srl, left, 31, to);
    }
    let branch = compare(s, relation, left, right);
    s.bundle(|s| {
        emit(s, Op::MovI, [0.into(), to.into()]);
        emit(s, branch.annulling(), [8.into()]);
        emit(s, Op::MovI, [1.into(), to.into()]);
    });
}
