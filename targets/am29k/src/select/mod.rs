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
use icc_elf::{Modifier, Symbol};
use icc_lcode::{BinaryOp, Condition, Op as Lcode, Type, UnaryOp, Value};

use self::conditions::{boolean, is_nonzero};
use self::integer::select_binary;
use self::memory::{load_address, load_slot_address, select_access};
use crate::build::{access, compute, emit, inst, load_immediate, operate};
use crate::instructions::{Op, control};
use crate::machine::{DOUBLE, GR1, LINK, MSP, Q, RETURN_ADDRESS, WORD};
use crate::{BackEnd, registers};

/// The trap for `__builtin_trap`, which has no handler.
const ABORT_VECTOR: i64 = 76;

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 | Type::F32 => Some(WORD),
            Type::F64 => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use UnaryOp::*;
        match op {
            Lcode::Unary(Negate | Not | Low | High | Bitcast | LeadingZeros) => true,
            Lcode::Unary(SignedToFloat | UnsignedToFloat | FloatToSigned | FloatToUnsigned | FloatToFloat) => true,
            Lcode::Binary(op) => op != BinaryOp::RotateLeft,
            Lcode::Compare(relation) => relation != Condition::Unordered,
            _ => false,
        }
    }

    fn materialize(&self, s: &mut Selector, constant: Constant) {
        let half = |half| Operand::Reg(Reg::RECEIVER, Role::Read, half);
        match constant {
            Constant::Float(Type::F64, bits) => {
                s.emit_all(load_immediate(half(Half::First), (bits >> 32) as i32));
                s.emit_all(load_immediate(half(Half::Second), bits as i32));
            }
            Constant::Integer(_, bits) | Constant::Float(_, bits) => {
                s.emit_all(load_immediate(half(Half::Both), bits as i32))
            }
            Constant::Address(symbol, offset) => load_address(s, s.context.name(symbol), offset),
            Constant::SlotAddress(slot, offset) => load_slot_address(s, slot, offset),
        }
    }

    fn select(&self, s: &mut Selector, operation: Operation) {
        match operation {
            Operation::Load { to, access, pointer } => select_access(s, Op::Load, access, to, pointer),
            Operation::Store { access, pointer, stored } => {
                let stored = s.reg(stored);
                select_access(s, Op::Store, access, stored, pointer);
            }
            Operation::Compare { to, relation, left, right } => {
                let (bit, is_opposite) = boolean(s, relation, left, right);
                let bit = if is_opposite { compute(s, Op::Nor, bit, 0) } else { bit };
                operate(s, Op::Srl, to, bit, 31);
            }
            Operation::Float { to, value } => float::select(s, to, value),
            Operation::Unary { to, op, operand } => match (op, s.reg(operand)) {
                (UnaryOp::LeadingZeros, operand) => emit(s, Op::Clz, [to.into(), operand.into()]),
                (_, operand) => operate(s, if op == UnaryOp::Not { Op::Nor } else { Op::Subr }, to, operand, 0),
            },
            Operation::Binary { to, op, left, right } => select_binary(s, to, op, left, right),
            Operation::Allocate { to, size, outgoing } => {
                let lowered = compute(s, Op::Sub, MSP, size);
                operate(s, Op::Andn, MSP, lowered, 7);
                operate(s, Op::Add, to, MSP, outgoing);
            }
            Operation::ReturnAddress { to } => operate(s, Op::Add, to, RETURN_ADDRESS, 0),
            Operation::Trap => emit(s, Op::Asneq, [ABORT_VECTOR.into(), GR1.into(), GR1.into()]),
            Operation::Fence => {}
            Operation::Select { .. } | Operation::Atomic { .. } => unreachable!("the machine does not support these"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        let (bit, is_opposite) = match s.branch_comparison(condition) {
            Some((relation, left, right)) => boolean(s, relation, left, right),
            None => is_nonzero(s, condition),
        };
        emit(s, if is_opposite { Op::Jmpf } else { Op::Jmpt }, [bit.into(), Operand::target()]);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: Symbol) {
        let (index, table, target) = (s.reg(index), s.constant(WORD, |s| load_address(s, table, 0)), s.temporary(WORD));
        let offset = compute(s, Op::Sll, index, 2);
        let entry = compute(s, Op::Add, table, offset);
        s.emit(access(Op::Load, control::WORD, target.into(), entry));
        emit(s, Op::Jmpi, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        match call.symbol {
            Some(symbol) => inst(Op::Call, [LINK.into(), Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)]),
            None => inst(Op::Calli, [LINK.into(), s.reg(call.callee).into()]),
        }
    }

    /// A callee's arguments lie in its caller's frame, which a tail call would give up.
    fn allows_tail_call(&self, _call: &Call) -> bool {
        false
    }

    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Jmpi, [LINK.into()])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        self.class_of(ty).filter(|_| letter == 'r').map(Constraint::Any)
    }

    /// A local register has no fixed name.
    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(name).filter(|&number| number < registers::LR0 || number == Q.number())?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
