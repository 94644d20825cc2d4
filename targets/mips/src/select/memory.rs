//! Addresses, loads and stores.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Address, Selector};
use icc_elf::Modifier;
use icc_lcode::{Access, ByteOrder, Op as Lcode, Storage, Value};

use crate::BackEnd;
use crate::build::{compute, emit};
use crate::instructions::Op;
use crate::machine::{GP, INTEGER};

pub fn high_part(s: &mut Selector, symbol: icc_elf::Symbol, offset: i32) -> Reg {
    s.constant(INTEGER, |s| {
        emit(s, Op::Lui, [Reg::RECEIVER.into(), Operand::Symbol(symbol, offset, Modifier::HighAdjusted)])
    })
}

pub fn load_address(s: &mut Selector, symbol: icc_lcode::Symbol, offset: i32) {
    let (to, name) = (Operand::from(Reg::RECEIVER), s.context.name(symbol));
    let part = |modifier| Operand::Symbol(name, offset, modifier);
    if s.context.is_small_data(symbol, offset.into()) {
        return emit(s, Op::Addiu, [to, GP.into(), part(Modifier::SmallData)]);
    }
    emit(s, Op::Lui, [to, part(Modifier::HighAdjusted)]);
    emit(s, Op::Addiu, [to, to, part(Modifier::Low)]);
}

/// The base and offset of `address + offset`. Up to 4 may be added to the offset if the place is aligned to 8.
fn address(s: &mut Selector, pointer: Value, offset: i32) -> (Reg, Operand) {
    let (index, (base, offset)) = match s.address(pointer, offset, 1) {
        Address::Slot(slot, offset) => return s.slot(slot, offset.into()),
        Address::Symbol(symbol, offset) if s.context.is_small_data(symbol, offset.into()) => {
            return (GP, Operand::Symbol(s.context.name(symbol), offset, Modifier::SmallData));
        }
        Address::Symbol(symbol, offset) => {
            let name = s.context.name(symbol);
            return (high_part(s, name, offset), Operand::Symbol(name, offset, Modifier::Low));
        }
        Address::Sum(index, array, offset)
            if matches!(s.function[array].op, Lcode::Address(..) | Lcode::SlotAddress(..)) =>
        {
            (s.reg(index), address(s, array, offset))
        }
        Address::Sum(..) | Address::Plain(..) => return (s.reg(pointer), i64::from(offset).into()),
    };
    (compute(s, Op::Addu, index, base), offset)
}

fn displaced(offset: Operand, by: i64) -> Operand {
    match offset {
        Operand::Slot(slot, offset) => Operand::Slot(slot, offset + by as i32),
        Operand::Symbol(symbol, offset, modifier) => Operand::Symbol(symbol, offset + by as i32, modifier),
        Operand::Immediate(offset) => Operand::Immediate(offset + by),
        _ => unreachable!("an offset is one of those"),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Load,
    Store,
}

impl BackEnd {
    /// The "left" instruction names the word's most significant byte, and the "right" one its least.
    fn select_unaligned_word(&self, s: &mut Selector, offset: i32, direction: Direction, reg: Reg, pointer: Value) {
        let (base, left) = (s.reg(pointer), if self.byte_order == ByteOrder::Big { 0 } else { 3 });
        let place = |byte: i32| Operand::from(i64::from(offset.wrapping_add(byte)));
        let (ops, first) = match direction {
            Direction::Load => ([Op::Lwl, Op::Lwr], Operand::write(reg)),
            Direction::Store => ([Op::Swl, Op::Swr], reg.into()),
        };
        emit(s, ops[0], [first, place(left), base.into()]);
        emit(s, ops[1], [reg.into(), place(3 - left), base.into()]);
    }

    pub(super) fn select_access(
        &self,
        s: &mut Selector,
        access: Access,
        direction: Direction,
        reg: Reg,
        pointer: Value,
    ) {
        if access.unaligned && access.storage == Storage::I32 {
            return self.select_unaligned_word(s, access.offset, direction, reg, pointer);
        }
        let (base, offset) = address(s, pointer, access.offset);
        let (load, store) = match access.storage {
            Storage::S8 => (Op::Lb, Op::Sb),
            Storage::U8 => (Op::Lbu, Op::Sb),
            Storage::S16 => (Op::Lh, Op::Sh),
            Storage::U16 => (Op::Lhu, Op::Sh),
            Storage::I32 => (Op::Lw, Op::Sw),
            _ => (Op::Lwc1, Op::Swc1),
        };
        let op = if direction == Direction::Load { load } else { store };
        if access.storage != Storage::F64 {
            return emit(s, op, [reg.into(), offset, base.into()]);
        }
        for (half, word) in self.words_of_double() {
            let role = if direction == Direction::Load && half == Half::Second { Role::Update } else { Role::Read };
            emit(s, op, [Operand::Reg(reg, role, half), displaced(offset, word), base.into()]);
        }
    }
}
