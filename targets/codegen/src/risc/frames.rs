//! The two kinds of frame.
//!
//! A machine without register windows has, from the stack pointer upward: outgoing arguments, locals, saved
//! registers, then the caller's arguments. A frame pointer equals the stack pointer as the prologue leaves it.
//!
//! A machine with windows saves nothing, but its registers change names where the prologue has run.

use icc_lcode::{AliasClass, Slot};

use crate::Machine;
use crate::code::{Base, Code, Inst, Memory};
use crate::frame::{Frame, Needs};
use crate::register::{Class, Reg};

/// A machine that saves registers on the stack.
pub trait SavesRegisters: Machine {
    /// Where a call leaves its return address. It is saved at the very top of the frame.
    const LINK: Reg;

    /// The class of four bytes that holds this register.
    fn class_holding(reg: Reg) -> Class;

    fn move_stack(distance: i64, out: &mut Vec<Inst>);

    fn lay_out_saved(&self, needs: Needs) -> Frame {
        let file = self.registers();
        let mut written = needs.written & file.preserved;
        if needs.uses_frame_pointer {
            written.insert(file.frame_pointer);
        }
        let mut saved: Vec<Reg> = written.units().map(Reg::physical).collect();
        if needs.makes_calls || needs.uses_frame_pointer || needs.written.overlaps(Self::LINK) {
            saved.insert(0, Self::LINK);
        }
        // A function whose only calls are jumps needs no room for arguments.
        let outgoing = if needs.makes_calls { needs.outgoing } else { 0 };
        let size = outgoing + needs.locals + (4 * saved.len() as u32).next_multiple_of(file.stack_align);
        Frame { needs, saved, size, locals_offset: outgoing.into(), incoming_offset: size.into(), ..Frame::default() }
    }

    fn open_frame(&self, frame: &Frame, out: &mut Vec<Inst>) {
        let (stack, pointer) = (self.registers().stack_pointer, self.registers().frame_pointer);
        if frame.size > 0 {
            Self::move_stack(-i64::from(frame.size), out);
        }
        each_saved(frame, out, |reg, offset, out| self.spill(Self::class_holding(reg), reg, stack, offset, out));
        if frame.needs.uses_frame_pointer {
            self.move_register(Self::class_holding(stack), pointer, stack, out);
        }
    }

    fn close_frame(&self, frame: &Frame, out: &mut Vec<Inst>) {
        let (stack, pointer) = (self.registers().stack_pointer, self.registers().frame_pointer);
        if frame.needs.uses_frame_pointer {
            self.move_register(Self::class_holding(stack), stack, pointer, out);
        }
        each_saved(frame, out, |reg, offset, out| self.reload(Self::class_holding(reg), reg, stack, offset, out));
        if frame.size > 0 {
            Self::move_stack(frame.size.into(), out);
        }
    }
}

fn each_saved(frame: &Frame, out: &mut Vec<Inst>, transfer: impl Fn(Reg, i64, &mut Vec<Inst>)) {
    let base = Base::Spill(Slot::from_u32(u32::MAX - 1));
    for (&reg, index) in frame.saved.iter().zip(1..) {
        let (first, memory) = (out.len(), Memory { base, offset: 4 * index, bytes: 4, class: AliasClass::ANY });
        transfer(reg, i64::from(frame.size) - 4 * i64::from(index), out);
        out[first..].iter_mut().for_each(|inst| inst.memory = Some(memory));
    }
}

/// Gives registers their final names. `rename` is told whether the function's window is open at that point.
pub fn rename_for_window(code: &mut Code, machine: &dyn Machine, rename: impl Fn(Reg, bool) -> Reg) {
    for block in code.blocks.values_mut() {
        let mut is_open = block.has_frame;
        for inst in &mut block.insts {
            inst.map_registers(|reg| rename(reg, is_open));
            is_open |= machine.moves_window(inst);
        }
    }
}
