//! Frames, and offsets that do not fit their instruction.

use icc_codegen::code::{Half, Inst, Operand, Role};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};
use icc_codegen::risc::SavesRegisters;
use icc_lcode::ByteOrder;

use crate::BackEnd;
use crate::build::inst;
use crate::instructions::Op;
use crate::machine::{AT, DOUBLE, INTEGER, RA, SINGLE, SP, ZERO};
use crate::registers::F0;

/// Emits a load, a store or an `addiu`, with the help of `$at` if its offset is too large.
fn reach(mut access: Inst, out: &mut Vec<Inst>) {
    let op = access.op();
    let (offset_at, base_at) = match op {
        Some(Op::Addiu) => (2, 1),
        Some(op) if matches!(op.row().class, icc_elf::Class::Load | icc_elf::Class::Store) => (1, 2),
        _ => return out.push(access),
    };
    if let Operand::Immediate(offset) = access.operands[offset_at]
        && i16::try_from(offset).is_err()
    {
        out.push(inst(Op::Lui, [AT.into(), ((offset + 0x8000) >> 16 & 0xffff).into()]));
        out.push(inst(Op::Addu, [AT.into(), AT.into(), access.operands[base_at]]));
        (access.operands[offset_at], access.operands[base_at]) = (i64::from(offset as i16).into(), AT.into());
    }
    out.push(access);
}

impl SavesRegisters for BackEnd {
    const LINK: Reg = RA;

    fn class_holding(reg: Reg) -> Class {
        if reg.number() < F0 { INTEGER } else { SINGLE }
    }

    fn move_stack(distance: i64, out: &mut Vec<Inst>) {
        reach(inst(Op::Addiu, [SP.into(), SP.into(), distance.into()]), out);
    }
}

impl BackEnd {
    /// The registers of a double, each with the offset of its word in memory.
    pub(crate) fn words_of_double(&self) -> [(Half, i64); 2] {
        let low = if self.byte_order == ByteOrder::Big { 4 } else { 0 };
        [(Half::First, low), (Half::Second, 4 - low)]
    }

    fn transfer(&self, ops: [Op; 2], class: Class, reg: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        if class != DOUBLE {
            return reach(inst(ops[usize::from(class == SINGLE)], [reg.into(), offset.into(), base.into()]), out);
        }
        for (half, word) in self.words_of_double() {
            reach(inst(ops[1], [Operand::Reg(reg, Role::Read, half), (offset + word).into(), base.into()]), out);
        }
    }
}

impl Frames for BackEnd {
    fn lay_out_frame(&self, needs: Needs) -> Frame {
        self.lay_out_saved(needs)
    }

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>) {
        self.open_frame(frame, out);
    }

    fn epilogue(&self, frame: &Frame, leave: Inst, out: &mut Vec<Inst>) {
        self.close_frame(frame, out);
        self.finish(leave, frame, out);
    }

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>) {
        out.push(inst([Op::Move, Op::MovS, Op::MovD][usize::from(class.0)], [to.into(), from.into()]));
    }

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        self.transfer([Op::Sw, Op::Swc1], class, from, base, offset, out);
    }

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        self.transfer([Op::Lw, Op::Lwc1], class, to, base, offset, out);
    }

    fn finish(&self, mut inst: Inst, _frame: &Frame, out: &mut Vec<Inst>) {
        if inst.op() == Some(Op::Jr) && inst.operands[0] == ZERO.into() {
            inst.operands[0] = RA.into();
        }
        reach(inst, out);
    }
}
