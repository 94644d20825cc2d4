//! Builds the instructions that several steps need.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::Value;

use crate::address::full_load;
use crate::instructions::{Argument, Kind, Op, Size, inst};
use crate::registers::GENERAL;

pub fn emit<const N: usize>(s: &mut Selector, kind: impl Into<Kind>, arguments: [Argument; N]) {
    s.emit(inst(kind, arguments));
}

pub fn write(reg: Reg) -> Argument {
    Operand::write(reg).into()
}

pub fn update(reg: Reg) -> Argument {
    Operand::update(reg).into()
}

pub fn quad(op: Op) -> Kind {
    op.sized(Size::Quad)
}

/// The operands of a two-address operation, first the one whose register is best overwritten.
pub fn arrange(s: &Selector, value: Value, commutes: bool) -> (Value, Value) {
    let (left, right) = (s.function[value].operands[0], s.function[value].operands[1]);
    let rank = |operand: Value| {
        let is_direct = s.function[operand].op.is_floating() || full_load(s, operand).is_some();
        let dies_here = s.has_one_use(operand) && s.is_local(operand);
        (s.function.as_constant(operand).is_none(), !is_direct, s.flows_into(value, operand), dies_here)
    };
    if commutes && rank(right) > rank(left) { (right, left) } else { (left, right) }
}

pub fn pair(s: &mut Selector, to: Reg, low: Value, high: Value) {
    let (low, extended) = (s.reg(low), s.temporary(GENERAL));
    emit(s, Op::Mov, [write(extended), low.into()]);
    s.copy_value(to, high);
    emit(s, quad(Op::Shl), [update(to), 32.into()]);
    emit(s, quad(Op::Or), [update(to), extended.into()]);
}
