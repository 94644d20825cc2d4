//! Reads and writes part of a value as though it lay in memory.

use icc_lcode::{BinaryOp, Builder, Storage, Type, Value};

/// Whether a load of `part` can be had from a register that was stored as `whole`.
pub fn can_extract(whole: Storage, part: Storage) -> bool {
    whole.ty() == part.ty() && whole.bytes() == part.bytes() || whole.bytes() <= 8
}

/// What a load of `part` gives, whose bits start `shift` bits up in `value`.
pub fn extract(at: &mut Builder, value: Value, shift: u32, part: Storage) -> Value {
    if shift == 0 && at.ty(value).bytes() == part.ty().bytes() {
        let value = at.bitcast(value, part.ty());
        return at.narrow(value, part);
    }
    let bits = at.bitcast(value, Type::integer(at.ty(value).bytes()));
    let bits = at.binary_with(BinaryOp::ShiftRight, bits, shift.into());
    let bits = at.resize(bits, Type::integer(part.bytes()), false);
    extract(at, bits, 0, part)
}

/// The integer `whole` after a store of `value` as `part`, `shift` bits up.
pub fn insert(at: &mut Builder, whole: Value, shift: u32, part: Storage, value: Value) -> Value {
    let (ty, mask) = (at.ty(whole), (u64::MAX >> (64 - 8 * part.bytes()) << shift) as i64);
    let bits = at.bitcast(value, Type::integer(part.bytes()));
    let bits = at.resize(bits, ty, false);
    let bits = at.binary_with(BinaryOp::ShiftLeft, bits, shift.into());
    let (new, kept) = (at.binary_with(BinaryOp::And, bits, mask), at.binary_with(BinaryOp::And, whole, !mask));
    at.binary(BinaryOp::Or, kept, new)
}
