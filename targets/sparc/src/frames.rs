//! Frames, from the stack pointer upward: room for the window, outgoing arguments, locals.
//!
//! Code is allocated as if it had a window. Where it turns out to need none (in a leaf function, or before an early
//! return), its `%i` registers are renamed to the caller's `%o` registers, which are the same ones.

use icc_codegen::code::{Half, Inst, Opcode, Operand, Role};
use icc_codegen::frame::{Frame, Needs};
use icc_codegen::machine::Frames;
use icc_codegen::register::{Class, Reg};

use crate::BackEnd;
use crate::build::{inst, load_immediate};
use crate::instructions::Op;
use crate::machine::{DOUBLE, I7, INTEGER, O7, PAIR, SCRATCH, SP, ZERO, fits};
use crate::registers::{I0, L0, O0};

/// Where the kernel spills a window.
pub(crate) const WINDOW_BYTES: u32 = 64;
/// The ABI has every frame ready for a call: the address of a result and six arguments.
pub(crate) const LEAST_OUTGOING: u32 = 32;

pub(crate) fn as_the_caller_names(reg: Reg) -> Reg {
    match reg.number() {
        number if !(I0..I0 + 6).contains(&number) && reg != I7 => reg,
        number if reg.units().len() == 2 => Reg::pair(number - I0 + O0),
        number => Reg::physical(number - I0 + O0),
    }
}

/// Emits an instruction, with the help of `%g1` if its immediate is too large.
fn reach(mut inst: Inst, out: &mut Vec<Inst>) {
    if let Some(op) = inst.op::<Op>().filter(|op| op.has_immediate())
        && let Some(operand) = inst.operands.iter_mut().take(3).find(|it| matches!(it, Operand::Immediate(_)))
        && let Operand::Immediate(value) = *operand
        && !fits(value)
    {
        out.extend(load_immediate(SCRATCH, value as i32));
        *operand = SCRATCH.into();
        inst.opcode = Opcode::Machine(op.with_register() as u16);
    }
    out.push(inst);
}

/// `restore` is also an addition, whose result lands in the caller's window. So it can do the work of the last one.
fn restore_absorbing(last: &Inst) -> Option<Inst> {
    let (op, left, right, to) = match (last.op()?, &last.operands[..]) {
        (Op::Add, &[left, right, to]) => (Op::Restore, left, right, to),
        (Op::AddI, &[left, right, to]) => (Op::RestoreI, left, right, to),
        (Op::Mov, &[from, to]) => (Op::Restore, from, ZERO.into(), to),
        (Op::MovI, &[value, to]) => (Op::RestoreI, ZERO.into(), value, to),
        _ => return None,
    };
    let to = to.reg().filter(|&reg| as_the_caller_names(reg) != reg)?;
    Some(inst(op, [left, right, as_the_caller_names(to).into()]))
}

impl Frames for BackEnd {
    fn lay_out_frame(&self, needs: Needs) -> Frame {
        let below_locals = WINDOW_BYTES + needs.outgoing.max(LEAST_OUTGOING);
        let size = below_locals + needs.locals;
        let origin = if needs.uses_frame_pointer { size } else { 0 };
        Frame {
            needs,
            // These exist only inside a window.
            saved: (O0..O0 + 6).chain(L0..I0).map(Reg::physical).chain([O7]).collect(),
            size,
            locals_offset: i64::from(below_locals) - i64::from(origin),
            incoming_offset: (size - origin + WINDOW_BYTES).into(),
            outgoing_offset: WINDOW_BYTES.into(),
            ..Frame::default()
        }
    }

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>) {
        let mut save = inst(Op::SaveI, [SP.into(), (-i64::from(frame.size)).into(), SP.into()]);
        save.operands.extend((O0..O0 + 6).map(|number| Operand::read(Reg::physical(number))));
        reach(save, out);
    }

    /// The `restore` is bound for the delay slot, so `leave` still runs inside the window.
    fn epilogue(&self, _frame: &Frame, mut leave: Inst, out: &mut Vec<Inst>) {
        match out.last().and_then(restore_absorbing) {
            Some(restore) => *out.last_mut().expect("it was just looked at") = restore,
            None => out.push(inst(Op::Restore, [ZERO.into(); 3])),
        }
        if leave.op() == Some(Op::Retl) {
            leave.opcode = Opcode::Machine(Op::Ret as u16);
        }
        out.push(leave);
    }

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>) {
        let op = if matches!(class, INTEGER | PAIR) { Op::Mov } else { Op::Fmovs };
        let halves = if matches!(class, DOUBLE | PAIR) { &[Half::First, Half::Second][..] } else { &[Half::Both] };
        out.extend(halves.iter().map(|&half| inst(op, [from, to].map(|reg| Operand::Reg(reg, Role::Read, half)))));
    }

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        reach(
            inst(
                [Op::StI, Op::StfI, Op::StdfI, Op::StdI][usize::from(class.0)],
                [from.into(), base.into(), offset.into()],
            ),
            out,
        );
    }

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>) {
        reach(
            inst(
                [Op::LdI, Op::LdfI, Op::LddfI, Op::LddI][usize::from(class.0)],
                [base.into(), offset.into(), to.into()],
            ),
            out,
        );
    }

    fn finish(&self, finished: Inst, _frame: &Frame, out: &mut Vec<Inst>) {
        // A call carries the size of a result in memory after its own operands.
        let size = match finished.op() {
            Some(op @ (Op::Call | Op::Jmpl)) => finished.operands.get(op.row().slots.len()).copied(),
            _ => None,
        };
        reach(finished, out);
        out.extend(size.filter(|size| matches!(size, Operand::Immediate(_))).map(|size| inst(Op::Unimp, [size])));
    }
}
