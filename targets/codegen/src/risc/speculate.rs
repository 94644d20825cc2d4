//! Scheduling across the side exits of a superblock. Where a block would wait for a load or leave its delay slot empty,
//! it takes over instructions from the blocks that usually follow it. Guessed weights are too poor a guide for this.
//!
//! The code is not allocated yet, so it is still close to SSA form. An instruction may move up the dominator tree if
//! it cannot fault and is the only one that writes its register, for then no other path can read that register.

use icc_elf::Class;
use icc_lcode::Block;
use icc_lcode::graph::{Cfg, Dominators};

use super::row;
use super::schedule::{idle_cycles, is_pinned};
use crate::Machine;
use crate::code::{Clobbers, Code, Ending, Inst, Opcode, Operand, Role};
use crate::register::Reg;

/// How far away an instruction may come from: in blocks, and from how deep within one.
const MOST_BLOCKS: usize = 48;
const MOST_PASSED: usize = 12;
/// The least share of a block's runs that must go on to need the instruction.
const LEAST_SHARE: f32 = 0.3;

/// Where a virtual register gets its value.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Nowhere,
    /// From one instruction in this block.
    Within(Block),
    /// From copies on the edges into this block.
    Before(Block),
    Scattered,
}

struct Speculator<'a> {
    code: &'a mut Code,
    machine: &'a dyn Machine,
    cfg: &'a Cfg,
    dominators: Dominators,
    origins: Vec<Origin>,
    /// Whether each virtual register is copied to another.
    is_copied: Vec<bool>,
}

pub(super) fn run(code: &mut Code, machine: &dyn Machine) {
    let cfg = code.cfg();
    let mut is_copied = vec![false; code.classes.len()];
    code.blocks
        .values()
        .flat_map(|block| &block.insts)
        .filter_map(Inst::as_copy)
        .filter(|(to, from)| to.is_virtual() && from.is_virtual())
        .for_each(|(_, from)| is_copied[from.index()] = true);
    let mut speculator =
        Speculator { is_copied, origins: origins(code), dominators: Dominators::new(&cfg), cfg: &cfg, code, machine };
    cfg.order.iter().for_each(|&block| speculator.fill(block));
}

fn origins(code: &Code) -> Vec<Origin> {
    let mut origins = vec![Origin::Nowhere; code.classes.len()];
    for (block, data) in code.blocks.iter() {
        for inst in &data.insts {
            let is_on_edge =
                data.ending == Ending::Jump && matches!(inst.opcode, Opcode::Copy(_) | Opcode::Constant(_));
            let here = if is_on_edge { Origin::Before(data.successors[0].0) } else { Origin::Within(block) };
            for (reg, _) in inst.registers().filter(|(reg, role)| reg.is_virtual() && role.writes()) {
                let known = &mut origins[reg.index()];
                *known = match *known {
                    Origin::Nowhere => here,
                    _ if *known == here && is_on_edge => here,
                    _ => Origin::Scattered,
                };
            }
        }
    }
    origins
}

impl Speculator<'_> {
    fn fill(&mut self, block: Block) {
        let data = &self.code.blocks[block];
        if !matches!(data.ending, Ending::Branch | Ending::Table(_)) || data.weight < 0.01 {
            return;
        }
        let (idle, donors) = (idle_cycles(&data.insts, self.machine), self.donors(block));
        for _ in 0..idle.min(3) {
            let Some((donor, index)) = donors.iter().find_map(|&donor| Some((donor, self.find_filler(donor, block)?)))
            else {
                return;
            };
            let filler = self.code.blocks[donor].insts.remove(index);
            filler
                .registers()
                .filter(|(_, role)| role.writes())
                .for_each(|(reg, _)| self.origins[reg.index()] = Origin::Within(block));
            let insts = &mut self.code.blocks[block].insts;
            insts.insert(insts.len() - 1, filler);
        }
    }

    /// The blocks that often follow `block` with hardly a call between, the likeliest first.
    fn donors(&self, block: Block) -> Vec<Block> {
        let (weight, mut calls) = (|block: Block| self.code.blocks[block].weight, 0.0);
        let later = self.cfg.order[self.cfg.rank(block) as usize + 1..].iter().copied().take(MOST_BLOCKS);
        let mut donors = Vec::new();
        for donor in later.filter(|&later| self.dominators.dominates(block, later)) {
            let is_next = matches!(self.cfg.incoming[donor], [edge] if edge.from == block);
            if (LEAST_SHARE..1.05).contains(&(weight(donor) / weight(block)))
                && (is_next || calls < 0.1 * weight(donor))
            {
                donors.push(donor);
            }
            if self.code.blocks[donor].insts.iter().any(|inst| inst.clobbers != Clobbers::Nothing) {
                calls += weight(donor);
            }
        }
        donors.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
        donors
    }

    fn find_filler(&self, donor: Block, block: Block) -> Option<usize> {
        let insts = &self.code.blocks[donor].insts;
        let can_move = |(index, inst): (usize, &Inst)| {
            let is_rewritten = |reg| {
                insts[..index].iter().flat_map(Inst::registers).any(|(other, role)| other == reg && role.writes())
            };
            self.is_harmless(inst)
                && !self.is_lone_step(inst, donor)
                && inst.registers().all(|(reg, role)| {
                    match (role, reg.is_virtual().then(|| self.origins[reg.index()])) {
                        (Role::Read, None) => Some(reg) == self.machine.zero_register(),
                        (Role::Read, Some(Origin::Within(home) | Origin::Before(home))) => {
                            self.dominators.dominates(home, block) && !is_rewritten(reg)
                        }
                        (Role::Write, Some(origin)) => origin == Origin::Within(donor),
                        _ => false,
                    }
                })
        };
        insts.iter().take(MOST_PASSED).take_while(|inst| !is_pinned(self.machine, inst)).enumerate().position(can_move)
    }

    /// Whether the result goes on to take the place of an operand, and no other work waits for it. Done early, it would
    /// only need another register and a copy. A test for zero is no work, since the step itself may set the flags.
    fn is_lone_step(&self, inst: &Inst, donor: Block) -> bool {
        let Some((result, _)) = inst.registers().find(|(_, role)| role.writes()) else { return false };
        let is_parameter = |reg: Reg| reg.is_virtual() && matches!(self.origins[reg.index()], Origin::Before(_));
        let is_zero = |operand: &Operand| {
            *operand == Operand::Immediate(0)
                || self.machine.zero_register().is_some_and(|zero| *operand == zero.into())
        };
        let waits = |later: &Inst| {
            later.as_copy().is_none() && later.operands.contains(&result.into()) && !later.operands.iter().any(is_zero)
        };
        result.is_virtual()
            && self.is_copied[result.index()]
            && inst.registers().any(|(reg, _)| is_parameter(reg))
            && !self.code.blocks[donor].insts.iter().any(waits)
    }

    /// Whether the instruction takes one cycle, cannot fault, and changes only its own result.
    fn is_harmless(&self, inst: &Inst) -> bool {
        if let Opcode::Constant(recipe) = inst.opcode {
            return matches!(&self.code.recipes[recipe][..], [only] if self.is_harmless(only));
        }
        row(self.machine, inst).is_some_and(|row| {
            row.class == Class::Compute
                && (row.latency, row.cycles) == (1, 1)
                && row.implicit_reads.is_empty()
                && row.implicit_writes.is_empty()
        })
    }
}
