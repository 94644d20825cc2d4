//! Takes arguments apart into the pieces that a calling convention names, and puts them together again.

use icc_lcode::{Access, BinaryOp, Builder, ByteOrder, DataLayout, Op, Storage, Type, UnaryOp, Value};

use crate::convention::Piece;

/// The lower and upper half of the bits of `value`.
pub(super) fn halves(at: &mut Builder, value: Value) -> [Value; 2] {
    [UnaryOp::Low, UnaryOp::High].map(|half| at.convert(half, at.ty(value).half(), value))
}

/// The `bytes` bytes at `offset` of a scalar.
pub(super) fn extract(at: &mut Builder, value: Value, offset: u32, bytes: u32, layout: &DataLayout) -> Value {
    let ty = at.ty(value);
    if bytes.max(4) >= ty.bytes() {
        return value;
    }
    let half = ty.bytes() / 2;
    let is_low = (offset < half) == (layout.byte_order == ByteOrder::Little);
    let part = at.convert(if is_low { UnaryOp::Low } else { UnaryOp::High }, ty.half(), value);
    extract(at, part, offset % half, bytes, layout)
}

/// The scalar of type `ty` that starts at `offset` among the given pieces.
pub(super) fn join(at: &mut Builder, ty: Type, offset: u32, parts: &[(Piece, Value)], layout: &DataLayout) -> Value {
    if let Some(&(_, part)) =
        parts.iter().find(|(piece, part)| piece.offset == offset && at.ty(*part).bytes() == ty.bytes())
    {
        return at.bitcast(part, ty);
    }
    let mut halves = [0, ty.bytes() / 2].map(|start| join(at, ty.half(), offset + start, parts, layout));
    if layout.byte_order == ByteOrder::Big {
        halves.reverse();
    }
    at.emit(Op::Binary(BinaryOp::Pair), ty, &halves)
}

/// An aggregate in memory.
#[derive(Clone, Copy)]
pub(super) struct Stored<'l> {
    pub address: Value,
    pub align: u32,
    pub layout: &'l DataLayout,
}

impl Stored<'_> {
    fn access(self, storage: Storage, offset: u32) -> Access {
        let needed = self.layout.align_of(storage.bytes());
        Access {
            unaligned: self.align < needed || !offset.is_multiple_of(needed),
            ..Access::new(storage).at(offset as i32)
        }
    }

    /// The accesses that cover a piece and no more, each with the place of its bits in a register of type `ty`.
    fn fragments(self, piece: Piece, ty: Type) -> impl Iterator<Item = (Access, i64)> {
        let sizes = [8, 4, 2, 1].into_iter().filter(move |bytes| piece.bytes & bytes != 0);
        sizes.map(move |bytes| {
            let offset = piece.bytes & !(2 * bytes - 1);
            let shift = self.layout.shift_of(offset, bytes, ty.bytes());
            (self.access(Storage::integer(bytes, false), piece.offset + offset), shift.into())
        })
    }

    pub fn load(self, at: &mut Builder, piece: Piece, ty: Type) -> Value {
        if piece.bytes >= ty.bytes() {
            return at.load(self.access(Storage::of(ty), piece.offset), self.address);
        }
        let integer = Type::integer(ty.bytes());
        let mut bits = at.integer(integer, 0);
        for (access, shift) in self.fragments(piece, ty) {
            let fragment = at.load(access, self.address);
            let fragment = at.resize(fragment, integer, false);
            let fragment = at.binary_with(BinaryOp::ShiftLeft, fragment, shift);
            bits = at.binary(BinaryOp::Or, bits, fragment);
        }
        at.bitcast(bits, ty)
    }

    pub fn store(self, at: &mut Builder, piece: Piece, value: Value) {
        let ty = at.ty(value);
        if piece.bytes >= ty.bytes() {
            at.store(self.access(Storage::of(ty), piece.offset), self.address, value);
            return;
        }
        let bits = at.bitcast(value, Type::integer(ty.bytes()));
        for (access, shift) in self.fragments(piece, ty) {
            let fragment = at.binary_with(BinaryOp::ShiftRight, bits, shift);
            let fragment = at.resize(fragment, access.storage.ty(), false);
            at.store(access, self.address, fragment);
        }
    }
}
