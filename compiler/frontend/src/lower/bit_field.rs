//! Bit-fields. Each is reached through aligned loads and stores that touch no ordinary member, usually just one.

use std::ops::Range;

use icc_lcode::{BinaryOp, ByteOrder, Storage, Value};
use smallvec::SmallVec;

use super::lowerer::Lowerer;
use super::place::Place;
use crate::types::{BitField, Type};

/// The part of a bit-field that lies in one unit of memory.
struct Piece {
    unit: Place,
    storage: Storage,
    width: u32,
    /// Of its lowest bit in the unit, and in the field's value.
    unit_shift: u32,
    value_shift: u32,
}

/// The offset and size of the unit through which to reach the first of the `wanted` bits of a record.
fn unit_for(wanted: Range<u64>, field: BitField, widest: u64) -> (u64, u64) {
    let byte = wanted.start / 8;
    let (room_start, room_end) = field.room;
    let mut chosen = (byte, 1);
    for size in [1, 2, 4, 8] {
        let start = byte / size * size;
        if size <= widest && start >= room_start && start + size <= room_end {
            chosen = (start, size);
            // Neighbours share a unit of four bytes if they can, so that the optimizer sees them as one variable.
            if size >= 4 && 8 * (start + size) >= wanted.end {
                break;
            }
        }
    }
    chosen
}

impl Lowerer<'_> {
    fn pieces(&self, record: &Place, offset: u64, bits: BitField) -> SmallVec<[Piece; 2]> {
        let (first, end) = (8 * offset + u64::from(bits.skip), 8 * offset + u64::from(bits.skip + bits.width));
        let widest = u64::from(record.align.min(self.layout.pointer.bytes()));
        let (mut pieces, mut next) = (SmallVec::new(), first);
        while next < end {
            let (start, size) = unit_for(next..end, bits, widest);
            let stop = end.min(8 * (start + size));
            let (unit_shift, value_shift) = match self.layout.byte_order {
                ByteOrder::Little => (next - 8 * start, next - first),
                ByteOrder::Big => (8 * (start + size) - stop, end - stop),
            };
            let (unit, storage) = (record.advanced(start), Storage::integer(size as u32, false));
            pieces.push(Piece {
                unit,
                storage,
                width: (stop - next) as u32,
                unit_shift: unit_shift as u32,
                value_shift: value_shift as u32,
            });
            next = stop;
        }
        pieces
    }

    fn shift(&mut self, op: BinaryOp, value: Value, count: u32) -> Value {
        if count == 0 { value } else { self.code.binary_with(op, value, count.into()) }
    }

    /// `width` bits of a value from bit `low` up, extended.
    fn extract(&mut self, value: Value, low: u32, width: u32, is_signed: bool) -> Value {
        let ty = self.code.ty(value);
        if is_signed {
            let raised = self.shift(BinaryOp::ShiftLeft, value, ty.bits() - low - width);
            return self.shift(BinaryOp::ShiftRightSigned, raised, ty.bits() - width);
        }
        let lowered = self.shift(BinaryOp::ShiftRight, value, low);
        if low + width == ty.bits() { lowered } else { self.mask(lowered, (1 << width) - 1) }
    }

    fn mask(&mut self, value: Value, mask: u128) -> Value {
        let ty = self.code.ty(value);
        let mask = self.code.wide_constant(ty, mask);
        self.code.binary(BinaryOp::And, value, mask)
    }

    pub fn read_bit_field(&mut self, record: &Place, offset: u64, bits: BitField, ty: &Type) -> Value {
        let (pieces, register) = (self.pieces(record, offset, bits), self.register_type(ty));
        let mut whole = None;
        for piece in &pieces {
            let (access, address) = self.access(&piece.unit, piece.storage, 0);
            let unit = self.code.load(access, address);
            let has_sign = ty.is_signed() && piece.value_shift + piece.width == bits.width;
            let part = self.extract(unit, piece.unit_shift, piece.width, has_sign);
            let part = self.code.resize(part, register, has_sign);
            let part = self.shift(BinaryOp::ShiftLeft, part, piece.value_shift);
            whole = Some(whole.map_or(part, |whole| self.code.binary(BinaryOp::Or, whole, part)));
        }
        whole.expect("a named bit-field has at least one bit")
    }

    /// Returns the value as the field holds it.
    pub fn write_bit_field(&mut self, record: &Place, offset: u64, bits: BitField, ty: &Type, value: Value) -> Value {
        for piece in self.pieces(record, offset, bits) {
            let (access, address) = self.access(&piece.unit, piece.storage, 0);
            let part = self.extract(value, piece.value_shift, piece.width, false);
            let part = self.code.resize(part, piece.storage.ty(), false);
            let mut unit = self.shift(BinaryOp::ShiftLeft, part, piece.unit_shift);
            if piece.width < 8 * piece.storage.bytes() {
                let old = self.code.load(access, address);
                let others = self.mask(old, !(((1 << piece.width) - 1) << piece.unit_shift));
                unit = self.code.binary(BinaryOp::Or, others, unit);
            }
            self.code.store(access, address, unit);
        }
        self.extract(value, 0, bits.width, ty.is_signed())
    }
}
