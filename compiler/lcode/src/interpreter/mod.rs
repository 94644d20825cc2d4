//! Runs Lcode as it stands and counts its blocks, so that a pass or a profile can be checked without a back end.
//!
//! Imported functions are served by a [`Host`], except for `setjmp` and `longjmp`, which need the stack of calls.

mod calls;
mod instruction;
mod memory;

use std::fmt;

use cranelift_entity::SecondaryMap;

pub use memory::Memory;

use crate::{Block, Exit, Function, Module, Op, Slot, Symbol, Value, evaluate};

/// Why a run did not go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Exit(u8),
    /// The program did something undefined, or something that cannot be interpreted.
    Fault(String),
    StepLimit,
}

pub type Step<T> = Result<T, Stop>;

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Exit(status) => write!(out, "exit with status {status}"),
            Stop::Fault(message) => out.write_str(message),
            Stop::StepLimit => out.write_str("the limit of steps was reached"),
        }
    }
}

fn fault<T>(message: impl Into<String>) -> Step<T> {
    Err(Stop::Fault(message.into()))
}

pub trait Host {
    /// Does the work of an imported function. Values are bits, as in [`evaluate`].
    fn call(&mut self, name: &str, arguments: &[u128], memory: &mut Memory) -> Step<u128>;
}

/// For a module that imports nothing.
impl Host for () {
    fn call(&mut self, name: &str, _: &[u128], _: &mut Memory) -> Step<u128> {
        fault(format!("'{name}' is not defined"))
    }
}

/// A call in progress.
struct Frame<'m> {
    function: &'m Function,
    block: Block,
    /// The index of the next instruction.
    next: usize,
    values: Vec<u128>,
    slots: SecondaryMap<Slot, u64>,
    /// Where the arguments for `...` are.
    unnamed: u64,
    /// The stack pointer to go back to.
    entry_stack: u64,
}

pub struct Interpreter<'m> {
    module: &'m Module,
    bodies: SecondaryMap<Symbol, Option<&'m Function>>,
    frames: Vec<Frame<'m>>,
    pub memory: Memory,
    /// How often each block of each function has been entered.
    pub counts: SecondaryMap<Symbol, SecondaryMap<Block, u64>>,
    /// Instructions and exits so far.
    pub steps: u64,
    pub step_limit: u64,
}

impl<'m> Interpreter<'m> {
    /// The module must be valid.
    pub fn new(module: &'m Module) -> Step<Interpreter<'m>> {
        let mut bodies = SecondaryMap::new();
        module.functions.iter().for_each(|function| bodies[function.symbol] = Some(function));
        let (memory, counts) = (Memory::new(module)?, SecondaryMap::new());
        Ok(Interpreter { module, bodies, frames: Vec::new(), memory, counts, steps: 0, step_limit: u64::MAX })
    }

    /// Calls a function whose parameters are scalars, and gives its result.
    pub fn run(&mut self, name: &str, arguments: &[u128], host: &mut dyn Host) -> Step<u128> {
        let Some(function) = self.module.find_symbol(name).and_then(|symbol| self.bodies[symbol]) else {
            return fault(format!("'{name}' is not defined"));
        };
        self.frames.clear();
        self.enter(function, &function.signature, arguments.to_vec())?;
        loop {
            match self.step(host) {
                Ok(None) => {}
                Ok(Some(result)) => return Ok(result),
                Err(Stop::Fault(message)) => {
                    return fault(format!(
                        "{message}, in '{}'",
                        self.module.symbols[self.frame().function.symbol].name
                    ));
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    fn frame(&self) -> &Frame<'m> {
        &self.frames[self.frames.len() - 1]
    }

    fn frame_mut(&mut self) -> &mut Frame<'m> {
        self.frames.last_mut().expect("a function is running")
    }

    fn get(&self, value: Value) -> u128 {
        let frame = self.frame();
        let instruction = &frame.function[value];
        let bits = match instruction.op {
            Op::Constant(bits) => bits as u64,
            Op::Address(symbol, offset) => self.memory.address_of(symbol).wrapping_add_signed(offset),
            Op::SlotAddress(slot, offset) => frame.slots[slot].wrapping_add_signed(offset),
            _ => return frame.values[value.as_u32() as usize],
        };
        evaluate::unsigned(instruction.ty, bits.into())
    }

    fn set(&mut self, value: Value, bits: u128) {
        self.frame_mut().values[value.as_u32() as usize] = bits;
    }

    /// Gives the result once the outermost function has returned.
    fn step(&mut self, host: &mut dyn Host) -> Step<Option<u128>> {
        self.steps += 1;
        if self.steps > self.step_limit {
            return Err(Stop::StepLimit);
        }
        let frame = self.frame_mut();
        let (function, block) = (frame.function, &frame.function[frame.block]);
        if let Some(&value) = block.body.get(frame.next) {
            frame.next += 1;
            return self.execute(value, host).map(|()| None);
        }
        let edge = match &block.exit {
            Exit::Jump => 0,
            Exit::Branch(value) | Exit::Switch(value, _) => {
                block.exit.edge_for(function[*value].ty.wrap(self.get(*value) as i64))
            }
            Exit::Return(values) => return Ok(self.leave(values.first().map_or(0, |&value| self.get(value)))),
            Exit::Unreachable => return fault("control reached a place that is marked unreachable"),
        };
        let edge = &block.edges[edge];
        let arguments: smallvec::SmallVec<[u128; 4]> =
            edge.arguments.iter().map(|&argument| self.get(argument)).collect();
        self.go_to(edge.target, &arguments);
        Ok(None)
    }

    fn go_to(&mut self, block: Block, arguments: &[u128]) {
        let frame = self.frame_mut();
        let function = frame.function;
        (frame.block, frame.next) = (block, 0);
        function[block].parameters.iter().zip(arguments).for_each(|(&parameter, &bits)| self.set(parameter, bits));
        self.counts[function.symbol][block] += 1;
    }
}
