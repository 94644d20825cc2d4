//! Initializes an automatic object: zeros first, unless the parts cover all of it, and then each part.

use super::lowerer::Lowerer;
use super::place::{Path, Place};
use crate::ids::LocalId;
use crate::tree::{Content, Initializer, Repetition, Steps};

/// A range designator with more elements becomes a loop.
const MOST_COPIES: u64 = 16;

impl Lowerer<'_> {
    pub fn initialize(&mut self, local: LocalId, initializer: &Initializer) {
        let (ty, whole) = (&self.body.locals[local].ty, self.local_place(local));
        let whole = Place { is_atomic: false, path: if ty.is_scalar() { whole.path } else { Path::Punned }, ..whole };
        if self.covered_bytes(initializer) != Some(self.size(ty)) {
            self.clear(&whole, self.size(ty));
        }
        for part in &initializer.parts {
            let place = whole.advanced(part.offset);
            match &part.content {
                Content::Value(value) => {
                    let computed = self.value(value);
                    self.write(&place, &value.ty, computed);
                }
                Content::BitField(member, value) => {
                    let value = self.value(value);
                    self.write(&place.member(member), &member.ty, value);
                }
                &Content::String(symbol, size) => {
                    let string = Place::at(self.code.address(symbol, 0), 1);
                    self.copy(&place, &string, size);
                }
                &Content::Zeros(size) => self.clear(&place, size),
                Content::Repeat(repetition) if repetition.count() <= MOST_COPIES => {
                    repetition.distances().for_each(|far| self.copy(&place.advanced(far), &place, repetition.size));
                }
                Content::Repeat(Repetition { size, ranges }) => self.copy_in_loops(&place, &place, *size, ranges),
            }
        }
    }

    fn copy_in_loops(&mut self, to: &Place, from: &Place, size: u64, ranges: &[Steps]) {
        let Some((&Steps { count, stride }, inner)) = ranges.split_first() else { return self.copy(to, from, size) };
        self.for_each_offset(count * stride, stride, |this, offset| {
            let element = this.indexed(to, offset, stride);
            this.copy_in_loops(&element, from, size, inner);
        });
    }

    /// How many bytes the parts fill, if they lie end to end from the start.
    fn covered_bytes(&self, initializer: &Initializer) -> Option<u64> {
        initializer.parts.iter().try_fold(0, |end, part| match &part.content {
            Content::Value(value) if part.offset == end => Some(end + self.size(&value.ty)),
            Content::String(_, size) if part.offset == end => Some(end + size),
            _ => None,
        })
    }
}
