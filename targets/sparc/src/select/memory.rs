//! Addresses, loads and stores.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::{Address, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, Op as Lcode, Storage, Value};

use crate::build::{emit, form_for, inst, load_immediate, operate, second_operand};
use crate::instructions::Op;
use crate::machine::{INTEGER, ZERO, fits};
use crate::pairs;

fn immediate(s: &mut Selector, value: i64) -> Operand {
    let build = |s: &mut Selector| s.emit_all(load_immediate(Reg::RECEIVER, value as i32));
    if fits(value) { value.into() } else { s.constant(INTEGER, build).into() }
}

fn load_high_part(s: &mut Selector, symbol: Symbol, offset: i32) {
    emit(s, Op::Sethi, [Operand::Symbol(symbol, offset, Modifier::High), Reg::RECEIVER.into()]);
}

pub fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    load_high_part(s, symbol, offset);
    operate(s, Op::Or, Reg::RECEIVER, Operand::Symbol(symbol, offset, Modifier::Low), Reg::RECEIVER);
}

/// The two operands whose sum is `pointer + offset`.
pub fn address(s: &mut Selector, pointer: Value, offset: i32) -> (Reg, Operand) {
    match s.address(pointer, offset, 2) {
        Address::Slot(slot, offset) => s.slot(slot, offset.into()),
        Address::Symbol(symbol, offset) => {
            let name = s.context.name(symbol);
            let neighbour = s.context.first_small_data.filter(|_| s.context.is_small_data(symbol, offset.into()));
            let (near, distance) = neighbour.map_or((name, offset), |first| (s.context.name(first), 0));
            (s.constant(INTEGER, |s| load_high_part(s, near, distance)), Operand::Symbol(name, offset, Modifier::Low))
        }
        Address::Sum(index, base, 0) => (s.reg(index), second_operand(s, base)),
        Address::Sum(index, base, offset) if let Lcode::Address(symbol, more) = s.function[base].op => {
            let (name, offset) = (s.context.name(symbol), offset.wrapping_add(more as i32));
            (s.reg(index), s.constant(INTEGER, |s| load_address(s, name, offset)).into())
        }
        Address::Sum(..) | Address::Plain(..) => (s.reg(pointer), immediate(s, offset.into())),
    }
}

fn load_and_store(storage: Storage) -> (Op, Op) {
    match storage {
        Storage::S8 => (Op::Ldsb, Op::Stb),
        Storage::U8 => (Op::Ldub, Op::Stb),
        Storage::S16 => (Op::Ldsh, Op::Sth),
        Storage::U16 => (Op::Lduh, Op::Sth),
        Storage::F32 => (Op::Ldf, Op::Stf),
        Storage::F64 => (Op::Lddf, Op::Stdf),
        _ => (Op::Ld, Op::St),
    }
}

pub fn select_load(s: &mut Selector, to: Reg, access: Access, pointer: Value) {
    let (base, offset) = address(s, pointer, access.offset);
    emit_access(s, inst(form_for(load_and_store(access.storage).0, offset), [base.into(), offset, to.into()]));
}

pub fn select_store(s: &mut Selector, access: Access, pointer: Value, value: Value) {
    // A float's constant bits need not pass through a floating-point register.
    let (op, stored) = match (access.storage, s.function[value].op) {
        (Storage::F32, Lcode::Constant(0)) => (Op::St, ZERO),
        _ => (load_and_store(access.storage).1, s.reg(value)),
    };
    let (base, offset) = address(s, pointer, access.offset);
    emit_access(s, inst(form_for(op, offset), [stored.into(), base.into(), offset]));
}

/// Marks the halves of an aligned doubleword, for [`pairs::join`].
fn emit_access(s: &mut Selector, mut access: Inst) {
    access.operands.extend(s.interface.aligned_halves.contains(s.current).then_some(pairs::ALIGNED));
    s.emit(access);
}
