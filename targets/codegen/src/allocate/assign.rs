//! The allocator's main loop: takes pieces in order, and gives each a free register, one that it wins by eviction,
//! or a place on the stack.

use std::collections::BinaryHeap;

use cranelift_entity::PrimaryMap;
use icc_lcode::graph::{Cfg, Loops};
use icc_lcode::{Slot, SlotData};
use smallvec::{SmallVec, smallvec};

use super::liveness::{Liveness, Numbering, Point, Span, Spans, find};
use super::occupancy::Occupancy;
use super::piece::{Piece, PieceId, Stage, Touch};
use crate::code::{Clobbers, Code, Opcode, Operand, Recipe, Role};
use crate::register::{Reg, RegisterFile, RegisterSet};
use crate::{Context, Error, Result};

/// What is known of one virtual register.
#[derive(Clone, Default)]
pub struct Variable {
    /// Its current pieces. Temporaries lie on top of pieces without a register.
    pub pieces: SmallVec<[PieceId; 2]>,
    /// Set if all that ever writes it is this constant, which then takes the place of a stack slot.
    pub recipe: Option<Recipe>,
    pub slot: Option<Slot>,
    /// The weight of the instructions that write it.
    pub write_weight: f32,
}

pub struct Allocation {
    pub variables: Vec<Variable>,
    pub pieces: PrimaryMap<PieceId, Piece>,
}

pub struct Allocator<'a> {
    pub code: &'a mut Code,
    pub cfg: &'a Cfg,
    pub numbering: &'a Numbering,
    pub file: &'a RegisterFile,
    pub variables: Vec<Variable>,
    pub pieces: PrimaryMap<PieceId, Piece>,
    pub occupancy: Occupancy,
    pub loops: Option<Loops>,
    /// How many more stretches the search for cuts may look at. This keeps huge functions near linear.
    pub effort: isize,
    context: &'a Context<'a>,
    queue: BinaryHeap<(u64, PieceId)>,
    /// The preserved registers that nothing uses yet.
    unsaved: RegisterSet,
}

pub(super) fn assign(
    code: &mut Code,
    cfg: &Cfg,
    numbering: &Numbering,
    liveness: Liveness,
    context: &Context,
) -> Result<Allocation> {
    let file = context.machine.registers_for(code);
    let mut allocator = Allocator {
        variables: vec![Variable::default(); code.classes.len()],
        code,
        cfg,
        numbering,
        file,
        pieces: PrimaryMap::new(),
        occupancy: Occupancy::new(numbering.end(), file.allocatable),
        loops: None,
        effort: if context.options.optimize { 4_000_000 + 100 * numbering.end() as isize } else { 0 },
        context,
        queue: BinaryHeap::new(),
        unsaved: file.preserved,
    };
    allocator.reserve_fixed(&liveness.fixed);
    allocator.make_pieces(liveness.spans);
    while let Some((_, id)) = allocator.queue.pop() {
        allocator.place(id)?;
    }
    Ok(Allocation { variables: allocator.variables, pieces: allocator.pieces })
}

impl<'a> Allocator<'a> {
    fn reserve_fixed(&mut self, fixed: &[(Reg, Span)]) {
        for &(reg, span) in fixed.iter().filter(|(reg, _)| self.file.allocatable.overlaps(*reg)) {
            self.occupancy.take(reg, span, None);
        }
        if self.code.uses_frame_pointer {
            self.occupancy.take(self.file.frame_pointer, Span { start: 0, end: self.numbering.end() }, None);
        }
        for &block in &self.code.order {
            for (point, inst) in
                self.numbering.insts(self.code, block).filter(|(_, inst)| inst.clobbers != Clobbers::Nothing)
            {
                for unit in inst.clobbers.registers(self.file).units() {
                    self.occupancy.take(Reg::physical(unit), Span { start: point + 1, end: point + 2 }, None);
                }
            }
        }
    }

