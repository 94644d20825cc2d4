//! Frees a store for a delay slot.
//!
//! A loop often stores through a pointer, steps it, and branches on it, which leaves nothing for the slot. If the step
//! comes first and the store makes up for it in its offset, the store can go there.

use icc_codegen::code::{Inst, Operand};
use icc_elf::Class;

use crate::instructions::Op;
use crate::machine::SP;

pub(crate) fn step_before_last_store(insts: &mut [Inst]) -> Option<()> {
    let (branch, earlier) = insts.split_last_mut().filter(|(last, _)| last.target().is_some())?;
    let earlier = match earlier {
        [earlier @ .., test] if matches!(test.op(), Some(Op::Slt | Op::Sltu | Op::Slti | Op::Sltiu)) => {
            names(branch, test.operands[0]).then_some(earlier)?
        }
        earlier => earlier,
    };
    let [.., store, step] = earlier else { return None };
    let (Op::Addiu, &[to, from, Operand::Immediate(amount)]) = (step.op()?, &step.operands[..]) else { return None };
    let (Class::Store, &[data, Operand::Immediate(offset), base]) =
        (store.op::<Op>()?.row().class, &store.operands[..])
    else {
        return None;
    };
    let pointer = to.reg().filter(|&reg| reg != SP && [from, base].iter().all(|it| it.reg() == Some(reg)))?;
    let offset = i16::try_from(offset - amount).ok().filter(|_| data.reg() != Some(pointer))?;
    store.operands[1] = i64::from(offset).into();
    std::mem::swap(store, step);
    Some(())
}

fn names(inst: &Inst, operand: Operand) -> bool {
    inst.registers().any(|(reg, _)| Some(reg) == operand.reg())
}
