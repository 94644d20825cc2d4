//! Merges the two sides of each copy whose live ranges do not overlap, the most frequent copies first.
//! Merging never has to be undone, since a range can be cut again at a cheaper place.

use super::liveness::{Liveness, Numbering, Span, Spans, append};
use crate::code::{Code, Opcode};
use crate::register::Reg;

pub(super) fn coalesce(code: &mut Code, numbering: &Numbering, liveness: &mut Liveness) {
    // After `longjmp`, a variable must not find that another has taken over its stack slot.
    if code.returns_twice {
        return;
    }
    let mut copies = Vec::new();
    for &block in &code.order {
        for (_, inst) in numbering.insts(code, block) {
            if let (Opcode::Copy(_), Some((to, from))) = (inst.opcode, inst.as_copy())
                && to.is_virtual()
                && from.is_virtual()
                && code.classes[to.index()] == code.classes[from.index()]
            {
                // A copy alone on an edge costs a jump as well.
                let jump = if code.blocks[block].insts.len() <= 2 { 1.5 } else { 1.0 };
                copies.push((code.blocks[block].weight * jump, to.index(), from.index()));
            }
        }
    }
    copies.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut parents: Vec<usize> = (0..code.classes.len()).collect();
    for (_, to, from) in copies {
        let (mut kept, mut gone) = (root(&mut parents, to), root(&mut parents, from));
        if liveness.spans[kept].len() < liveness.spans[gone].len() {
            std::mem::swap(&mut kept, &mut gone);
        }
        if kept != gone && !overlap(&liveness.spans[gone], &liveness.spans[kept]) {
            let added = std::mem::take(&mut liveness.spans[gone]);
            merge(&mut liveness.spans[kept], &added);
            parents[gone] = kept;
        }
    }
    for inst in code.blocks.values_mut().flat_map(|block| &mut block.insts) {
        inst.map_registers(|reg| if reg.is_virtual() { Reg::from_index(root(&mut parents, reg.index())) } else { reg });
    }
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

fn overlap(few: &[Span], many: &[Span]) -> bool {
    few.iter().any(|span| {
        many.get(many.partition_point(|other| other.end <= span.start)).is_some_and(|next| next.start < span.end)
    })
}

/// Rewrites only the stretch of `spans` that the new ones fall into or touch.
fn merge(spans: &mut Spans, added: &[Span]) {
    let (Some(first), Some(last)) = (added.first(), added.last()) else { return };
    let (from, to) =
        (spans.partition_point(|span| span.end < first.start), spans.partition_point(|span| span.start <= last.end));
    let mut middle: Vec<Span> = spans.drain(from..to).chain(added.iter().copied()).collect();
    middle.sort();
    let mut joined = Spans::new();
    middle.into_iter().for_each(|span| append(&mut joined, span));
    spans.insert_from_slice(from, &joined);
}
