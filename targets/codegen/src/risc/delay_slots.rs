//! Fills delay slots: with an earlier instruction of the block if there is one, and else from the likelier successor.
//! Afterwards each delayed transfer is followed, in its own block, by the instruction of its slot.

use cranelift_entity::SecondaryMap;
use icc_elf::{Class, DelaySlot};
use icc_lcode::Block;

use super::{Pipeline, conflict_in_memory, is_movable, own_effects, row};
use crate::code::{Base, Code, CodeBlock, Ending, Inst};
use crate::forward::{effects, live_on_entry};
use crate::register::{Reg, RegisterSet};

const FARTHEST_MOVE: usize = 10;
/// The predecessor count of the rest of a split block, which is never split again.
const SPLIT_OFF: usize = usize::MAX;

struct Filler<'a> {
    code: &'a mut Code,
    machine: &'a dyn Pipeline,
    live_in: SecondaryMap<Block, RegisterSet>,
    predecessor_counts: SecondaryMap<Block, usize>,
    /// For a block whose first instruction has been copied into a slot, the block that holds the others.
    rests: SecondaryMap<Block, Option<Block>>,
}

pub(super) fn fill(code: &mut Code, machine: &dyn Pipeline, optimize: bool) {
    let mut filler = Filler {
        live_in: SecondaryMap::new(),
        predecessor_counts: SecondaryMap::new(),
        rests: SecondaryMap::new(),
        code,
        machine,
    };
    if optimize {
        filler.survey();
    }
    let mut open: Vec<Block> = filler.code.order.clone();
    open.retain(|&block| filler.fill_from_before(block, optimize));
    open.sort_by(|&a, &b| filler.code.blocks[b].weight.total_cmp(&filler.code.blocks[a].weight));
    for block in open {
        let filling = if optimize { filler.take_from_successor(block) } else { None };
        let block = filler.rests[block].unwrap_or(block);
        close(&mut filler.code.blocks[block].insts, filling, machine);
    }
    let rests = filler.rests;
    code.order = code.order.iter().flat_map(|&block| std::iter::once(block).chain(rests[block])).collect();
}

/// Gives the last instruction its slot.
fn close(insts: &mut Vec<Inst>, filling: Option<Inst>, machine: &dyn Pipeline) {
    let branch = insts.last_mut().expect("a slot follows an instruction");
    match (filling, machine.undelayed(branch.opcode)) {
        (Some(filling), _) => insts.push(filling),
        (None, _) if row(machine, branch).is_none_or(|row| row.delay_slot == DelaySlot::None) => {}
        (None, Some(undelayed)) => branch.opcode = undelayed,
        (None, None) => {
            let position = branch.position;
            insts.push(Inst { position, ..machine.nop() });
        }
    }
}

