//! Which points of each physical register are taken, and by what.

use super::liveness::{Point, Span};
use super::piece::PieceId;
use crate::register::{Reg, RegisterSet};

#[derive(Clone, Default)]
struct Unit {
    /// A bit for each point. Both lists are empty until the register is first taken.
    taken: Vec<u64>,
    owners: Vec<u32>,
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
                (unit.taken, unit.owners) = (vec![0; self.points.div_ceil(64)], vec![0; self.points]);
            }
            words(span).for_each(|(word, bits)| unit.taken[word] |= bits);
            unit.owners[span.start as usize..span.end as usize].fill(owner.map_or(FIXED, PieceId::as_u32));
        }
    }

    pub fn release(&mut self, reg: Reg, span: Span) {
        for unit in reg.units() {
            words(span).for_each(|(word, bits)| self.units[usize::from(unit)].taken[word] &= !bits);
        }
    }

    fn first(&self, reg: Reg, span: Span, taken: bool) -> Option<Point> {
        let units = &self.units[usize::from(reg.number())..usize::from(reg.units().end)];
        if span.start >= span.end {
            return None;
        }
        words(span).find_map(|(word, mask)| {
            let bits = units.iter().fold(0, |bits, unit| bits | unit.taken.get(word).copied().unwrap_or(0));
            let found = mask & if taken { bits } else { !bits };
            (found != 0).then(|| 64 * word as Point + found.trailing_zeros())
        })
    }

    pub fn first_taken(&self, reg: Reg, span: Span) -> Option<Point> {
        self.first(reg, span, true)
    }

    pub fn first_free(&self, reg: Reg, span: Span) -> Option<Point> {
        self.first(reg, span, false)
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
