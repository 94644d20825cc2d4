//! Rules about single loads, stores and block moves.

use icc_lcode::{Access, BinaryOp, ByteOrder, Chunk, Op, Storage, Value};

use super::Cursor;
use super::bitwise::strip_unwanted;
use crate::context::World;

fn repeat(at: &mut Cursor, value: Value, access: Access, operands: &[Value]) -> Value {
    match at[value].op {
        Op::Load(_) => at.load(access, operands[0]),
        _ => at.store(access, operands[0], operands[1]),
    }
}

pub(super) fn fold_offset(at: &mut Cursor, value: Value) -> Option<Value> {
    let (Op::Load(access) | Op::Store(access)) = at[value].op else { return None };
    let mut operands = at[value].operands.clone();
    let (base, added) = at.as_binary_with_constant(operands[0], BinaryOp::Add)?;
    let offset = added
        .checked_add(access.offset.into())
        .filter(|offset| at.world.machine.offsets.contains(offset) && offset.unsigned_abs() < 1 << 30)?;
    operands[0] = base;
    Some(repeat(at, value, access.at(offset as i32), &operands))
}

/// A narrow store needs no extension before it.
pub(super) fn drop_narrowing(at: &mut Cursor, value: Value) -> Option<Value> {
    let (Op::Store(access), &[address, stored]) = (at[value].op, &at[value].operands[..]) else { return None };
    let inner =
        access.storage.is_narrow().then(|| strip_unwanted(at, stored, (1 << (8 * access.storage.bytes())) - 1))??;
    Some(at.store(access, address, inner))
}

/// The chunks of the constant at `address + offset`, from the one that holds that byte, and the offset within it.
pub(super) fn constant_chunks<'m>(world: &World<'m>, address: Op, offset: i64) -> Option<(&'m [Chunk], u64)> {
    let Op::Address(symbol, start) = address else { return None };
    let chunks = &world.facts.constant_data(world.module, symbol)?.chunks;
    let mut offset = u64::try_from(start.checked_add(offset)?).ok()?;
    for (index, chunk) in chunks.iter().enumerate().take(1024) {
        match offset.checked_sub(chunk.size(&world.module.layout)) {
            Some(rest) => offset = rest,
            None => return Some((&chunks[index..], offset)),
        }
    }
    None
}

/// The bytes from there on, as far as they are numbers.
pub(super) fn constant_bytes(chunks: &[Chunk], offset: u64) -> impl Iterator<Item = u8> {
    let starts = std::iter::once(offset).chain(std::iter::repeat(0));
    let parts = chunks.iter().zip(starts).map_while(|(chunk, start)| match chunk {
        Chunk::Bytes(bytes) => Some((&bytes[start as usize..], 0)),
        Chunk::Zeros(count) => Some((&[][..], count - start)),
        Chunk::Address(..) => None,
    });
    parts.flat_map(|(bytes, zeros)| bytes.iter().copied().chain((0..zeros).map(|_| 0)))
}

pub(super) fn load_constant(at: &mut Cursor, value: Value) -> Option<Value> {
    let Op::Load(access @ Access { volatile: false, .. }) = at[value].op else { return None };
    let (chunks, offset) = constant_chunks(&at.world, at[at[value].operands[0]].op, access.offset.into())?;
    if let (&Chunk::Address(symbol, addend), 0) = (&chunks[0], offset) {
        return (access.storage == Storage::of(at.pointer)).then(|| at.address(symbol, addend));
    }
    let bits = constant_at(&at.world, at[at[value].operands[0]].op, access.offset.into(), access.storage)?;
    Some(at.constant(access.storage.ty(), bits))
}

/// The number that constant data holds at `address + offset`.
pub fn constant_at(world: &World, address: Op, offset: i64, storage: Storage) -> Option<i64> {
    let (chunks, offset) = constant_chunks(world, address, offset)?;
    let mut bytes: Vec<u8> = constant_bytes(chunks, offset).take(storage.bytes() as usize).collect();
    if world.module.layout.byte_order == ByteOrder::Little {
        bytes.reverse();
    }
    let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | i64::from(byte));
    (bytes.len() == storage.bytes() as usize && bytes.len() <= 8).then(|| storage.wrap(bits))
}

/// A move of one machine word or less is a load and a store, which the other passes know more about.
pub(super) fn shorten_move(at: &mut Cursor, value: Value) -> Option<Value> {
    let (Op::CopyMemory { align } | Op::FillMemory { align }) = at[value].op else { return None };
    let &[destination, source, length] = &at[value].operands[..] else { return None };
    let bytes = at
        .as_constant(length)
        .filter(|&bytes| matches!(bytes, 1 | 2 | 4 | 8) && bytes <= at.pointer.bytes().into())? as u32;
    let access = Access { unaligned: align < bytes, ..Access::new(Storage::integer(bytes, false)) };
    let moved = match at[value].op {
        Op::CopyMemory { .. } => at.load(access, source),
        _ => {
            let pattern = i64::from_le_bytes([at.as_constant(source)? as u8; 8]);
            at.constant(access.storage.ty(), pattern)
        }
    };
    Some(at.store(access, destination, moved))
}
