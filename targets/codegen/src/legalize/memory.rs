//! Block moves, unaligned accesses and atomic operations in terms of plain loads and stores.

use icc_lcode::{
    Access, AtomicOp, BinaryOp, Builder, Condition, Edge, Function, Op, Rewrite, Storage, Type, UnaryOp, Value,
};
use icc_optimizer::Description;

use super::pieces;
use crate::Context;

/// A block move of more loads than this is a call.
const MOST_INLINE_MOVES: usize = 12;
/// In a loop, a block of up to so many bytes may take twice as many.
const LONGEST_IN_LOOP: u32 = 96;

/// The accesses that cover a block of constant length, if they are few.
fn units(at: &Builder, length: Value, align: u32, widest: Storage, context: &Context) -> Option<Vec<Access>> {
    let length = u32::try_from(at.as_constant(length)?).ok()?;
    let is_lenient = context.machine.description().allows_unaligned;
    let mut bytes = if is_possible(Access::new(widest), context) { widest.bytes() } else { widest.bytes().min(align) };
    let is_busy = at.function[at.block].weight > 2.0 * at.function[at.entry()].weight;
    let is_worth_more = is_busy && context.options.optimize && length <= LONGEST_IN_LOOP;
    let most_moves = MOST_INLINE_MOVES * if is_worth_more { 2 } else { 1 };
    let (mut accesses, mut offset) = (Vec::new(), 0);
    while offset < length && accesses.len() <= most_moves {
        while bytes > length - offset || (bytes > align && bytes < widest.bytes() && !is_lenient) {
            bytes /= 2;
        }
        let storage = if bytes == widest.bytes() { widest } else { Storage::integer(bytes, false) };
        accesses.push(Access { unaligned: bytes > align && !is_lenient, ..Access::new(storage).at(offset as i32) });
        offset += bytes;
    }
    (accesses.len() <= most_moves).then_some(accesses)
}

pub(super) fn copy(at: &mut Builder, value: Value, align: u32, context: &Context) -> Rewrite {
    let operands = at[value].operands.clone();
    let Some(accesses) = units(at, operands[2], align, context.machine.widest_move(), context) else {
        at.call_symbol(context.helper("memcpy"), &operands, Type::Void);
        return Rewrite::Remove;
    };
    // Loading a few before storing them hides the delay of each load.
    for group in accesses.chunks(4) {
        let loaded: Vec<_> = group.iter().map(|&access| at.load(access, operands[1])).collect();
        for (&access, loaded) in group.iter().zip(loaded) {
            at.store(access, operands[0], loaded);
        }
    }
    Rewrite::Remove
}

pub(super) fn fill(at: &mut Builder, value: Value, align: u32, context: &Context) -> Rewrite {
    let operands = at[value].operands.clone();
    // A double would have to be loaded first.
    let widest = Some(context.machine.widest_move()).filter(|&it| it != Storage::F64).unwrap_or(Storage::I32);
    let (Some(byte), Some(accesses)) = (at.as_constant(operands[1]), units(at, operands[2], align, widest, context))
    else {
        at.call_symbol(context.helper("memset"), &operands, Type::Void);
        return Rewrite::Remove;
    };
    for access in accesses {
        let pattern = at.wide_constant(access.storage.ty(), u128::from_le_bytes([byte as u8; 16]));
        at.store(access, operands[0], pattern);
    }
    Rewrite::Remove
}

/// Gives an offset that no instruction can hold an addition of its own, which accesses may then share. Returns whether
/// there were any.
pub(super) fn separate_offsets(function: &mut Function, machine: &Description) -> bool {
    let is_far = |op| matches!(op, Op::Load(it) | Op::Store(it) if !machine.offsets.contains(&it.offset.into()));
    function.values.values().any(|instruction| is_far(instruction.op))
        && function.rewrite(|at, value| {
            let (Op::Load(access) | Op::Store(access)) = at[value].op else { return Rewrite::Keep };
            if !is_far(at[value].op) || at[at[value].operands[0]].op.is_floating() {
                return Rewrite::Keep;
            }
            let address = at.offset(at[value].operands[0], access.offset.into());
            Rewrite::Replace(match at[value].operands[..] {
                [_, stored] => at.store(access.at(0), address, stored),
                _ => at.load(access.at(0), address),
            })
        })
}

