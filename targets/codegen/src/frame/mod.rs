//! Lays out the stack frame, wraps it around the blocks that need it, and turns the allocator's copies and constants
//! into the machine's own instructions.

mod shrink_wrap;

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{AliasClass, Slot};

use crate::Context;
use crate::code::{Base, Clobbers, Code, Ending, Inst, Memory, Opcode, Operand};
use crate::register::{Reg, RegisterFile, RegisterSet};

/// What a function asks of its frame.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// The sizes of the local slots, and of the stack arguments of calls. Both are aligned as the stack is.
    pub locals: u32,
    pub outgoing: u32,
    /// Every register that the function writes, with those that its calls destroy.
    pub written: RegisterSet,
    /// Every register that its instructions name.
    pub named: RegisterSet,
    /// The registers in which its arguments arrive.
    pub parameters: RegisterSet,
    pub makes_calls: bool,
    pub uses_frame_pointer: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub needs: Needs,
    /// The registers that the prologue saves.
    pub saved: Vec<Reg>,
    /// How far the prologue moves the stack pointer.
    pub size: u32,
    /// Where the local slots and the incoming arguments start, from the frame pointer if there is one.
    pub locals_offset: i64,
    pub incoming_offset: i64,
    /// Where the outgoing arguments start, from the stack pointer.
    pub outgoing_offset: i64,
    /// The offset of each slot from [`Code::base_of`] it. Shared code fills this in.
    pub slot_offsets: SecondaryMap<Slot, Option<i64>>,
}

fn slot_of(operand: &Operand) -> Option<Slot> {
    match *operand {
        Operand::Slot(slot, _) | Operand::Spilled(slot, _) => Some(slot),
        _ => None,
    }
}

pub(crate) fn build(code: &mut Code, context: &Context) -> Frame {
    let (machine, file) = (context.machine, context.machine.registers());
    expand_constants(code);
    let (needs, offsets) = measure(code, file);
    let mut frame = machine.lay_out_frame(needs);
    offsets.into_iter().for_each(|(slot, offset)| frame.slot_offsets[slot] = Some(frame.locals_offset + offset));
    frame.slot_offsets[code.incoming] = Some(frame.incoming_offset);
    frame.slot_offsets[code.outgoing] = Some(frame.outgoing_offset);

    let may_wait = context.options.optimize && !code.uses_frame_pointer;
    let starts = if may_wait { shrink_wrap::run(code, &frame, file) } else { None };
    let starts = starts.unwrap_or_else(|| {
        code.blocks.values_mut().for_each(|block| block.has_frame = true);
        vec![code.order[0]]
    });
    for block in code.order.clone() {
        let old = std::mem::take(&mut code.blocks[block].insts);
        let mut out = Vec::with_capacity(old.len());
        let has_frame = code.blocks[block].has_frame;
        if starts.contains(&block) {
            machine.prologue(&frame, &mut out);
            out.iter_mut().for_each(|inst| inst.position = code.position);
            code.blocks[block].has_frame = false;
        }
        let leaves_at = old.len().checked_sub(1).filter(|_| has_frame && code.blocks[block].ending == Ending::Return);
        for (index, inst) in old.into_iter().enumerate() {
            let (first, position) = (out.len(), inst.position);
            if Some(index) == leaves_at {
                machine.epilogue(&frame, inst, &mut out);
            } else {
                finish(inst, code, &frame, context, &mut out);
            }
            out[first..].iter_mut().for_each(|inst| inst.position = position);
        }
        code.blocks[block].insts = out;
    }
    frame
}

fn expand_constants(code: &mut Code) {
    for block in code.blocks.keys() {
        let old = std::mem::take(&mut code.blocks[block].insts);
        let mut new = Vec::with_capacity(old.len());
        for inst in old {
            let (Opcode::Constant(recipe), Some((receiver, _))) = (inst.opcode, inst.registers().next()) else {
                new.push(inst);
                continue;
            };
            new.extend(code.steps(recipe, receiver).map(|step| Inst { position: inst.position, ..step }));
        }
        code.blocks[block].insts = new;
    }
}

/// Also gives each local slot that is used its offset among the locals. The smallest come first, where offsets are short.
fn measure(code: &Code, file: &RegisterFile) -> (Needs, Vec<(Slot, i64)>) {
    let mut needs =
        Needs { uses_frame_pointer: code.uses_frame_pointer, parameters: code.parameters, ..Needs::default() };
    let mut used = EntitySet::<Slot>::new();
    for inst in code.order.iter().flat_map(|&block| &code.blocks[block].insts) {
        let (reads, writes) = crate::forward::effects(inst, file);
        needs.written = needs.written | writes;
        needs.named = inst.registers().map(|(reg, _)| reg).collect::<RegisterSet>() | reads | needs.named;
        needs.makes_calls |= inst.clobbers != Clobbers::Nothing;
        inst.operands.iter().filter_map(slot_of).for_each(|slot| _ = used.insert(slot));
    }
    let mut slots: Vec<Slot> = used.iter().filter(|&slot| slot != code.incoming && slot != code.outgoing).collect();
    slots.sort_by_key(|&slot| code.slots[slot].size);
    let mut end = 0u64;
    let place = |slot: Slot| {
        let start = end.next_multiple_of(code.slots[slot].align.max(1).into());
        end = start + code.slots[slot].size;
        (slot, start as i64)
    };
    let offsets = slots.into_iter().map(place).collect();
    needs.locals = (end as u32).next_multiple_of(file.stack_align);
    needs.outgoing = (code.slots[code.outgoing].size as u32).next_multiple_of(file.stack_align);
    (needs, offsets)
}

fn finish(mut inst: Inst, code: &Code, frame: &Frame, context: &Context, out: &mut Vec<Inst>) {
    let (machine, file, first) = (context.machine, context.machine.registers(), out.len());
    let offset_of = |slot: Slot| frame.slot_offsets[slot].expect("every slot in use has been placed");
    let Opcode::Copy(class) = inst.opcode else {
        for operand in &mut inst.operands {
            if let Operand::Slot(slot, offset) = *operand {
                *operand = Operand::Immediate(offset_of(slot) + i64::from(offset));
            }
        }
        return machine.finish(inst, frame, out);
    };
    match (inst.operands[0], inst.operands[1]) {
        (Operand::Reg(to, ..), Operand::Reg(from, ..)) => machine.move_register(class, to, from, out),
        (Operand::Spilled(slot, _), Operand::Reg(from, ..)) => {
            machine.spill(class, from, code.base_of(slot, file), offset_of(slot), out)
        }
        (Operand::Reg(to, ..), Operand::Spilled(slot, _)) => {
            machine.reload(class, to, code.base_of(slot, file), offset_of(slot), out)
        }
        _ => unreachable!("one side of a copy is a register"),
    }
    let spill = |slot| Memory { base: Base::Spill(slot), offset: 0, bytes: 16, class: AliasClass::ANY };
    let memory = inst.operands.iter().find_map(slot_of).map(spill);
    out[first..].iter_mut().for_each(|inst| inst.memory = memory);
}