    fn make_pieces(&mut self, spans: Vec<Spans>) {
        let mut touches = vec![SmallVec::<[Touch; 3]>::new(); spans.len()];
        for &block in &self.code.order {
            let weight = self.code.blocks[block].weight;
            for (point, inst) in self.numbering.insts(self.code, block) {
                let copy = inst.as_copy();
                for (reg, role) in inst.registers().filter(|(reg, _)| reg.is_virtual() && copy != Some((*reg, *reg))) {
                    let touches = &mut touches[reg.index()];
                    if touches.last().is_none_or(|touch| touch.point != point) {
                        let partner = copy.map(|(to, from)| if to == reg { from } else { to });
                        touches.push(Touch {
                            point,
                            reads: false,
                            writes: false,
                            writes_early: false,
                            gain: 0.0,
                            partner,
                        });
                    }
                    let touch = touches.last_mut().expect("one was just added");
                    touch.reads |= role.reads();
                    touch.writes |= role.writes();
                    touch.writes_early |= role == Role::EarlyWrite;
                    touch.gain = weight * f32::from(u8::from(touch.reads) + u8::from(touch.writes));
                    if role.writes() {
                        let variable = &mut self.variables[reg.index()];
                        let recipe = if let Opcode::Constant(recipe) = inst.opcode { Some(recipe) } else { None };
                        variable.recipe = recipe.filter(|_| variable.write_weight == 0.0);
                        variable.write_weight += weight;
                    }
                }
            }
        }
        for (index, (spans, mut touches)) in
            spans.into_iter().zip(touches).enumerate().filter(|(_, (spans, _))| !spans.is_empty())
        {
            if let Some(recipe) = self.variables[index].recipe {
                let cost = 0.6 * self.code.recipes[recipe].len() as f32;
                touches.iter_mut().for_each(|touch| touch.gain *= if touch.writes { 0.0 } else { cost });
            }
            self.add(Piece::new(Reg::from_index(index), spans, touches, Stage::Cut(0)));
        }
    }

    /// Records a piece without queueing it.
    pub fn record(&mut self, piece: Piece) -> PieceId {
        let index = piece.reg.index();
        let id = self.pieces.push(piece);
        self.variables[index].pieces.push(id);
        id
    }

    /// Records a piece and finds it a place later. One that nothing touches rests on the stack.
    pub fn add(&mut self, piece: Piece) {
        if piece.spans.is_empty() {
            return;
        }
        let id = self.record(piece);
        if self.pieces[id].touches.is_empty() { self.spill(id) } else { self.enqueue(id) }
    }

    /// Takes a piece out, to be replaced by its parts.
    pub fn retire(&mut self, id: PieceId) -> Piece {
        let piece = &mut self.pieces[id];
        self.variables[piece.reg.index()].pieces.retain(|other| *other != id);
        Piece { spans: std::mem::take(&mut piece.spans), touches: std::mem::take(&mut piece.touches), ..*piece }
    }

    pub fn is_local(&self, piece: &Piece) -> bool {
        self.numbering.block_at(piece.spans[0].start)
            == self.numbering.block_at(piece.spans[piece.spans.len() - 1].end - 1)
    }

    /// Long pieces go first, while there is room; short ones fill the gaps from the top down, which packs them best.
    fn enqueue(&mut self, id: PieceId) {
        let piece = &self.pieces[id];
        let wants_fixed = piece.touches.iter().any(|touch| touch.partner.is_some_and(|partner| !partner.is_virtual()));
        let (rank, order): (u64, u32) = match piece.stage {
            Stage::Temporary => (5, 0),
            _ if piece.is_deferred => (0, piece.density.to_bits()),
            _ if self.is_local(piece) => (if wants_fixed { 3 } else { 1 }, u32::MAX - piece.spans[0].start),
            _ => (if wants_fixed { 4 } else { 2 }, piece.length()),
        };
        self.queue.push((rank << 32 | u64::from(order), id));
    }

