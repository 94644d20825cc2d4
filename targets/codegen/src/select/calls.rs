//! Calls, returns and the entry: copies between values and the registers of the calling convention.

use icc_lcode::{Block, Exit, Op, Signature, Symbol, Value};

use super::Selector;
use crate::code::{Clobbers, Ending, Operand};
use crate::register::Reg;

/// A call, as a machine needs to know it.
pub struct Call<'a> {
    pub callee: Value,
    /// The callee, if the call is direct.
    pub symbol: Option<Symbol>,
    pub signature: &'a Signature,
    /// A tail call is a jump that follows the epilogue.
    pub is_tail: bool,
}

impl<'a> Selector<'a> {
    /// The results that follow the call or `asm` at the start of `body`, by their number.
    pub(super) fn results_of(&self, body: &'a [Value]) -> impl Iterator<Item = (usize, Value)> + Clone + use<'a> {
        let function = self.function;
        body[1..].iter().map_while(move |&value| match function[value].op {
            Op::Result(index) => Some((index as usize, value)),
            _ => None,
        })
    }

    fn describe(&self, call: Value, is_tail: bool) -> (Call<'a>, &'a crate::legalize::CallRegisters) {
        let Op::Call(site) = self.function[call].op else { unreachable!("only calls are described") };
        let registers = &self.interface.calls[&site];
        let (callee, symbol) = (self.function[call].operands[0], self.function.direct_callee(call));
        (Call { callee, symbol, signature: &registers.signature, is_tail }, registers)
    }

    /// Selects the call at the start of `body`.
    pub(super) fn select_call(&mut self, body: &'a [Value], is_tail: bool) {
        let (call, registers) = self.describe(body[0], is_tail);
        self.position = self.function[body[0]].position;
        let mut inst = self.context.machine.select_call(self, &call);
        for (&reg, &argument) in registers.arguments.iter().zip(&self.function[body[0]].operands[1..]) {
            self.copy_value(reg, argument);
            inst.operands.push(Operand::read(reg));
        }
        if is_tail {
            self.code.blocks[self.block].ending = Ending::Return;
            return self.emit(inst);
        }
        let returns_twice = call.symbol.is_some_and(|callee| self.context.symbol(callee).returns_twice);
        inst.clobbers = if returns_twice { Clobbers::Everything } else { Clobbers::Call };
        inst.operands.extend(registers.results.iter().map(|&(reg, _)| Operand::write(reg)));
        self.emit(inst);
        for (index, &(reg, ty)) in registers.results.iter().enumerate() {
            let wanted =
                self.results_of(body).find(|result| result.0 == index).and_then(|result| self.registers[result.1]);
            // A result outside the allocator's registers is on a stack, and must be taken off it.
            if wanted.is_some() || !self.context.machine.registers().allocatable.overlaps(reg) {
                let to = wanted.unwrap_or_else(|| self.temporary(self.class_of(ty)));
                self.copy(self.class_of(ty), to, reg);
            }
        }
    }

    pub(super) fn select_return(&mut self, values: &[Value]) {
        let mut inst = self.context.machine.select_return(self);
        for (&reg, &value) in self.interface.results.iter().zip(values).rev() {
            self.copy_value(reg, value);
            inst.operands.push(Operand::read(reg));
        }
        self.emit(inst);
    }

    /// Copies from physical registers to those of the values that are used.
    pub(super) fn receive(&mut self, values: impl Iterator<Item = (Value, Reg)>) {
        for (value, from) in values {
            if let Some(to) = self.registers[value] {
                self.copy(self.class_of(self.function[value].ty), to, from);
            }
        }
    }

    /// Whether no callee can hold an address in the frame, which a tail call gives up early.
    pub(super) fn frame_is_private(&self) -> bool {
        let function = self.function;
        let is_slot = |value: Value| matches!(function[value].op, Op::SlotAddress(..));
        let leaks = |value: Value| {
            let accessed = usize::from(matches!(function[value].op, Op::Load(_) | Op::Store(_)));
            function[value].operands[accessed..].iter().copied().any(is_slot)
        };
        self.context.options.optimize
            && !self.code.uses_frame_pointer
            && !self.code.returns_twice
            && !function.instructions().any(leaks)
            && !function.layout.iter().any(|&block| function[block].exit_uses().any(is_slot))
    }

    /// The index of a call whose results the block returns at once.
    pub(super) fn tail_call(&self, block: Block) -> Option<usize> {
        let (function, body) = (self.function, &self.function[block].body);
        let Exit::Return(returned) = &function[block].exit else { return None };
        let index = body.iter().rposition(|&value| !matches!(function[value].op, Op::Result(_)))?;
        let Op::Call(_) = function[body[index]].op else { return None };
        let (call, registers) = self.describe(body[index], true);
        let passes_on = |(&value, &reg): (&Value, &Reg)| {
            self.results_of(&body[index..])
                .any(|(number, result)| result == value && registers.results[number].0 == reg)
        };
        let allocatable = self.context.machine.registers().allocatable;
        let is_possible = !registers.uses_stack
            && call.symbol.is_none_or(|callee| self.context.symbol(callee).kind == icc_lcode::SymbolKind::Function)
            && returned.iter().zip(&self.interface.results).all(passes_on)
            && registers.results.iter().all(|&(reg, _)| allocatable.overlaps(reg))
            && self.context.machine.allows_tail_call(&call);
        is_possible.then_some(index)
    }
}
