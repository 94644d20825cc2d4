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
                    repetition.distances().for_each(|far| self.repeat_once(repetition, &place.advanced(far), &place));
                }
                Content::Repeat(repetition) => self.repeat_in_loops(repetition, &repetition.ranges, &place, &place),
            }
        }
    }

    fn repeat_in_loops(&mut self, repetition: &Repetition, ranges: &[Steps], to: &Place, from: &Place) {
        let [Steps { count, stride }, inner @ ..] = ranges else { return self.repeat_once(repetition, to, from) };
        self.for_each_offset(count * stride, *stride, |this, offset| {
            let element = this.indexed(to, offset, *stride);
            this.repeat_in_loops(repetition, inner, &element, from);
        });
    }

    fn repeat_once(&mut self, repetition: &Repetition, to: &Place, from: &Place) {
        let Some(member) = &repetition.bit_field else { return self.copy(to, from, repetition.size) };
        let value = self.read(&from.member(member), &member.ty);
        self.write(&to.member(member), &member.ty, value);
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
