//! Instruction selection for integers, memory and control.

use icc_codegen::Context;
use icc_codegen::code::{Code, Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Address, Call, Constraint, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, BinaryOp, Builder, Op as Lcode, Rewrite, Storage, Type, UnaryOp, Value};

use crate::instructions::Op;
use crate::machine::{DOUBLE, INTEGER, LINK, SINGLE, SP, ZERO, inst, is_signed_immediate};
use crate::{BackEnd, conditions, narrow, registers, select_float};

pub(crate) fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits an instruction that writes a new integer register.
fn compute(s: &mut Selector, op: Op, first: impl Into<Operand>, second: Reg) -> Reg {
    let result = s.temporary(INTEGER);
    emit(s, op, [first.into(), second.into(), result.into()]);
    result
}

pub(crate) fn load_immediate(to: Reg, value: i32) -> Vec<Inst> {
    let (high, low) = (i64::from((value >> 16) as u16), i64::from(value as u16));
    let from_zero = |op, value: i64| inst(op, [value.into(), ZERO.into(), to.into()]);
    match (high, low) {
        _ if is_signed_immediate(value.into()) => vec![from_zero(Op::AddsI, value.into())],
        (0, _) => vec![from_zero(Op::OrI, low)],
        (_, 0) => vec![from_zero(Op::Orh, high)],
        _ => vec![from_zero(Op::Orh, high), inst(Op::OrI, [low.into(), to.into(), to.into()])],
    }
}

fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    let to = Operand::from(Reg::RECEIVER);
    emit(s, Op::Orh, [Operand::Symbol(symbol, offset, Modifier::High), ZERO.into(), to]);
    emit(s, Op::OrI, [Operand::Symbol(symbol, offset, Modifier::Low), to, to]);
}

