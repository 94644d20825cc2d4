//! Writes an allocation into the code: physical registers for virtual ones, and moves between pieces.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use icc_lcode::Block;
use icc_lcode::graph::Cfg;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::assign::{Allocation, Variable};
use super::liveness::{Numbering, Point, Span};
use super::moves::{Location, Move, sequence};
use super::piece::{Piece, Stage};
use crate::code::{Code, Ending, Inst, Opcode};
use crate::register::{Reg, RegisterFile};

/// For each instruction of each block, its index before allocation, or `None` if the allocator added it.
pub type Origins = SecondaryMap<Block, Vec<Option<u32>>>;

/// Where a move goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Site {
    /// Before the instruction that reads at this point.
    Before(Point),
    Edge(Block, usize),
}

#[derive(Default)]
struct Edits {
    /// These happen at once.
    moves: BTreeMap<Site, Vec<Move>>,
    /// Loads into temporaries, after those moves, and stores after the instruction.
    loads: FxHashMap<Point, SmallVec<[Move; 2]>>,
    stores: FxHashMap<Point, SmallVec<[Move; 2]>>,
    /// The registers of variables with several pieces, at each instruction that names them.
    registers: FxHashMap<(Point, Reg), Reg>,
}

pub(super) fn rewrite(
    code: &mut Code,
    cfg: &Cfg,
    numbering: &Numbering,
    allocation: &Allocation,
    file: &RegisterFile,
) -> Origins {
    let mut edits = Edits::default();
    let mut only_register = vec![None; allocation.variables.len()];
    for (index, variable) in allocation.variables.iter().enumerate() {
        match variable.pieces[..] {
            [] => {}
            [only] => only_register[index] = allocation.pieces[only].assigned,
            _ => Divided::new(variable, allocation, code, numbering).connect(cfg, &mut edits),
        }
    }
    let mut origins = Origins::new();
    for block in code.order.clone() {
        let old = std::mem::take(&mut code.blocks[block].insts);
        let mut new: Vec<(Inst, Option<u32>)> = Vec::with_capacity(old.len());
        for (mut inst, index) in old.into_iter().zip(0..) {
            let (point, position) = (numbering.span(block).start + 2 + 2 * index, inst.position);
            let added = |inst: Inst| (Inst { position, ..inst }, None);
            if let Some(moves) = edits.moves.remove(&Site::Before(point)) {
                new.extend(sequence(moves, code, file).into_iter().map(added));
            }
            new.extend(edits.loads.remove(&point).into_iter().flatten().map(Move::inst).map(added));
            // What stays virtual here does nothing: a coalesced copy, or a constant that is made elsewhere.
            let physical =
                |reg: Reg| only_register[reg.index()].or_else(|| edits.registers.get(&(point, reg)).copied());
            inst.map_registers(|reg| if reg.is_virtual() { physical(reg).unwrap_or(reg) } else { reg });
            new.push((inst, Some(index)));
            new.extend(edits.stores.remove(&point).into_iter().flatten().map(Move::inst).map(added));
        }
        (code.blocks[block].insts, origins[block]) = new.into_iter().unzip();
    }
    for (site, moves) in edits.moves {
        let Site::Edge(from, index) = site else { unreachable!("no instruction lies at {site:?}") };
        let (insts, to) = (sequence(moves, code, file), code.blocks[from].successors[index].0);
        let added = std::iter::repeat_n(None, insts.len());
        if code.blocks[from].ending == Ending::Jump {
            origins[from].extend(added);
            code.blocks[from].insts.extend(insts);
        } else if cfg.incoming[to].len() == 1 {
            origins[to].splice(..0, added);
            code.blocks[to].insts.splice(..0, insts);
        } else {
            origins[code.split_edge(from, index, insts)] = added.collect();
        }
    }
    origins
}

pub(super) fn remove_idle(code: &mut Code) {
    for block in code.blocks.values_mut() {
        block.insts.retain(|inst| match inst.opcode {
            Opcode::Copy(_) => inst.as_copy().is_none_or(|(to, from)| to != from),
            Opcode::Constant(_) => inst.registers().all(|(reg, _)| !reg.is_virtual()),
            _ => true,
        });
    }
}

/// A variable with several pieces.
struct Divided<'a> {
    code: &'a Code,
    numbering: &'a Numbering,
    pieces: Vec<&'a Piece>,
    /// In order, with the register if there is one.
    spans: Vec<(Span, Option<Reg>)>,
    /// Where it is when it has no register.
    home: Option<Location>,
}

