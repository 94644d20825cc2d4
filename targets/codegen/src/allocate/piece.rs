//! A piece: the part of one virtual register's live range that gets one location.

use cranelift_entity::entity_impl;
use smallvec::SmallVec;

use super::liveness::{Point, Span, Spans, append, find};
use crate::register::Reg;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PieceId(u32);
entity_impl!(PieceId, "piece");

/// One instruction's use of the register.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    /// Where the instruction reads.
    pub point: Point,
    pub reads: bool,
    pub writes: bool,
    pub writes_early: bool,
    /// What having the value in a register saves here.
    pub gain: f32,
    /// The other side, if the instruction is a copy.
    pub partner: Option<Reg>,
}

impl Touch {
    /// The points at which the instruction needs the register.
    pub fn span(self) -> Span {
        let start = if self.reads || self.writes_early { self.point } else { self.point + 1 };
        Span { start, end: self.point + 1 + Point::from(self.writes) }
    }
}

/// How far a piece has been cut down. It only rises, so the allocator ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The result of this many cuts.
    Cut(u8),
    /// Within one block.
    Local,
    /// Carries a value that lives on the stack into or out of one instruction.
    Temporary,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub reg: Reg,
    pub spans: Spans,
    pub touches: SmallVec<[Touch; 3]>,
    pub stage: Stage,
    /// Gain for each point held. The denser of two pieces wins a register.
    pub density: f32,
    pub assigned: Option<Reg>,
    /// It has failed once, and waits for the other pieces to be placed before it is cut.
    pub is_deferred: bool,
}

impl Piece {
    pub fn new(reg: Reg, spans: Spans, touches: SmallVec<[Touch; 3]>, stage: Stage) -> Piece {
        let mut piece =
            Piece { reg, spans, touches, stage, density: f32::INFINITY, assigned: None, is_deferred: false };
        if stage != Stage::Temporary {
            // The constant keeps a piece from winning by mere shortness.
            piece.density = piece.gain() / (piece.length() + 40) as f32;
        }
        piece
    }

    pub fn gain(&self) -> f32 {
        self.touches.iter().map(|touch| touch.gain).sum()
    }

    pub fn length(&self) -> u32 {
        self.spans.iter().map(|span| span.end - span.start).sum()
    }

    /// The part of this piece within `spans`, which lie inside it and are cut between instructions.
    pub fn part(&self, spans: Spans, stage: Stage) -> Piece {
        let inside = |span: &Span| {
            let first = self.touches.partition_point(|touch| touch.span().start < span.start);
            self.touches[first..].iter().copied().take_while({
                let end = span.end;
                move |touch| touch.span().start < end
            })
        };
        let touches = spans.iter().flat_map(inside).collect();
        Piece::new(self.reg, spans, touches, stage)
    }

    /// The rest of this piece, outside `taken`.
    pub fn without(&self, taken: &[Span], stage: Stage) -> Piece {
        let mut spans = Spans::new();
        let mut holes = taken.iter().peekable();
        for span in &self.spans {
            let mut start = span.start;
            while let Some(hole) = holes.next_if(|hole| hole.start < span.end) {
                append(&mut spans, Span { start, end: hole.start });
                start = hole.end;
            }
            append(&mut spans, Span { start, end: span.end });
        }
        self.part(spans, stage)
    }

    pub fn covers(&self, point: Point) -> bool {
        find(&self.spans, point).is_some()
    }
}
