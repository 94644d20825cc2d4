//! The floating-point unit. It runs beside the integer unit, one operation at a time.

use std::cmp::Ordering;

use icc_sim::Arithmetic::{Add, Divide, Multiply, Subtract};
use icc_sim::{Core, Decoded, FloatUnit, NanStyle, Registers, Rounding, Stall};

use crate::instructions::Op;

const CODES_SHIFT: u32 = 10;

#[derive(Default)]
pub(super) struct FloatingState {
    /// The status register, but for its condition codes.
    status: u32,
    /// 0 to 3: equal, less, greater, unordered.
    codes: u32,
    free_at: u64,
}

impl FloatingState {
    pub fn status(&self) -> u32 {
        self.status | self.codes << CODES_SHIFT
    }

    pub fn set_status(&mut self, status: u32) {
        (self.status, self.codes) = (status & !(3 << CODES_SHIFT), status >> CODES_SHIFT & 3);
    }

    pub fn satisfies(&self, condition: u32) -> bool {
        // A bit for each value of the codes, for: never, ne, lg, ul, l, ug, g, u. The other eight are their opposites.
        const ACCEPTED: [u8; 8] = [0b0000, 0b1110, 0b0110, 0b1010, 0b0010, 0b1100, 0b0100, 0b1000];
        (ACCEPTED[condition as usize % 8] >> self.codes & 1 == 1) != (condition >= 8)
    }

    pub fn execute(&mut self, registers: &mut Registers, core: &mut Core, instruction: &Decoded<Op>) {
        let ([a, b, ..], row) = (instruction.registers, instruction.op.row());
        core.pipeline.occupy(&mut self.free_at, Stall::FloatingPoint, row.latency);
        let rounding =
            [Rounding::Nearest, Rounding::TowardZero, Rounding::Up, Rounding::Down][self.status as usize >> 30];
        let unit = FloatUnit { rounding, nans: NanStyle::Sparc };
        let single = |register| f32::from_bits(registers[register]);
        let double =
            |register| f64::from_bits(u64::from(registers[register]) << 32 | u64::from(registers[register + 1]));
        let truncate = |value: f64| Word(if value.is_nan() { i32::MAX } else { value as i32 } as u32);
        let integer = f64::from(registers[a] as i32);

        use Value::{Double, Order, Single, Word};
        let result = match instruction.op {
            Op::Fmovs => Word(registers[a]),
            Op::Fnegs => Single(-single(a)),
            Op::Fabss => Single(single(a).abs()),
            Op::Fsqrts => Single(unit.square_root(single(a))),
            Op::Fsqrtd => Double(unit.square_root(double(a))),
            Op::Fadds => Single(unit.compute(Add, single(a), single(b))),
            Op::Faddd => Double(unit.compute(Add, double(a), double(b))),
            Op::Fsubs => Single(unit.compute(Subtract, single(a), single(b))),
            Op::Fsubd => Double(unit.compute(Subtract, double(a), double(b))),
            Op::Fmuls => Single(unit.compute(Multiply, single(a), single(b))),
            Op::Fmuld => Double(unit.compute(Multiply, double(a), double(b))),
            Op::Fsmuld => Double(unit.compute(Multiply, unit.widen(single(a)), unit.widen(single(b)))),
            Op::Fdivs => Single(unit.compute(Divide, single(a), single(b))),
            Op::Fdivd => Double(unit.compute(Divide, double(a), double(b))),
            Op::Fitos => Single(unit.narrow(integer)),
            Op::Fitod => Double(integer),
            Op::Fstod => Double(unit.widen(single(a))),
            Op::Fdtos => Single(unit.narrow(double(a))),
            Op::Fstoi => truncate(single(a).into()),
            Op::Fdtoi => truncate(double(a)),
            Op::Fcmps | Op::Fcmpes => Order(single(a).partial_cmp(&single(b))),
            Op::Fcmpd | Op::Fcmped => Order(double(a).partial_cmp(&double(b))),
            other => unreachable!("{other:?} belongs to the integer unit"),
        };
        let to = instruction.registers[row.slots.len() - 1];
        match result {
            Word(bits) => registers[to] = bits,
            Single(value) => registers[to] = value.to_bits(),
            Double(value) => {
                (registers[to], registers[to + 1]) = ((value.to_bits() >> 32) as u32, value.to_bits() as u32)
            }
            Order(Some(Ordering::Equal)) => self.codes = 0,
            Order(Some(Ordering::Less)) => self.codes = 1,
            Order(Some(Ordering::Greater)) => self.codes = 2,
            Order(None) => self.codes = 3,
        }
    }
}

enum Value {
    Word(u32),
    Single(f32),
    Double(f64),
    Order(Option<Ordering>),
}
