//! Builds the instructions that several steps need.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;

use crate::instructions::Op;
use crate::instructions::TABLE;
use crate::machine::{INTEGER, ZERO};

pub fn inst<const N: usize>(op: Op, operands: [Operand; N]) -> Inst {
    icc_codegen::risc::inst(op, TABLE, operands)
}

pub fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits an instruction that writes a new integer register.
pub fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(INTEGER);
    emit(s, op, [result.into(), left.into(), right.into()]);
    result
}

pub fn is_signed_immediate(value: i64) -> bool {
    i16::try_from(value).is_ok()
}

pub fn is_unsigned_immediate(value: i64) -> bool {
    u16::try_from(value).is_ok()
}

pub fn load_immediate(s: &mut Selector, to: Reg, value: i32) {
    let (high, low) = (i64::from((value >> 16) as u16), i64::from(value as u16));
    if is_signed_immediate(value.into()) {
        emit(s, Op::Addiu, [to.into(), ZERO.into(), i64::from(value).into()]);
    } else if high == 0 {
        emit(s, Op::Ori, [to.into(), ZERO.into(), low.into()]);
    } else {
        emit(s, Op::Lui, [to.into(), high.into()]);
        if low != 0 {
            emit(s, Op::Ori, [to.into(), to.into(), low.into()]);
        }
    }
}
