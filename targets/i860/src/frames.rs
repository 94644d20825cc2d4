//! Frames, and offsets that do not fit their instruction.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};
use icc_codegen::risc::SavesRegisters;
use icc_elf::Class::{Load, Store};

use crate::BackEnd;
use crate::build::{inst, load_immediate};
use crate::instructions::Op;
use crate::machine::{INTEGER, LINK, SCRATCH, SINGLE, SP};
use crate::registers::F0;

/// Emits a load, a store or an `addu`, with the help of `r31` if its offset is too large or not aligned.
fn reach(mut access: Inst, out: &mut Vec<Inst>) {
    let Some(op) = access.op::<Op>().filter(|&op| op == Op::AdduI || matches!(op.row().class, Load | Store)) else {
        return out.push(access);
    };
    let at = usize::from(op.row().class == Store);
    if let Operand::Immediate(offset) = access.operands[at]
        && !op.row().slots[at].field.holds(offset)
    {
        out.extend(load_immediate(SCRATCH, offset as i32));
        out.push(inst(Op::Addu, [SCRATCH.into(), access.operands[at + 1], SCRATCH.into()]));
        (access.operands[at], access.operands[at + 1]) = (0.into(), SCRATCH.into());
    }
    out.push(access);
}

impl SavesRegisters for BackEnd {
    const LINK: Reg = LINK;

    fn class_holding(reg: Reg) -> Class {
        if reg.number() < F0 { INTEGER } else { SINGLE }
    }

    fn move_stack(distance: i64, out: &mut Vec<Inst>) {
        reach(inst(Op::AdduI, [distance.into(), SP.into(), SP.into()]), out);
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
        out.push(leave);
    }

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>) {
        out.push(inst([Op::Mov, Op::FmovSs, Op::FmovDd][usize::from(class.0)], [from.into(), to.into()]));
    }

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        reach(
            inst([Op::StL, Op::FstLI, Op::FstDI][usize::from(class.0)], [from.into(), offset.into(), base.into()]),
            out,
        );
    }

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        reach(
            inst([Op::LdLI, Op::FldLI, Op::FldDI][usize::from(class.0)], [offset.into(), base.into(), to.into()]),
            out,
        );
    }

    fn finish(&self, inst: Inst, _frame: &Frame, out: &mut Vec<Inst>) {
        match crate::branches::separate(&inst) {
            Some(pair) => out.extend(pair),
            None => reach(inst, out),
        }
    }
}
