//! List scheduling within blocks. Instructions keep their order except to hide a latency, and move only so far,
//! since every move before allocation may cost a register.

use smallvec::SmallVec;

use super::{conflict_in_memory, is_movable, row};
use crate::code::{Code, Inst, Opcode};
use crate::register::Reg;
use crate::{Context, Machine};

const LONGEST_REGION: usize = 64;

/// An instruction moves up past fewer than `lookahead` others.
pub(super) fn run(code: &mut Code, context: &Context, lookahead: usize) {
    if !context.options.optimize {
        return;
    }
    let machine = context.machine;
    for block in code.blocks.values_mut() {
        for run in block.insts.split_inclusive_mut(|inst| is_pinned(machine, inst)) {
            for region in run.chunks_mut(LONGEST_REGION).filter(|region| region.len() > 2) {
                let mut nodes = nodes(region, machine);
                if nodes.iter().any(|node| node.latency > 1) {
                    link(region, &mut nodes, machine);
                    let (order, _) =
                        list(&nodes, every(nodes.len()), is_pinned(machine, &region[region.len() - 1]), lookahead);
                    region
                        .swap_with_slice(&mut order.into_iter().map(|index| region[index].clone()).collect::<Vec<_>>());
                }
            }
        }
    }
}

/// Whether nothing may move past the instruction. Before allocation, the copies around a call must stay together.
pub(super) fn is_pinned(machine: &dyn Machine, inst: &Inst) -> bool {
    match inst.opcode {
        Opcode::Machine(_) => !is_movable(machine, inst),
        Opcode::Copy(_) | Opcode::Constant(_) => {
            inst.registers().any(|(reg, _)| !reg.is_virtual() && Some(reg) != machine.zero_register())
        }
        Opcode::Bundle(_) | Opcode::Asm(_) => true,
    }
}

/// How many cycles are left empty in the last few instructions of a block that ends in a branch, and in its slot.
pub(super) fn idle_cycles(insts: &[Inst], machine: &dyn Machine) -> u32 {
    let (branch, body) = insts.split_last().expect("a branch is an instruction");
    let length = body.iter().rev().take(16).take_while(|inst| !is_pinned(machine, inst)).count();
    let region = &insts[body.len() - length..];
    let mut nodes = nodes(region, machine);
    link(region, &mut nodes, machine);
    let needed = nodes.iter().fold(0, |needed, node| needed | node.after);
    let has_slot = row(machine, branch).is_some_and(|row| row.delay_slot == icc_elf::DelaySlot::Always);
    // Most copies vanish in allocation.
    let for_slot =
        (0..length).rfind(|&index| has_slot && needed >> index & 1 == 0 && region[index].as_copy().is_none());
    let (_, stalls) = list(&nodes, every(nodes.len()) & !for_slot.map_or(0, |index| 1 << index), true, LONGEST_REGION);
    stalls + u32::from(has_slot && for_slot.is_none())
}

type Registers = SmallVec<[Reg; 4]>;

struct Node {
    reads: Registers,
    writes: Registers,
    /// Implicit results that are overwritten unread. Their order among themselves does not matter.
    wasted: Registers,
    latency: u32,
    /// The instructions that must come before, and those among them whose results this one waits for.
    after: u64,
    waits_for: u64,
    /// The stalls that could follow from delaying this instruction.
    urgency: u32,
}

fn node(inst: &Inst, machine: &dyn Machine) -> Node {
    let row = row(machine, inst);
    let implicit = |units: &'static [u16]| units.iter().copied().map(Reg::physical);
    let mut reads: Registers = inst.registers().filter(|(_, role)| role.reads()).map(|(reg, _)| reg).collect();
    let mut writes: Registers = inst.registers().filter(|(_, role)| role.writes()).map(|(reg, _)| reg).collect();
    if let Some(row) = row {
        reads.extend(implicit(row.implicit_reads));
        writes.extend(implicit(row.implicit_writes));
    }
    let latency = row.map_or(1, |row| 1 + u32::from(row.latency.saturating_sub(row.cycles)));
    Node { reads, writes, wasted: Registers::new(), latency, after: 0, waits_for: 0, urgency: 0 }
}

/// Most machines' arithmetic sets flags that nothing reads, which must not tie it all in one order.
fn find_wasted_results(region: &[Inst], nodes: &mut [Node], machine: &dyn Machine) {
    let mut overwritten = Registers::new();
    for (inst, node) in region.iter().zip(nodes).rev() {
        let Some(row) = row(machine, inst) else { continue };
        for result in row.implicit_writes.iter().copied().map(Reg::physical) {
            if overwritten.contains(&result) {
                node.writes.retain(|reg| *reg != result);
                node.wasted.push(result);
            } else {
                overwritten.push(result);
                node.latency += u32::from(row.implicit_lag);
            }
        }
        overwritten.retain(|reg| !node.reads.contains(reg));
    }
}

fn share(first: &[Reg], second: &[Reg]) -> bool {
    let same = |a: Reg, b: Reg| a == b || (!a.is_virtual() && !b.is_virtual() && a.overlaps(b));
    first.iter().any(|&a| second.iter().any(|&b| same(a, b)))
}

fn members(set: u64) -> impl Iterator<Item = usize> {
    let remaining = std::iter::successors(Some(set), |set| Some(set & set.wrapping_sub(1)));
    remaining.take_while(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
}

fn every(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

fn nodes(region: &[Inst], machine: &dyn Machine) -> Vec<Node> {
    let mut nodes: Vec<Node> = region.iter().map(|inst| node(inst, machine)).collect();
    find_wasted_results(region, &mut nodes, machine);
    nodes
}

/// Finds which instructions must come before each.
fn link(region: &[Inst], nodes: &mut [Node], machine: &dyn Machine) {
    for later in (0..nodes.len()).rev() {
        for earlier in 0..later {
            let (first, second) = (&nodes[earlier], &nodes[later]);
            let waits = share(&first.writes, &second.reads);
            let follows = waits
                || share(&first.reads, &second.writes)
                || share(&first.writes, &second.writes)
                || share(&first.reads, &second.wasted)
                || share(&first.wasted, &second.writes)
                || conflict_in_memory(machine, &region[earlier], &region[later]);
            if follows {
                nodes[earlier].urgency = first.urgency.max(second.urgency + if waits { first.latency - 1 } else { 0 });
                nodes[later].after |= 1 << earlier;
                nodes[later].waits_for |= u64::from(waits) << earlier;
            }
        }
    }
}

/// The order for the `waiting` instructions, and the cycles that it stalls for.
fn list(nodes: &[Node], mut waiting: u64, ends_pinned: bool, lookahead: usize) -> (Vec<usize>, u32) {
    let (mut results_at, mut cycle) = (vec![0; nodes.len()], 0);
    let mut order = Vec::with_capacity(nodes.len());
    while waiting != 0 {
        let start =
            |index: usize| members(nodes[index].waits_for).map(|source| results_at[source]).fold(cycle, u32::max);
        let before =
            |index: usize| if ends_pinned && index + 1 == nodes.len() { !(1 << index) } else { nodes[index].after };
        let ready = members(waiting).take(lookahead).filter(|&index| before(index) & waiting == 0);
        let next = ready
            .min_by_key(|&index| (start(index), std::cmp::Reverse(nodes[index].urgency)))
            .expect("the first is ready");
        cycle = start(next) + 1;
        results_at[next] = cycle - 1 + nodes[next].latency;
        waiting &= !(1 << next);
        order.push(next);
    }
    let stalls = cycle - order.len() as u32;
    (order, stalls)
}
