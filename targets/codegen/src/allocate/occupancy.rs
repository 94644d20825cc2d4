//! Which points of each physical register are taken, and by what.

use super::liveness::{Point, Span};
use super::piece::PieceId;
use crate::register::{Reg, RegisterSet};

/// All lists are empty until the register is first taken.
#[derive(Clone, Default)]
struct Unit {
    /// A bit for each point.
    taken: Vec<u64>,
    /// A bit for each word of `taken` that has a free point, and for each that has a taken one. Long searches skip by them.
    summaries: [Vec<u64>; 2],
    owners: Vec<u32>,
}

impl Unit {
    fn new(points: usize) -> Unit {
        let words = points.div_ceil(64);
        let summaries = [u64::MAX, 0].map(|bits| vec![bits; words.div_ceil(64)]);
        Unit { taken: vec![0; words], summaries, owners: vec![0; points] }
    }

    fn mark(&mut self, span: Span, taken: bool) {
        for (word, mask) in words(span) {
            let bits = if taken { self.taken[word] | mask } else { self.taken[word] & !mask };
            self.taken[word] = bits;
            for (summary, holds) in self.summaries.iter_mut().zip([bits != u64::MAX, bits != 0]) {
                summary[word / 64] = summary[word / 64] & !(1 << (word % 64)) | u64::from(holds) << (word % 64);
            }
        }
    }

    fn first(&self, span: Span, taken: bool) -> Option<Point> {
        if span.start >= span.end || self.taken.is_empty() {
            return (span.start < span.end && !taken).then_some(span.start);
        }
        let bits = |word: usize| if taken { self.taken[word] } else { !self.taken[word] };
        let first_word = span.start / 64;
        let here = bits(first_word as usize) >> (span.start % 64);
        let point = if here != 0 {
            span.start + here.trailing_zeros()
        } else {
            let later =
                Some(Span { start: first_word + 1, end: span.end.div_ceil(64) }).filter(|it| it.start < it.end)?;
            let word = words(later).find_map(|(index, mask)| {
                let found = self.summaries[usize::from(taken)][index] & mask;
                (found != 0).then(|| 64 * index as Point + found.trailing_zeros())
            })?;
            64 * word + bits(word as usize).trailing_zeros()
        };
        (point < span.end).then_some(point)
    }
}

/// The owner of the points that the code itself uses.
const FIXED: u32 = u32::MAX;

pub struct Occupancy {
    units: Vec<Unit>,
    points: usize,
}

/// The words of a bit vector that a span touches, each with the span's bits in it.
fn words(span: Span) -> impl Iterator<Item = (usize, u64)> {
    let (first, last) = (span.start as usize / 64, (span.end as usize - 1) / 64);
    (first..=last).map(move |word| {
        let from = if word == first { u64::MAX << (span.start % 64) } else { u64::MAX };
        let to = if word == last { u64::MAX >> (63 - (span.end - 1) % 64) } else { u64::MAX };
        (word, from & to)
    })
}

impl Occupancy {
    pub fn new(points: Point, allocatable: RegisterSet) -> Occupancy {
        let count = allocatable.units().last().map_or(0, |last| usize::from(last) + 1);
        Occupancy { units: vec![Unit::default(); count], points: points as usize }
    }

    /// `None` reserves the span for the code's own use.
    pub fn take(&mut self, reg: Reg, span: Span, owner: Option<PieceId>) {
        for unit in reg.units() {
            let Some(unit) = self.units.get_mut(usize::from(unit)) else { continue };
            if unit.taken.is_empty() {
                *unit = Unit::new(self.points);
            }
            unit.mark(span, true);
            unit.owners[span.start as usize..span.end as usize].fill(owner.map_or(FIXED, PieceId::as_u32));
        }
    }

    pub fn release(&mut self, reg: Reg, span: Span) {
        reg.units().for_each(|unit| self.units[usize::from(unit)].mark(span, false));
    }

    fn units_of(&self, reg: Reg) -> &[Unit] {
        &self.units[usize::from(reg.number())..usize::from(reg.units().end)]
    }

    pub fn first_taken(&self, reg: Reg, span: Span) -> Option<Point> {
        self.units_of(reg).iter().filter_map(|unit| unit.first(span, true)).min()
    }

    pub fn first_free(&self, reg: Reg, mut span: Span) -> Option<Point> {
        loop {
            let start = span.start;
            for unit in self.units_of(reg) {
                span.start = unit.first(span, false)?;
            }
            if span.start == start {
                return Some(start);
            }
        }
    }

    pub fn is_free(&self, reg: Reg, spans: &[Span]) -> bool {
        spans.iter().all(|&span| self.first_taken(reg, span).is_none())
    }

    /// The piece that holds a taken point of a single register, or `None` if the code itself does.
    pub fn owner(&self, reg: Reg, point: Point) -> Option<PieceId> {
        Some(self.units[usize::from(reg.number())].owners[point as usize])
            .filter(|&owner| owner != FIXED)
            .map(PieceId::from_u32)
    }
}
