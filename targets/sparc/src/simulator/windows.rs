//! Register windows, and the kernel's handlers that move them to and from the stack.

use std::collections::VecDeque;

use icc_sim::{Core, Memory, Registers, Stall, Step};

use crate::registers::{FP, I0, L0, O0, SP};

/// Of eight windows, one is current and one is kept for trap handlers.
const MOST_SUSPENDED: usize = 6;
/// A trap, the handler's bookkeeping, and eight doubleword transfers.
const OVERFLOW_CYCLES: u64 = 60;
const UNDERFLOW_CYCLES: u64 = 55;

const OUTS: usize = O0 as usize;
const LOCALS: usize = L0 as usize;
const INS: usize = I0 as usize;

/// A function's locals and ins.
type Window = [u32; 16];

/// The windows of the callers that are still in the chip, the oldest first.
#[derive(Default)]
pub(super) struct Windows(VecDeque<Window>);

impl Windows {
    pub fn save(&mut self, registers: &mut Registers, core: &mut Core) -> Step {
        if self.0.len() == MOST_SUSPENDED {
            self.spill_oldest(registers, core)?;
        }
        self.0.push_back(std::array::from_fn(|index| registers.0[LOCALS + index]));
        registers.0.copy_within(OUTS..OUTS + 8, INS);
        Ok(())
    }

    pub fn restore(&mut self, registers: &mut Registers, core: &mut Core) -> Step {
        registers.0.copy_within(INS..INS + 8, OUTS);
        let window = match self.0.pop_back() {
            Some(window) => window,
            None => fill(registers[SP], core)?,
        };
        registers.0[LOCALS..LOCALS + 16].copy_from_slice(&window);
        Ok(())
    }

    /// Writes every window to the stack, as `ta 3` asks.
    pub fn flush(&mut self, registers: &Registers, core: &mut Core) -> Step {
        while !self.0.is_empty() {
            self.spill_oldest(registers, core)?;
        }
        spill(&registers.0[LOCALS..LOCALS + 16], registers[SP], core)
    }

    /// A window goes to its function's `%sp`, which is the next function's `%fp`.
    fn spill_oldest(&mut self, registers: &Registers, core: &mut Core) -> Step {
        let Some(oldest) = self.0.pop_front() else { return Ok(()) };
        spill(&oldest, self.0.front().map_or(registers[FP], |next| next[usize::from(FP - L0)]), core)
    }
}

fn spill(window: &[u32], stack: u32, core: &mut Core) -> Step {
    core.pipeline.stall(Stall::RegisterWindow, OVERFLOW_CYCLES);
    Memory::check_alignment(stack, 8)?;
    window.iter().zip(0..).try_for_each(|(&word, index)| core.store::<4>(stack.wrapping_add(4 * index), word))
}

fn fill(stack: u32, core: &mut Core) -> Step<Window> {
    core.pipeline.stall(Stall::RegisterWindow, UNDERFLOW_CYCLES);
    Memory::check_alignment(stack, 8)?;
    let mut window = [0; 16];
    for (word, index) in window.iter_mut().zip(0..) {
        *word = core.load::<4>(stack.wrapping_add(4 * index))?;
    }
    Ok(window)
}
