//! Copies and clears runs of bytes. Lcode's block operations are never volatile, so volatile bytes take a loop.

use icc_lcode::{Access, AliasClass, BinaryOp, Condition, Edge, Storage, Value};

use super::lowerer::Lowerer;
use super::place::{Path, Place};
use crate::types::Type;

impl Lowerer<'_> {
    pub fn copy(&mut self, to: &Place, from: &Place, size: u64) {
        let volatile_align = [to, from].iter().filter(|place| place.is_volatile).map(|place| place.align).min();
        let Some(align) = volatile_align else {
            let (destination, source) = (self.address(to), self.address(from));
            return self.code.copy_memory(destination, source, size, to.align.min(from.align));
        };
        let unit = self.widest_unit(size, align);
        self.for_each_offset(size, unit.bytes().into(), |this, offset| {
            let (access, address) = this.unit_at(from, offset, unit);
            let bits = this.code.load(access, address);
            let (access, address) = this.unit_at(to, offset, unit);
            this.code.store(access, address, bits);
        });
    }

    pub fn clear(&mut self, place: &Place, size: u64) {
        if !place.is_volatile {
            let address = self.address(place);
            return self.code.zero_memory(address, size, place.align);
        }
        let unit = self.widest_unit(size, place.align);
        self.for_each_offset(size, unit.bytes().into(), |this, offset| {
            let (access, address) = this.unit_at(place, offset, unit);
            let zero = this.code.constant(unit.ty(), 0);
            this.code.store(access, address, zero);
        });
    }

    /// The address of a new copy of an aggregate.
    pub fn snapshot(&mut self, place: &Place, ty: &Type) -> Value {
        let copy = self.temporary(ty);
        self.copy(&copy, place, self.size(ty));
        copy.base
    }

    /// Builds a loop whose body gets each multiple of `stride` below `end`. It is a loop however few rounds it has, since
    /// their number depends on the machine and the flow graph must not.
    pub fn for_each_offset(&mut self, end: u64, stride: u64, body: impl FnOnce(&mut Self, Value)) {
        if end == 0 {
            return;
        }
        let (top, done) = (self.new_block(), self.new_block());
        let offset = self.code.add_parameter(top, self.layout.pointer);
        let first = self.code.constant(self.layout.pointer, 0);
        self.code.jump(top, &[first]);
        self.begin(top);
        body(self, offset);
        let next = self.code.binary_with(BinaryOp::Add, offset, stride as i64);
        let goes_on = self.code.compare_with(Condition::Below, next, end as i64);
        self.code.branch_along(goes_on, Edge::new(top, &[next]), Edge::new(done, &[]), 0.5);
        self.begin(done);
    }

    /// A device register that is described as a struct must be reached in one access.
    fn widest_unit(&self, size: u64, align: u32) -> Storage {
        Storage::integer(1 << (size | u64::from(align | self.layout.pointer.bytes())).trailing_zeros(), false)
    }

    fn unit_at(&mut self, place: &Place, offset: Value, unit: Storage) -> (Access, Value) {
        let place = Place { path: Path::Punned, ..self.indexed(place, offset, unit.bytes().into()) };
        self.access(&place, unit, AliasClass::ANY.scalar)
    }
}
