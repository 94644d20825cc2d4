//! Numbers the points of a function, and finds where each register is live.
//!
//! An instruction has two points: it reads at the even one and writes at the odd one after it. Each block starts with
//! a pair of points of its own, so that even an empty one has a place.

use cranelift_entity::SecondaryMap;
use icc_lcode::Block;
use icc_lcode::graph::Cfg;
use smallvec::SmallVec;

use crate::code::{Code, Inst, Role};
use crate::register::Reg;

pub type Point = u32;

/// The points `start..end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: Point,
    pub end: Point,
}

/// Sorted and disjoint.
pub type Spans = SmallVec<[Span; 2]>;

/// Adds a span that starts no earlier than the last one.
pub fn append(spans: &mut Spans, span: Span) {
    match spans.last_mut() {
        Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
        _ if span.start < span.end => spans.push(span),
        _ => {}
    }
}

/// The span that holds `point`.
pub fn find(spans: &[Span], point: Point) -> Option<usize> {
    Some(spans.partition_point(|span| span.end <= point))
        .filter(|&index| spans.get(index).is_some_and(|span| span.start <= point))
}

pub struct Numbering {
    spans: SecondaryMap<Block, Span>,
    /// The block of each pair of points.
    blocks: Vec<Block>,
}

impl Numbering {
    pub fn new(code: &Code) -> Numbering {
        let mut numbering = Numbering { spans: SecondaryMap::with_capacity(code.blocks.len()), blocks: Vec::new() };
        for &block in &code.order {
            let start = numbering.end();
            numbering.blocks.extend(std::iter::repeat_n(block, code.blocks[block].insts.len() + 1));
            numbering.spans[block] = Span { start, end: numbering.end() };
        }
        numbering
    }

    pub fn end(&self) -> Point {
        2 * self.blocks.len() as Point
    }

    pub fn span(&self, block: Block) -> Span {
        self.spans[block]
    }

    pub fn block_at(&self, point: Point) -> Block {
        self.blocks[point as usize / 2]
    }

    /// The block of the instruction at `point`, and its index there.
    pub fn place(&self, point: Point) -> (Block, usize) {
        let block = self.block_at(point);
        (block, (point - self.spans[block].start) as usize / 2 - 1)
    }

    /// The instructions of a block, each with the point where it reads.
    pub fn insts<'c>(&self, code: &'c Code, block: Block) -> impl Iterator<Item = (Point, &'c Inst)> + use<'c> {
        (self.spans[block].start + 2..).step_by(2).zip(&code.blocks[block].insts)
    }

    /// Cuts a span at the borders of blocks.
    pub fn by_block(&self, span: Span) -> impl Iterator<Item = (Block, Span)> {
        let mut start = span.start;
        std::iter::from_fn(move || {
            let block = (start < span.end).then(|| self.block_at(start))?;
            let end = self.spans[block].end.min(span.end);
            Some((block, Span { start: std::mem::replace(&mut start, end), end }))
        })
    }
}

pub struct Liveness {
    /// For each virtual register.
    pub spans: Vec<Spans>,
    /// Where the code itself uses physical registers.
    pub fixed: Vec<(Reg, Span)>,
}

fn written_span(point: Point, role: Role) -> Span {
    Span { start: if role == Role::EarlyWrite { point } else { point + 1 }, end: point + 2 }
}

impl Liveness {
    pub fn new(code: &Code, cfg: &Cfg, numbering: &Numbering) -> Liveness {
        let mut liveness = Liveness { spans: vec![Spans::new(); code.classes.len()], fixed: Vec::new() };
        let mut exposed = Vec::new();
        for &block in &code.order {
            liveness.scan_block(code, numbering, block, &mut exposed);
        }
        exposed.sort_unstable();
        let mut live_out_for = SecondaryMap::with_default(usize::MAX);
        for reads in exposed.chunk_by(|a, b| a.0 == b.0) {
            let pending = reads.iter().map(|read| read.1).collect();
            liveness.extend_backward(reads[0].0, pending, cfg, numbering, &mut live_out_for);
        }
        liveness
    }

    /// Finds the spans within one block, and the registers that it reads before it writes them.
    fn scan_block(&mut self, code: &Code, numbering: &Numbering, block: Block, exposed: &mut Vec<(usize, Block)>) {
        let start = numbering.span(block).start;
        let mut last_written = SmallVec::<[(Reg, usize); 16]>::new();
        for (point, inst) in numbering.insts(code, block) {
            for (reg, _) in inst.registers().filter(|(_, role)| role.reads()) {
                if !reg.is_virtual() {
                    match last_written.iter().find(|entry| entry.0 == reg) {
                        Some(&(_, index)) => self.fixed[index].1.end = self.fixed[index].1.end.max(point + 1),
                        None => {
                            last_written.push((reg, self.fixed.len()));
                            self.fixed.push((reg, Span { start, end: point + 1 }));
                        }
                    }
                    continue;
                }
                match self.spans[reg.index()].last_mut() {
                    Some(span) if span.start >= start => span.end = point + 1,
                    _ => {
                        self.spans[reg.index()].push(Span { start, end: point + 1 });
                        exposed.push((reg.index(), block));
                    }
                }
            }
            for (reg, role) in inst.registers().filter(|(_, role)| role.writes()) {
                if reg.is_virtual() {
                    append(&mut self.spans[reg.index()], written_span(point, role));
                } else {
                    last_written.retain(|entry| entry.0 != reg);
                    last_written.push((reg, self.fixed.len()));
                    self.fixed.push((reg, written_span(point, role)));
                }
            }
        }
    }

    /// Makes a register live on every path from a write to the start of the `pending` blocks.
    fn extend_backward(
        &mut self,
        index: usize,
        mut pending: Vec<Block>,
        cfg: &Cfg,
        numbering: &Numbering,
        live_out_for: &mut SecondaryMap<Block, usize>,
    ) {
        let local = &mut self.spans[index];
        let mut all = Vec::new();
        while let Some(block) = pending.pop() {
            for predecessor in cfg.predecessors(block) {
                if std::mem::replace(&mut live_out_for[predecessor], index) == index {
                    continue;
                }
                let whole = numbering.span(predecessor);
                let before_end = local.partition_point(|span| span.start < whole.end);
                match local[..before_end].last_mut().filter(|last| last.start >= whole.start) {
                    Some(last) => last.end = whole.end,
                    None => {
                        all.push(whole);
                        pending.push(predecessor);
                    }
                }
            }
        }
        all.extend(local.drain(..));
        all.sort_unstable();
        all.into_iter().for_each(|span| append(local, span));
    }
}
