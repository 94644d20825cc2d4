//! Addresses, loads and stores.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::{Address, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, Op as Lcode, Storage, Value};

use super::float;
use crate::build::emit;
use crate::instructions::Op;
use crate::machine::{INTEGER, ZERO};

pub fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    let to = Operand::from(Reg::RECEIVER);
    emit(s, Op::Orh, [Operand::Symbol(symbol, offset, Modifier::High), ZERO.into(), to]);
    emit(s, Op::OrI, [Operand::Symbol(symbol, offset, Modifier::Low), to, to]);
}

/// The offset or index, and the base, of an access.
fn address(s: &mut Selector, pointer: Value, access: Access, may_index: bool) -> (Operand, Reg) {
    match s.address(pointer, access.offset, 2) {
        Address::Slot(slot, offset) => {
            let (base, offset) = s.slot(slot, offset.into());
            (offset, base)
        }
        Address::Symbol(symbol, offset) => {
            let name = s.context.name(symbol);
            let part = |modifier| Operand::Symbol(name, offset, modifier);
            let build =
                |s: &mut Selector| emit(s, Op::Orh, [part(Modifier::HighAdjusted), ZERO.into(), Reg::RECEIVER.into()]);
            (part(Modifier::Low), s.constant(INTEGER, build))
        }
        Address::Sum(index, base, 0) if may_index => (s.reg(index).into(), s.reg(base)),
        Address::Sum(index, base, offset) if may_index && let Lcode::Address(symbol, more) = s.function[base].op => {
            let (name, offset) = (s.context.name(symbol), offset.wrapping_add(more as i32));
            (s.reg(index).into(), s.constant(INTEGER, |s| load_address(s, name, offset)))
        }
        Address::Sum(..) | Address::Plain(..) => (i64::from(access.offset).into(), s.reg(pointer)),
    }
}

pub fn select_load(s: &mut Selector, to: Reg, access: Access, pointer: Value) {
    let op = match access.storage {
        Storage::S8 => Op::LdB,
        Storage::S16 => Op::LdS,
        Storage::F32 => Op::FldL,
        Storage::F64 => Op::FldD,
        Storage::I32 => Op::LdL,
        storage => unreachable!("a load of {storage:?} has been legalized away"),
    };
    let (offset, base) = address(s, pointer, access, true);
    emit(s, if offset.reg().is_some() { op } else { op.with_immediate() }, [offset, base.into(), to.into()]);
}

pub fn select_store(s: &mut Selector, access: Access, pointer: Value, value: Value) {
    let is_float = access.storage.ty().is_float();
    let stored = if is_float { float::source(s, value) } else { s.reg(value) };
    let (offset, base) = address(s, pointer, access, is_float);
    let op = match (access.storage.bytes(), is_float, offset.reg()) {
        (1, ..) => Op::StB,
        (2, ..) => Op::StS,
        (_, false, _) => Op::StL,
        (4, _, Some(_)) => Op::FstL,
        (4, _, None) => Op::FstLI,
        (_, _, Some(_)) => Op::FstD,
        (_, _, None) => Op::FstDI,
    };
    emit(s, op, [stored.into(), offset, base.into()]);
}
