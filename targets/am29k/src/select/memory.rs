//! Addresses, loads and stores.

use icc_codegen::code::{Half, Operand, Role};
use icc_codegen::register::Reg;
use icc_codegen::select::{Address, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, Storage, Value};

use crate::build::{access, add_constant, emit, operate};
use crate::instructions::{Op, control};
use crate::machine::WORD;

pub fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    for op in [Op::Const, Op::Consth] {
        emit(s, op, [Reg::RECEIVER.into(), Operand::Symbol(symbol, offset, Modifier::Whole)]);
    }
}

pub fn load_slot_address(s: &mut Selector, slot: icc_lcode::Slot, offset: i64) {
    let (base, offset) = s.slot(slot, offset);
    operate(s, Op::Add, Reg::RECEIVER, base, offset);
}

/// A register that holds `pointer + offset`, since an access has no displacement.
fn address(s: &mut Selector, pointer: Value, offset: i32) -> Reg {
    let (base, offset) = match s.address(pointer, offset, 0) {
        Address::Slot(slot, offset) => return s.constant(WORD, |s| load_slot_address(s, slot, offset.into())),
        Address::Symbol(symbol, offset) => {
            return s.constant(WORD, |s| load_address(s, s.context.name(symbol), offset));
        }
        _ if offset == 0 => return s.reg(pointer),
        _ => (s.reg(pointer), offset),
    };
    let sum = s.temporary(WORD);
    add_constant(s, sum, base, offset);
    sum
}

pub fn select_access(s: &mut Selector, op: Op, how: Access, reg: Reg, pointer: Value) {
    let is_load = op == Op::Load;
    let (control, halves): (_, &[Half]) = match how.storage {
        Storage::S8 if is_load => (control::SIGNED | control::BYTE, &[Half::Both]),
        Storage::S16 if is_load => (control::SIGNED | control::HALF, &[Half::Both]),
        Storage::S8 | Storage::U8 => (control::BYTE, &[Half::Both]),
        Storage::S16 | Storage::U16 => (control::HALF, &[Half::Both]),
        Storage::F64 => (control::WORD, &[Half::First, Half::Second]),
        _ => (control::WORD, &[Half::Both]),
    };
    for (&half, more) in halves.iter().zip([0, 4]) {
        let role = if is_load && half == Half::Second { Role::Update } else { Role::Read };
        let address = address(s, pointer, how.offset.wrapping_add(more));
        s.emit(access(op, control, Operand::Reg(reg, role, half), address));
    }
}
