//! What each instruction does.

use super::{Host, Interpreter, Step, fault};
use crate::{AtomicOp, Op, Storage, Type, Value, evaluate};

impl Interpreter<'_> {
    pub(super) fn execute(&mut self, value: Value, host: &mut dyn Host) -> Step<()> {
        let function = self.frame().function;
        let instruction = &function[value];
        let operands: smallvec::SmallVec<[u128; 4]> =
            instruction.operands.iter().map(|&operand| self.get(operand)).collect();
        let (ty, from) = (instruction.ty, || function[instruction.operands[0]].ty);
        let displaced =
            |offset: i32| evaluate::unsigned(function.pointer, operands[0].wrapping_add_signed(offset.into())) as u64;
        let result = match (instruction.op, &operands[..]) {
            (Op::Copy | Op::Expect, &[value, ..]) => value,
            // Code may compute an undefined value early, as long as it does not use it.
            (Op::Unary(op), &[operand]) => evaluate::unary(op, from(), ty, operand).unwrap_or(0),
            (Op::Binary(op), &[left, right]) => match evaluate::binary(op, ty, left, right) {
                Some(result) => result,
                None => return fault("division by zero, or overflow in a division"),
            },
            (Op::Compare(condition), &[left, right]) => evaluate::compare(condition, from(), left, right).into(),
            (Op::Select, &[condition, if_nonzero, if_zero]) => {
                if condition != 0 {
                    if_nonzero
                } else {
                    if_zero
                }
            }
            (Op::Load(access), _) => self.memory.load(displaced(access.offset), access.storage)?,
            (Op::Store(access), &[_, bits]) => {
                return self.memory.store(displaced(access.offset), access.storage, bits);
            }
            (Op::CopyMemory { .. }, &[to, from, length]) => {
                return self.memory.copy(to as u64, from as u64, length as u64);
            }
            (Op::FillMemory { .. }, &[to, byte, length]) => {
                return self.memory.bytes_mut(to as u64, length as u64).map(|bytes| bytes.fill(byte as u8));
            }
            (Op::Atomic(op, storage), &[address, ref rest @ ..]) => self.atomic(op, storage, address as u64, rest)?,
            (Op::Call(site), _) => return self.call(value, &function.calls[site].signature, &operands, host),
            (Op::Allocate, &[size]) => self.memory.push(size as u64, self.module.layout.max_scalar_align)?.into(),
            (Op::SaveStack, _) => self.memory.stack_pointer.into(),
            (Op::RestoreStack, &[saved]) => std::mem::replace(&mut self.memory.stack_pointer, saved as u64).into(),
            (Op::VaStart, &[list]) => return self.va_start(list as u64),
            (Op::VaArg(_), &[list]) => self.va_arg(list as u64)?,
            (Op::FrameAddress, _) => self.frame().entry_stack.into(),
            (Op::Fence | Op::ReturnAddress, _) => 0,
            (Op::Asm(asm), _) if function.asms[asm].template.trim().is_empty() => 0,
            (Op::Result(index), _) => self.tied_input(instruction.operands[0], index),
            (Op::Trap, _) => return fault("trap"),
            _ => return fault("inline assembly cannot be interpreted"),
        };
        self.set(value, if ty == Type::Void { 0 } else { evaluate::unsigned(ty, result) });
        Ok(())
    }

    /// An `asm` without text leaves in each output the input that is tied to it.
    fn tied_input(&self, asm: Value, result: u32) -> u128 {
        let function = self.frame().function;
        let Op::Asm(id) = function[asm].op else { return 0 };
        let operands = &function.asms[id].operands;
        let number = (0..operands.len()).filter(|&number| operands[number].is_result).nth(result as usize);
        let mut inputs = operands.iter().filter(|operand| !operand.is_result).zip(&function[asm].operands);
        inputs.find(|(input, _)| input.constraint.parse().ok() == number).map_or(0, |(_, &value)| self.get(value))
    }

    fn atomic(&mut self, op: AtomicOp, storage: Storage, address: u64, operands: &[u128]) -> Step<u128> {
        let old = self.memory.load(address, storage)?;
        let new = match (op, operands) {
            (AtomicOp::Exchange, &[new]) => new,
            (AtomicOp::CompareExchange, &[expected, new])
                if storage.wrap(expected as i64) == storage.wrap(old as i64) =>
            {
                new
            }
            (AtomicOp::Add, &[operand]) => old.wrapping_add(operand),
            (AtomicOp::Subtract, &[operand]) => old.wrapping_sub(operand),
            (AtomicOp::And, &[operand]) => old & operand,
            (AtomicOp::Or, &[operand]) => old | operand,
            (AtomicOp::Xor, &[operand]) => old ^ operand,
            (AtomicOp::Nand, &[operand]) => !(old & operand),
            _ => return Ok(old),
        };
        self.memory.store(address, storage, new).map(|()| old)
    }
}
