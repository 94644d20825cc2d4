//! Instruction selection for conditions: what sets the flags, and what reads them.

use icc_codegen::code::Operand;
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, Condition, Storage, Value};

use super::float;
use crate::address::{any_operand, full_load, immediate, memory, register_or_immediate, register_or_memory};
use crate::build::{emit, update, write};
use crate::instructions::{Flags, Kind, Op, Size};
use crate::registers::GENERAL;

/// Sets the flags, and tells which of them mean that `condition` is not zero.
pub fn test(s: &mut Selector, condition: Value) -> Flags {
    match s
        .function
        .as_compare(condition)
        .filter(|_| s.is_local(condition) || (s.is_near(condition) && s.has_one_use(condition)))
    {
        Some((relation, left, right)) => compare(s, relation, left, right),
        None => test_for_zero(s, condition).opposite(),
    }
}

/// Tells which flags mean that `value` is zero.
fn test_for_zero(s: &mut Selector, value: Value) -> Flags {
    let (function, size) = (s.function, Size::of(s.function[value].ty));
    if let Some((access, pointer)) = s.foldable_load(value) {
        let place = memory(s, access, pointer);
        emit(s, Op::Cmp.sized(Size::of_bytes(access.storage.bytes())), [place, 0.into()]);
        return Flags::EQUAL;
    }
    let Some((left, right)) =
        function.as_binary(value, BinaryOp::And).filter(|_| s.has_one_use(value) && s.is_near(value))
    else {
        let reg = s.reg(value);
        emit(s, Op::Test.sized(size), [reg.into(), reg.into()]);
        return Flags::EQUAL;
    };
    let mask = immediate(s, right);
    if let Some((bits, count)) = function
        .as_binary(left, BinaryOp::ShiftRight)
        .filter(|_| mask == Some(1) && s.has_one_use(left) && s.is_near(left))
    {
        let (bits, count) = (s.reg(bits), s.reg(count));
        emit(s, Op::Bt.sized(size), [bits.into(), count.into()]);
        return Flags::BELOW.opposite();
    }
    match (mask.and_then(|mask| u8::try_from(mask).ok()), s.foldable_load(left)) {
        (Some(byte), load) => {
            let tested =
                if let Some((access, pointer)) = load { memory(s, access, pointer) } else { s.reg(left).into() };
            emit(s, Op::Test.sized(Size::Byte), [tested, i64::from(byte as i8).into()]);
        }
        (None, _) => {
            let (left, right) = (register_or_memory(s, left), register_or_immediate(s, right));
            emit(s, Op::Test.sized(size), [left, right]);
        }
    }
    Flags::EQUAL
}

fn flags_of(relation: Condition) -> Flags {
    match relation {
        Condition::Equal => Flags::EQUAL,
        Condition::Less => Flags::LESS,
        Condition::Greater => Flags::GREATER,
        Condition::Below => Flags::BELOW,
        Condition::Above => Flags::ABOVE,
        _ => flags_of(relation.negated()).opposite(),
    }
}

pub fn compare(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Flags {
    let ty = s.function[left].ty;
    if ty.is_float() {
        return float::compare(s, relation, left, right);
    }
    let (size, constant) = (Size::of(ty), immediate(s, right));
    if constant == Some(0) && relation.is_equality() {
        let zero = test_for_zero(s, left);
        return if relation == Condition::Equal { zero } else { zero.opposite() };
    }
    // A 16-bit immediate would stall the decoder of many chips.
    let fits = |storage: Storage, constant| {
        storage.wrap(constant) == constant && (storage.bytes() != 2 || i8::try_from(constant).is_ok())
    };
    match (s.foldable_load(left), constant) {
        (Some((access, pointer)), Some(constant)) if fits(access.storage, constant) => {
            let (place, size) = (memory(s, access, pointer), Size::of_bytes(access.storage.bytes()));
            emit(
                s,
                Op::Cmp.sized(size),
                [place, if size == Size::Byte { i64::from(constant as i8) } else { constant }.into()],
            );
            return flags_of(if matches!(access.storage, Storage::U8 | Storage::U16) {
                relation.unsigned()
            } else {
                relation
            });
        }
        (_, Some(0)) if !relation.is_unsigned() => {
            let reg = s.reg(left);
            emit(s, Op::Test.sized(size), [reg.into(), reg.into()]);
            return match relation {
                Condition::Less => Flags::SIGN,
                Condition::GreaterEqual => Flags::SIGN.opposite(),
                _ => flags_of(relation),
            };
        }
        _ if full_load(s, left).is_some() => {
            let operands = [register_or_memory(s, left), register_or_immediate(s, right)];
            emit(s, Op::Cmp.sized(size), operands);
        }
        _ => {
            let operands = [s.reg(left).into(), any_operand(s, right)];
            emit(s, Op::Cmp.sized(size), operands);
        }
    }
    flags_of(relation)
}

/// Turns flags into 1 or 0.
pub fn set(s: &mut Selector, to: Reg, flags: Flags) {
    let byte = s.temporary(GENERAL);
    if flags.is_compound() {
        let (other, is_equal) = (s.temporary(GENERAL), flags == Flags::FLOAT_EQUAL);
        let sense = |flags: Flags| if is_equal { flags } else { flags.opposite() };
        emit(s, Op::Set.on(sense(Flags::EQUAL)), [write(byte)]);
        emit(s, Op::Set.on(sense(Flags::PARITY.opposite())), [write(other)]);
        emit(s, if is_equal { Op::And } else { Op::Or }, [update(byte), other.into()]);
    } else {
        emit(s, Op::Set.on(flags), [write(byte)]);
    }
    emit(s, Op::Movzb, [write(to), byte.into()]);
}

pub fn select(s: &mut Selector, value: Value, [condition, mut yes, mut no]: [Value; 3]) {
    let mut flags = test(s, condition);
    if flags.is_compound() {
        let truth = s.temporary(GENERAL);
        set(s, truth, flags);
        emit(s, Op::Test, [truth.into(), truth.into()]);
        flags = Flags::EQUAL.opposite();
    }
    if s.function[yes].op.is_floating() || s.flows_into(value, yes) {
        (yes, no, flags) = (no, yes, flags.opposite());
    }
    let (to, yes) = (s.reg(value), s.reg(yes));
    s.copy_value(to, no);
    emit(
        s,
        Kind { op: Op::Cmov, size: Size::of(s.function[value].ty), flags },
        [Operand::update(to).into(), yes.into()],
    );
}
