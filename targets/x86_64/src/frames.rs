//! Frames, from the stack pointer upward: outgoing arguments, locals, saved registers, the return address.
//! The 128 bytes below the stack pointer, which the ABI keeps safe, serve only to pass values to and from the x87.

use icc_codegen::Machine;
use icc_codegen::code::{Inst, Operand};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};

use crate::BackEnd;
use crate::instructions::{Address, Argument, Kind, Op, Size, arguments, inst};
use crate::registers::{GENERAL, RBP, RSP, is_x87};

const SCRATCH: i64 = -32;

pub fn scratch(offset: i64) -> Argument {
    Address::based(RSP, SCRATCH + offset).memory()
}

fn quad(op: Op, to: Operand, from: impl Into<Argument>) -> Inst {
    inst(op.sized(Size::Quad), [to.into(), from.into()])
}

fn load_and_store(class: Class) -> (Kind, Kind) {
    match class {
        GENERAL => (Op::Mov.sized(Size::Quad), Op::Mov.sized(Size::Quad)),
        crate::registers::FLOAT => (Op::LoadDouble.into(), Op::StoreDouble.into()),
        _ => (Op::LoadWide.into(), Op::StoreWide.into()),
    }
}

impl Frames for BackEnd {
    fn lay_out_frame(&self, needs: Needs) -> Frame {
        let written = (needs.written & self.registers().preserved).units().map(Reg::physical);
        let first = needs.uses_frame_pointer.then_some(RBP);
        let saved: Vec<Reg> = first.into_iter().chain(written.filter(|&reg| Some(reg) != first)).collect();
        let (pushed, used) = (8 + 8 * saved.len() as u32, needs.outgoing + needs.locals);
        let is_aligned = needs.makes_calls || used > 0 || needs.uses_frame_pointer;
        let size = if is_aligned { (pushed + used).next_multiple_of(16) - pushed } else { 0 };
        let base = if needs.uses_frame_pointer { i64::from(size + pushed) - 16 } else { 0 };
        let (locals_offset, incoming_offset) = (i64::from(needs.outgoing) - base, i64::from(size + pushed) - base);
        Frame { needs, saved, size, locals_offset, incoming_offset, ..Frame::default() }
    }

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>) {
        for &reg in &frame.saved {
            out.push(inst(Op::Push, [reg.into()]));
            if reg == RBP && frame.needs.uses_frame_pointer {
                out.push(quad(Op::Mov, Operand::write(RBP), RSP));
            }
        }
        out.extend((frame.size > 0).then(|| quad(Op::Sub, Operand::update(RSP), i64::from(frame.size))));
    }

    fn epilogue(&self, frame: &Frame, leave: Inst, out: &mut Vec<Inst>) {
        if frame.needs.uses_frame_pointer {
            out.push(quad(
                Op::Lea,
                Operand::write(RSP),
                Address::based(RBP, 8 - 8 * frame.saved.len() as i64).memory(),
            ));
        } else if frame.size > 0 {
            out.push(quad(Op::Add, Operand::update(RSP), i64::from(frame.size)));
        }
        out.extend(frame.saved.iter().rev().map(|&reg| inst(Op::Pop, [Operand::write(reg).into()])));
        out.push(leave);
    }

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>) {
        if is_x87(to) || is_x87(from) {
            self.spill(class, from, RSP, SCRATCH, out);
            return self.reload(class, to, RSP, SCRATCH, out);
        }
        let kind = if class == GENERAL { Op::Mov.sized(Size::Quad) } else { Op::Movaps.into() };
        out.push(inst(kind, [Operand::write(to).into(), from.into()]));
    }

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        let place = Address::based(base, offset).memory();
        out.push(if is_x87(from) {
            inst(Op::Fstpt, [place])
        } else {
            inst(load_and_store(class).1, [place, from.into()])
        });
    }

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        let place = Address::based(base, offset).memory();
        out.push(if is_x87(to) {
            inst(Op::Fldt, [place])
        } else {
            inst(load_and_store(class).0, [Operand::write(to).into(), place])
        });
    }

    fn finish(&self, old: Inst, frame: &Frame, out: &mut Vec<Inst>) {
        let is_spilled = |operand: &Operand| matches!(operand, Operand::Spilled(..));
        let Some(kind) = Kind::of(&old).filter(|_| old.operands.iter().any(is_spilled)) else { return out.push(old) };
        let base = if frame.needs.uses_frame_pointer { RBP } else { RSP };
        let in_frame = |argument| match argument {
            Argument::Plain(Operand::Spilled(slot, _)) => {
                Address::based(base, frame.slot_offsets[slot].expect("the slot is in use")).memory()
            }
            other => other,
        };
        out.push(Inst { operands: inst(kind, arguments(&old).into_iter().map(in_frame)).operands, ..old });
    }
}
