//! Builds the instructions that several steps need.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::Value;

use crate::instructions::Op;
use crate::instructions::TABLE;
use crate::machine::{INTEGER, ZERO, is_signed_immediate};

pub fn inst<const N: usize>(op: Op, operands: [Operand; N]) -> Inst {
    icc_codegen::risc::inst(op, TABLE, operands)
}

pub fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits an instruction that writes a new integer register.
pub fn compute(s: &mut Selector, op: Op, first: impl Into<Operand>, second: Reg) -> Reg {
    let result = s.temporary(INTEGER);
    emit(s, op, [first.into(), second.into(), result.into()]);
    result
}

pub fn load_immediate(to: Reg, value: i32) -> Vec<Inst> {
    let (high, low) = (i64::from((value >> 16) as u16), i64::from(value as u16));
    let from_zero = |op, value: i64| inst(op, [value.into(), ZERO.into(), to.into()]);
    match (high, low) {
        _ if is_signed_immediate(value.into()) => vec![from_zero(Op::AddsI, value.into())],
        (0, _) => vec![from_zero(Op::OrI, low)],
        (_, 0) => vec![from_zero(Op::Orh, high)],
        _ => vec![from_zero(Op::Orh, high), inst(Op::OrI, [low.into(), to.into(), to.into()])],
    }
}

/// The row of the logical operation `op`, and its first operand, for `value`.
pub fn logical_form(s: &mut Selector, op: Op, value: Value) -> (Op, Operand) {
    match s.function.as_constant(value).map(|constant| constant as u32) {
        Some(low @ ..0x1_0000) => (op.with_immediate(), i64::from(low).into()),
        Some(high) if high as u16 == 0 => (op.with_immediate().with_immediate(), i64::from(high >> 16).into()),
        _ => (op, s.reg(value).into()),
    }
}