/// The row of the logical operation `op`, and its first operand, for `value`.
pub(crate) fn logical_form(s: &mut Selector, op: Op, value: Value) -> (Op, Operand) {
    match s.function.as_constant(value).map(|constant| constant as u32) {
        Some(low @ ..0x1_0000) => (op.with_immediate(), i64::from(low).into()),
        Some(high) if high as u16 == 0 => (op.with_immediate().with_immediate(), i64::from(high >> 16).into()),
        _ => (op, s.reg(value).into()),
    }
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

fn select_load(s: &mut Selector, to: Reg, access: Access, pointer: Value) {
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

fn select_store(s: &mut Selector, access: Access, pointer: Value, value: Value) {
    let is_float = access.storage.ty().is_float();
    let stored = if is_float { select_float::source(s, value) } else { s.reg(value) };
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

fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    let function = s.function;
    let small = |value| function.as_constant(value).filter(|&constant| is_signed_immediate(constant));
    let inverted = |s: &Selector, value| function.as_unary(value, UnaryOp::Not).filter(|_| s.is_near(value));
    let logical = |s: &mut Selector, row| {
        let (row, first) = logical_form(s, row, right);
        (row, first, left)
    };
    let shift = |s: &mut Selector, row: Op| match function.as_constant(right) {
        Some(count) => (row.with_immediate(), (count & 31).into(), left),
        None => (row, s.reg(right).into(), left),
    };
    let (row, first, second): (_, Operand, _) = match (op, function.as_constant(right)) {
        (Multiply, _) => return select_float::multiply_integers(s, to, left, right),
        (Add, _) if let Some(addend) = small(right) => (Op::AdduI, addend.into(), left),
        (Add, _) => (Op::Addu, s.reg(right).into(), left),
        (Subtract, Some(taken)) if is_signed_immediate(-taken) => (Op::AdduI, (-taken).into(), left),
        (Subtract, _) if let Some(minuend) = small(left) => (Op::SubuI, minuend.into(), right),
        (Subtract, _) => (Op::Subu, s.reg(left).into(), right),
        (And, Some(mask @ -0x1_0000..0)) => (Op::AndnotI, (!mask).into(), left),
        (And, Some(mask)) if mask & 0xffff == 0xffff && mask != 0xffff => {
            (Op::Andnoth, (!mask >> 16 & 0xffff).into(), left)
        }
        (And, _) if let Some(mask) = inverted(s, right) => (Op::Andnot, s.reg(mask).into(), left),
        (And, _) if let Some(mask) = inverted(s, left) => (Op::Andnot, s.reg(mask).into(), right),
        (And, _) => logical(s, Op::And),
        (Or, _) => logical(s, Op::Or),
        (Xor, _) => logical(s, Op::Xor),
        (ShiftLeft, _) => shift(s, Op::Shl),
        (ShiftRight, _) => shift(s, Op::Shr),
        _ => shift(s, Op::Shra),
    };
    let second = s.reg(second);
    emit(s, row, [first, second.into(), to.into()]);
}

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 => Some(INTEGER),
            Type::F32 => Some(SINGLE),
            Type::F64 => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use BinaryOp::*;
        use UnaryOp::*;
        match op {
            Lcode::Unary(op) => {
                matches!(op, Negate | Not | Low | High | Bitcast | FloatNegate | FloatToSigned | FloatToFloat)
            }
            Lcode::Binary(op) => {
                !op.is_division() && !matches!(op, RotateLeft | MultiplyHigh | MultiplyHighUnsigned | FloatDivide)
            }
            Lcode::Compare(relation) => relation != icc_lcode::Condition::Unordered,
            _ => false,
        }
    }

    fn expand(&self, at: &mut Builder, value: Value, _context: &Context) -> Rewrite {
        let rules = [narrow::load_with_sign, select_float::convert_integer, select_float::divide_by_constant];
        rules.into_iter().find_map(|rule| rule(at, value)).into()
    }

    fn materialize(&self, s: &mut Selector, value: Value) {
        match (s.function[value].op, s.function[value].ty) {
            (Lcode::Constant(bits), ty @ (Type::F32 | Type::F64)) => select_float::materialize(s, ty, bits),
            (Lcode::Constant(value), _) => s.emit_all(load_immediate(Reg::RECEIVER, value as i32)),
            (Lcode::Address(symbol, offset), _) => load_address(s, s.context.name(symbol), offset as i32),
            (Lcode::SlotAddress(slot, offset), _) => {
                let (base, offset) = s.slot(slot, offset);
                emit(s, Op::AdduI, [offset, base.into(), Reg::RECEIVER.into()]);
            }
            (op, _) => unreachable!("{op:?} does not float"),
        }
    }

    fn zero_register(&self) -> Option<Reg> {
        Some(ZERO)
    }

    fn select(&self, s: &mut Selector, value: Value) {
        let function = s.function;
        let (op, operands) = (function[value].op, &function[value].operands);
        let to = if function[value].ty == Type::Void { ZERO } else { s.reg(value) };
        match op {
            Lcode::Load(access) => select_load(s, to, access, operands[0]),
            Lcode::Store(access) => select_store(s, access, operands[0], operands[1]),
            Lcode::Compare(relation) => conditions::select_value(s, to, relation, operands[0], operands[1]),
            _ if s.involves_float(value) => select_float::select(s, to, value),
            Lcode::Binary(op) => select_binary(s, to, op, operands[0], operands[1]),
            Lcode::Unary(op) => {
                let operand = s.reg(operands[0]);
                emit(s, Op::SubuI, [(-i64::from(op == UnaryOp::Not)).into(), operand.into(), to.into()]);
            }
            Lcode::Allocate => {
                let size = s.reg(operands[0]);
                let lowered = compute(s, Op::Subu, SP, size);
                emit(s, Op::AndnotI, [15.into(), lowered.into(), SP.into()]);
                let outgoing = s.code.slots[s.code.outgoing].size.next_multiple_of(16) as i64;
                emit(s, Op::AdduI, [outgoing.into(), SP.into(), to.into()]);
            }
            Lcode::SaveStack | Lcode::RestoreStack | Lcode::FrameAddress => s.select_stack_move(value),
            Lcode::ReturnAddress => {
                let (base, offset) = s.slot(s.code.incoming, -4);
                emit(s, Op::LdLI, [offset, base.into(), to.into()]);
            }
            Lcode::Trap => emit(s, Op::Trap, [ZERO.into(); 3]),
            Lcode::Fence => {}
            _ => unreachable!("{op:?} has been legalized away"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        conditions::select_branch(s, condition);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: Symbol) {
        let (index, table) = (s.reg(index), s.constant(INTEGER, |s| load_address(s, table, 0)));
        let offset = compute(s, Op::ShlI, 2, index);
        let target = compute(s, Op::LdL, offset, table);
        emit(s, Op::Bri, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        match (call.symbol, call.is_tail) {
            (Some(symbol), is_tail) => inst(
                if is_tail { Op::Br } else { Op::Call },
                [Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)],
            ),
            (None, false) => inst(Op::Calli, [s.reg(call.callee).into()]),
            (None, true) => {
                // The epilogue would overwrite a preserved register.
                let unpreserved = Reg::physical(30);
                s.copy_value(unpreserved, call.callee);
                inst(Op::Bri, [unpreserved.into()])
            }
        }
    }

    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Bri, [LINK.into()])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' => Some(Constraint::Any(INTEGER)),
            'f' => self.class_of(ty).filter(|&class| class != INTEGER).map(Constraint::Any),
            _ => None,
        }
    }

    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(&format!("%{}", name.trim_start_matches('%')))?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
