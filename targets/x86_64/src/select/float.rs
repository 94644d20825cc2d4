//! Instruction selection for floating point. `float` and `double` use SSE. A `long double` rests in an SSE register
//! too, and visits the x87 for each operation.

use icc_codegen::register::Reg;
use icc_codegen::select::{Selector, by_type};
use icc_lcode::{BinaryOp, Condition, Op as Lcode, Type, UnaryOp, Value, evaluate};

use crate::address::register_or_memory;
use crate::build::{arrange, emit, pair, update, write};
use crate::frames::scratch;
use crate::instructions::{Address, Argument, Flags, Kind, Op, RELATIVE, Size};
use crate::registers::{FLOAT, GENERAL, WIDE};

/// The instructions that load and store a whole register of this type.
pub fn load_and_store(ty: Type) -> (Kind, Kind) {
    match ty {
        Type::F32 => (Op::LoadSingle.into(), Op::StoreSingle.into()),
        Type::F64 => (Op::LoadDouble.into(), Op::StoreDouble.into()),
        Type::F80 | Type::F128 => (Op::LoadWide.into(), Op::StoreWide.into()),
        _ => (Op::Mov.sized(Size::of(ty)), Op::Mov.sized(Size::of(ty))),
    }
}

fn pooled(s: &mut Selector, bits: u128, bytes: u32) -> Argument {
    Address::symbol(s.pool(&bits.to_le_bytes()[..bytes as usize]), 0, RELATIVE).memory()
}

pub fn materialize(s: &mut Selector, to: Reg, ty: Type, bits: u128) {
    if bits == 0 {
        return emit(s, Op::Xorps, [write(to); 2]);
    }
    let place = pooled(s, bits, ty.bytes());
    emit(s, load_and_store(ty).0, [write(to), place]);
}

fn operand(s: &mut Selector, value: Value) -> Argument {
    match s.function.as_constant(value) {
        Some(bits) if bits != 0 => pooled(s, bits as u128, s.function[value].ty.bytes()),
        _ => register_or_memory(s, value),
    }
}

fn push_on_x87(s: &mut Selector, value: Value) {
    let ty = s.function[value].ty;
    let mut place = register_or_memory(s, value);
    if let Argument::Plain(_) = place {
        emit(s, load_and_store(ty).1, [scratch(0), place]);
        place = scratch(0);
    }
    let load = match ty {
        Type::I32 => Op::Fildl,
        Type::I64 => Op::Fildq,
        Type::F80 => Op::Fldt,
        _ => by_type(ty, Op::Flds, Op::Fldl),
    };
    emit(s, load, [place]);
}

fn pop_from_x87(s: &mut Selector, to: Reg, ty: Type) {
    if ty.is_integer() {
        const TRUNCATE: i64 = 0xc00;
        emit(s, Op::Fnstcw, [scratch(16)]);
        emit(s, Op::Fnstcw, [scratch(18)]);
        emit(s, Op::Or.sized(Size::Word), [scratch(18), TRUNCATE.into()]);
        emit(s, Op::Fldcw, [scratch(18)]);
        emit(s, Op::Fistpq, [scratch(0)]);
        emit(s, Op::Fldcw, [scratch(16)]);
    } else {
        emit(s, if ty == Type::F80 { Op::Fstpt } else { by_type(ty, Op::Fstps, Op::Fstpl) }, [scratch(0)]);
    }
    emit(s, load_and_store(ty).0, [write(to), scratch(0)]);
}

