//! Legal Lcode in the terms in which a machine is asked for it.

use icc_lcode::{Access, AtomicOp, BinaryOp, Condition, Op, Slot, Storage, Symbol, Type, UnaryOp, Value};

use super::Selector;
use crate::register::Reg;

/// An instruction to select. Its result goes into the register `to`.
pub enum Operation {
    Load {
        to: Reg,
        access: Access,
        pointer: Value,
    },
    Store {
        access: Access,
        pointer: Value,
        stored: Value,
    },
    /// Of integers or of floats.
    Compare {
        to: Reg,
        relation: Condition,
        left: Value,
        right: Value,
    },
    Unary {
        to: Reg,
        op: UnaryOp,
        operand: Value,
    },
    Binary {
        to: Reg,
        op: BinaryOp,
        left: Value,
        right: Value,
    },
    /// A unary or binary operation that takes or gives a float.
    Float {
        to: Reg,
        value: Value,
    },
    /// Lowers the stack pointer by at least `size`. The new memory starts `outgoing` bytes above it.
    Allocate {
        to: Reg,
        size: Reg,
        outgoing: i64,
    },
    ReturnAddress {
        to: Reg,
    },
    Trap,
    Fence,
    /// Only for a machine that supports it.
    Select {
        condition: Value,
        yes: Value,
        no: Value,
    },
    /// Likewise.
    Atomic {
        to: Reg,
        op: AtomicOp,
        storage: Storage,
    },
}

/// A value that can be made anywhere, without operands.
#[derive(Clone, Copy)]
pub enum Constant {
    Integer(Type, i64),
    /// By its bits.
    Float(Type, i64),
    Address(Symbol, i32),
    SlotAddress(Slot, i64),
}

impl Selector<'_> {
    /// Emits any instruction but a call or an `asm`.
    pub(super) fn select_operation(&mut self, value: Value) {
        let (function, machine) = (self.function, self.context.machine);
        let (operands, file) = (&function[value].operands, machine.registers());
        self.current = value;
        let operation = match function[value].op {
            Op::Load(access) => Operation::Load { to: self.reg(value), access, pointer: operands[0] },
            Op::Store(access) => Operation::Store { access, pointer: operands[0], stored: operands[1] },
            Op::Compare(relation) => {
                Operation::Compare { to: self.reg(value), relation, left: operands[0], right: operands[1] }
            }
            Op::Unary(_) | Op::Binary(_) if self.involves_float(value) => {
                Operation::Float { to: self.reg(value), value }
            }
            Op::Unary(op) => Operation::Unary { to: self.reg(value), op, operand: operands[0] },
            Op::Binary(op) => Operation::Binary { to: self.reg(value), op, left: operands[0], right: operands[1] },
            Op::Allocate => {
                let outgoing = self.code.slots[self.code.outgoing].size.next_multiple_of(file.stack_align.into());
                Operation::Allocate { to: self.reg(value), size: self.reg(operands[0]), outgoing: outgoing as i64 }
            }
            Op::ReturnAddress => Operation::ReturnAddress { to: self.reg(value) },
            Op::Trap => Operation::Trap,
            Op::Fence => Operation::Fence,
            Op::Select => Operation::Select { condition: operands[0], yes: operands[1], no: operands[2] },
            Op::Atomic(op, storage) => Operation::Atomic { to: self.reg(value), op, storage },
            Op::SaveStack | Op::RestoreStack | Op::FrameAddress => return self.select_stack_move(value),
            op => unreachable!("{op:?} has been legalized away"),
        };
        machine.select(self, operation);
    }

    /// Emits the recipe for a floating value.
    pub(super) fn materialize(&mut self, value: Value) {
        let ty = self.function[value].ty;
        let constant = match self.function[value].op {
            Op::Undefined => return,
            Op::Constant(bits) if ty.is_float() => Constant::Float(ty, bits),
            Op::Constant(number) => Constant::Integer(ty, number),
            Op::Address(symbol, offset) => Constant::Address(symbol, offset as i32),
            Op::SlotAddress(slot, offset) => Constant::SlotAddress(slot, offset),
            op => unreachable!("{op:?} does not float"),
        };
        self.context.machine.materialize(self, constant);
    }

    /// Whether the result or an operand of `value` is a float.
    fn involves_float(&self, value: Value) -> bool {
        self.function[value].operands.iter().chain([&value]).any(|&used| self.function[used].ty.is_float())
    }

    /// Saves or restores the stack pointer, or takes the frame's address, by a plain move.
    fn select_stack_move(&mut self, value: Value) {
        let (machine, instruction) = (self.context.machine, &self.function[value]);
        let file = machine.registers();
        let (to, from) = match instruction.op {
            Op::SaveStack => (self.reg(value), file.stack_pointer),
            Op::FrameAddress => (self.reg(value), file.frame_pointer),
            _ => (file.stack_pointer, self.reg(instruction.operands[0])),
        };
        let mut moves = Vec::new();
        machine.move_register(self.class_of(self.function.pointer), to, from, &mut moves);
        self.emit_all(moves);
    }
}
