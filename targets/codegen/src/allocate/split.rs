//! Cuts a piece that found no register: around a loop, around what blocks one register, or at the ends of blocks.

use icc_lcode::Block;
use icc_lcode::graph::{Dominators, LoopId, Loops, Network};

use super::assign::Allocator;
use super::liveness::{Point, Span, Spans, append};
use super::piece::{Piece, PieceId, Stage};
use crate::register::Reg;

/// After this many cuts, a piece is cut at the ends of blocks.
const MOST_CUTS: u8 = 8;

/// A piece as a graph of stretches, each within one block.
struct Shape {
    stretches: Vec<(Block, Span)>,
    /// The edges of the flow graph between stretches, with their weights.
    edges: Vec<(usize, usize, f32)>,
    /// The costs of bringing the value into a register and of putting it away.
    load: f32,
    store: f32,
}

/// What a piece may gain from the free parts of one register.
struct Prospect {
    reg: Reg,
    /// For saved copies, less the cost of saving the register.
    bonus: f32,
    at_most: f32,
    /// If it merely steps aside in each block where the register is taken.
    at_least: f32,
}

impl Allocator<'_> {
    pub fn split(&mut self, id: PieceId) {
        if self.carve_out_loops(id) || self.cut_for_best_register(id, 0.0) {
            return;
        }
        if self.pieces[id].stage == Stage::Local {
            return self.spill(id);
        }
        self.cut_at_blocks(id);
    }

    /// The stage of the parts of `piece`, if it may be cut once more.
    fn next_stage(&self, piece: &Piece) -> Option<Stage> {
        match piece.stage {
            Stage::Cut(cuts) if cuts < MOST_CUTS && self.effort > 0 => Some(Stage::Cut(cuts + 1)),
            _ => None,
        }
    }

    fn shape(&self, piece: &Piece) -> Shape {
        let stretches: Vec<_> = piece.spans.iter().flat_map(|&span| self.numbering.by_block(span)).collect();
        let mut edges = Vec::new();
        for (to, &(block, _)) in
            stretches.iter().enumerate().filter(|(_, (block, span))| span.start == self.numbering.span(*block).start)
        {
            for edge in &self.cfg.incoming[block] {
                let end = self.numbering.span(edge.from).end;
                if let Ok(from) = stretches.binary_search_by_key(&end, |stretch| stretch.1.end) {
                    // Code on an edge out of a branch may need a jump of its own.
                    let is_critical = self.cfg.incoming[block].len() > 1 && self.cfg.successors[edge.from].len() > 1;
                    edges.push((
                        from,
                        to,
                        self.code.edge_weight(edge.from, edge.index) * if is_critical { 1.3 } else { 1.0 },
                    ));
                }
            }
        }
        let variable = &self.variables[piece.reg.index()];
        let (load, store) = match variable.recipe {
            Some(recipe) => (0.6 * self.code.recipes[recipe].len() as f32, 0.0),
            // A value that is seldom written is stored once, where it is written.
            None => (1.0, (4.0 * variable.write_weight / piece.gain()).min(1.0)),
        };
        Shape { stretches, edges, load, store }
    }

    /// Gives the piece the free part of a register that gains most, if that is more than `least`.
    pub fn cut_for_best_register(&mut self, id: PieceId, least: f32) -> bool {
        let piece = &self.pieces[id];
        let Some(stage) = self.next_stage(piece).filter(|_| piece.gain() > least) else { return false };
        let (shape, hints, mut effort) = (self.shape(piece), self.hints(piece), self.effort);
        let (mut best, mut most) = (None, least + 1e-4 * piece.gain());
        effort -= ((piece.touches.len() + piece.spans.len() + shape.stretches.len() / 4) * self.candidates(piece).len())
            as isize;
        for Prospect { reg, bonus, at_most, .. } in self.prospects(piece, &shape, &hints, most) {
            if at_most <= most {
                continue;
            }
            if let Some((spans, gain)) = self.best_region(piece, &shape, reg, most - bonus, &mut effort)
                && gain + bonus > most
                && !spans.is_empty()
            {
                (best, most) = (Some((reg, spans)), gain + bonus);
            }
        }
        self.effort = effort;
        let Some((reg, spans)) = best else { return false };
        let piece = self.retire(id);
        self.add(piece.without(&spans, stage));
        let part = self.record(piece.part(spans, stage));
        self.give(part, reg);
        true
    }

    /// The few registers for which a minimum cut is worth its time.
    fn prospects(&self, piece: &Piece, shape: &Shape, hints: &[(Reg, f32)], least: f32) -> Vec<Prospect> {
        let prospect = |&reg: &Reg| {
            let bonus =
                hints.iter().find(|hint| hint.0 == reg).map_or(0.0, |hint| 0.5 * hint.1) - self.opening_cost(reg);
            let reachable =
                piece.touches.iter().filter(|touch| self.occupancy.first_taken(reg, touch.span()).is_none());
            let at_most = reachable.map(|touch| touch.gain).sum::<f32>() + bonus;
            (at_most > least).then(|| Prospect {
                reg,
                bonus,
                at_most,
                at_least: at_most - (shape.load + shape.store) * self.blocked_weight(piece, reg),
            })
        };
        let mut prospects: Vec<Prospect> = self.candidates(piece).iter().filter_map(prospect).collect();
        prospects.sort_by(|a, b| b.at_least.total_cmp(&a.at_least));
        let mut rest = prospects.split_off(prospects.len().min(2));
        rest.sort_by(|a, b| b.at_most.total_cmp(&a.at_most));
        prospects.extend(rest.into_iter().take(1));
        prospects
    }

    /// The weight of the blocks in which something else has `reg` while the piece lives.
    fn blocked_weight(&self, piece: &Piece, reg: Reg) -> f32 {
        let mut weight = 0.0;
        for &(mut rest) in &piece.spans {
            while let Some(point) = self.occupancy.first_taken(reg, rest) {
                let block = self.numbering.block_at(point);
                weight += self.code.blocks[block].weight;
                rest.start = self.numbering.span(block).end;
            }
        }
        weight
    }

    /// The parts of a stretch in which `reg` is free, cut between instructions.
    fn free_parts(&self, reg: Reg, stretch: Span) -> impl Iterator<Item = Span> {
        let mut start = stretch.start;
        std::iter::from_fn(move || {
            while start < stretch.end {
                let taken = self.occupancy.first_taken(reg, Span { start, end: stretch.end });
                let part = Span { start, end: taken.map_or(stretch.end, |point| point & !1) };
                let free =
                    taken.and_then(|point| self.occupancy.first_free(reg, Span { start: point, end: stretch.end }));
                start = free.map_or(stretch.end, |point| point.next_multiple_of(2));
                if part.start < part.end {
                    return Some(part);
                }
            }
            None
        })
    }

    fn best_region(
        &self,
        piece: &Piece,
        shape: &Shape,
        reg: Reg,
        least: f32,
        effort: &mut isize,
    ) -> Option<(Spans, f32)> {
        let is_constant = self.variables[piece.reg.index()].recipe.is_some();
        let mut network = Network::default();
        let (mut parts, mut ends) = (Vec::new(), Vec::with_capacity(shape.stretches.len()));
        let mut touches = piece.touches.iter().peekable();
        for &(block, stretch) in &shape.stretches {
            let weight = self.code.blocks[block].weight;
            let (mut first, mut last) = (None, None);
            for part in self.free_parts(reg, stretch) {
                let (mut gain, mut touched) = (0.0, None::<Span>);
                while let Some(touch) = touches.next_if(|touch| touch.span().start < part.end) {
                    if touch.span().start >= part.start {
                        gain += if is_constant && touch.writes { -shape.load * weight } else { touch.gain };
                        touched =
                            Some(Span { start: touched.map_or(touch.point, |span| span.start), end: touch.point + 2 });
                    }
                }
                let (is_entered, is_left) = (part.start > stretch.start, part.end < stretch.end);
                let border = f32::from(u8::from(is_entered)) * shape.load + f32::from(u8::from(is_left)) * shape.store;
                let node = network.add_node(gain - weight * border);
                (first, last) = (if is_entered { first } else { Some(node) }, (!is_left).then_some(node));
                // Where the value comes from the stack or goes there anyway, it need not wait in the register.
                let start = touched.filter(|_| is_entered).map_or(part.start, |touched| touched.start.max(part.start));
                let end = touched.filter(|_| is_left).map_or(part.end, |touched| touched.end.min(part.end));
                parts.push(Span { start, end });
            }
            ends.push((first, last));
        }
        for &(from, to, weight) in &shape.edges {
            match (ends[from].1, ends[to].0) {
                (Some(from), Some(to)) => network.link(from, to, weight * shape.store, weight * shape.load),
                (Some(from), None) => network.gains[from] -= weight * shape.store,
                (None, Some(to)) => network.gains[to] -= weight * shape.load,
                (None, None) => {}
            }
        }
        *effort -= (shape.stretches.len() + shape.edges.len()) as isize;
        let (chosen, gain) = network.solve(least, effort)?;
        let mut spans = Spans::new();
        parts
            .into_iter()
            .zip(chosen)
            .filter(|(_, is_chosen)| *is_chosen)
            .for_each(|(part, _)| append(&mut spans, part));
        Some((spans, gain))
    }

    /// Makes a piece of its own of each loop in which the value is used densely enough to evict another.
    fn carve_out_loops(&mut self, id: PieceId) -> bool {
        let Some(stage) = self.next_stage(&self.pieces[id]).filter(|_| !self.is_local(&self.pieces[id])) else {
            return false;
        };
        let loops = self.loops.take().unwrap_or_else(|| Loops::new(self.cfg, &Dominators::new(self.cfg)));
        let piece = &self.pieces[id];
        let mut candidates: Vec<LoopId> =
            piece.touches.iter().flat_map(|touch| loops.enclosing(self.numbering.block_at(touch.point))).collect();
        candidates.sort_unstable_by(|a, b| b.cmp(a));
        candidates.dedup();
        let (mut carved, mut parts, mut effort) = (Vec::new(), Vec::new(), self.effort);
        for candidate in candidates {
            if loops.enclosing(loops[candidate].header).any(|outer| carved.contains(&outer)) {
                continue;
            }
            effort -= loops[candidate].blocks.len() as isize;
            let part = piece.part(self.spans_within(piece, &loops[candidate].blocks), stage);
            let entries =
                self.cfg.incoming[loops[candidate].header].iter().filter(|edge| !loops.contains(candidate, edge.from));
            let entry_weight: f32 = entries.map(|edge| self.code.edge_weight(edge.from, edge.index)).sum();
            if part.length() < piece.length()
                && part.gain() > 3.0 * entry_weight
                && self.free_register(&part).is_none()
                && self.cheapest_eviction(&part).is_some()
            {
                carved.push(candidate);
                parts.push(part);
            }
        }
        (self.loops, self.effort) = (Some(loops), effort);
        self.replace_by_parts(id, parts, stage, Self::add)
    }

    fn spans_within(&self, piece: &Piece, blocks: &[Block]) -> Spans {
        let mut wholes: Vec<Span> = blocks.iter().map(|&block| self.numbering.span(block)).collect();
        wholes.sort_unstable();
        let mut spans = Spans::new();
        for whole in wholes {
            let later = &piece.spans[piece.spans.partition_point(|span| span.end <= whole.start)..];
            for span in later.iter().take_while(|span| span.start < whole.end) {
                append(&mut spans, Span { start: span.start.max(whole.start), end: span.end.min(whole.end) });
            }
        }
        spans
    }

    /// Keeps a register for each run of touches in one block, and leaves the rest on the stack.
    fn cut_at_blocks(&mut self, id: PieceId) {
        const LONGEST_GAP: Point = 24;
        let piece = &self.pieces[id];
        let runs = piece.touches.chunk_by(|a, b| {
            self.numbering.block_at(a.point) == self.numbering.block_at(b.point) && b.point - a.point <= LONGEST_GAP
        });
        let part = |run: &[super::piece::Touch]| {
            let (start, end) = (run[0].point, run[run.len() - 1].point + 2);
            let later = &piece.spans[piece.spans.partition_point(|span| span.end <= start)..];
            let inside = later.iter().take_while(|span| span.start < end);
            piece.part(
                inside.map(|span| Span { start: span.start.max(start), end: span.end.min(end) }).collect(),
                Stage::Local,
            )
        };
        let parts = runs.filter(|run| run.len() > 1).map(part).collect();
        let leave_on_stack = |allocator: &mut Self, rest: Piece| {
            let rest = allocator.record(rest);
            allocator.spill(rest);
        };
        if !self.replace_by_parts(id, parts, Stage::Local, leave_on_stack) {
            self.spill(id);
        }
    }

    fn replace_by_parts(
        &mut self,
        id: PieceId,
        parts: Vec<Piece>,
        stage: Stage,
        place_rest: fn(&mut Self, Piece),
    ) -> bool {
        if parts.is_empty() {
            return false;
        }
        let mut taken: Vec<Span> = parts.iter().flat_map(|part| part.spans.iter().copied()).collect();
        taken.sort_unstable();
        let rest = self.retire(id).without(&taken, stage);
        if !rest.spans.is_empty() {
            place_rest(self, rest);
        }
        parts.into_iter().for_each(|part| self.add(part));
        true
    }
}