impl<'a> Divided<'a> {
    fn new(variable: &Variable, allocation: &'a Allocation, code: &'a Code, numbering: &'a Numbering) -> Divided<'a> {
        let pieces: Vec<_> = variable.pieces.iter().map(|&id| &allocation.pieces[id]).collect();
        let lasting = pieces.iter().filter(|piece| piece.stage != Stage::Temporary);
        let mut spans: Vec<_> =
            lasting.flat_map(|piece| piece.spans.iter().map(|&span| (span, piece.assigned))).collect();
        spans.sort_unstable();
        let home = variable.recipe.map(Location::Constant).or(variable.slot.map(Location::Stack));
        Divided { code, numbering, pieces, spans, home }
    }

    fn index_at(&self, point: Point) -> Option<usize> {
        let index = self.spans.partition_point(|(span, _)| span.end <= point);
        self.spans.get(index).is_some_and(|(span, _)| span.start <= point).then_some(index)
    }

    fn step(&self, to: Option<Reg>, from: Option<Reg>) -> Move {
        let location =
            |reg: Option<Reg>| reg.map(Location::Register).or(self.home).expect("a spilled piece has a home");
        Move { class: self.code.classes[self.pieces[0].reg.index()], to: location(to), from: location(from) }
    }

    fn connect(&self, cfg: &Cfg, edits: &mut Edits) {
        let mut writes = Vec::new();
        for piece in &self.pieces {
            let Some(assigned) = piece.assigned else { continue };
            for touch in &piece.touches {
                edits.registers.insert((touch.point, piece.reg), assigned);
                if piece.stage != Stage::Temporary {
                    writes.extend(touch.writes.then_some((touch.point, assigned)));
                    continue;
                }
                if touch.reads {
                    edits.loads.entry(touch.point).or_default().push(self.step(Some(assigned), None));
                }
                if touch.writes {
                    edits.stores.entry(touch.point).or_default().push(self.step(None, Some(assigned)));
                }
            }
        }
        for (site, to, from) in self.changes(cfg).into_iter().filter(|(_, to, _)| to.is_some()) {
            edits.moves.entry(site).or_default().push(self.step(to, from));
        }
        if let Some(Location::Stack(_)) = self.home {
            self.store(&writes, edits);
        }
    }

    /// Every place where the variable changes its location: the site, the new register and the old one.
    fn changes(&self, cfg: &Cfg) -> Vec<(Site, Option<Reg>, Option<Reg>)> {
        let mut changes = Vec::new();
        for (index, &(span, reg)) in self.spans.iter().enumerate() {
            for (block, stretch) in self.numbering.by_block(span) {
                if stretch.start == self.numbering.span(block).start {
                    for edge in &cfg.incoming[block] {
                        let before =
                            self.index_at(self.numbering.span(edge.from).end - 1).map(|index| self.spans[index].1);
                        changes.extend(before.map(|before| (Site::Edge(edge.from, edge.index), reg, before)));
                    }
                } else if let Some(&(previous, before)) = self.spans[..index].last() {
                    changes.extend((previous.end == stretch.start && stretch.start % 2 == 0).then_some((
                        Site::Before(stretch.start),
                        reg,
                        before,
                    )));
                }
            }
        }
        changes.retain(|(_, to, from)| to != from);
        changes
    }

    /// Stores either after each write, or wherever a value that has not been stored yet leaves its register.
    fn store(&self, writes: &[(Point, Reg)], edits: &mut Edits) {
        let exits = self.unstored_exits(writes);
        let weight_at = |point| self.code.blocks[self.numbering.block_at(point)].weight;
        let exit_weight = |(site, _): &(Site, Reg)| match *site {
            Site::Before(point) => weight_at(point),
            Site::Edge(from, index) => self.code.edge_weight(from, index),
        };
        let at_writes: f32 = writes.iter().map(|write| weight_at(write.0)).sum();
        if exits.iter().map(exit_weight).sum::<f32>() < 0.8 * at_writes {
            exits
                .into_iter()
                .for_each(|(site, reg)| edits.moves.entry(site).or_default().push(self.step(None, Some(reg))));
        } else {
            writes
                .iter()
                .for_each(|&(point, reg)| edits.stores.entry(point).or_default().push(self.step(None, Some(reg))));
        }
    }

    /// Follows each written value through the registers, to where it first goes to the stack.
    fn unstored_exits(&self, writes: &[(Point, Reg)]) -> Vec<(Site, Reg)> {
        let mut pending: Vec<Point> = writes.iter().map(|write| write.0 + 1).collect();
        let (mut seen, mut exits) = (FxHashSet::default(), Vec::new());
        while let Some(point) = pending.pop() {
            let Some((span, Some(reg))) = self.index_at(point).map(|index| self.spans[index]) else { continue };
            let block = self.numbering.block_at(point);
            let end = span.end.min(self.numbering.span(block).end);
            if !seen.insert(end) {
                continue;
            }
            let mut go_on = |site, next: Point| match self.index_at(next).map(|index| self.spans[index].1) {
                Some(Some(_)) => pending.push(next),
                Some(None) => exits.push((site, reg)),
                None => {}
            };
            if end < self.numbering.span(block).end {
                go_on(Site::Before(end), end);
                continue;
            }
            for (index, successor) in self.code.successors(block).enumerate() {
                go_on(Site::Edge(block, index), self.numbering.span(successor).start);
            }
        }
        exits
    }
}
