//! Instruction selection.

mod conditions;
mod float;
mod integer;
mod memory;

use icc_codegen::Context;
use icc_codegen::code::{Code, Half, Inst, Operand, Role};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Call, Constant, Constraint, Operation, Selector};
use icc_elf::Modifier;
use icc_lcode::{BinaryOp, Op as Lcode, Storage, Type, UnaryOp, Value};

use self::integer::{select_binary, select_unary};
use self::memory::{Direction, high_part, load_address};
use crate::build::{compute, emit, inst, load_immediate};
use crate::instructions::Op;
use crate::machine::{DOUBLE, INTEGER, RA, SINGLE, SP, ZERO};
use crate::{BackEnd, registers};

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 => Some(INTEGER),
            Type::F32 if self.has_float => Some(SINGLE),
            Type::F64 if self.has_float => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use UnaryOp::*;
        match op {
            Lcode::Unary(op) => matches!(
                op,
                Negate
                    | Not
                    | Low
                    | High
                    | Bitcast
                    | FloatNegate
                    | FloatAbs
                    | SignedToFloat
                    | FloatToSigned
                    | FloatToFloat
            ),
            Lcode::Binary(op) => op != BinaryOp::RotateLeft,
            Lcode::Load(access) | Lcode::Store(access) => access.storage == Storage::I32,
            _ => matches!(op, Lcode::Compare(_)),
        }
    }

    fn materialize(&self, s: &mut Selector, constant: Constant) {
        match constant {
            Constant::Integer(_, number) => load_immediate(s, Reg::RECEIVER, number as i32),
            Constant::Float(ty, bits) => float::materialize(s, self, ty, bits),
            Constant::Address(symbol, offset) => load_address(s, symbol, offset),
            Constant::SlotAddress(slot, offset) => {
                let (base, offset) = s.slot(slot, offset);
                emit(s, Op::Addiu, [Reg::RECEIVER.into(), base.into(), offset]);
            }
        }
    }

    fn zero_register(&self) -> Option<Reg> {
        Some(ZERO)
    }

    fn select(&self, s: &mut Selector, operation: Operation) {
        match operation {
            Operation::Load { to, access, pointer } => self.select_access(s, access, Direction::Load, to, pointer),
            Operation::Store { access, pointer, stored } => {
                let stored = s.reg(stored);
                self.select_access(s, access, Direction::Store, stored, pointer);
            }
            Operation::Compare { to, relation, left, right } => conditions::select_value(s, to, relation, left, right),
            Operation::Float { to, value } => float::select(s, to, value),
            Operation::Unary { to, op, operand } => select_unary(s, to, op, operand),
            Operation::Binary { to, op, left, right } => select_binary(s, to, op, left, right),
            Operation::Allocate { to, size, outgoing } => {
                let padded = compute(s, Op::Addiu, size, 7);
                let units = compute(s, Op::Srl, padded, 3);
                let size = compute(s, Op::Sll, units, 3);
                emit(s, Op::Subu, [SP.into(), SP.into(), size.into()]);
                emit(s, Op::Addiu, [to.into(), SP.into(), outgoing.into()]);
            }
            Operation::ReturnAddress { to } => {
                let (base, offset) = s.slot(s.code.incoming, -4);
                emit(s, Op::Lw, [to.into(), offset, base.into()]);
            }
            Operation::Trap => emit(s, Op::Break, []),
            Operation::Fence => {}
            Operation::Select { .. } | Operation::Atomic { .. } => unreachable!("the machine does not support these"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        conditions::select_branch(s, condition);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: icc_elf::Symbol) {
        let (index, high, target) = (s.reg(index), high_part(s, table, 0), s.temporary(INTEGER));
        let offset = compute(s, Op::Sll, index, 2);
        let entry = compute(s, Op::Addu, offset, high);
        emit(s, Op::Lw, [target.into(), Operand::Symbol(table, 0, Modifier::Low), entry.into()]);
        emit(s, Op::Jr, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        if let Some(symbol) = call.symbol {
            return inst(
                if call.is_tail { Op::J } else { Op::Jal },
                [Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)],
            );
        }
        if !call.is_tail {
            // The chip may restart the jump after it has linked, so the address must not be in `$31`.
            return inst(Op::Jalr, [s.reg(call.callee).into(), Operand::Reg(RA, Role::EarlyWrite, Half::Both)]);
        }
        // The epilogue would overwrite a preserved register.
        let t9 = Reg::physical(25);
        s.copy_value(t9, call.callee);
        inst(Op::Jr, [t9.into()])
    }

    /// `$31` is free for other work while the frame holds the return address, so the jump names it only later.
    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Jr, [ZERO.into()])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' | 'd' | 'y' => Some(Constraint::Any(INTEGER)),
            'f' => self.class_of(ty).filter(|&class| class != INTEGER).map(Constraint::Any),
            _ => None,
        }
    }

    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(&format!("${}", name.trim_start_matches('$')))?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
