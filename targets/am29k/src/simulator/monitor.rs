//! What system software does on this chip: HIF services, and the arithmetic that traps.

use icc_elf::Register;
use icc_sim::{Arithmetic, Call, Convention, Core, FaultKind, FloatUnit, Flow, NanStyle, Rounding, Stall, Step, Stop};

use super::{Chip, TRUE};
use crate::instructions::Op;
use crate::registers::{GR96, IPA, LR2, Q, TAV};

#[rustfmt::skip]
pub(super) const HIF: Convention = Convention {
    calls: &[
        (0x01, Call::Exit), (0x11, Call::Open), (0x12, Call::Close), (0x13, Call::Read), (0x14, Call::Write),
        (0x15, Call::Seek), (0x16, Call::Unlink), (0x17, Call::Rename), (0x31, Call::Time), (0x41, Call::Environment),
        (0x101, Call::Allocate), (0x104, Call::Arguments),
    ],
    ..Convention::SUN
};

const HIF_VECTOR: u32 = 69;
const SET_VECTOR: u32 = 0x121;
/// From this number on come the services that HIF lacks, by Sun's numbers.
const EXTENSIONS: u32 = 0x1_0000;
/// Into the supervisor, and out again to a handler in user mode.
const TRAP_CYCLES: u64 = 10;

/// The formats of `convert`.
const INTEGER: u32 = 0;
const SINGLE: u32 = 1;

const UNIT: FloatUnit = FloatUnit { rounding: Rounding::Nearest, nans: NanStyle::Plain };

impl Chip {
    #[inline(never)]
    pub(super) fn trap(&mut self, core: &mut Core, vector: u32) -> Step<Flow> {
        if vector == HIF_VECTOR {
            return self.serve(core).map(|()| Flow::Next);
        }
        let handler = self.handlers[vector as usize];
        core.pipeline.stall(Stall::RegisterWindow, TRAP_CYCLES);
        handler.map(Flow::Trap).ok_or_else(|| Stop::fault(FaultKind::Trap, format!("trap {vector} has no handler")))
    }

    fn serve(&mut self, core: &mut Core) -> Step {
        let arguments = [0, 1, 2, 3, 4].map(|index| self.registers[self.physical(u32::from(LR2) + index, IPA)]);
        let result = match self.registers[TAV] {
            SET_VECTOR => Ok(self.handlers[arguments[0] as usize % 256].replace(arguments[1]).unwrap_or(0)),
            service @ EXTENSIONS.. => core.system_call(Convention::SUN.call(service - EXTENSIONS), arguments)?,
            service => core.system_call(HIF.call(service), arguments)?,
        };
        (self.registers[GR96], self.registers[TAV]) = (result.unwrap_or(!0), result.err().unwrap_or(TRUE));
        Ok(())
    }

    /// The second register of a double.
    fn partner(register: Register) -> Register {
        register ^ 1
    }

    fn number(&self, register: Register, is_double: bool) -> f64 {
        let high = self.registers[register];
        match is_double {
            true => f64::from_bits(u64::from(high) << 32 | u64::from(self.registers[Self::partner(register)])),
            false => UNIT.widen(f32::from_bits(high)),
        }
    }

    fn set_number(&mut self, core: &Core, register: Register, value: f64, is_double: bool) -> Step<Flow> {
        if !is_double {
            return self.set(core, register, UNIT.narrow(value).to_bits());
        }
        self.set(core, Self::partner(register), value.to_bits() as u32)?;
        self.set(core, register, (value.to_bits() >> 32) as u32)
    }

    pub(super) fn finish_trapped(&mut self, core: &Core, op: Op, word: u32, [rc, ra, rb]: [Register; 3]) -> Step<Flow> {
        use Op::*;
        let (a, b) = (self.registers[ra], self.registers[rb]);
        // The routines work in q, so a program may not expect it to survive.
        let dividend = u64::from(std::mem::replace(&mut self.registers[Q], !a)) << 32 | u64::from(a);
        let is_double = word >> 24 & 1 == 1 && op != Fdmul;
        let (x, y) = (self.number(ra, is_double), self.number(rb, is_double));
        let mut arithmetic =
            |operation| self.set_number(core, rc, UNIT.compute(operation, x, y), is_double || op == Fdmul);
        let result = match op {
            Multiply | Multiplu => a.wrapping_mul(b),
            Multm => ((i64::from(a as i32) * i64::from(b as i32)) >> 32) as u32,
            Multmu => ((u64::from(a) * u64::from(b)) >> 32) as u32,
            Divide | Dividu if b == 0 => return Err(Stop::division_by_zero()),
            Divide => {
                self.registers[Q] = (dividend as i64).wrapping_rem((b as i32).into()) as u32;
                (dividend as i64).wrapping_div((b as i32).into()) as u32
            }
            Dividu => {
                self.registers[Q] = (dividend % u64::from(b)) as u32;
                (dividend / u64::from(b)) as u32
            }
            Feq | Deq => u32::from(x == y) << 31,
            Fgt | Dgt => u32::from(x > y) << 31,
            Fge | Dge => u32::from(x >= y) << 31,
            Fadd | Dadd => return arithmetic(Arithmetic::Add),
            Fsub | Dsub => return arithmetic(Arithmetic::Subtract),
            Fmul | Dmul | Fdmul => return arithmetic(Arithmetic::Multiply),
            Fdiv | Ddiv => return arithmetic(Arithmetic::Divide),
            Sqrt => {
                let is_double = word & 3 != SINGLE;
                return self.set_number(core, rc, UNIT.square_root(self.number(ra, is_double)), is_double);
            }
            Convert => return self.convert(core, word, rc, ra),
            _ => return Err(Stop::fault(FaultKind::Illegal, "the monitor has no routine for this instruction")),
        };
        self.set(core, rc, result)
    }

    fn convert(&mut self, core: &Core, word: u32, to: Register, from: Register) -> Step<Flow> {
        let (is_unsigned, new_format, old_format) = (word & 0x80 != 0, word >> 2 & 3, word & 3);
        let modes = [Rounding::Nearest, Rounding::Down, Rounding::Up, Rounding::TowardZero];
        let rounding = *modes.get(word as usize >> 4 & 7).unwrap_or(&Rounding::Nearest);
        let value = match old_format {
            INTEGER if is_unsigned => self.registers[from].into(),
            INTEGER => (self.registers[from] as i32).into(),
            _ => self.number(from, old_format != SINGLE),
        };
        match new_format {
            INTEGER if is_unsigned => self.set(core, to, rounding.to_whole(value) as u32),
            INTEGER => self.set(core, to, rounding.to_whole(value) as i32 as u32),
            SINGLE => self.set(core, to, FloatUnit { rounding, ..UNIT }.narrow(value).to_bits()),
            _ => self.set_number(core, to, value, true),
        }
    }
}