impl Filler<'_> {
    fn survey(&mut self) {
        let (machine, file) = (self.machine, self.machine.registers());
        self.live_in = live_on_entry(self.code, |inst| {
            let ((reads, writes), (own_reads, own_writes)) = (effects(inst, file), own_effects(machine, inst));
            let may_return = inst.target().is_none() && row(machine, inst).is_some_and(|row| row.class == Class::Jump);
            // With register windows, the preserved registers do not go back to the caller.
            (
                reads
                    | own_reads
                    | if may_return && file.save_cost > 0.0 { file.preserved } else { RegisterSet::default() },
                writes | own_writes,
            )
        });
        for &block in &self.code.order {
            self.code.successors(block).for_each(|successor| self.predecessor_counts[successor] += 1);
        }
    }

    /// Returns whether the block ends in a branch that a successor may still serve.
    fn fill_from_before(&mut self, block: Block, optimize: bool) -> bool {
        let old = std::mem::take(&mut self.code.blocks[block].insts);
        let mut insts: Vec<Inst> = Vec::with_capacity(old.len() + 1);
        let (mut settled, mut is_open) = (0, false);
        for inst in old {
            let is_delayed = row(self.machine, &inst).is_some_and(|row| row.delay_slot == DelaySlot::Always);
            let found = match insts[settled..].split_last() {
                Some((last, before)) if is_delayed && self.machine.belongs_in_slot(last) => Some(before.len()),
                _ => (optimize && is_delayed).then(|| self.find_before(&insts[settled..], &inst, block)).flatten(),
            };
            let filling = found.map(|index| insts.remove(settled + index));
            is_open = filling.is_none() && inst.target().is_some();
            insts.push(inst);
            if is_delayed && !is_open {
                close(&mut insts, filling, self.machine);
                settled = insts.len();
            }
        }
        self.code.blocks[block].insts = insts;
        is_open
    }

    /// Whether `candidate` may run in the slot of `branch`, just before each of `followers`.
    fn suits<'i>(
        &self,
        branch: &Inst,
        candidate: &Inst,
        mut followers: impl Iterator<Item = Option<&'i Inst>>,
    ) -> bool {
        let machine = self.machine;
        let is_clear = match machine.shadow(candidate) {
            0 => true,
            1 => {
                branch.target().is_some()
                    && followers.all(|next| next.is_some_and(|next| !machine.is_hazard(candidate, next)))
            }
            _ => false,
        };
        is_clear && is_movable(machine, candidate)
    }

    fn find_before(&self, earlier: &[Inst], branch: &Inst, block: Block) -> Option<usize> {
        let machine = self.machine;
        let (mut reads, mut writes) = own_effects(machine, branch);
        for (index, candidate) in earlier.iter().enumerate().rev().take(FARTHEST_MOVE) {
            if !is_movable(machine, candidate) {
                return None;
            }
            let (own_reads, own_writes) = own_effects(machine, candidate);
            let passed = &earlier[index + 1..];
            // An implicit result that nothing has read by now is never read.
            let unread: RegisterSet =
                row(machine, candidate)?.implicit_writes.iter().copied().map(Reg::physical).collect();
            let is_free = !own_writes.intersects(reads | (writes - unread))
                && !own_reads.intersects(writes)
                && !passed.iter().any(|later| conflict_in_memory(machine, candidate, later));
            // An instruction that keeps a load from its use is as useful where it is.
            let next = passed.first().unwrap_or(branch);
            let is_spacer = earlier[..index]
                .last()
                .is_some_and(|before| machine.shadow(before) > 0 && machine.is_hazard(before, next));
            let first_of = |successor| {
                if successor == block { earlier.first() } else { self.code.blocks[successor].insts.first() }
            };
            if is_free && !is_spacer && self.suits(branch, candidate, self.code.successors(block).map(first_of)) {
                return Some(index);
            }
            (reads, writes) = (reads | own_reads, writes | own_writes);
        }
        None
    }

    fn take_from_successor(&mut self, block: Block) -> Option<Inst> {
        let block = self.rests[block].unwrap_or(block);
        let successors = &self.code.blocks[block].successors;
        let likelier = usize::from(successors.len() == 2 && successors[1].1 > successors[0].1);
        [likelier, 1 - likelier].into_iter().take(successors.len()).find_map(|edge| self.take_along(block, edge))
    }

    /// Whether running `inst` does no harm on a path that goes on to `other`.
    fn is_harmless(&self, inst: &Inst, other: Block) -> bool {
        let Some(row) = row(self.machine, inst) else { return false };
        let cannot_fault = match row.class {
            Class::Compute => row.latency <= 2,
            Class::Load => inst.memory.is_some_and(|memory| matches!(memory.base, Base::Spill(_))),
            _ => false,
        };
        let (_, writes) = own_effects(self.machine, inst);
        let writes_reserved =
            (writes - self.machine.registers().allocatable).units().any(|unit| !row.implicit_writes.contains(&unit));
        cannot_fault && !writes_reserved && !writes.intersects(self.live_in[other])
    }

    fn take_along(&mut self, block: Block, edge: usize) -> Option<Inst> {
        let (machine, data) = (self.machine, &self.code.blocks[block]);
        let (branch, (target, probability)) = (data.insts.last()?, data.successors[edge]);
        let other = data.successors.get(1 - edge).map(|other| other.0);
        let can_move = self.predecessor_counts[target] == 1 && self.rests[target].is_none();
        let can_copy = edge == 0 && self.predecessor_counts[target] != SPLIT_OFF;
        let onward = self.rests[target]
            .map_or(self.code.blocks[target].insts.get(1), |rest| self.code.blocks[rest].insts.first());
        let candidate = self.code.blocks[target].insts.first()?.clone();
        let followers = [onward].into_iter().chain(other.map(|other| self.code.blocks[other].insts.first()));
        if !(can_move || can_copy) || !self.suits(branch, &candidate, followers) || other == Some(target) {
            return None;
        }
        let always_runs = row(machine, branch)?.delay_slot == DelaySlot::Always;
        let opcode = match other {
            None if always_runs => branch.opcode,
            Some(other) if always_runs && self.is_harmless(&candidate, other) => branch.opcode,
            _ => machine.annulled(branch.opcode).filter(|_| edge == 0 && (always_runs || probability > 0.5))?,
        };
        let landing = if can_move {
            self.code.blocks[target].insts.remove(0);
            target
        } else {
            self.rest_of(target)
        };
        self.live_in[landing] = self.live_in[landing] | self.live_in[target] | own_effects(machine, &candidate).1;
        let data = &mut self.code.blocks[if block == target { landing } else { block }];
        data.successors[edge].0 = landing;
        let branch = data.insts.last_mut()?;
        branch.opcode = opcode;
        branch.set_target(data.successors[0].0);
        Some(candidate)
    }

    /// Splits a block after its first instruction.
    fn rest_of(&mut self, block: Block) -> Block {
        if let Some(rest) = self.rests[block] {
            return rest;
        }
        let first = &mut self.code.blocks[block];
        let rest =
            CodeBlock { insts: first.insts.split_off(1), successors: std::mem::take(&mut first.successors), ..*first };
        let rest = self.code.blocks.push(rest);
        let first = &mut self.code.blocks[block];
        first.ending = Ending::Jump;
        first.successors.push((rest, 1.0));
        self.rests[block] = Some(rest);
        self.predecessor_counts[rest] = SPLIT_OFF;
        rest
    }
}
