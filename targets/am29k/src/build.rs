//! Builds the instructions that several steps need.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::Value;

use crate::instructions::Op;
use crate::instructions::TABLE;
use crate::machine::{WORD, fits};

pub fn inst<const N: usize>(op: Op, operands: [Operand; N]) -> Inst {
    icc_codegen::risc::inst(op, TABLE, operands)
}

pub fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits the row of `op` that takes `right`.
pub fn operate(s: &mut Selector, op: Op, to: Reg, left: Reg, right: impl Into<Operand>) {
    let right = right.into();
    emit(s, if right.reg().is_some() { op } else { op.with_immediate() }, [to.into(), left.into(), right]);
}

/// Emits an operation that writes a new register.
pub fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(WORD);
    operate(s, op, result, left, right);
    result
}

pub fn access(op: Op, control: u32, value: Operand, address: Reg) -> Inst {
    inst(op, [0.into(), i64::from(control).into(), value, address.into()])
}

pub fn load_immediate(to: Operand, value: i32) -> Vec<Inst> {
    let low = inst(if value >> 16 == -1 { Op::Constn } else { Op::Const }, [to, i64::from(value).into()]);
    let high = (!matches!(value >> 16, 0 | -1)).then(|| inst(Op::Consth, [to, i64::from(value).into()]));
    [low].into_iter().chain(high).collect()
}

fn constant(s: &mut Selector, value: i32) -> Reg {
    s.constant(WORD, |s| s.emit_all(load_immediate(Reg::RECEIVER.into(), value)))
}

pub fn last_operand(s: &mut Selector, value: Value) -> Operand {
    s.function.as_constant(value).filter(|&constant| fits(constant)).map_or_else(|| s.reg(value).into(), Operand::from)
}

pub fn add_constant(s: &mut Selector, to: Reg, from: Reg, amount: i32) {
    match i64::from(amount) {
        amount if fits(amount.abs()) => operate(s, if amount < 0 { Op::Sub } else { Op::Add }, to, from, amount.abs()),
        _ => {
            let amount = constant(s, amount);
            operate(s, Op::Add, to, from, amount);
        }
    }
}
