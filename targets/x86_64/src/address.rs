//! Matches sums to address modes, and values to operands.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{Access, BinaryOp, Op, SymbolKind, Value};

use crate::instructions::{Address, Argument, RELATIVE};

/// Whether the symbol lies at a fixed distance from the code. An executable's linker copies in a library's variables.
pub fn is_relative(s: &Selector, symbol: icc_lcode::Symbol) -> bool {
    let data = s.context.symbol(symbol);
    let is_copied = data.linkage == icc_lcode::Linkage::Import
        && data.kind != SymbolKind::Function
        && !s.context.options.shared_library;
    data.kind != SymbolKind::ThreadLocal && (s.context.binds_locally(symbol) || is_copied)
}

pub fn immediate(s: &Selector, value: Value) -> Option<i64> {
    s.function
        .as_constant(value)
        .filter(|&constant| s.function[value].ty.is_integer() && i32::try_from(constant).is_ok())
}

/// Whether it is no loss to do `value`'s operation as part of the current instruction.
pub fn is_worth_folding(s: &Selector, value: Value) -> bool {
    s.is_local(value) || (s.has_one_use(value) && s.is_near(value))
}

/// The value and factor of a shift that an address can do.
pub fn as_scaled(s: &Selector, value: Value) -> Option<(Value, u8)> {
    let (index, count) = s.function.as_binary_with_constant(value, BinaryOp::ShiftLeft)?;
    ((1..=3).contains(&count) && s.is_near(value)).then(|| (index, 1 << count))
}

fn displaced(offset: i64, more: i64) -> Option<i64> {
    offset.checked_add(more).filter(|sum| sum.unsigned_abs() <= 1 << 30)
}

fn based(s: &mut Selector, base: Value, offset: i64) -> Address {
    if let Op::SlotAddress(slot, more) = s.function[base].op
        && let Some(offset) = displaced(offset, more)
    {
        let (base, displacement) = s.slot(slot, offset);
        return Address::based(base, displacement);
    }
    Address::based(s.reg(base), offset)
}

/// `left + right + offset`
pub fn sum(s: &mut Selector, left: Value, right: Value, offset: i64) -> Address {
    let is_slot = |value: Value| matches!(s.function[value].op, Op::SlotAddress(..));
    let (base, index) = if is_slot(right) || (as_scaled(s, right).is_none() && as_scaled(s, left).is_some()) {
        (right, left)
    } else {
        (left, right)
    };
    let (index, scale) = as_scaled(s, index).unwrap_or((index, 1));
    let index: Reg = s.reg(index);
    Address { index: Some((index, scale)), ..based(s, base, offset) }
}

/// `pointer + offset`
pub fn address(s: &mut Selector, pointer: Value, offset: i64) -> Address {
    if let Op::Address(symbol, more) = s.function[pointer].op
        && let Some(offset) = displaced(offset, more).filter(|_| is_relative(s, symbol))
    {
        return Address::symbol(s.context.name(symbol), offset as i32, RELATIVE);
    }
    match s.function.as_binary(pointer, BinaryOp::Add).filter(|_| is_worth_folding(s, pointer)) {
        Some((left, right)) if s.function.as_constant(right).is_none() => sum(s, left, right, offset),
        _ => based(s, pointer, offset),
    }
}

pub fn memory(s: &mut Selector, access: Access, pointer: Value) -> Argument {
    address(s, pointer, access.offset.into()).memory()
}

/// The load behind `value`, if it fills its register and may be done here.
pub fn full_load(s: &Selector, value: Value) -> Option<(Access, Value)> {
    s.foldable_load(value).filter(|(access, _)| !access.storage.is_narrow())
}

pub fn register_or_memory(s: &mut Selector, value: Value) -> Argument {
    match full_load(s, value) {
        Some((access, pointer)) => memory(s, access, pointer),
        None => s.reg(value).into(),
    }
}

pub fn register_or_immediate(s: &mut Selector, value: Value) -> Argument {
    immediate(s, value).map_or_else(|| s.reg(value).into(), Argument::from)
}

pub fn any_operand(s: &mut Selector, value: Value) -> Argument {
    immediate(s, value).map_or_else(|| register_or_memory(s, value), |constant| Operand::Immediate(constant).into())
}
