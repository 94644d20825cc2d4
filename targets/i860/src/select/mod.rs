//! Instruction selection.

mod conditions;
mod float;
mod integer;
mod memory;

use icc_codegen::Context;
use icc_codegen::code::{Code, Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Call, Constant, Constraint, Operation, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{BinaryOp, Builder, Op as Lcode, Rewrite, Type, UnaryOp, Value};

use self::integer::select_binary;
use self::memory::{load_address, select_load, select_store};
use crate::build::{compute, emit, inst, load_immediate};
use crate::instructions::Op;
use crate::machine::{DOUBLE, INTEGER, LINK, SINGLE, SP, ZERO};
use crate::{BackEnd, narrow, registers};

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
        let rules = [narrow::load_with_sign, float::convert_integer, float::divide_by_constant];
        rules.into_iter().find_map(|rule| rule(at, value)).into()
    }

    fn materialize(&self, s: &mut Selector, constant: Constant) {
        match constant {
            Constant::Integer(_, number) => s.emit_all(load_immediate(Reg::RECEIVER, number as i32)),
            Constant::Float(ty, bits) => float::materialize(s, ty, bits),
            Constant::Address(symbol, offset) => load_address(s, s.context.name(symbol), offset),
            Constant::SlotAddress(slot, offset) => {
                let (base, offset) = s.slot(slot, offset);
                emit(s, Op::AdduI, [offset, base.into(), Reg::RECEIVER.into()]);
            }
        }
    }

    fn zero_register(&self) -> Option<Reg> {
        Some(ZERO)
    }

    fn select(&self, s: &mut Selector, operation: Operation) {
        match operation {
            Operation::Load { to, access, pointer } => select_load(s, to, access, pointer),
            Operation::Store { access, pointer, stored } => select_store(s, access, pointer, stored),
            Operation::Compare { to, relation, left, right } => conditions::select_value(s, to, relation, left, right),
            Operation::Float { to, value } => float::select(s, to, value),
            Operation::Unary { to, op, operand } => {
                let operand = s.reg(operand);
                emit(s, Op::SubuI, [(-i64::from(op == UnaryOp::Not)).into(), operand.into(), to.into()]);
            }
            Operation::Binary { to, op, left, right } => select_binary(s, to, op, left, right),
            Operation::Allocate { to, size, outgoing } => {
                let lowered = compute(s, Op::Subu, SP, size);
                emit(s, Op::AndnotI, [15.into(), lowered.into(), SP.into()]);
                emit(s, Op::AdduI, [outgoing.into(), SP.into(), to.into()]);
            }
            Operation::ReturnAddress { to } => {
                let (base, offset) = s.slot(s.code.incoming, -4);
                emit(s, Op::LdLI, [offset, base.into(), to.into()]);
            }
            Operation::Trap => emit(s, Op::Trap, [ZERO.into(); 3]),
            Operation::Fence => {}
            Operation::Select { .. } | Operation::Atomic { .. } => unreachable!("the machine does not support these"),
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
