//! Delays the prologue until a path needs the frame. Once built, the frame stays until the function returns.

use cranelift_entity::EntitySet;
use icc_lcode::Block;

use super::{Frame, slot_of};
use crate::code::{Clobbers, Code, Ending, Inst, Opcode};
use crate::register::{RegisterFile, RegisterSet};

const MOST_PROLOGUES: usize = 3;

/// Marks the blocks that run with a frame, and gives those where it is built, if that saves time.
pub(super) fn run(code: &mut Code, frame: &Frame, file: &RegisterFile) -> Option<Vec<Block>> {
    let saved: RegisterSet = frame.saved.iter().copied().collect();
    let saved = (saved & file.allocatable) | [file.stack_pointer].into_iter().collect();
    let needs_frame = |inst: &Inst| {
        inst.clobbers != Clobbers::Nothing
            || matches!(inst.opcode, Opcode::Asm(_))
            || inst.operands.iter().any(|operand| slot_of(operand).is_some())
            || inst.registers().any(|(reg, _)| saved.overlaps(reg))
    };
    let mut pending: Vec<Block> =
        code.order.iter().copied().filter(|&block| code.blocks[block].insts.iter().any(needs_frame)).collect();
    let is_short_return =
        |code: &Code, block: Block| code.blocks[block].ending == Ending::Return && code.blocks[block].insts.len() <= 6;
    let mut needing = EntitySet::<Block>::new();
    needing.extend(pending.iter().copied());
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut code.blocks[block].has_frame, true) {
            pending.extend(code.successors(block));
        }
    }
    let is_framed = |block: Block| code.blocks[block].has_frame;
    let edges_of = |from: Block| code.successors(from).enumerate().map(move |(index, to)| (to, from, index));
    let mut entries: Vec<_> =
        code.order.iter().filter(|&&from| !is_framed(from)).flat_map(|&from| edges_of(from)).collect();
    entries.retain(|&(to, ..)| is_framed(to));
    entries.sort_unstable();
    // A short block that only returns is copied for the paths that come without a frame.
    let is_copied = |code: &Code, to: Block| is_short_return(code, to) && !needing.contains(to);
    let building: Vec<_> = entries.iter().filter(|entry| !is_copied(code, entry.0)).collect();
    let weight: f32 = building.iter().map(|&&(_, from, index)| code.edge_weight(from, index)).sum();
    let entry = code.order[0];
    if is_framed(entry)
        || building.chunk_by(|a, b| a.0 == b.0).count() > MOST_PROLOGUES
        || weight > 0.9 * code.blocks[entry].weight
    {
        return None;
    }
    let mut starts = Vec::new();
    for edges in entries.chunk_by(|a, b| a.0 == b.0) {
        let (to, from, index) = edges[0];
        let weight = edges.iter().map(|&(_, from, index)| code.edge_weight(from, index)).sum();
        let middle = code.split_edge(from, index, Vec::new());
        edges[1..].iter().for_each(|&(_, from, index)| code.redirect(from, index, middle));
        if is_copied(code, to) {
            code.blocks[middle] = code.blocks[to].clone();
        } else {
            starts.push(middle);
        }
        (code.blocks[middle].weight, code.blocks[middle].has_frame) = (weight, starts.contains(&middle));
    }
    Some(starts)
}
