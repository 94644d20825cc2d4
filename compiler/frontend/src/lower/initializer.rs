//! Initializes an automatic object: zeros first, unless the parts cover all of it, and then each part.

use super::lowerer::Lowerer;
use super::place::{Path, Place};
use crate::ids::LocalId;
use crate::tree::{Content, Initializer};

impl Lowerer<'_> {
    pub fn initialize(&mut self, local: LocalId, initializer: &Initializer) {
        let (ty, whole) = (&self.body.locals[local].ty, self.local_place(local));
        let whole = Place { is_atomic: false, path: if ty.is_scalar() { whole.path } else { Path::Punned }, ..whole };
        if self.covered_bytes(initializer) != Some(self.size(ty)) {
            self.fill_with_zeros(&whole, self.size(ty));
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
                    let (destination, source) = (self.address(&place), self.code.address(symbol, 0));
                    self.code.copy_memory(destination, source, size, 1);
                }
                &Content::Zeros(size) => self.fill_with_zeros(&place, size),
                &Content::Copy { from, size } => {
                    let source = whole.advanced(from);
                    let align = place.align.min(source.align);
                    let (destination, source) = (self.address(&place), self.address(&source));
                    self.code.copy_memory(destination, source, size, align);
                }
            }
        }
    }

    /// How many bytes the parts fill, if they lie end to end from the start.
    fn covered_bytes(&self, initializer: &Initializer) -> Option<u64> {
        initializer.parts.iter().try_fold(0, |end, part| match &part.content {
            Content::Value(value) if part.offset == end => Some(end + self.size(&value.ty)),
            Content::String(_, size) if part.offset == end => Some(end + size),
            _ => None,
        })
    }

    fn fill_with_zeros(&mut self, place: &Place, size: u64) {
        let address = self.address(place);
        self.code.zero_memory(address, size, place.align);
    }
}
