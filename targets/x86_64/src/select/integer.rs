//! Arithmetic on integers.
//!
//! The upper half of a register that holds an `I32` is garbage, unless [`clears_upper_half`] says otherwise.

use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, Op as Lcode, Type, UnaryOp, Value};

use super::memory::{arithmetic, extension};
use crate::address::{self, any_operand, as_scaled, immediate, memory, register_or_memory};
use crate::build::{arrange, emit, pair, quad, update, write};
use crate::instructions::{Address, Argument, Kind, Op, Size};
use crate::registers::{GENERAL, RAX, RCX, RDX};

fn clears_upper_half(s: &Selector, value: Value) -> bool {
    match s.function[value].op {
        Lcode::Binary(op) => {
            !op.is_shift() || s.function.as_constant(s.function[value].operands[1]).is_some_and(|count| count % 32 != 0)
        }
        Lcode::Unary(op) => op != UnaryOp::Low,
        op => matches!(op, Lcode::Load(_) | Lcode::Compare(_) | Lcode::Select),
    }
}

pub fn select_unary(s: &mut Selector, to: Reg, op: UnaryOp, operand: Value, ty: Type) {
    let size = Size::of(ty);
    let from_register = |s: &mut Selector, kind: Kind| {
        let from = s.reg(operand);
        emit(s, kind, [write(to), from.into()]);
    };
    let in_place = |s: &mut Selector, op: Op| {
        s.copy_value(to, operand);
        emit(s, op.sized(size), [update(to)]);
    };
    match op {
        UnaryOp::Negate => in_place(s, Op::Neg),
        UnaryOp::Not => in_place(s, Op::Not),
        UnaryOp::ByteSwap => in_place(s, Op::Bswap),
        UnaryOp::SignExtend8 => from_register(s, Op::Movsb.into()),
        UnaryOp::SignExtend16 => from_register(s, Op::Movsw.into()),
        UnaryOp::SignExtend => match s.foldable_load(operand) {
            Some((access, pointer)) => {
                let place = memory(s, access, pointer);
                emit(s, extension(access.storage, ty), [write(to), place]);
            }
            None => from_register(s, quad(Op::Movsl)),
        },
        UnaryOp::ZeroExtend if !clears_upper_half(s, operand) => from_register(s, Op::Mov.into()),
        UnaryOp::ZeroExtend | UnaryOp::Low => s.copy_value(to, operand),
        UnaryOp::High => {
            s.copy_value(to, operand);
            emit(s, quad(Op::Shr), [update(to), 32.into()]);
        }
        UnaryOp::TrailingZeros => from_register(s, Op::Bsf.sized(size)),
        UnaryOp::LeadingZeros => {
            from_register(s, Op::Bsr.sized(size));
            emit(s, Op::Xor, [update(to), i64::from(ty.bits() - 1).into()]);
        }
        _ => unreachable!("{op} is not supported"),
    }
}

/// An addition that `lea` does better, since it takes three operands or more.
fn as_address(s: &mut Selector, left: Value, right: Value) -> Option<Address> {
    let is_part = |s: &Selector, value| s.has_one_use(value) && s.is_near(value);
    if let Some(offset) = immediate(s, right) {
        return Some(
            match s
                .function
                .as_binary(left, BinaryOp::Add)
                .filter(|&(_, second)| is_part(s, left) && immediate(s, second).is_none())
            {
                Some((first, second)) => address::sum(s, first, second, offset),
                None => Address::based(s.reg(left), offset),
            },
        );
    }
    let needs_lea = |value| as_scaled(s, value).is_some() || matches!(s.function[value].op, Lcode::SlotAddress(..));
    (needs_lea(left) || needs_lea(right)).then(|| address::sum(s, left, right, 0))
}

pub fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, value: Value) {
    use BinaryOp::*;
    let (ty, (left, right)) = (s.function[value].ty, arrange(s, value, op.is_commutative()));
    let (size, constant) = (Size::of(ty), s.function.as_constant(right));
    if let Some(address) = (op == Add).then(|| as_address(s, left, right)).flatten() {
        return emit(s, Op::Lea.sized(size), [write(to), address.memory()]);
    }
    let two_address = |s: &mut Selector, kind: Kind, source: Argument| {
        s.copy_value(to, left);
        emit(s, kind, [update(to), source]);
    };
    match (op, constant) {
        (And, Some(mask @ (0xff | 0xffff | 0xffff_ffff))) => {
            let from = s.reg(left);
            emit(s, [Op::Movzb, Op::Movzw, Op::Mov][(mask.count_ones() / 16) as usize], [write(to), from.into()]);
        }
        (Pair, _) => pair(s, to, left, right),
        (Multiply, Some(factor)) if immediate(s, right).is_some() => {
            let source = register_or_memory(s, left);
            emit(s, Op::ImulImmediate.sized(size), [write(to), source, factor.into()]);
        }
        (Multiply, _) => {
            let source = register_or_memory(s, right);
            two_address(s, Op::Imul.sized(size), source);
        }
        (Add | Subtract | And | Or | Xor, _) => {
            let source = any_operand(s, right);
            two_address(s, arithmetic(op).expect("these are the arithmetic ones").sized(size), source);
        }
        (ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, _) => {
            s.copy_value(to, left);
            let count = constant.map(|count| Argument::from(count & i64::from(ty.bits() - 1))).unwrap_or_else(|| {
                s.copy_value(RCX, right);
                RCX.into()
            });
            let shift = [Op::Shl, Op::Shr, Op::Sar, Op::Rol][op as usize - ShiftLeft as usize];
            emit(s, shift.sized(size), [update(to), count]);
        }
        (MultiplyHigh | MultiplyHighUnsigned, _) => {
            let left = s.reg(left);
            s.copy_value(RAX, right);
            emit(
                s,
                if op == MultiplyHigh { Op::ImulWide } else { Op::Mul }.sized(size),
                [left.into(), update(RAX), write(RDX)],
            );
            s.copy(GENERAL, to, RDX);
        }
        _ => {
            let (divisor, is_signed) = (s.reg(right), matches!(op, Divide | Remainder));
            s.copy_value(RAX, left);
            match (is_signed, size) {
                (true, Size::Quad) => emit(s, Op::Cqto, [RAX.into(), write(RDX)]),
                (true, _) => emit(s, Op::Cltd, [RAX.into(), write(RDX)]),
                (false, _) => emit(s, Op::Mov, [write(RDX), 0.into()]),
            }
            emit(s, if is_signed { Op::Idiv } else { Op::Div }.sized(size), [divisor.into(), update(RAX), update(RDX)]);
            s.copy(GENERAL, to, if matches!(op, Divide | DivideUnsigned) { RAX } else { RDX });
        }
    }
}
