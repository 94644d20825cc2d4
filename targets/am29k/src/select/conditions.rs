//! Comparisons, whose results are booleans in bit 31.

use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, Condition, Value};

use super::float;
use crate::build::{compute, last_operand};
use crate::instructions::Op;

/// A register whose bit 31 says whether the relation holds or, as the flag tells, whether it does not.
pub fn boolean(s: &mut Selector, relation: Condition, left: Value, right: Value) -> (Reg, bool) {
    use Condition::*;
    if s.function[left].ty.is_float() {
        return float::boolean(s, relation, left, right);
    }
    let op = match (relation, s.function.as_constant(right)) {
        (Less | GreaterEqual, Some(0)) | (LessEqual | Greater, Some(-1)) => {
            return (s.reg(left), matches!(relation, GreaterEqual | Greater));
        }
        (Equal | NotEqual, Some(0)) => {
            let (bit, is_opposite) = is_nonzero(s, left);
            return (bit, is_opposite != (relation == Equal));
        }
        (Equal, _) => Op::Cpeq,
        (NotEqual | Unordered, _) => Op::Cpneq,
        (Less, _) => Op::Cplt,
        (LessEqual, _) => Op::Cple,
        (Greater, _) => Op::Cpgt,
        (GreaterEqual, _) => Op::Cpge,
        (Below, _) => Op::Cpltu,
        (BelowEqual, _) => Op::Cpleu,
        (Above, _) => Op::Cpgtu,
        (AboveEqual, _) => Op::Cpgeu,
    };
    let (left, right) = (s.reg(left), last_operand(s, right));
    (compute(s, op, left, right), false)
}

/// A single bit is tested by shifting it to the top.
pub fn is_nonzero(s: &mut Selector, value: Value) -> (Reg, bool) {
    let masked = s
        .foldable_binary(value, BinaryOp::And)
        .and_then(|(bits, mask)| Some((bits, s.function.as_constant(mask)? as u32)));
    let (op, tested, operand) = match masked.filter(|(_, mask)| mask.is_power_of_two()) {
        Some((bits, mask)) => (Op::Sll, bits, mask.leading_zeros().into()),
        None => (Op::Cpneq, value, 0i64),
    };
    let tested = s.reg(tested);
    (compute(s, op, tested, operand), false)
}