pub fn compare(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Flags {
    // Only "above" and its kin are false for a NaN.
    let (left, right) =
        if matches!(relation, Condition::Less | Condition::LessEqual) { (right, left) } else { (left, right) };
    if s.function[left].ty == Type::F80 {
        [right, left].into_iter().for_each(|side| push_on_x87(s, side));
        emit(s, Op::Fucomip, []);
        emit(s, Op::Fpop, []);
    } else {
        let operands = [s.reg(left).into(), operand(s, right)];
        emit(s, by_type(s.function[left].ty, Op::Ucomiss, Op::Ucomisd), operands);
    }
    match relation {
        Condition::Equal => Flags::FLOAT_EQUAL,
        Condition::NotEqual => Flags::FLOAT_EQUAL.opposite(),
        Condition::Less | Condition::Greater => Flags::ABOVE,
        Condition::Unordered => Flags::PARITY,
        _ => Flags::BELOW.opposite(),
    }
}

fn select_on_x87(s: &mut Selector, to: Reg, value: Value) {
    s.function[value].operands.iter().for_each(|&operand| push_on_x87(s, operand));
    let op = match s.function[value].op {
        Lcode::Binary(BinaryOp::FloatAdd) => Some(Op::Faddp),
        Lcode::Binary(BinaryOp::FloatSubtract) => Some(Op::Fsubp),
        Lcode::Binary(BinaryOp::FloatMultiply) => Some(Op::Fmulp),
        Lcode::Binary(BinaryOp::FloatDivide) => Some(Op::Fdivp),
        Lcode::Unary(UnaryOp::FloatNegate) => Some(Op::Fchs),
        Lcode::Unary(UnaryOp::FloatAbs) => Some(Op::Fabs),
        _ => None,
    };
    op.into_iter().for_each(|op| emit(s, op, []));
    pop_from_x87(s, to, s.function[value].ty);
}

/// The operations that only move bits. Returns whether `value` is one.
fn select_bits(s: &mut Selector, to: Reg, value: Value) -> bool {
    let (function, size) = (s.function, Size::of(s.function[value].ty));
    let (ty, operands) = (function[value].ty, &function[value].operands);
    match function[value].op {
        Lcode::Unary(UnaryOp::Bitcast) if ty.is_float() => {
            let bits = register_or_memory(s, operands[0]);
            emit(s, Op::Movd.sized(size), [write(to), bits]);
        }
        Lcode::Unary(UnaryOp::Bitcast | UnaryOp::Low) => {
            let from = s.reg(operands[0]);
            emit(s, Op::MovdOut.sized(size), [write(to), from.into()]);
        }
        Lcode::Unary(UnaryOp::High) if ty == Type::I32 => {
            let from = s.reg(operands[0]);
            emit(s, Op::MovdOut.sized(Size::Quad), [write(to), from.into()]);
            emit(s, Op::Shr.sized(Size::Quad), [update(to), 32.into()]);
        }
        Lcode::Unary(UnaryOp::High) => {
            let both = s.temporary(WIDE);
            s.copy_value(both, operands[0]);
            emit(s, Op::Unpckhpd, [update(both), both.into()]);
            emit(s, Op::MovdOut.sized(size), [write(to), both.into()]);
        }
        Lcode::Binary(BinaryOp::Pair) if ty == Type::F64 => {
            let bits = s.temporary(GENERAL);
            pair(s, bits, operands[0], operands[1]);
            emit(s, Op::Movd.sized(size), [write(to), bits.into()]);
        }
        Lcode::Binary(BinaryOp::Pair) => match (function.as_constant(operands[0]), function.as_constant(operands[1])) {
            (Some(low), Some(high)) => materialize(s, to, ty, u128::from(low as u64) | (high as u128) << 64),
            _ => {
                let upper = s.temporary(FLOAT);
                for (reg, half) in [(to, operands[0]), (upper, operands[1])] {
                    let half = s.reg(half);
                    emit(s, Op::Movd.sized(size), [write(reg), half.into()]);
                }
                emit(s, Op::Movlhps, [update(to), upper.into()]);
            }
        },
        _ => return false,
    }
    true
}

pub fn select(s: &mut Selector, to: Reg, value: Value) {
    let instruction = &s.function[value];
    let (ty, x) = (instruction.ty, instruction.operands[0]);
    let from = s.function[x].ty;
    if select_bits(s, to, value) {
        return;
    }
    if ty == Type::F80 || from == Type::F80 {
        return select_on_x87(s, to, value);
    }
    let (kind, source): (Kind, _) = match instruction.op {
        Lcode::Binary(op) => {
            let (left, right) = arrange(s, value, op.is_commutative());
            let source = operand(s, right);
            s.copy_value(to, left);
            let op = match op {
                BinaryOp::FloatAdd => by_type(ty, Op::Addss, Op::Addsd),
                BinaryOp::FloatSubtract => by_type(ty, Op::Subss, Op::Subsd),
                BinaryOp::FloatMultiply => by_type(ty, Op::Mulss, Op::Mulsd),
                _ => by_type(ty, Op::Divss, Op::Divsd),
            };
            (op.into(), source)
        }
        Lcode::Unary(op @ (UnaryOp::FloatNegate | UnaryOp::FloatAbs)) => {
            s.copy_value(to, x);
            let sign = evaluate::sign_bit(ty);
            if op == UnaryOp::FloatAbs {
                (Op::Andps.into(), pooled(s, !sign, 16))
            } else {
                (Op::Xorps.into(), pooled(s, sign, 16))
            }
        }
        Lcode::Unary(UnaryOp::FloatToSigned) => {
            let source = register_or_memory(s, x);
            return emit(s, by_type(from, Op::Cvttss2si, Op::Cvttsd2si).sized(Size::of(ty)), [write(to), source]);
        }
        Lcode::Unary(op) => {
            // A conversion keeps the rest of its register, and so would wait for whatever wrote that last.
            materialize(s, to, ty, 0);
            let kind = match op {
                UnaryOp::SignedToFloat => by_type(ty, Op::Cvtsi2ss, Op::Cvtsi2sd).sized(Size::of(from)),
                _ => by_type(from, Op::Cvtss2sd, Op::Cvtsd2ss).into(),
            };
            (kind, register_or_memory(s, x))
        }
        op => unreachable!("{op:?} has been legalized away"),
    };
    emit(s, kind, [update(to), source]);
}
