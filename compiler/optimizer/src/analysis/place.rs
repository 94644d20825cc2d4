//! The bytes of memory that an instruction reads or writes, as a base and a constant offset.

use icc_lcode::{Access, AliasClass, BinaryOp, Function, Op, Slot, Symbol, Value};

use crate::context::World;

/// What an address counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Slot(Slot),
    Symbol(Symbol),
    Value(Value),
}

/// Splits an address into a base and a constant.
pub fn decompose(function: &Function, address: Value) -> (Base, i64) {
    let address = function.resolve(address);
    match (function[address].op, function.as_binary_with_constant(address, BinaryOp::Add)) {
        (Op::SlotAddress(slot, offset), _) => (Base::Slot(slot), offset),
        (Op::Address(symbol, offset), _) => (Base::Symbol(symbol), offset),
        (_, Some((base, offset))) if !function[function.resolve(base)].op.is_floating() => {
            (Base::Value(function.resolve(base)), offset)
        }
        _ => (Base::Value(address), 0),
    }
}

/// Some bytes of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub base: Base,
    pub offset: i64,
    pub bytes: u64,
    pub class: AliasClass,
}

impl Place {
    const UNBOUNDED: u64 = 1 << 62;

    pub fn of(function: &Function, access: Access, address: Value) -> Place {
        let (base, offset) = decompose(function, address);
        let offset = function.pointer.wrap(offset.wrapping_add(access.offset.into()));
        Place { base, offset, bytes: access.storage.bytes().into(), class: access.class }
    }

    fn block(function: &Function, address: Value, length: Value) -> Place {
        let (base, offset) = decompose(function, address);
        let bytes = function
            .as_constant(length)
            .map_or(Place::UNBOUNDED, |length| function.pointer.unsigned(length).min(Place::UNBOUNDED));
        Place { base, offset, bytes, class: AliasClass::ANY }
    }

    /// What a plain store, copy or fill writes.
    pub fn written_by(function: &Function, value: Value) -> Option<Place> {
        let operands = &function[value].operands;
        match function[value].op {
            Op::Store(access) => Some(Place::of(function, access, operands[0])),
            Op::CopyMemory { .. } | Op::FillMemory { .. } => Some(Place::block(function, operands[0], operands[2])),
            _ => None,
        }
    }

    /// What a plain load or copy reads.
    pub fn read_by(function: &Function, value: Value) -> Option<Place> {
        let operands = &function[value].operands;
        match function[value].op {
            Op::Load(access) => Some(Place::of(function, access, operands[0])),
            Op::CopyMemory { .. } => Some(Place::block(function, operands[1], operands[2])),
            _ => None,
        }
    }

    /// A store may give memory a new type, so the rules about types say nothing of its order after another access.
    pub fn of_any_type(self) -> Place {
        Place { class: AliasClass::ANY, ..self }
    }

    pub(super) fn end(self) -> i128 {
        i128::from(self.offset) + i128::from(self.bytes)
    }

    pub fn covers(self, other: Place) -> bool {
        self.base == other.base
            && self.bytes < Place::UNBOUNDED
            && self.offset <= other.offset
            && other.end() <= self.end()
    }

    /// Whether reading it can never fault.
    pub fn is_always_valid(self, function: &Function, world: &World) -> bool {
        let (size, align) = match self.base {
            Base::Slot(slot) => (function.slots[slot].size, function.slots[slot].align),
            Base::Symbol(symbol) => (world.facts.size_of(symbol), world.facts.align_of(world.module, symbol)),
            Base::Value(_) => return false,
        };
        let needed = world.module.layout.align_of(self.bytes.clamp(1, 8) as u32);
        let is_aligned =
            (self.offset as u64).is_multiple_of(needed.into()) && (align >= needed || world.machine.allows_unaligned);
        self.offset >= 0 && self.end() <= size.into() && is_aligned
    }
}
