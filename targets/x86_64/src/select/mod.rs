//! Instruction selection.

mod conditions;
mod float;
mod integer;
mod memory;

use icc_codegen::code::{Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Call, Constant, Constraint, Operation, Selector};
use icc_lcode::{AtomicOp, BinaryOp, Op as Lcode, Storage, SymbolKind, Type, UnaryOp, Value};

use self::integer::{select_binary, select_unary};
use self::memory::{extension, materialize_address, select_atomic, select_store};
use crate::BackEnd;
use crate::address::memory;
use crate::build::{emit, quad, update, write};
use crate::instructions::{Address, Kind, Op, RELATIVE, Size, inst};
use crate::registers::{self, FLOAT, GENERAL, R11, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, WIDE};

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 | Type::I64 => Some(GENERAL),
            Type::F32 | Type::F64 => Some(FLOAT),
            Type::F80 | Type::F128 => Some(WIDE),
            Type::I128 | Type::Void => None,
        }
    }

    fn supports(&self, op: Lcode, from: Type, to: Type) -> bool {
        match op {
            Lcode::Unary(UnaryOp::Low | UnaryOp::High) | Lcode::Binary(BinaryOp::Pair) => true,
            Lcode::Unary(UnaryOp::CountOnes | UnaryOp::UnsignedToFloat | UnaryOp::FloatToUnsigned) => false,
            Lcode::Atomic(op, _) => !matches!(op, AtomicOp::And | AtomicOp::Or | AtomicOp::Xor | AtomicOp::Nand),
            Lcode::Select => to.is_integer(),
            _ => from != Type::F128 && to != Type::F128,
        }
    }

    fn widest_move(&self) -> Storage {
        Storage::F128
    }

    fn materialize(&self, s: &mut Selector, constant: Constant) {
        let to = Reg::RECEIVER;
        match constant {
            Constant::Integer(ty, number) if ty == Type::I32 || u32::try_from(number).is_ok() => {
                emit(s, Op::Mov, [write(to), Type::I32.wrap(number).into()])
            }
            Constant::Integer(_, number) => emit(s, quad(Op::Mov), [write(to), number.into()]),
            Constant::Float(ty, bits) => float::materialize(s, to, ty, ty.unsigned(bits).into()),
            Constant::Address(symbol, offset) => materialize_address(s, symbol, offset),
            Constant::SlotAddress(slot, offset) => {
                let (base, offset) = s.slot(slot, offset);
                emit(s, quad(Op::Lea), [write(to), Address::based(base, offset).memory()]);
            }
        }
    }

    fn select(&self, s: &mut Selector, operation: Operation) {
        let (value, instruction) = (s.current, &s.function[s.current]);
        match operation {
            Operation::Load { to, access, pointer } => {
                let place = memory(s, access, pointer);
                emit(s, extension(access.storage, instruction.ty), [write(to), place]);
            }
            Operation::Store { access, pointer, stored } => select_store(s, access, pointer, stored),
            Operation::Compare { to, relation, left, right } => {
                let flags = conditions::compare(s, relation, left, right);
                conditions::set(s, to, flags);
            }
            Operation::Float { to, value } => float::select(s, to, value),
            Operation::Unary { to, op, operand } => select_unary(s, to, op, operand, instruction.ty),
            Operation::Binary { to, op, .. } => select_binary(s, to, op, value),
            Operation::Select { condition, yes, no } => conditions::select(s, value, [condition, yes, no]),
            Operation::Atomic { to, op, storage } => select_atomic(s, to, op, storage, &instruction.operands),
            Operation::Allocate { to, size, outgoing } => {
                emit(s, quad(Op::Sub), [update(RSP), size.into()]);
                emit(s, quad(Op::And), [update(RSP), (-16).into()]);
                emit(s, quad(Op::Lea), [write(to), Address::based(RSP, outgoing).memory()]);
            }
            Operation::ReturnAddress { to } => emit(s, quad(Op::Mov), [write(to), Address::based(RBP, 8).memory()]),
            Operation::Fence => emit(s, Op::Mfence, []),
            Operation::Trap => emit(s, Op::Ud2, []),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        let flags = conditions::test(s, condition);
        emit(s, Op::Branch.on(flags), [Operand::target().into()]);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: icc_elf::Symbol) {
        let base = s.constant(GENERAL, |s| {
            emit(s, quad(Op::Lea), [write(Reg::RECEIVER), Address::symbol(table, 0, RELATIVE).memory()])
        });
        let (entry, target) =
            (Address { index: Some((s.reg(index), 4)), ..Address::based(base, 0) }, s.temporary(GENERAL));
        emit(s, quad(Op::Movsl), [write(target), entry.memory()]);
        emit(s, quad(Op::Add), [update(target), base.into()]);
        emit(s, Op::JumpIndirect, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        match (call.symbol, call.is_tail) {
            (Some(symbol), _) => {
                let is_variable = s.context.symbol(symbol).kind == SymbolKind::ThreadLocal;
                let op =
                    if is_variable { Op::CallForThreadLocal } else { [Op::Call, Op::Jump][usize::from(call.is_tail)] };
                inst(op, [Operand::Symbol(s.context.name(symbol), 0, RELATIVE).into()])
            }
            (None, false) => inst(Op::CallIndirect, [s.reg(call.callee).into()]),
            (None, true) => {
                // The epilogue would overwrite a preserved register.
                s.copy_value(R11, call.callee);
                inst(Op::JumpIndirect, [R11.into()])
            }
        }
    }

    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Ret, [])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' | 'q' | 'R' | 'l' => Some(Constraint::Any(GENERAL)),
            'x' | 'v' => self.class_of(ty).filter(|&class| class != GENERAL).map(Constraint::Any),
            _ => "abcdSDQ"
                .find(letter)
                .filter(|_| ty.is_integer())
                .map(|index| Constraint::Fixed([RAX, RBX, RCX, RDX, RSI, RDI, RBX][index])),
        }
    }

    fn register_named(&self, name: &str, _ty: Type) -> Option<Reg> {
        registers::named(name)
    }

    fn accepts_spilled(&self, inst: &Inst, index: usize) -> bool {
        let (Some(kind), Operand::Reg(_, role, _)) = (Kind::of(inst), inst.operands[index]) else { return false };
        // These mean something else with an operand in memory, or need more of it than a slot has.
        let is_excluded = matches!(kind.op, Op::Bt | Op::Movlhps | Op::Unpckhpd | Op::Andps | Op::Xorps | Op::Movaps);
        let has_memory = inst.operands.iter().any(|operand| matches!(operand, Operand::Address { .. }));
        // A narrower write would leave the upper half of the slot as it was.
        !is_excluded
            && !has_memory
            && kind.op.row().form.takes_memory(index)
            && (!role.writes() || kind.size == Size::Quad)
    }
}
