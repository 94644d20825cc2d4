//! Builds the instructions that several steps need.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::Value;

use crate::instructions::Op;
use crate::instructions::TABLE;
use crate::machine::{INTEGER, fits};

pub fn inst<const N: usize>(op: Op, operands: [Operand; N]) -> Inst {
    icc_codegen::risc::inst(op, TABLE, operands)
}

pub fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// The row of `op` that takes `right`.
pub fn form_for(op: Op, right: Operand) -> Op {
    if right.reg().is_some() { op } else { op.with_immediate() }
}

/// Emits an operation or a load.
pub fn operate(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>, to: Reg) {
    let right = right.into();
    emit(s, form_for(op, right), [left.into(), right, to.into()]);
}

/// Emits an operation that writes a new integer register.
pub fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(INTEGER);
    operate(s, op, left, right, result);
    result
}

pub fn store(s: &mut Selector, op: Op, value: Operand, (base, offset): (Reg, Operand)) {
    emit(s, form_for(op, offset), [value, base.into(), offset]);
}

pub fn load_immediate(to: Reg, value: i32) -> Vec<Inst> {
    if fits(value.into()) {
        return vec![inst(Op::MovI, [i64::from(value).into(), to.into()])];
    }
    let (high, low) = (i64::from(value as u32 >> 10), i64::from(value & 0x3ff));
    let rest = (low != 0).then(|| inst(Op::OrI, [to.into(), low.into(), to.into()]));
    [inst(Op::Sethi, [high.into(), to.into()])].into_iter().chain(rest).collect()
}

pub fn second_operand(s: &mut Selector, value: Value) -> Operand {
    s.function.as_constant(value).filter(|&constant| fits(constant)).map_or_else(|| s.reg(value).into(), Operand::from)
}
