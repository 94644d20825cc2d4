//! Reads and writes of `_Atomic` objects. Whatever their type, they go through an integer of their size.

use icc_lcode::{Access, AtomicOp, Condition, Edge, Op, Storage, Value};

use super::lowerer::Lowerer;
use super::place::Place;
use crate::tree::Expr;
use crate::types::{Qualifiers, Type};

impl Lowerer<'_> {
    pub fn read_atomically(&mut self, place: &Place, ty: &Type) -> Value {
        let bits = self.atomic(AtomicOp::Load, place, ty, &[]);
        self.with_bits(bits, ty)
    }

    pub fn write_atomically(&mut self, place: &Place, ty: &Type, value: Value) {
        let bits = self.bits_of(value, ty);
        self.atomic(AtomicOp::Exchange, place, ty, &[bits]);
    }

    /// Tries again until no other thread has got in between. Returns the old value and the new.
    pub fn modify_atomically(&mut self, place: &Place, ty: &Type, update: &Expr) -> (Value, Value) {
        let first = self.atomic(AtomicOp::Load, place, ty, &[]);
        let (retry, done, bits) = (self.new_block(), self.new_block(), self.code.ty(first));
        let expected = self.code.add_parameter(retry, bits);
        self.code.jump(retry, &[first]);
        self.begin(retry);
        let old = self.with_bits(expected, ty);
        let new = self.updated(old, update);
        let replacement = self.bits_of(new, ty);
        let found = self.atomic(AtomicOp::CompareExchange, place, ty, &[expected, replacement]);
        let succeeded = self.code.compare(Condition::Equal, found, expected);
        self.code.branch_along(succeeded, Edge::new(done, &[]), Edge::new(retry, &[found]), 0.5);
        self.begin(done);
        (old, new)
    }

    fn atomic_storage(&self, ty: &Type) -> Storage {
        Storage::integer(self.size(ty) as u32, ty.is_signed())
    }

    fn atomic(&mut self, op: AtomicOp, place: &Place, ty: &Type, operands: &[Value]) -> Value {
        let (storage, address) = (self.atomic_storage(ty), self.address(place));
        self.code.emit(Op::Atomic(op, storage), storage.ty(), &[&[address], operands].concat())
    }

    /// A value of at most eight bytes as the integer that atomic operations work on.
    fn bits_of(&mut self, value: Value, ty: &Type) -> Value {
        let storage = self.atomic_storage(ty);
        match ty.storage(&self.layout) {
            Some(_) => self.code.bitcast(value, storage.ty()),
            None => self.code.load(Access { unaligned: true, ..Access::new(storage) }, value),
        }
    }

    fn with_bits(&mut self, bits: Value, ty: &Type) -> Value {
        if let Some(storage) = ty.storage(&self.layout) {
            return self.code.bitcast(bits, storage.ty());
        }
        let (copy, storage) = (self.temporary(&ty.clone().qualified(Qualifiers::ATOMIC)).base, self.atomic_storage(ty));
        self.code.store(Access::new(storage), copy, bits);
        copy
    }
}
