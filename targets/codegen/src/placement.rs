//! Puts the blocks in their final order, so that the heaviest edges fall through (Pettis and Hansen), and adds the
//! jumps that the order needs. Afterwards every branch names its real target.

use cranelift_entity::{SecondaryMap, packed_option::PackedOption};
use icc_lcode::Block;
use icc_lcode::graph::Cfg;

use crate::code::{Code, Ending, Opcode};
use crate::{Context, Machine};

/// A block that runs less often than this for each call goes to the end of the function.
const COLD: f32 = 2e-3;
const LEAST_COLD_PART: usize = 32;

pub(crate) fn place_blocks(code: &mut Code, context: &Context) {
    skip_empty_blocks(code);
    if context.options.optimize {
        code.order = chain_blocks(code, &code.cfg());
        if !code.is_cold && duplicate_tails(code) {
            code.order = chain_blocks(code, &code.cfg());
        }
    } else {
        let cfg = code.cfg();
        code.order.retain(|&block| cfg.reaches(block));
    }
    code.cold_part = cold_part(code, context);
    add_jumps(code, context.machine);
}

fn skip_empty_blocks(code: &mut Code) {
    let is_empty =
        |code: &Code, block: Block| code.blocks[block].ending == Ending::Jump && code.blocks[block].insts.is_empty();
    for block in code.order.clone() {
        for index in 0..code.blocks[block].successors.len() {
            let mut target = code.blocks[block].successors[index].0;
            // The bound ends an empty endless loop.
            for _ in 0..8 {
                target = if is_empty(code, target) { code.blocks[target].successors[0].0 } else { target };
            }
            if target != code.blocks[block].successors[index].0 {
                code.redirect(block, index, target);
            }
        }
    }
}

/// Replaces a frequent jump to a short block by a copy of that block. An interpreter so gets a dispatch of its own at
/// the end of each handler, which also predicts better.
fn duplicate_tails(code: &mut Code) -> bool {
    let mut budget = 8 + code.order.iter().map(|&block| code.blocks[block].insts.len()).sum::<usize>() / 12;
    let followers = code.order.iter().skip(1).map(Some).chain([None]);
    let jumps = code.order.iter().zip(followers).filter(|&(&block, next)| {
        code.blocks[block].ending == Ending::Jump && Some(&code.blocks[block].successors[0].0) != next
    });
    let mut jumps: Vec<Block> = jumps.map(|(&block, _)| block).collect();
    jumps.sort_by(|&a, &b| code.blocks[b].weight.total_cmp(&code.blocks[a].weight));
    let mut changed = false;
    for block in jumps {
        let (target, weight) = (code.blocks[block].successors[0].0, code.blocks[block].weight);
        let tail = &code.blocks[target];
        let limit = match tail.ending {
            Ending::Table(_) if weight > 1e-3 * tail.weight && tail.successors.len() <= 512 => 12,
            Ending::Return if weight >= 0.1 => 4,
            Ending::Branch if weight >= 0.3 => 4,
            _ => 0,
        };
        let size = tail.insts.len();
        let is_plain = tail.insts.iter().all(|inst| matches!(inst.opcode, Opcode::Machine(_)));
        if (1..=limit.min(budget)).contains(&size) && is_plain && target != block {
            let tail = tail.clone();
            code.blocks[target].weight = (tail.weight - weight).max(0.01 * tail.weight);
            let block = &mut code.blocks[block];
            block.insts.extend(tail.insts);
            (block.ending, block.successors) = (tail.ending, tail.successors);
            (budget, changed) = (budget - size, true);
        }
    }
    changed
}

fn is_unreached(code: &Code, block: Block) -> bool {
    code.blocks[block].weight < code.unreached_weight.min(COLD) && !code.is_cold
}

/// Where the blocks start that training never reached, if they are worth a section of their own.
fn cold_part(code: &Code, context: &Context) -> Option<Block> {
    // Debugging information describes a function as one range, and an `asm` may jump to a label in another.
    let symbol = context.symbol(code.symbol);
    let may_split = context.machine.can_split_functions()
        && symbol.debug.is_none()
        && symbol.section.is_none()
        && code.asms.is_empty();
    let cold = code.order.iter().rev().take_while(|&&block| may_split && is_unreached(code, block));
    cold.clone()
        .last()
        .copied()
        .filter(|_| cold.map(|&block| code.blocks[block].insts.len()).sum::<usize>() >= LEAST_COLD_PART)
}

