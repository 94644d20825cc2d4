//! The clock of an in-order pipeline, with a scoreboard of the results that are still on their way.
//!
//! Most instructions finish before anything could read their result, and never come here: see [`crate::code`].

use icc_elf::Register;

use crate::registers::{REGISTER_COUNT, index_of};

/// Why a cycle started no instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stall {
    Load,
    Store,
    /// A taken or annulled branch, or a condition that is not ready.
    Branch,
    MultiplyDivide,
    FloatingPoint,
    /// A trap that spills or fills registers.
    RegisterWindow,
    Other,
}

impl Stall {
    pub(crate) const NAMES: [&str; 7] =
        ["load", "store", "branch", "multiply_divide", "floating_point", "register_window", "other"];
}

/// What the scoreboard needs of an instruction. Of a quadword's four registers, two stand for all.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    pub awaited: [Register; 4],
    pub results: [(Register, u8); 2],
    pub is_interlocked: bool,
    pub cause: Stall,
}

#[derive(Clone, Copy)]
struct Pending {
    /// The first cycle in which a reader can start.
    cycle: u64,
    /// For a result that is not interlocked, the first instruction that may read it.
    instruction: u64,
    cause: Stall,
}

/// The order of the fields is fixed to keep the two running counts apart. Side by side, they are updated as one
/// vector, which is much slower.
#[repr(C)]
pub struct Pipeline {
    /// How many instructions have finished.
    pub instructions: u64,
    /// The count of instructions at which every pending result is sure to be ready.
    pub(crate) quiet_at: u64,
    /// The cycles that the finished instructions take by their rows, and the cycles spent waiting.
    pub(crate) working: u64,
    waiting: u64,
    pub(crate) stalls: [u64; Stall::NAMES.len()],
    pending: Box<[Pending; REGISTER_COUNT]>,
}

impl Pipeline {
    pub(crate) fn new() -> Self {
        let pending = Box::new([Pending { cycle: 0, instruction: 0, cause: Stall::Other }; REGISTER_COUNT]);
        Self { instructions: 0, working: 0, waiting: 0, quiet_at: 0, stalls: [0; _], pending }
    }

    /// The cycle in which the current instruction starts.
    #[inline(always)]
    pub fn clock(&self) -> u64 {
        self.working + self.waiting
    }

    #[inline(always)]
    pub fn stall(&mut self, cause: Stall, cycles: u64) {
        self.waiting += cycles;
        self.stalls[cause as usize] += cycles;
    }

    /// Waits for a unit that is busy until the cycle `free_at`, and keeps it busy for `cycles` more.
    #[inline(always)]
    pub fn occupy(&mut self, free_at: &mut u64, cause: Stall, cycles: u8) {
        self.stall(cause, free_at.saturating_sub(self.clock()));
        *free_at = self.clock() + u64::from(cycles);
    }

    /// Waits for an instruction's operands. Fails with one that is not ready and that the chip does not wait for.
    #[inline(always)]
    pub(crate) fn await_operands(&mut self, timing: &Timing) -> Result<(), Register> {
        if self.instructions >= self.quiet_at {
            return Ok(());
        }
        for register in timing.awaited {
            let pending = self.pending[index_of(register)];
            if pending.cycle > self.clock() {
                self.stall(pending.cause, pending.cycle - self.clock());
            }
            if pending.instruction > self.instructions {
                return Err(register);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn expect_results(&mut self, timing: &Timing, is_watched: bool) {
        for (register, latency) in timing.results {
            let latency = u64::from(latency);
            self.pending[index_of(register)] = match timing.is_interlocked {
                true => Pending { cycle: self.clock() + latency, instruction: 0, cause: timing.cause },
                false => Pending { cycle: 0, instruction: self.instructions + latency, cause: timing.cause },
            };
            if is_watched {
                self.quiet_at = self.quiet_at.max(self.instructions + latency);
            }
        }
    }
}
