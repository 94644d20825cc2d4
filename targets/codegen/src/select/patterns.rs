//! Patterns that several machines look for or emit.

use icc_lcode::{BinaryOp, Condition, Op, Slot, SlotData, Symbol, Type, Value};

use super::Selector;
use crate::code::{Half, Inst, Opcode, Operand, Role};
use crate::register::Reg;

/// What the address of a load or store is made of. Each form has a constant offset besides.
#[derive(Clone, Copy, Debug)]
pub enum Address {
    Slot(Slot, i32),
    Symbol(Symbol, i32),
    /// An index and a base, whose sum is hardly needed for anything else.
    Sum(Value, Value, i32),
    Plain(Value, i32),
}

/// The form of an instruction for the floating type `ty`.
pub fn by_type<Op>(ty: Type, single: Op, double: Op) -> Op {
    if ty == Type::F32 { single } else { double }
}

impl Selector<'_> {
    /// Takes `pointer + offset` apart. A sum counts as one if it has at most `most_uses`.
    pub fn address(&self, pointer: Value, offset: i32, most_uses: u32) -> Address {
        let total = |more: i64| (more as i32).wrapping_add(offset);
        let is_cheap = self.use_counts[pointer] <= most_uses && self.is_local(pointer);
        match (self.function[pointer].op, self.function.as_binary(pointer, BinaryOp::Add)) {
            (Op::SlotAddress(slot, more), _) => Address::Slot(slot, total(more)),
            (Op::Address(symbol, more), _) => Address::Symbol(symbol, total(more)),
            (_, Some((index, base))) if is_cheap => Address::Sum(index, base, offset),
            _ => Address::Plain(pointer, offset),
        }
    }

    /// The comparison that a branch on `condition` should make by itself, if there is one.
    pub fn branch_comparison(&self, condition: Value) -> Option<(Condition, Value, Value)> {
        self.function.as_compare(condition).filter(|_| self.is_near(condition))
    }

    /// The operands of `value`, if it is an `op` that nothing but the current instruction needs.
    pub fn foldable_binary(&self, value: Value, op: BinaryOp) -> Option<(Value, Value)> {
        self.function.as_binary(value, op).filter(|_| self.has_one_use(value) && self.is_near(value))
    }

    /// The base and offset of a place in eight bytes through which values can pass between register files.
    pub fn scratch(&mut self, offset: i64) -> (Reg, Operand) {
        let slot =
            *self.scratch.get_or_insert_with(|| self.code.slots.push(SlotData { size: 8, align: 8, pinned: false }));
        self.slot(slot, offset)
    }

    /// Emits what `build` emits as one [`Opcode::Bundle`].
    pub fn bundle(&mut self, build: impl FnOnce(&mut Self)) {
        let first = self.out.len();
        build(self);
        let mut steps = self.out.split_off(first);
        let mut named: Vec<(Reg, Role)> = Vec::new();
        for step in &mut steps {
            for (reg, role) in step.registers().filter(|(reg, _)| reg.is_virtual()) {
                match named.iter().find(|entry| entry.0 == reg) {
                    Some(entry) => assert!(entry.1.writes() || !role.writes(), "a bundle keeps its inputs"),
                    None => named.push((reg, if role.reads() { Role::Read } else { Role::EarlyWrite })),
                }
            }
            step.map_registers(|reg| named.iter().position(|entry| entry.0 == reg).map_or(reg, Reg::from_index));
        }
        let opcode = Opcode::Bundle(self.code.recipes.push(steps));
        self.emit(Inst::new(opcode, named.into_iter().map(|(reg, role)| Operand::Reg(reg, role, Half::Both))));
    }
}
