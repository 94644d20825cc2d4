//! Calls, returns and variable arguments. Each unnamed argument gets a cell on the stack, and a `va_list` points
//! to the next one.

use cranelift_entity::SecondaryMap;

use super::{Frame, Host, Interpreter, Step, fault};
use crate::{Block, Function, Passed, Signature, Storage, Value};

const CELL: u64 = 16;
/// What a call takes of the stack besides its slots, so that endless recursion runs out of it.
const LEAST_FRAME: u64 = 256;

impl<'m> Interpreter<'m> {
    pub(super) fn call(
        &mut self,
        value: Value,
        signature: &Signature,
        operands: &[u128],
        host: &mut dyn Host,
    ) -> Step<()> {
        let Some(callee) = self.memory.function_at(operands[0] as u64) else {
            return fault("a call of something that is not a function");
        };
        let result = match (self.bodies[callee], &*self.module.symbols[callee].name, &operands[1..]) {
            (Some(function), _, arguments) => return self.enter(function, signature, arguments.to_vec()),
            (None, "setjmp" | "_setjmp", &[buffer]) => self.set_jump(buffer as u64).map(|()| 0)?,
            (None, "longjmp" | "_longjmp", &[buffer, result]) => return self.long_jump(buffer as u64, result.max(1)),
            (None, name, arguments) => host.call(name, arguments, &mut self.memory)?,
        };
        self.set(value, result);
        Ok(())
    }

    /// `signature` is that of the call, which also describes the unnamed arguments.
    pub(super) fn enter(
        &mut self,
        function: &'m Function,
        signature: &Signature,
        mut arguments: Vec<u128>,
    ) -> Step<()> {
        let entry_stack = self.memory.stack_pointer;
        let first = usize::from(signature.returns_aggregate());
        for (argument, passed) in arguments.iter_mut().skip(first).zip(&signature.parameters) {
            if let Passed::Aggregate(aggregate) = passed {
                let copy = self.memory.push(aggregate.size, aggregate.align)?;
                self.memory.copy(copy, *argument as u64, aggregate.size)?;
                *argument = copy.into();
            }
        }
        let rest = arguments.get(function[function.entry()].parameters.len()..).unwrap_or_default();
        let unnamed = self.memory.push(LEAST_FRAME + CELL * rest.len() as u64, CELL as u32)?;
        for (&bits, index) in rest.iter().zip(0..) {
            self.memory.store(unnamed + CELL * index, Storage::I128, bits)?;
        }
        let mut slots = SecondaryMap::new();
        for (slot, data) in function.slots.iter() {
            slots[slot] = self.memory.push(data.size, data.align)?;
        }
        let values = vec![0; function.values.len()];
        self.frames.push(Frame { function, block: function.entry(), next: 0, values, slots, unnamed, entry_stack });
        self.go_to(function.entry(), &arguments);
        Ok(())
    }

    /// Gives the result back if there is no caller to take it.
    pub(super) fn leave(&mut self, result: u128) -> Option<u128> {
        self.memory.stack_pointer = self.frames.pop()?.entry_stack;
        if self.frames.is_empty() {
            return Some(result);
        }
        self.finish_call(result);
        None
    }

    fn finish_call(&mut self, result: u128) {
        let frame = self.frame();
        self.set(frame.function[frame.block].body[frame.next - 1], result);
    }

    pub(super) fn va_start(&mut self, list: u64) -> Step<()> {
        self.memory.store(list, Storage::of(self.module.layout.pointer), self.frame().unnamed.into())
    }

    pub(super) fn va_arg(&mut self, list: u64) -> Step<u128> {
        let pointer = Storage::of(self.module.layout.pointer);
        let cell = self.memory.load(list, pointer)?;
        self.memory.store(list, pointer, cell + u128::from(CELL))?;
        self.memory.load(cell as u64, Storage::I128)
    }

    fn set_jump(&mut self, buffer: u64) -> Step<()> {
        let frame = self.frame();
        let state =
            [self.frames.len() as u64, frame.block.as_u32().into(), frame.next as u64, self.memory.stack_pointer];
        state
            .into_iter()
            .zip(0..)
            .try_for_each(|(word, index)| self.memory.store(buffer + 8 * index, Storage::I64, word.into()))
    }

    fn long_jump(&mut self, buffer: u64, result: u128) -> Step<()> {
        let word = |index: u64| self.memory.load(buffer + 8 * index, Storage::I64).map(|word| word as usize);
        let (depth, block, next, stack) =
            (word(0)?, Block::from_u32((word(1)? as u32).min(u32::MAX - 1)), word(2)?, word(3)?);
        let target = depth.checked_sub(1).and_then(|index| self.frames.get(index)?.function.blocks.get(block));
        if target.is_none_or(|target| !(1..=target.body.len()).contains(&next)) {
            return fault("longjmp to a function that has returned");
        }
        self.frames.truncate(depth);
        let frame = self.frame_mut();
        (frame.block, frame.next) = (block, next);
        self.memory.stack_pointer = stack as u64;
        self.finish_call(result);
        Ok(())
    }
}
