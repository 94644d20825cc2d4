//! Addresses, loads, stores and atomic operations.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{Access, AtomicOp, BinaryOp, Op as Lcode, Storage, SymbolKind, Type, Value};

use super::float;
use crate::address::{self, memory, register_or_immediate};
use crate::build::{emit, quad, update, write};
use crate::instructions::{Address, GOT_ENTRY, Kind, Op, RELATIVE, Size, THREAD_OFFSET};
use crate::registers::{GENERAL, RAX};

/// The instruction that fills a register of type `ty` from narrower storage.
pub fn extension(storage: Storage, ty: Type) -> Kind {
    match storage {
        Storage::S8 => Op::Movsb.sized(Size::of(ty)),
        Storage::S16 => Op::Movsw.sized(Size::of(ty)),
        Storage::U8 => Op::Movzb.into(),
        Storage::U16 => Op::Movzw.into(),
        _ if storage.ty() != ty => quad(Op::Movsl),
        _ => float::load_and_store(ty).0,
    }
}

pub fn arithmetic(op: BinaryOp) -> Option<Op> {
    Some(match op {
        BinaryOp::Add => Op::Add,
        BinaryOp::Subtract => Op::Sub,
        BinaryOp::And => Op::And,
        BinaryOp::Or => Op::Or,
        BinaryOp::Xor => Op::Xor,
        _ => return None,
    })
}

/// The operation and other operand, if `stored` is computed from what the place holds.
fn as_update(s: &Selector, access: Access, pointer: Value, stored: Value) -> Option<(Op, Value)> {
    let Lcode::Binary(op) = s.function[stored].op else { return None };
    let (left, right) = s.function.as_binary(stored, op).filter(|_| s.has_one_use(stored) && !access.volatile)?;
    let is_old = |value| {
        s.foldable_load(value).is_some_and(|(load, from)| {
            from == pointer && load.offset == access.offset && load.storage.bytes() == access.storage.bytes()
        })
    };
    let other = if is_old(left) { right } else { Some(left).filter(|_| op.is_commutative() && is_old(right))? };
    Some((arithmetic(op)?, other))
}

pub fn select_store(s: &mut Selector, access: Access, pointer: Value, stored: Value) {
    let (place, size, ty) = (memory(s, access, pointer), Size::of_bytes(access.storage.bytes()), access.storage.ty());
    if ty.is_float() {
        if let Some(bits) = s.function.as_constant(stored).filter(|&bits| i32::try_from(bits).is_ok()) {
            return emit(s, Op::Mov.sized(size), [place, bits.into()]);
        }
        let stored = s.reg(stored);
        return emit(s, float::load_and_store(ty).1, [place, stored.into()]);
    }
    let (op, operand) = as_update(s, access, pointer, stored).unwrap_or((Op::Mov, stored));
    let operand = register_or_immediate(s, operand);
    let signed = Storage::integer(access.storage.bytes(), true);
    emit(s, op.sized(size), [place, operand.immediate().map_or(operand, |constant| signed.wrap(constant).into())]);
}

pub fn select_atomic(s: &mut Selector, to: Reg, op: AtomicOp, storage: Storage, operands: &[Value]) {
    let (place, size) = (address::address(s, operands[0], 0).memory(), Size::of_bytes(storage.bytes()));
    let old = s.temporary(GENERAL);
    match op {
        AtomicOp::Load => return emit(s, extension(storage, storage.ty()), [write(to), place]),
        AtomicOp::CompareExchange => {
            let new = s.reg(operands[2]);
            s.copy_value(RAX, operands[1]);
            emit(s, Op::Cmpxchg.sized(size), [place, new.into(), update(RAX)]);
            s.copy(GENERAL, old, RAX);
        }
        _ => {
            s.copy_value(old, operands[1]);
            if op == AtomicOp::Subtract {
                emit(s, quad(Op::Neg), [update(old)]);
            }
            emit(s, if op == AtomicOp::Exchange { Op::Xchg } else { Op::Xadd }.sized(size), [place, update(old)]);
        }
    }
    emit(s, extension(storage, storage.ty()), [write(to), old.into()]);
}

pub fn materialize_address(s: &mut Selector, symbol: icc_lcode::Symbol, offset: i32) {
    let (to, name) = (Reg::RECEIVER, s.context.name(symbol));
    let step = |s: &mut Selector, op, address: Address| emit(s, quad(op), [write(to), address.memory()]);
    if address::is_relative(s, symbol) {
        step(s, Op::Lea, Address::symbol(name, offset, RELATIVE));
    } else if s.context.symbol(symbol).kind == SymbolKind::ThreadLocal {
        step(s, Op::Mov, Address { base: None, index: None, displacement: 0.into() });
        step(s, Op::Lea, Address::based(to, Operand::Symbol(name, offset, THREAD_OFFSET)));
    } else {
        step(s, Op::Mov, Address::symbol(name, 0, GOT_ENTRY));
        if offset != 0 {
            step(s, Op::Lea, Address::based(to, i64::from(offset)));
        }
    }
}
