//! The R2010 floating-point unit.

use icc_elf::Register;
use icc_sim::{Arithmetic, Core, Decoded, Rounding, Stall};

use super::Chip;
use crate::instructions::Op;
use crate::registers::CONDITION;

const CONDITION_BIT: u32 = 23;

impl Chip {
    fn single(&self, register: Register) -> f32 {
        f32::from_bits(self.registers[register])
    }

    fn double(&self, register: Register) -> f64 {
        f64::from_bits(u64::from(self.registers[register + 1]) << 32 | u64::from(self.registers[register]))
    }

    fn set_single(&mut self, register: Register, value: f32) {
        self.registers[register] = value.to_bits();
    }

    fn set_double(&mut self, register: Register, value: f64) {
        (self.registers[register + 1], self.registers[register]) =
            ((value.to_bits() >> 32) as u32, value.to_bits() as u32);
    }

    pub(super) fn execute_floating(&mut self, core: &mut Core, instruction: &Decoded<Op>) {
        use Op::*;
        let ([a, b, c, _], op, float) = (instruction.registers, instruction.op, self.float);
        let to_integer = |value| float.rounding.to_integer(value).unwrap_or(i32::MAX) as u32;
        let mut start = |operation| {
            let unit = match operation {
                Arithmetic::Add | Arithmetic::Subtract => 0,
                Arithmetic::Multiply => 1,
                Arithmetic::Divide => 2,
            };
            core.pipeline.occupy(&mut self.free_at[unit], Stall::FloatingPoint, op.row().latency);
            operation
        };
        let operation = [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply, Arithmetic::Divide]
            [instruction.word as usize % 4];
        match op {
            AddS | SubS | MulS | DivS => {
                let operation = start(operation);
                self.set_single(a, float.compute(operation, self.single(b), self.single(c)));
            }
            AddD | SubD | MulD | DivD => {
                let operation = start(operation);
                self.set_double(a, float.compute(operation, self.double(b), self.double(c)));
            }
            AbsS => self.set_single(a, self.single(b).abs()),
            AbsD => self.set_double(a, self.double(b).abs()),
            NegS => self.set_single(a, -self.single(b)),
            NegD => self.set_double(a, -self.double(b)),
            MovS => self.set_single(a, self.single(b)),
            MovD => self.set_double(a, self.double(b)),
            CvtSD => self.set_single(a, float.narrow(self.double(b))),
            CvtDS => self.set_double(a, float.widen(self.single(b))),
            CvtSW => self.set_single(a, float.narrow((self.registers[b] as i32).into())),
            CvtDW => self.set_double(a, (self.registers[b] as i32).into()),
            CvtWS => self.registers[a] = to_integer(self.single(b).into()),
            CvtWD => self.registers[a] = to_integer(self.double(b)),
            Mtc1 => self.registers[b] = self.registers[a],
            Cfc1 if instruction.constants[1] == 31 => {
                self.registers[a] = self.control | self.registers[CONDITION] << CONDITION_BIT
            }
            // The other control register identifies the chip.
            Cfc1 => self.registers[a] = 0x200,
            Ctc1 => {
                let value = self.registers[a];
                (self.control, self.registers[CONDITION]) = (value & !(1 << CONDITION_BIT), value >> CONDITION_BIT & 1);
                self.float.rounding =
                    [Rounding::Nearest, Rounding::TowardZero, Rounding::Up, Rounding::Down][value as usize % 4];
            }
            _comparison => {
                let is_double = instruction.word >> 21 & 1 == 1;
                let [left, right] = [a, b].map(|it| if is_double { self.double(it) } else { self.single(it).into() });
                let relation = u32::from(left.is_nan() || right.is_nan())
                    | u32::from(left == right) << 1
                    | u32::from(left < right) << 2;
                self.registers[CONDITION] = (relation & instruction.word != 0).into();
            }
        }
    }
}
