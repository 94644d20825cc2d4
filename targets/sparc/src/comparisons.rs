//! After allocation, lets an addition, a subtraction or a logical operation set the codes in place of a later `cmp`.

use icc_codegen::code::{Code, Ending, Inst, Opcode, Operand};
use icc_codegen::register::Reg;
use icc_elf::{Class, DelaySlot};

use crate::instructions::Op;
use crate::registers::ICC;

const FARTHEST: usize = 16;

pub(crate) fn drop_needless(insts: &mut Vec<Inst>) {
    for index in (0..insts.len()).rev() {
        if let Some(changes) = do_without(insts, index) {
            changes.into_iter().for_each(|(at, op)| insts[at].opcode = Opcode::Machine(op as u16));
            insts.remove(index);
        }
    }
}

/// Does the same for a comparison that starts a block, with the instruction in the delay slot before it. The branch
/// has read the codes by then, and its other path sets them anew before it reads them.
pub(crate) fn set_codes_in_slots(code: &mut Code) {
    let cfg = code.cfg();
    for &block in &cfg.order {
        let (Ending::Branch, [.., branch, slot]) = (code.blocks[block].ending, &code.blocks[block].insts[..]) else {
            continue;
        };
        let next = code.blocks[block].successors[1].0;
        let always_runs = branch.op::<Op>().is_some_and(|op| op.row().delay_slot == DelaySlot::Always);
        if !always_runs || cfg.incoming[next].len() > 1 || code.blocks[next].insts.is_empty() {
            continue;
        }
        let path: Vec<_> = [slot].into_iter().chain(code.blocks[next].insts.iter().take(FARTHEST)).cloned().collect();
        let Some([(_, setter), (reader_at, reader)]) = do_without(&path, 1) else { continue };
        code.blocks[block].insts.last_mut().expect("it has a slot").opcode = Opcode::Machine(setter as u16);
        code.blocks[next].insts[reader_at - 1].opcode = Opcode::Machine(reader as u16);
        code.blocks[next].insts.remove(0);
    }
}

fn touches_codes(inst: &Inst) -> bool {
    let is_plain = |class| matches!(class, Class::Compute | Class::Load | Class::Store);
    let row = inst.op::<Op>().map(Op::row).filter(|row| is_plain(row.class));
    row.is_none_or(|row| row.implicit_reads.contains(&ICC) || row.implicit_writes.contains(&ICC))
}

fn overwrites(inst: &Inst, operand: Operand) -> bool {
    inst.registers().any(|(reg, role)| role.writes() && operand.reg().is_some_and(|it| it.overlaps(reg)))
}

/// What an operand stands for, whatever its role.
fn meaning(operand: Operand) -> Result<Reg, Operand> {
    operand.reg().ok_or(operand)
}

/// If `insts[index]` is a comparison that can go: what the instruction that takes over, and the one that reads the
/// codes, must become. Selection gives each comparison one reader, in the same block.
fn do_without(insts: &[Inst], index: usize) -> Option<[(usize, Op); 2]> {
    let (Op::Cmp | Op::CmpI, &[left, right]) = (insts[index].op()?, &insts[index].operands[..]) else { return None };
    let reader_at = (index + 1..insts.len()).find(|&at| touches_codes(&insts[at]))?;
    let reader: Op = insts[reader_at].op()?;
    for (at, earlier) in insts[..index].iter().enumerate().rev().take(FARTHEST) {
        if touches_codes(earlier) {
            return None;
        }
        if let Some(setter) = earlier.op().and_then(Op::setting_codes)
            && let Some(reader) = reader_after(earlier, [left, right], reader)
        {
            return Some([(at, setter), (reader_at, reader)]);
        }
        if overwrites(earlier, left) || overwrites(earlier, right) {
            return None;
        }
    }
    None
}

/// What `reader` must be if `operation` sets the codes, rather than a comparison of `left` with `right`.
fn reader_after(operation: &Inst, [left, right]: [Operand; 2], reader: Op) -> Option<Op> {
    let [first, second, result] = [0, 1, 2].map(|index| meaning(operation.operands[index]));
    let [left, right] = [left, right].map(meaning);
    let reads_carry = matches!(reader, Op::Addx | Op::AddxI | Op::Subx | Op::SubxI | Op::Bcs | Op::Bcc);
    match (operation.op()?, reader) {
        (Op::Sub | Op::SubI, _) if [first, second] == [left, right] && result != left && result != right => {
            Some(reader)
        }
        _ if result != left || result == right => None,
        // A sum that is less than one of its terms has carried.
        (Op::Add | Op::AddI, _) if reads_carry && (right == first || right == second) => Some(reader),
        _ if right != Err(0.into()) => None,
        (_, Op::Be | Op::Bne | Op::BeAnnulled | Op::BneAnnulled) => Some(reader),
        // An addition may overflow, which `bl` and `bge` would take into account.
        (_, Op::Bl) => Some(Op::Bneg),
        (_, Op::Bge) => Some(Op::Bpos),
        _ => None,
    }
}
