//! Walks the subobjects of an aggregate, in the order in which a list in braces initializes them.

use std::sync::Arc;

use icc_lcode::DataLayout;

use crate::tree::{Repetition, Steps};
use crate::types::{Kind, Length, Member, Type};

#[derive(Clone)]
pub struct Subobject {
    pub ty: Type,
    /// For a bit-field, of its record.
    pub offset: u64,
    pub bit_field: Option<Arc<Member>>,
}

impl Subobject {
    pub fn at(offset: u64, ty: &Type) -> Subobject {
        Subobject { ty: ty.clone(), offset, bit_field: None }
    }
}

/// An aggregate that has been entered, and the index of its current element or member.
pub struct Level {
    pub aggregate: Subobject,
    pub index: u64,
}

impl Level {
    pub fn is_exhausted(&self) -> bool {
        match &self.aggregate.ty.kind {
            Kind::Array(_, Length::Fixed(length)) | Kind::Vector(_, length) => self.index >= *length,
            Kind::Array(..) => false,
            Kind::Record(record) => self.index >= record.members().len() as u64,
            _ => self.index > 0,
        }
    }

    fn advance(&mut self) {
        let is_union = self.aggregate.ty.as_record().is_some_and(|record| record.is_union);
        self.index = if is_union { u64::MAX } else { self.index.saturating_add(1) };
    }

    /// A scalar in braces is its own only subobject.
    fn current(&self, layout: &DataLayout) -> Subobject {
        let start = self.aggregate.offset;
        match &self.aggregate.ty.kind {
            Kind::Array(element, _) | Kind::Vector(element, _) => {
                Subobject::at(start.saturating_add(self.index.saturating_mul(element.size(layout))), element)
            }
            Kind::Record(record) if let Some(member) = record.members().get(self.index as usize) => match member.bits {
                Some(_) => Subobject { bit_field: Some(member.clone()), ..Subobject::at(start, &member.ty) },
                None => Subobject::at(start.saturating_add(member.offset), &member.ty),
            },
            _ => self.aggregate.clone(),
        }
    }
}

/// The rest of a range designator, while the cursor is at its first element.
pub struct Range {
    depth: usize,
    last: u64,
}

pub struct Cursor {
    layout: DataLayout,
    /// The object that the braces are for, then each aggregate in it that has been entered without braces.
    levels: Vec<Level>,
    /// How many elements of the outermost level have been reached.
    pub length: u64,
}

impl Cursor {
    pub fn new(whole: Subobject, layout: DataLayout) -> Cursor {
        Cursor { layout, levels: vec![Level { aggregate: whole, index: 0 }], length: 0 }
    }

    pub fn whole(&self) -> &Subobject {
        &self.levels[0].aggregate
    }

    pub fn innermost(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    fn innermost_mut(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the outermost level is never left")
    }

    pub fn current(&self) -> Subobject {
        self.innermost().current(&self.layout)
    }

    pub fn is_at_start(&self) -> bool {
        self.levels.len() == 1 && self.length == 0
    }

    /// Goes to the first subobject of the current one, unless that is empty. Returns whether it did.
    pub fn try_enter(&mut self) -> bool {
        let inner = Level { aggregate: self.current(), index: 0 };
        let has_room = !inner.is_exhausted();
        if has_room {
            self.levels.push(inner);
        }
        has_room
    }

    /// Goes into the current subobject, for a designator to select from.
    pub fn enter(&mut self) {
        self.levels.push(Level { aggregate: self.current(), index: 0 });
    }

    pub fn leave_all(&mut self) {
        self.levels.truncate(1);
    }

    pub fn leave_exhausted(&mut self) {
        while self.levels.len() > 1 && self.innermost().is_exhausted() {
            self.levels.pop();
            self.innermost_mut().advance();
        }
    }

    pub fn select(&mut self, index: u64) {
        self.innermost_mut().index = index;
    }

    /// The range from the current element to `last`.
    pub fn range_to(&self, last: u64) -> Range {
        Range { depth: self.levels.len() - 1, last }
    }

    /// Moves past the subobject that was just initialized.
    pub fn step(&mut self) {
        self.length = self.length.max(self.levels[0].index.saturating_add(1));
        self.innermost_mut().advance();
    }

    /// Moves past all of an array that a string of this length has initialized.
    pub fn step_past_string(&mut self, length: u64) {
        self.length = length;
        self.select(length.max(self.whole().ty.size(&self.layout)));
    }

    /// Moves to the last element of each range, and says where else the subobject that was just initialized belongs.
    /// Gives its offset too.
    pub fn finish_ranges(&mut self, ranges: &[Range]) -> Option<(u64, Repetition)> {
        if ranges.is_empty() {
            return None;
        }
        let Subobject { ty, offset, bit_field } = self.current();
        let mut repetition = Repetition { size: ty.size(&self.layout), bit_field, ranges: Vec::new() };
        for range in ranges {
            let level = &mut self.levels[range.depth];
            let stride = level.current(&self.layout).ty.size(&self.layout);
            repetition.ranges.push(Steps { count: range.last - level.index + 1, stride });
            level.index = range.last;
        }
        for depth in 1..self.levels.len() {
            self.levels[depth].aggregate = self.levels[depth - 1].current(&self.layout);
        }
        Some((offset, repetition))
    }
}
