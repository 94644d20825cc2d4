//! Comparisons: as values, and for branches.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{Condition, Value};

use super::float;
use crate::build::{compute, emit, is_signed_immediate, is_unsigned_immediate};
use crate::instructions::Op;
use crate::machine::{INTEGER, ZERO};

/// A register that is 1 if `left < right`, or for the other orderings its opposite, as the flag tells.
fn order(s: &mut Selector, condition: Condition, left: Value, right: Value) -> (Reg, bool) {
    let (by_register, by_immediate) = if condition.is_unsigned() { (Op::Sltu, Op::Sltiu) } else { (Op::Slt, Op::Slti) };
    let is_greater = matches!(condition.signed(), Condition::Greater | Condition::GreaterEqual);
    let is_swapped = matches!(condition.signed(), Condition::Greater | Condition::LessEqual);
    let limit = s
        .function
        .as_constant(right)
        .filter(|&limit| !(is_swapped && limit == -1))
        .map(|limit| limit + i64::from(is_swapped));
    let left = s.reg(left);
    if let Some(limit) = limit.filter(|&limit| is_signed_immediate(limit)) {
        return (compute(s, by_immediate, left, limit), is_greater);
    }
    let right = s.reg(right);
    let (left, right) = if is_swapped { (right, left) } else { (left, right) };
    (compute(s, by_register, left, right), is_greater != is_swapped)
}

pub fn select_value(s: &mut Selector, to: Reg, condition: Condition, left: Value, right: Value) {
    if s.function[left].ty.is_float() {
        return float::select_comparison(s, to, condition, left, right);
    }
    if !condition.is_equality() {
        return match order(s, condition, left, right) {
            (flag, true) => emit(s, Op::Xori, [to.into(), flag.into(), 1.into()]),
            (flag, false) => s.copy(INTEGER, to, flag),
        };
    }
    let left = s.reg(left);
    let difference = match s.function.as_constant(right) {
        Some(0) => left,
        Some(constant) if is_unsigned_immediate(constant) => compute(s, Op::Xori, left, constant),
        Some(constant) if is_signed_immediate(-constant) => compute(s, Op::Addiu, left, -constant),
        _ => {
            let right = s.reg(right);
            compute(s, Op::Xor, left, right)
        }
    };
    match condition {
        Condition::Equal => emit(s, Op::Sltiu, [to.into(), difference.into(), 1.into()]),
        _ => emit(s, Op::Sltu, [to.into(), ZERO.into(), difference.into()]),
    }
}

pub fn select_branch(s: &mut Selector, condition: Value) {
    use Condition::*;
    let target = Operand::target();
    let is_cheap = |relation: Condition| s.is_near(condition) && (s.has_one_use(condition) || relation.is_equality());
    let Some((relation, left, right)) = s.function.as_compare(condition).filter(|compare| is_cheap(compare.0)) else {
        let flag = s.reg(condition);
        return emit(s, Op::Bne, [flag.into(), ZERO.into(), target]);
    };
    if s.function[left].ty.is_float() {
        let is_opposite = float::compare(s, relation, left, right);
        return emit(s, if is_opposite { Op::Bc1f } else { Op::Bc1t }, [target]);
    }
    let by_sign = match (relation, s.function.as_constant(right)) {
        (Equal | NotEqual, _) => {
            let (left, right) = (s.reg(left), s.reg(right));
            return emit(s, if relation == Equal { Op::Beq } else { Op::Bne }, [left.into(), right.into(), target]);
        }
        (Less, Some(0)) | (LessEqual, Some(-1)) => Op::Bltz,
        (LessEqual, Some(0)) | (Less, Some(1)) => Op::Blez,
        (Greater, Some(0)) | (GreaterEqual, Some(1)) => Op::Bgtz,
        (GreaterEqual, Some(0)) | (Greater, Some(-1)) => Op::Bgez,
        _ => {
            let (flag, is_opposite) = order(s, relation, left, right);
            return emit(s, if is_opposite { Op::Beq } else { Op::Bne }, [flag.into(), ZERO.into(), target]);
        }
    };
    let left = s.reg(left);
    emit(s, by_sign, [left.into(), target]);
}
