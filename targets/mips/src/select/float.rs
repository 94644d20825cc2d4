//! Instruction selection for the R2010.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, by_type};
use icc_elf::Modifier;
use icc_lcode::{BinaryOp, ByteOrder, Condition, Op as Lcode, Type, UnaryOp, Value};

use crate::BackEnd;
use crate::build::{compute, emit, load_immediate};
use crate::instructions::Op;
use crate::machine::{AT, INTEGER, SINGLE, ZERO};

const CONTROL_REGISTER: i64 = 31;
const CONDITION_BIT: i64 = 23;

/// The parts of a register of this type, as operands to be written in turn.
fn parts(reg: Reg, ty: Type) -> Vec<Operand> {
    match ty {
        Type::F32 => vec![reg.into()],
        _ => vec![Operand::Reg(reg, Role::Write, Half::First), Operand::Reg(reg, Role::Update, Half::Second)],
    }
}

pub fn materialize(s: &mut Selector, machine: &BackEnd, ty: Type, bits: i64) {
    // Loading a double takes three instructions, and building one with a lower word at least four.
    if ty == Type::F64 && bits as i32 != 0 {
        let label = s.pool(&if machine.byte_order == ByteOrder::Big { bits.to_be_bytes() } else { bits.to_le_bytes() });
        emit(s, Op::Lui, [AT.into(), Operand::Symbol(label, 0, Modifier::HighAdjusted)]);
        for (part, (_, word)) in parts(Reg::RECEIVER, ty).into_iter().zip(machine.words_of_double()) {
            emit(s, Op::Lwc1, [part, Operand::Symbol(label, word as i32, Modifier::Low), AT.into()]);
        }
        return;
    }
    for (part, word) in parts(Reg::RECEIVER, ty).into_iter().zip([bits as i32, (bits >> 32) as i32]) {
        if word != 0 {
            load_immediate(s, AT, word);
        }
        emit(s, Op::Mtc1, [if word == 0 { ZERO } else { AT }.into(), part]);
    }
}

/// Sets the condition bit, and returns whether it then says the opposite.
pub fn compare(s: &mut Selector, condition: Condition, left: Value, right: Value) -> bool {
    let (ty, mut operands) = (s.function[left].ty, [left, right].map(|side| Operand::from(s.reg(side))));
    if matches!(condition, Condition::Greater | Condition::GreaterEqual) {
        operands.reverse();
    }
    let op = match condition {
        Condition::Equal | Condition::NotEqual => by_type(ty, Op::CEqS, Op::CEqD),
        Condition::Less | Condition::Greater => by_type(ty, Op::COltS, Op::COltD),
        Condition::Unordered => by_type(ty, Op::CUnS, Op::CUnD),
        _ => by_type(ty, Op::COleS, Op::COleD),
    };
    emit(s, op, operands);
    condition == Condition::NotEqual
}

fn read_control(s: &mut Selector) -> Reg {
    let control = s.temporary(INTEGER);
    emit(s, Op::Cfc1, [control.into(), CONTROL_REGISTER.into()]);
    control
}

pub fn select_comparison(s: &mut Selector, to: Reg, condition: Condition, left: Value, right: Value) {
    let is_opposite = compare(s, condition, left, right);
    let mut control = read_control(s);
    if is_opposite {
        control = compute(s, Op::Nor, control, ZERO);
    }
    let shifted = compute(s, Op::Srl, control, CONDITION_BIT);
    emit(s, Op::Andi, [to.into(), shifted.into(), 1.into()]);
}

/// MIPS I converts by the current rounding mode, so this switches to truncation and back.
fn truncate(s: &mut Selector, to: Reg, from: Reg, ty: Type) {
    let (control, word) = (read_control(s), s.temporary(SINGLE));
    let both_bits = compute(s, Op::Ori, control, 3);
    let toward_zero = compute(s, Op::Xori, both_bits, 2);
    emit(s, Op::Ctc1, [toward_zero.into(), CONTROL_REGISTER.into()]);
    emit(s, by_type(ty, Op::CvtWS, Op::CvtWD), [word.into(), from.into()]);
    emit(s, Op::Ctc1, [control.into(), CONTROL_REGISTER.into()]);
    emit(s, Op::Mfc1, [to.into(), word.into()]);
}

pub fn select(s: &mut Selector, to: Reg, value: Value) {
    let instruction = &s.function[value];
    let (ty, from, operands) = (instruction.ty, s.function[instruction.operands[0]].ty, &instruction.operands);
    let (x, y) = (s.reg(operands[0]), s.reg(operands[operands.len() - 1]));
    let unary = |s: &mut Selector, single, double| emit(s, by_type(ty, single, double), [to.into(), x.into()]);
    let binary =
        |s: &mut Selector, single, double| emit(s, by_type(ty, single, double), [to.into(), x.into(), y.into()]);
    match instruction.op {
        Lcode::Binary(BinaryOp::FloatAdd) => binary(s, Op::AddS, Op::AddD),
        Lcode::Binary(BinaryOp::FloatSubtract) => binary(s, Op::SubS, Op::SubD),
        Lcode::Binary(BinaryOp::FloatMultiply) => binary(s, Op::MulS, Op::MulD),
        Lcode::Binary(BinaryOp::FloatDivide) => binary(s, Op::DivS, Op::DivD),
        Lcode::Unary(UnaryOp::FloatNegate) => unary(s, Op::NegS, Op::NegD),
        Lcode::Unary(UnaryOp::FloatAbs) => unary(s, Op::AbsS, Op::AbsD),
        Lcode::Unary(UnaryOp::FloatToFloat) => unary(s, Op::CvtSD, Op::CvtDS),
        Lcode::Unary(UnaryOp::FloatToSigned) => truncate(s, to, x, from),
        Lcode::Unary(UnaryOp::SignedToFloat) => {
            let word = s.temporary(SINGLE);
            emit(s, Op::Mtc1, [x.into(), word.into()]);
            emit(s, by_type(ty, Op::CvtSW, Op::CvtDW), [to.into(), word.into()]);
        }
        Lcode::Unary(UnaryOp::Low) => emit(s, Op::Mfc1, [to.into(), Operand::Reg(x, Role::Read, Half::First)]),
        Lcode::Unary(UnaryOp::High) => emit(s, Op::Mfc1, [to.into(), Operand::Reg(x, Role::Read, Half::Second)]),
        Lcode::Unary(UnaryOp::Bitcast) if ty == Type::I32 => emit(s, Op::Mfc1, [to.into(), x.into()]),
        Lcode::Unary(UnaryOp::Bitcast) | Lcode::Binary(BinaryOp::Pair) => {
            parts(to, ty).into_iter().zip([x, y]).for_each(|(part, word)| emit(s, Op::Mtc1, [word.into(), part]));
        }
        op => unreachable!("{op:?} has been legalized away"),
    }
}
