//! Lets floating-point loads and stores step their own pointers.
//!
//! `fld.d 8(r)++` adds before it loads. A loop usually loads first and adds last, so its pointer is made to run one
//! step behind: it is lowered on the way in, and raised again on the way out if it is still needed.

use icc_codegen::Machine;
use icc_codegen::code::{Code, Inst, Opcode, Operand};
use icc_codegen::forward::{effects, live_on_entry};
use icc_codegen::register::Reg;
use icc_elf::Class;
use icc_lcode::Block;

use crate::build::inst;
use crate::instructions::Op;
use crate::machine::SP;

/// The register and amount of `addu amount,r,r`.
fn as_step(inst: &Inst) -> Option<(Reg, i64)> {
    let (Op::AdduI, &[Operand::Immediate(amount), from, to]) = (inst.op()?, &inst.operands[..]) else { return None };
    from.reg().filter(|&reg| to.reg() == Some(reg) && reg != SP).map(|reg| (reg, amount))
}

fn names(inst: &Inst, reg: Reg) -> bool {
    inst.registers().any(|(other, _)| other == reg) || inst.op::<Op>().is_none_or(|op| op.row().class == Class::Call)
}

/// For a floating-point access at `offset(reg)`: the position of the offset among its operands, and its value.
fn offset_from(access: &Inst, reg: Reg) -> Option<(usize, i64)> {
    let at = match access.op()? {
        Op::FldLI | Op::FldDI => 0,
        Op::FstLI | Op::FstDI => 1,
        _ => return None,
    };
    let Operand::Immediate(offset) = access.operands[at] else { return None };
    (access.operands[at + 1].reg() == Some(reg)).then_some((at, offset))
}

/// The form of `access` that first adds `amount` to `reg`, if it is now at `offset(reg)`.
fn stepping(access: &Inst, reg: Reg, offset: i64, amount: i64) -> Option<Inst> {
    let (at, _) = offset_from(access, reg).filter(|found| found.1 == offset)?;
    let op = Op::ALL[access.op::<Op>()? as usize + 2];
    let mut stepping = Inst { opcode: Opcode::Machine(op as u16), ..access.clone() };
    (stepping.operands[at], stepping.operands[at + 1]) = (amount.into(), Operand::update(reg));
    op.row().slots[at].field.holds(amount).then_some(stepping)
}

/// Folds a step into the access just before or after it. Returns whether that worked.
fn fold_nearby(insts: &mut [Inst], index: usize, reg: Reg, amount: i64) -> bool {
    let before = (0..index).rfind(|&other| names(&insts[other], reg)).map(|other| (other, amount));
    let after = (index + 1..insts.len()).find(|&other| names(&insts[other], reg)).map(|other| (other, 0));
    let mut candidates = before.into_iter().chain(after);
    let found = candidates.find_map(|(other, offset)| Some((other, stepping(&insts[other], reg, offset, amount)?)));
    found.map(|(other, access)| insts[other] = access).is_some()
}

/// In a loop of one block that uses `reg` only to reach memory, all before the step, makes the first access step.
fn fold_round_the_loop(insts: &mut [Inst], index: usize, reg: Reg, amount: i64) -> bool {
    let users: Vec<usize> = (0..insts.len()).filter(|&other| other != index && names(&insts[other], reg)).collect();
    let is_plain = users.iter().all(|&user| user < index && offset_from(&insts[user], reg).is_some());
    let found =
        users.first().filter(|_| is_plain).and_then(|&first| Some((first, stepping(&insts[first], reg, 0, amount)?)));
    found.map(|(first, access)| insts[first] = access).is_some()
}

fn add_on_edge(code: &mut Code, from: Block, edge: usize, reg: Reg, amount: i64, has_frame: bool) {
    let middle = code.split_edge(from, edge, vec![inst(Op::AdduI, [amount.into(), reg.into(), reg.into()])]);
    code.blocks[middle].has_frame = has_frame;
}

/// A loop's edge goes through a block for its copies, which allocation has mostly emptied.
fn bypass_empty_latches(code: &mut Code) {
    for block in code.order.clone() {
        for (edge, latch) in code.successors(block).enumerate().collect::<Vec<_>>() {
            if code.blocks[latch].insts.is_empty() && code.successors(latch).eq([block]) {
                code.redirect(block, edge, block);
            }
        }
    }
    let cfg = code.cfg();
    code.order.retain(|&block| cfg.reaches(block));
}

pub(crate) fn fold_into_accesses(code: &mut Code, machine: &dyn Machine) {
    bypass_empty_latches(code);
    let file = machine.registers();
    let live_in = live_on_entry(code, |inst| effects(inst, file));
    let known_blocks = code.blocks.len();
    for block in code.order.clone() {
        let is_busy_loop =
            code.blocks[block].successors.iter().any(|&(to, probability)| to == block && probability > 0.7);
        for index in (0..code.blocks[block].insts.len()).rev() {
            let insts = &mut code.blocks[block].insts;
            let Some((reg, amount)) = as_step(&insts[index]) else { continue };
            if fold_nearby(insts, index, reg, amount) {
                insts.remove(index);
            } else if is_busy_loop && amount != -0x8000 && fold_round_the_loop(insts, index, reg, amount) {
                insts.remove(index);
                for from in code.order.clone() {
                    for (edge, to) in code.successors(from).enumerate().collect::<Vec<_>>() {
                        let is_needed = to.as_u32() as usize >= known_blocks || live_in[to].overlaps(reg);
                        if (from == block) != (to == block) && is_needed {
                            let has_frame = code.blocks[block].has_frame;
                            add_on_edge(code, from, edge, reg, if to == block { -amount } else { amount }, has_frame);
                        }
                    }
                }
            }
        }
    }
}