    pub fn candidates(&self, piece: &Piece) -> &'a [Reg] {
        &self.file.class(self.code.classes[piece.reg.index()]).order
    }

    /// What it costs to use `reg` at all.
    pub fn opening_cost(&self, reg: Reg) -> f32 {
        if self.unsaved.overlaps(reg) { self.file.save_cost * self.code.blocks[self.code.order[0]].weight } else { 0.0 }
    }

    fn place(&mut self, id: PieceId) -> Result<()> {
        let piece = &self.pieces[id];
        let free = self.free_register(piece);
        let opening_cost = free.map_or(0.0, |reg| self.opening_cost(reg));
        match free {
            Some(reg) if opening_cost == 0.0 || piece.stage == Stage::Temporary || self.effort <= 0 => {
                self.give(id, reg)
            }
            Some(reg) => {
                // Saving one more register may cost more than going round the calls that the piece crosses.
                let gain = piece.gain() - opening_cost;
                if !self.cut_for_best_register(id, gain.max(0.0)) {
                    if gain > -0.3 * opening_cost { self.give(id, reg) } else { self.spill(id) }
                }
            }
            None => match self.cheapest_eviction(piece) {
                Some((reg, victims)) => {
                    // Going round a few rare calls costs next to nothing, and leaves the preserved registers to those who need them.
                    let bearable = (0.5 * piece.gain())
                        .min(0.3 * victims.iter().map(|&victim| self.pieces[victim].gain()).sum::<f32>());
                    if !(self.file.preserved.overlaps(reg) && self.cut_for_best_register(id, piece.gain() - bearable)) {
                        victims.into_iter().for_each(|victim| self.evict(victim));
                        self.give(id, reg);
                    }
                }
                None if piece.stage == Stage::Temporary => {
                    let (block, index) = self.numbering.place(piece.spans[0].start);
                    let position = self.code.blocks[block].insts[index].position;
                    return Err(Error { position, message: "'asm' needs more registers than the machine has".into() });
                }
                None if piece.is_deferred => self.split(id),
                None => {
                    self.pieces[id].is_deferred = true;
                    self.enqueue(id);
                }
            },
        }
        Ok(())
    }

    /// The registers that would save copies, with the weight of those copies, the best first.
    pub fn hints(&self, piece: &Piece) -> SmallVec<[(Reg, f32); 4]> {
        let mut hints = SmallVec::<[(Reg, f32); 4]>::new();
        let mut suggest = |reg: Reg, gain: f32| match hints.iter_mut().find(|hint| hint.0 == reg) {
            Some(hint) => hint.1 += gain,
            None => hints.push((reg, gain)),
        };
        for touch in &piece.touches {
            let Some(partner) = touch.partner else { continue };
            let at = touch.point + Point::from(touch.reads);
            let reg = if partner.is_virtual() { self.register_at(partner, at) } else { Some(partner) };
            reg.into_iter().for_each(|reg| suggest(reg, touch.gain));
        }
        let siblings = self.variables[piece.reg.index()].pieces.iter().take(8);
        siblings.filter_map(|&sibling| self.pieces[sibling].assigned).for_each(|reg| suggest(reg, f32::MIN_POSITIVE));
        hints.retain(|hint| self.candidates(piece).contains(&hint.0));
        hints.sort_by(|a, b| b.1.total_cmp(&a.1));
        hints
    }

    fn register_at(&self, reg: Reg, point: Point) -> Option<Reg> {
        let pieces = self.variables[reg.index()].pieces.iter().take(16).map(|&id| &self.pieces[id]);
        pieces.filter(|piece| piece.assigned.is_some()).find(|piece| piece.covers(point))?.assigned
    }

    pub fn free_register(&self, piece: &Piece) -> Option<Reg> {
        let hints = self.hints(piece);
        let all = hints.iter().map(|hint| hint.0).chain(self.candidates(piece).iter().copied());
        let free = |&reg: &Reg| self.occupancy.is_free(reg, &piece.spans);
        let is_open = |&reg: &Reg| self.opening_cost(reg) == 0.0;
        all.clone().filter(is_open).find(free).or_else(|| all.filter(|reg| !is_open(reg)).find(free))
    }

    /// The register whose pieces in the way are all less dense than this one, and worth least together.
    pub fn cheapest_eviction(&self, piece: &Piece) -> Option<(Reg, SmallVec<[PieceId; 4]>)> {
        let mut best = None;
        let mut least = f32::INFINITY;
        for &reg in self.candidates(piece) {
            let Some(victims) = self.victims(piece, reg) else { continue };
            let cost = victims.iter().map(|&victim| self.pieces[victim].density).sum::<f32>();
            if cost < least && cost < piece.density {
                (best, least) = (Some((reg, victims)), cost);
            }
        }
        best
    }

    fn victims(&self, piece: &Piece, reg: Reg) -> Option<SmallVec<[PieceId; 4]>> {
        let mut victims = SmallVec::new();
        for unit in reg.units().map(Reg::physical) {
            for &(mut rest) in &piece.spans {
                while let Some(point) = self.occupancy.first_taken(unit, rest) {
                    let owner = self.occupancy.owner(unit, point)?;
                    let other = &self.pieces[owner];
                    if other.density >= piece.density || victims.len() > 16 {
                        return None;
                    }
                    if !victims.contains(&owner) {
                        victims.push(owner);
                    }
                    rest.start = other.spans[find(&other.spans, point)?].end;
                }
            }
        }
        Some(victims)
    }

    pub fn give(&mut self, id: PieceId, reg: Reg) {
        self.pieces[id].assigned = Some(reg);
        self.pieces[id].spans.iter().for_each(|&span| self.occupancy.take(reg, span, Some(id)));
        self.unsaved = self.unsaved - [reg].into_iter().collect();
    }

    fn evict(&mut self, id: PieceId) {
        let piece = &mut self.pieces[id];
        let reg = piece.assigned.take().expect("only assigned pieces are in the way");
        piece.spans.iter().for_each(|&span| self.occupancy.release(reg, span));
        piece.is_deferred = false;
        self.enqueue(id);
    }

    /// Leaves a piece on the stack. Each instruction takes it from there itself if it can, or gets a temporary.
    pub fn spill(&mut self, id: PieceId) {
        let reg = self.pieces[id].reg;
        let variable = &mut self.variables[reg.index()];
        let is_constant = variable.recipe.is_some();
        if !is_constant && variable.slot.is_none() {
            let bytes = self.file.class(self.code.classes[reg.index()]).spill_bytes;
            let data = SlotData { size: bytes.into(), align: bytes.min(self.file.stack_align), pinned: false };
            variable.slot = Some(self.code.slots.push(data));
        }
        let slot = variable.slot;
        for touch in std::mem::take(&mut self.pieces[id].touches) {
            let is_settled = match slot {
                Some(slot) => self.fold(reg, slot, touch.point),
                None => touch.writes,
            };
            if !is_settled {
                self.add(Piece::new(reg, smallvec![touch.span()], smallvec![touch], Stage::Temporary));
            }
        }
    }

    fn fold(&mut self, reg: Reg, slot: Slot, point: Point) -> bool {
        let (block, index) = self.numbering.place(point);
        let inst = &mut self.code.blocks[block].insts[index];
        let mut mentions = (0..inst.operands.len()).filter(|&index| inst.operands[index].reg() == Some(reg));
        let (Some(index), None) = (mentions.next(), mentions.next()) else { return false };
        let is_possible = !inst.operands.iter().any(|operand| matches!(operand, Operand::Spilled(..)))
            && match inst.opcode {
                Opcode::Copy(_) => true,
                Opcode::Machine(_) => self.context.machine.accepts_spilled(inst, index),
                Opcode::Constant(_) | Opcode::Bundle(_) | Opcode::Asm(_) => false,
            };
        if let (true, Operand::Reg(_, role, _)) = (is_possible, inst.operands[index]) {
            inst.operands[index] = Operand::Spilled(slot, role);
        }
        is_possible
    }
}
