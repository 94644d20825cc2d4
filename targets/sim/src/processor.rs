//! What a machine tells the simulator.

use icc_elf::{InstructionSet, Opcode, Register};

use crate::{CacheShape, Convention, Core, Decoded, Flow, Memory, Stall, Step};

/// The registers of one machine and the meaning of its instructions.
pub trait Processor {
    type Op: Copy + From<Opcode>;

    const MODEL: Model;

    /// The state at a program's entry. `stack` points to `argc`, which `argv` and the environment follow.
    fn new(machine: &InstructionSet, memory: &mut Memory, stack: u32) -> Self;

    /// The row that [`Self::execute`] sees in place of `op`, so that it need not list every form of an instruction.
    fn representative(op: Self::Op) -> Self::Op {
        op
    }

    /// What to blame for the cycles of an instruction that is neither a memory access nor a branch.
    fn stall_cause(op: Self::Op) -> Stall;

    fn execute(&mut self, core: &mut Core, instruction: &Decoded<Self::Op>, address: u32) -> Step<Flow>;

    /// Prepares to call the handler of a fault, which has nowhere to return to.
    fn enter_signal(&mut self, signal: u32);

    /// Notes where the handler of a [`Flow::Trap`] is to resume.
    fn enter_trap(&mut self, _resume: u32) {}
}

/// The facts about a machine that its instruction table does not hold.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub megahertz: u32,
    pub instruction_cache: CacheShape,
    /// Whether the instruction cache holds only the targets of branches.
    pub caches_only_targets: bool,
    pub data_cache: Option<CacheShape>,
    /// Registers that read as zero whatever is written to them.
    pub zero_registers: &'static [Register],
    pub allows_transfer_in_delay_slot: bool,
    pub convention: &'static Convention,
}
