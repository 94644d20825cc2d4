//! Frames, from the stack pointer upward: outgoing arguments, locals, saved registers, then the caller's arguments.
//! A frame pointer equals the stack pointer as the prologue leaves it.

use icc_codegen::Machine;
use icc_codegen::code::{Base, Half, Inst, Memory, Operand, Role};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};
use icc_lcode::{AliasClass, ByteOrder, Slot};

use crate::R2000;
use crate::instructions::Op;
use crate::machine::{AT, DOUBLE, FP, INTEGER, RA, SINGLE, SP, inst};
use crate::registers::F0;

/// Emits a load, a store or an `addiu`, with the help of `$at` if its offset is too large.
fn reach(mut access: Inst, out: &mut Vec<Inst>) {
    let op = access.opcode.machine().map(|number| Op::ALL[usize::from(number)]);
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

fn move_stack(distance: i64, out: &mut Vec<Inst>) {
    if distance != 0 {
        reach(inst(Op::Addiu, [SP.into(), SP.into(), distance.into()]), out);
    }
}

impl R2000 {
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

    /// Stores or loads the saved registers. `$ra` is at the very top.
    fn transfer_saved(&self, ops: [Op; 2], frame: &Frame, out: &mut Vec<Inst>) {
        for (&reg, index) in frame.saved.iter().zip(1..) {
            let (first, class) = (out.len(), if reg.number() < F0 { INTEGER } else { SINGLE });
            self.transfer(ops, class, reg, SP, i64::from(frame.size) - 4 * i64::from(index), out);
            let memory = Memory {
                base: Base::Spill(Slot::from_u32(u32::MAX - 1)),
                offset: 4 * index,
                bytes: 4,
                class: AliasClass::ANY,
            };
            out[first..].iter_mut().for_each(|inst| inst.memory = Some(memory));
        }
    }
}

impl Frames for R2000 {
    fn lay_out_frame(&self, needs: Needs) -> Frame {
        let mut written = needs.written & self.registers().preserved;
        if needs.uses_frame_pointer {
            written.insert(FP);
        }
        let mut saved: Vec<Reg> = written.units().map(Reg::physical).collect();
        if needs.makes_calls || needs.uses_frame_pointer || needs.written.overlaps(RA) {
            saved.insert(0, RA);
        }
        // A function whose only calls are jumps needs no room for arguments.
        let outgoing = if needs.makes_calls { needs.outgoing } else { 0 };
        let size = outgoing + needs.locals + (4 * saved.len() as u32).next_multiple_of(8);
        Frame { needs, saved, size, locals_offset: outgoing.into(), incoming_offset: size.into(), ..Frame::default() }
    }

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>) {
        move_stack(-i64::from(frame.size), out);
        self.transfer_saved([Op::Sw, Op::Swc1], frame, out);
        if frame.needs.uses_frame_pointer {
            out.push(inst(Op::Move, [FP.into(), SP.into()]));
        }
    }

    fn epilogue(&self, frame: &Frame, leave: Inst, out: &mut Vec<Inst>) {
        if frame.needs.uses_frame_pointer {
            out.push(inst(Op::Move, [SP.into(), FP.into()]));
        }
        self.transfer_saved([Op::Lw, Op::Lwc1], frame, out);
        move_stack(frame.size.into(), out);
        out.push(leave);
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

    fn finish(&self, inst: Inst, _frame: &Frame, out: &mut Vec<Inst>) {
        reach(inst, out);
    }
}
