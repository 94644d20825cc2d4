//! The chip's narrow loads always extend the sign. An unsigned one takes a mask besides, which many uses can do without.

use icc_lcode::{Access, BinaryOp, Builder, Condition, Function, Op, Storage, Value};

/// Makes the mask of an unsigned load an instruction of its own.
pub(crate) fn load_with_sign(at: &mut Builder, value: Value) -> Option<Value> {
    let Op::Load(access @ Access { storage: Storage::U8 | Storage::U16, .. }) = at[value].op else { return None };
    let (address, storage) = (at[value].operands[0], Storage::integer(access.storage.bytes(), true));
    let extended = at.load(Access { storage, ..access }, address);
    Some(at.binary_with(BinaryOp::And, extended, access.storage.wrap(-1)))
}

/// The load that `value` clears the upper bits of, and the mask.
fn masked_load(function: &Function, value: Value) -> Option<(Value, i64)> {
    let (loaded, mask) = function.as_binary_with_constant(value, BinaryOp::And)?;
    let Op::Load(Access { storage, .. }) = function[loaded].op else { return None };
    matches!((storage, mask), (Storage::S8, 0xff) | (Storage::S16, 0xffff)).then_some((loaded, mask))
}

/// The same comparison of the loads themselves, where there is one: extending the sign keeps the unsigned order.
pub(crate) fn without_masks(function: &Function, comparison: (Condition, Value, Value)) -> (Condition, Value, Value) {
    let (relation, left, right) = comparison;
    let Some((left, mask)) = masked_load(function, left) else { return comparison };
    let right = match (masked_load(function, right), function.as_constant(right)) {
        (Some((right, other_mask)), _) if other_mask == mask => right,
        (_, Some(constant)) if (0..=mask / 2).contains(&constant) => right,
        _ => return comparison,
    };
    (relation.unsigned(), left, right)
}
