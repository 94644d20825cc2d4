//! What an instruction tells the engine.

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the target, after the delay slot.
    Delayed(u32),
    /// Straight to the target.
    Jump(u32),
    /// Over the next instruction.
    Skip,
    /// Calls the handler, which returns to the address that [`crate::Processor::enter_trap`] is given.
    Trap(u32),
}

impl Flow {
    #[inline(always)]
    pub fn delayed_if(is_taken: bool, target: u32) -> Self {
        if is_taken { Self::Delayed(target) } else { Self::Next }
    }
}