fn chain_blocks(code: &Code, cfg: &Cfg) -> Vec<Block> {
    let coldness = |block: Block| {
        let weight = code.blocks[block].weight;
        (weight < COLD, is_unreached(code, block))
    };
    let mut edges = Vec::new();
    for &from in cfg.order.iter().filter(|&&from| matches!(code.blocks[from].ending, Ending::Jump | Ending::Branch)) {
        for (index, to) in code.successors(from).enumerate().filter(|&(_, to)| coldness(from) == coldness(to)) {
            // Falling through removes a jump altogether, but only makes a branch cheaper. Among equals a back edge
            // stays a branch, so that loops keep the form that the optimizer gave them.
            let worth = match code.blocks[from].ending {
                Ending::Jump => 1.25,
                _ if cfg.rank(to) <= cfg.rank(from) => 0.8,
                _ => 1.0,
            };
            edges.push((code.edge_weight(from, index) * worth, from, to));
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut next: SecondaryMap<Block, PackedOption<Block>> = SecondaryMap::new();
    let mut has_previous: SecondaryMap<Block, bool> = SecondaryMap::new();
    // For the first and last block of a chain, the one at its other end.
    let mut other_end: SecondaryMap<Block, Block> = SecondaryMap::new();
    cfg.order.iter().for_each(|&block| other_end[block] = block);
    for (_, from, to) in edges {
        if next[from].is_none() && !has_previous[to] && other_end[from] != to && to != cfg.order[0] {
            let (first, last) = (other_end[from], other_end[to]);
            (next[from], has_previous[to]) = (to.into(), true);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    let chain = |first: Block| std::iter::successors(Some(first), |&block| next[block].expand());
    let mut firsts: Vec<Block> = cfg.order.iter().copied().filter(|&block| !has_previous[block]).collect();
    firsts[1..].sort_by_cached_key(|&first| (coldness(first), chain(first).map(|block| cfg.rank(block)).min()));
    firsts.into_iter().flat_map(chain).collect()
}

fn add_jumps(code: &mut Code, machine: &dyn Machine) {
    let old_order = std::mem::take(&mut code.order);
    let mut starts = SecondaryMap::<Block, usize>::new();
    old_order.iter().fold(0, |start, &block| {
        starts[block] = start;
        start + code.blocks[block].insts.len() + 2
    });
    let mut detours = Vec::new();
    for (index, &block) in old_order.iter().enumerate() {
        code.order.push(block);
        let (next, data) =
            (old_order.get(index + 1).copied().filter(|&next| Some(next) != code.cold_part), &mut code.blocks[block]);
        if data.ending != Ending::Branch {
            continue;
        }
        let [taken, other] = [0, 1].map(|index| data.successors[index]);
        let end = starts[block] + data.insts.len();
        let is_far = |to: Block| starts[to].abs_diff(end) > machine.branch_reach();
        let should_invert = Some(other.0) != next && (Some(taken.0) == next || other.1 > taken.1);
        if should_invert != is_far(if should_invert { other.0 } else { taken.0 }) {
            machine.invert(data.insts.last_mut().expect("a branch is an instruction"));
            data.successors.swap(0, 1);
        }
        // A branch that cannot reach goes to a jump that can.
        let [taken, other] = [0, 1].map(|index| data.successors[index].0);
        for (edge, is_needed) in [(1, Some(other) != next || is_far(taken)), (0, is_far(taken))] {
            if is_needed {
                let target = code.blocks[block].successors[edge].0;
                detours.push((code.split_edge(block, edge, Vec::new()), target));
            }
        }
    }
    detours.into_iter().for_each(|(detour, target)| code.blocks[detour].has_frame = code.blocks[target].has_frame);
    for index in 0..code.order.len() {
        let (next, data) = (
            code.order.get(index + 1).copied().filter(|&next| Some(next) != code.cold_part),
            &mut code.blocks[code.order[index]],
        );
        match data.ending {
            Ending::Jump if Some(data.successors[0].0) != next => {
                let position = data.insts.last().map(|last| last.position).unwrap_or_default();
                data.insts.push(crate::code::Inst { position, ..machine.jump() });
            }
            Ending::Branch => {}
            _ => continue,
        }
        data.insts.last_mut().expect("the block ends in a branch").set_target(data.successors[0].0);
    }
}
