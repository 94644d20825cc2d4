//! Rules about calls of the C library.

use icc_lcode::{Linkage, Value};

use super::Cursor;
use super::memory::{constant_bytes, constant_chunks};

/// The length of a constant string is known. The front end marks a function as pure only if it is the standard one.
pub(super) fn simplify_call(at: &mut Cursor, call: Value) -> Option<Value> {
    let callee = at.world.symbol(at.direct_callee(call)?);
    let (ty, &[_, string]) = (at.ty(call), &at[call].operands[..]) else { return None };
    if callee.name != "strlen"
        || callee.linkage != Linkage::Import
        || callee.effects == icc_lcode::Effects::Any
        || ty != at.pointer
    {
        return None;
    }
    let (chunks, offset) = constant_chunks(&at.world, at[string].op, 0)?;
    let length = constant_bytes(chunks, offset).position(|byte| byte == 0)?;
    Some(at.constant(ty, length as i64))
}
