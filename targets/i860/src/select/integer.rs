//! Arithmetic on integers.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, UnaryOp, Value};

use super::float;
use crate::build::{emit, logical_form};
use crate::instructions::Op;
use crate::machine::is_signed_immediate;

pub fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    let function = s.function;
    let small = |value| function.as_constant(value).filter(|&constant| is_signed_immediate(constant));
    let inverted = |s: &Selector, value| function.as_unary(value, UnaryOp::Not).filter(|_| s.is_near(value));
    let logical = |s: &mut Selector, row| {
        let (row, first) = logical_form(s, row, right);
        (row, first, left)
    };
    let shift = |s: &mut Selector, row: Op| match function.as_constant(right) {
        Some(count) => (row.with_immediate(), (count & 31).into(), left),
        None => (row, s.reg(right).into(), left),
    };
    let (row, first, second): (_, Operand, _) = match (op, function.as_constant(right)) {
        (Multiply, _) => return float::multiply_integers(s, to, left, right),
        (Add, _) if let Some(addend) = small(right) => (Op::AdduI, addend.into(), left),
        (Add, _) => (Op::Addu, s.reg(right).into(), left),
        (Subtract, Some(taken)) if is_signed_immediate(-taken) => (Op::AdduI, (-taken).into(), left),
        (Subtract, _) if let Some(minuend) = small(left) => (Op::SubuI, minuend.into(), right),
        (Subtract, _) => (Op::Subu, s.reg(left).into(), right),
        (And, Some(mask @ -0x1_0000..0)) => (Op::AndnotI, (!mask).into(), left),
        (And, Some(mask)) if mask & 0xffff == 0xffff && mask != 0xffff => {
            (Op::Andnoth, (!mask >> 16 & 0xffff).into(), left)
        }
        (And, _) if let Some(mask) = inverted(s, right) => (Op::Andnot, s.reg(mask).into(), left),
        (And, _) if let Some(mask) = inverted(s, left) => (Op::Andnot, s.reg(mask).into(), right),
        (And, _) => logical(s, Op::And),
        (Or, _) => logical(s, Op::Or),
        (Xor, _) => logical(s, Op::Xor),
        (ShiftLeft, _) => shift(s, Op::Shl),
        (ShiftRight, _) => shift(s, Op::Shr),
        _ => shift(s, Op::Shra),
    };
    let second = s.reg(second);
    emit(s, row, [first, second.into(), to.into()]);
}
