//! Instruction selection for the floating-point unit. Only memory connects its registers with the integer ones.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, by_type};
use icc_elf::Modifier;
use icc_lcode::{BinaryOp, Op as Lcode, Storage, Type, UnaryOp, Value};

use super::memory::address;
use crate::build::{emit, operate, store};
use crate::instructions::Op;
use crate::machine::{SCRATCH, SINGLE};

pub fn materialize(s: &mut Selector, ty: Type, bits: i64) {
    let label = s.pool(&bits.to_be_bytes()[8 - ty.bytes() as usize..]);
    emit(s, Op::Sethi, [Operand::Symbol(label, 0, Modifier::High), SCRATCH.into()]);
    operate(s, by_type(ty, Op::Ldf, Op::Lddf), SCRATCH, Operand::Symbol(label, 0, Modifier::Low), Reg::RECEIVER);
}

/// Stores these words, and loads them again into `to`.
fn pass_through_memory(s: &mut Selector, words: &[Operand], [store_op, load_op]: [Op; 2], to: Reg) {
    for (&word, offset) in words.iter().zip([0, 4]) {
        let place = s.scratch(offset);
        store(s, store_op, word, place);
    }
    let (base, offset) = s.scratch(0);
    operate(s, load_op, base, offset, to);
}

/// Puts the bits of an integer in a floating-point register, straight from memory if it is being loaded anyway.
fn transfer_integer(s: &mut Selector, value: Value, to: Reg) {
    if let Some((access, pointer)) = s.foldable_load(value).filter(|(access, _)| access.storage == Storage::I32) {
        let (base, offset) = address(s, pointer, access.offset);
        return operate(s, Op::Ldf, base, offset, to);
    }
    let word = s.reg(value);
    pass_through_memory(s, &[word.into()], [Op::St, Op::Ldf], to);
}

fn select_unary(s: &mut Selector, to: Reg, ty: Type, op: UnaryOp, operand: Value) {
    use UnaryOp::*;
    match op {
        Bitcast if ty == Type::F32 => return transfer_integer(s, operand, to),
        SignedToFloat => {
            let word = s.temporary(SINGLE);
            transfer_integer(s, operand, word);
            return emit(s, by_type(ty, Op::Fitos, Op::Fitod), [word.into(), to.into()]);
        }
        _ => {}
    }
    let (from, x) = (s.function[operand].ty, s.reg(operand));
    let word = match op {
        FloatToFloat => return emit(s, by_type(ty, Op::Fdtos, Op::Fstod), [x.into(), to.into()]),
        FloatNegate | FloatAbs => {
            let op = if op == FloatAbs { Op::Fabss } else { Op::Fnegs };
            if ty == Type::F32 {
                return emit(s, op, [x.into(), to.into()]);
            }
            s.copy_value(to, operand);
            return emit(s, op, [Role::Read, Role::Update].map(|role| Operand::Reg(to, role, Half::First)));
        }
        FloatToSigned => {
            let word = s.temporary(SINGLE);
            emit(s, by_type(from, Op::Fstoi, Op::Fdtoi), [x.into(), word.into()]);
            word.into()
        }
        High => Operand::Reg(x, Role::Read, Half::First),
        Low => Operand::Reg(x, Role::Read, Half::Second),
        _ => x.into(),
    };
    pass_through_memory(s, &[word], [Op::Stf, Op::Ld], to);
}

pub fn select(s: &mut Selector, to: Reg, value: Value) {
    let instruction = &s.function[value];
    let (ty, operands) = (instruction.ty, &instruction.operands);
    let op = match instruction.op {
        Lcode::Unary(op) => return select_unary(s, to, ty, op, operands[0]),
        Lcode::Binary(op) => op,
        op => unreachable!("{op:?} has been legalized away"),
    };
    let [x, y] = [0, 1].map(|index| Operand::from(s.reg(operands[index])));
    let op = match op {
        BinaryOp::FloatAdd => by_type(ty, Op::Fadds, Op::Faddd),
        BinaryOp::FloatSubtract => by_type(ty, Op::Fsubs, Op::Fsubd),
        BinaryOp::FloatMultiply => by_type(ty, Op::Fmuls, Op::Fmuld),
        BinaryOp::FloatDivide => by_type(ty, Op::Fdivs, Op::Fdivd),
        _ => return pass_through_memory(s, &[y, x], [Op::St, Op::Lddf], to),
    };
    emit(s, op, [x, y, to.into()]);
}
