//! Loads and stores.

use icc_elf::Register;
use icc_sim::{Core, FaultKind, Stall, Step, Stop};

use super::Chip;
use crate::instructions::Op;
use crate::instructions::control::{BYTE, HALF, SIGNED, WORD};
use crate::registers::{BP, CFG, CPS, CR, LR0};

/// In `cfg`: memory can read and write bytes and half-words.
pub(super) const NARROW_ACCESSES: u32 = 1 << 5;
/// In `cps`.
pub(super) const TRAP_UNALIGNED: u32 = 1 << 11;

const SIGNED_BYTE: u32 = SIGNED | BYTE;
const SIGNED_HALF: u32 = SIGNED | HALF;

impl Chip {
    /// The control field and the address that an access has in this configuration.
    #[inline(always)]
    fn configured(&mut self, word: u32, address: u32) -> (u32, u32) {
        let control = word >> 16 & 0xff;
        let is_narrow = self.registers[CFG] & NARROW_ACCESSES != 0;
        if control & SIGNED != 0 {
            self.registers[BP] = if is_narrow { 3 } else { address & 3 };
        }
        let control = if is_narrow { control } else { control & !(SIGNED | BYTE | HALF) };
        let ignores_low_bits = self.registers[CPS] & TRAP_UNALIGNED == 0 && control & (BYTE | HALF) == 0;
        (control, if ignores_low_bits { address & !3 } else { address })
    }

    #[inline(always)]
    pub(super) fn load(&mut self, core: &mut Core, word: u32, address: u32) -> Step<u32> {
        let (control, address) = self.configured(word, address);
        Ok(match control {
            WORD | SIGNED => core.memory.read::<4>(address)?,
            BYTE => core.memory.read::<1>(address)?,
            HALF => core.memory.read::<2>(address)?,
            SIGNED_BYTE => core.memory.read::<1>(address)? as i8 as u32,
            SIGNED_HALF => core.memory.read::<2>(address)? as i16 as u32,
            _ => return Err(not_memory()),
        })
    }

    #[inline(always)]
    pub(super) fn store(&mut self, core: &mut Core, word: u32, address: u32, value: u32) -> Step {
        let (control, address) = self.configured(word, address);
        match control & !SIGNED {
            WORD => core.store::<4>(address, value),
            BYTE => core.store::<1>(address, value),
            HALF => core.store::<2>(address, value),
            _ => Err(not_memory()),
        }
    }

    /// `loadm` and `storem`, which take a cycle for each word.
    pub(super) fn transfer_many(&mut self, core: &mut Core, op: Op, mut register: Register, mut address: u32) -> Step {
        let further = std::mem::take(&mut self.registers[CR]);
        core.pipeline.stall(if op == Op::Loadm { Stall::Load } else { Stall::Store }, further.into());
        for _ in 0..=further {
            if op == Op::Loadm {
                let value = core.memory.read::<4>(address)?;
                self.set(core, register, value)?;
            } else {
                core.store::<4>(address, self.registers[register])?;
            }
            (register, address) = (if register == 255 { LR0 } else { register + 1 }, address.wrapping_add(4));
        }
        Ok(())
    }
}

#[cold]
fn not_memory() -> Stop {
    Stop::fault(FaultKind::Illegal, "the access is to a coprocessor, to I/O space or to physical memory")
}
