//! Prologues and epilogues for the two stacks, and memory without displacements.
//!
//! The memory frame holds, from `msp` upward: outgoing arguments, locals, and a variadic function's register
//! arguments. A frame pointer equals `msp` as the prologue leaves it.

use icc_codegen::code::{Half, Inst, Operand, Role};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};

use crate::BackEnd;
use crate::abi::REGISTER_BYTES;
use crate::build::{access, inst, load_immediate};
use crate::instructions::{Op, control};
use crate::machine::{DOUBLE, FP, GR1, MSP, SCRATCH, UNNAMED, fits};
use crate::registers::{LR0, LR1, LR2, RAB, RFB};
use crate::window::Window;

const SPILL_VECTOR: i64 = 64;
const FILL_VECTOR: i64 = 65;

fn add(to: Reg, from: Reg, amount: i64, out: &mut Vec<Inst>) {
    if fits(amount.abs()) {
        return out
            .push(inst(if amount < 0 { Op::SubI } else { Op::AddI }, [to.into(), from.into(), amount.abs().into()]));
    }
    out.extend(load_immediate(SCRATCH.into(), amount as i32));
    out.push(inst(Op::Add, [to.into(), from.into(), SCRATCH.into()]));
}

fn words_of(class: Class) -> &'static [Half] {
    if class == DOUBLE { &[Half::First, Half::Second] } else { &[Half::Both] }
}

fn transfer(op: Op, class: Class, reg: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
    for (&half, offset) in words_of(class).iter().zip([offset, offset + 4]) {
        if offset != 0 {
            add(SCRATCH, base, offset, out);
        }
        out.push(access(
            op,
            control::WORD,
            Operand::Reg(reg, Role::Read, half),
            if offset == 0 { base } else { SCRATCH },
        ));
    }
}

/// Whether `inst` can do the waiting after `gr1` has changed.
fn can_follow_window_move(inst: &Inst) -> bool {
    let is_global = |reg: Reg| (64..LR0).contains(&reg.number()) && reg != SCRATCH;
    inst.op::<Op>().is_some_and(|op| op.row().class == icc_elf::Class::Compute)
        && inst.registers().all(|(reg, _)| is_global(reg))
}

impl Frames for BackEnd {
    fn lay_out_frame(&self, needs: Needs) -> Frame {
        let is_variadic = UNNAMED.into_iter().any(|number| needs.parameters.contains(number));
        let size = needs.outgoing + needs.locals + if is_variadic { REGISTER_BYTES } else { 0 };
        let (locals_offset, incoming_offset) = (needs.outgoing.into(), i64::from(size) - i64::from(REGISTER_BYTES));
        Frame {
            saved: Window::new(&needs).private_registers(),
            needs,
            size,
            locals_offset,
            incoming_offset,
            ..Frame::default()
        }
    }

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>) {
        let window = Window::new(&frame.needs);
        if window.size > 0 {
            add(GR1, GR1, -4 * i64::from(window.size), out);
            let arguments = (LR2..LR2 + window.arguments).map(|number| Operand::read(Reg::physical(number)));
            out.last_mut().expect("one was just added").operands.extend(arguments);
            out.push(inst(Op::Asgeu, [SPILL_VECTOR.into(), GR1.into(), Reg::physical(RAB).into()]));
        }
        if frame.needs.makes_calls {
            add(Reg::physical(LR1), GR1, 4 * i64::from(window.size + 2 + window.arguments), out);
        }
        if frame.size > 0 {
            add(MSP, MSP, -i64::from(frame.size), out);
        }
        if frame.needs.uses_frame_pointer {
            add(FP, MSP, 0, out);
        }
    }

    /// The test for a fill is bound for the delay slot of `leave`.
    fn epilogue(&self, frame: &Frame, leave: Inst, out: &mut Vec<Inst>) {
        if frame.size > 0 || frame.needs.uses_frame_pointer {
            add(MSP, if frame.needs.uses_frame_pointer { FP } else { MSP }, frame.size.into(), out);
        }
        let window = Window::new(&frame.needs);
        if window.size > 0 {
            let filler = out.pop_if(|last| can_follow_window_move(last));
            add(GR1, GR1, 4 * i64::from(window.size), out);
            out.extend(filler);
            out.push(inst(Op::Asleu, [FILL_VECTOR.into(), Reg::physical(LR1).into(), Reg::physical(RFB).into()]));
        }
        out.push(leave);
    }

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>) {
        for &half in words_of(class) {
            out.push(inst(
                Op::SllI,
                [Operand::Reg(to, Role::Read, half), Operand::Reg(from, Role::Read, half), 0.into()],
            ));
        }
    }

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        transfer(Op::Store, class, from, base, offset, out);
    }

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        transfer(Op::Load, class, to, base, offset, out);
    }

    fn finish(&self, inst: Inst, _frame: &Frame, out: &mut Vec<Inst>) {
        match (inst.op(), &inst.operands[..]) {
            (Some(Op::AddI), &[to, from, Operand::Immediate(offset)])
                if let (Some(to), Some(from)) = (to.reg(), from.reg()) =>
            {
                add(to, from, offset, out);
            }
            _ => out.push(inst),
        }
    }
}