/// The accesses to the lower and upper half of the bits of what `access` touches.
pub(super) fn halves(access: Access, context: &Context) -> [Access; 2] {
    let bytes = access.storage.bytes() / 2;
    let upper_first = context.module.layout.shift_of(0, bytes, 2 * bytes) != 0;
    [false, true].map(|is_upper| Access {
        storage: Storage::integer(bytes, is_upper && access.storage == Storage::S16),
        offset: access.offset.wrapping_add(if is_upper == upper_first { 0 } else { bytes as i32 }),
        ..access
    })
}

fn is_possible(access: Access, context: &Context) -> bool {
    let (machine, ty) = (context.machine, access.storage.ty());
    access.storage.bytes() == 1
        || machine.description().allows_unaligned
        || machine.supports(Op::Load(access), context.module.layout.pointer, ty)
}

pub(super) fn load_unaligned(at: &mut Builder, value: Value, access: Access, context: &Context) -> Option<Value> {
    if is_possible(access, context) {
        return None;
    }
    let address = at[value].operands[0];
    let [low, high] = halves(access, context).map(|half| at.load(half, address));
    if access.storage.bytes() > 4 {
        return Some(at.emit(Op::Binary(BinaryOp::Pair), access.storage.ty(), &[low, high]));
    }
    let high = at.binary_with(BinaryOp::ShiftLeft, high, i64::from(4 * access.storage.bytes()));
    let bits = at.binary(BinaryOp::Or, low, high);
    Some(at.bitcast(bits, access.storage.ty()))
}

pub(super) fn store_unaligned(at: &mut Builder, value: Value, access: Access, context: &Context) -> Rewrite {
    if is_possible(access, context) {
        return Rewrite::Keep;
    }
    let (address, stored) = (at[value].operands[0], at[value].operands[1]);
    let parts = if access.storage.bytes() > 4 {
        pieces::halves(at, stored)
    } else {
        let bits = at.bitcast(stored, Type::I32);
        [bits, at.binary_with(BinaryOp::ShiftRight, bits, i64::from(4 * access.storage.bytes()))]
    };
    for (half, part) in halves(access, context).into_iter().zip(parts) {
        at.store(half, address, part);
    }
    Rewrite::Remove
}

/// Builds on compare-and-exchange. A machine without that runs one thread, so plain accesses do.
pub(super) fn atomic(
    at: &mut Builder,
    value: Value,
    op: AtomicOp,
    storage: Storage,
    context: &Context,
) -> Option<Value> {
    let operands = at[value].operands.clone();
    let (ty, access) = (storage.ty(), Access { volatile: true, ..Access::new(storage) });
    let exchange = Op::Atomic(AtomicOp::CompareExchange, storage);
    let has_exchange = context.machine.supports(exchange, at.pointer, ty);
    if has_exchange && context.machine.class_of(ty).is_none() {
        return None;
    }
    let mut old = at.load(access, operands[0]);
    if op == AtomicOp::Load {
        return Some(old);
    }
    if !has_exchange {
        let new = updated(at, op, old, &operands[1..], storage);
        at.store(access, operands[0], new);
        return Some(old);
    }
    let weight = at.function[at.block].weight;
    let (retry, done) = (at.add_block(weight), at.add_block(weight));
    at.jump(retry, &[old]);
    at.block = retry;
    old = at.add_parameter(retry, ty);
    let new = updated(at, op, old, &operands[1..], storage);
    let found = at.emit(exchange, ty, &[operands[0], old, new]);
    let lost = at.compare(Condition::NotEqual, found, old);
    at.branch_along(lost, Edge::new(retry, &[found]), Edge::new(done, &[]), 0.0);
    at.block = done;
    Some(found)
}

fn updated(at: &mut Builder, op: AtomicOp, old: Value, operands: &[Value], storage: Storage) -> Value {
    let binary = match op {
        AtomicOp::Load | AtomicOp::Exchange => return operands[0],
        AtomicOp::CompareExchange => {
            let expected = at.narrow(operands[0], storage);
            let matches = at.compare(Condition::Equal, old, expected);
            return at.select(matches, operands[1], old);
        }
        AtomicOp::Add => BinaryOp::Add,
        AtomicOp::Subtract => BinaryOp::Subtract,
        AtomicOp::And | AtomicOp::Nand => BinaryOp::And,
        AtomicOp::Or => BinaryOp::Or,
        AtomicOp::Xor => BinaryOp::Xor,
    };
    let new = at.binary(binary, old, operands[0]);
    if op == AtomicOp::Nand { at.unary(UnaryOp::Not, new) } else { new }
}
