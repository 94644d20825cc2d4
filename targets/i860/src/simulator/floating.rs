//! The floating-point and graphics units, in their scalar and pipelined modes.
//!
//! The chip leaves NaNs, infinities and subnormal numbers to a trap handler. Here they get their IEEE results at
//! no extra cost.

use icc_elf::Register;
use icc_sim::{
    Arithmetic, Core, Decoded, FaultKind, FloatUnit, Memory, NanStyle, Registers, Rounding, Stall, Step, Stop,
};

use crate::instructions::{DOUBLE_RESULT, DOUBLE_SOURCE, FLOATING, Op, PIPELINED};
use crate::registers::{CC, F0, FSR};

/// The bits of one register or of a pair.
#[derive(Clone, Copy, Default)]
struct Value {
    bits: u64,
    is_double: bool,
}

/// The results in a unit's stages, the newest first.
#[derive(Default)]
struct Stages([Value; 3]);

impl Stages {
    fn last(&self, depth: usize) -> Value {
        self.0[depth - 1]
    }

    fn advance(&mut self, entering: Value) {
        self.0 = [entering, self.0[0], self.0[1]];
    }
}

#[derive(Default)]
pub(super) struct FloatingState {
    adder: Stages,
    multiplier: Stages,
    graphics: Stages,
    loads: Stages,
    /// The cycle at which the last scalar operation is done. No other can start before.
    free_at: u64,
}

fn read(registers: &Registers, register: Register, is_double: bool) -> u64 {
    u64::from(registers[register]) | if is_double { u64::from(registers[register | 1]) << 32 } else { 0 }
}

fn write(registers: &mut Registers, register: Register, value: Value) {
    registers[register] = value.bits as u32;
    if value.is_double {
        registers[register | 1] = (value.bits >> 32) as u32;
    }
    (registers[F0], registers[F0 + 1]) = (0, 0);
}

fn words_in(op: Op) -> u16 {
    match op {
        Op::FldL | Op::PfldL | Op::FstL => 1,
        Op::FldQ | Op::FstQ => 4,
        _ => 2,
    }
}

impl FloatingState {
    pub fn load(
        &mut self,
        registers: &mut Registers,
        core: &mut Core,
        instruction: &Decoded<Op>,
        address: u32,
    ) -> Step {
        let (to, words) = (instruction.registers[2], words_in(instruction.op));
        Memory::check_alignment(address, 4 * u32::from(words))?;
        if matches!(instruction.op, Op::PfldL | Op::PfldD) {
            let high = if words == 2 { core.memory.read::<4>(address + 4)? } else { 0 };
            write(registers, to, self.loads.last(3));
            let bits = u64::from(high) << 32 | u64::from(core.memory.read::<4>(address)?);
            self.loads.advance(Value { bits, is_double: words == 2 });
            return Ok(());
        }
        for index in 0..words {
            let bits = core.load::<4>(address + 4 * u32::from(index))?.into();
            write(registers, to + index, Value { bits, is_double: false });
        }
        Ok(())
    }

    pub fn store(&mut self, registers: &Registers, core: &mut Core, instruction: &Decoded<Op>, address: u32) -> Step {
        let (from, words) = (instruction.registers[0], words_in(instruction.op));
        core.pipeline.occupy(&mut self.free_at, Stall::FloatingPoint, 0);
        Memory::check_alignment(address, 4 * u32::from(words))?;
        (0..words).try_for_each(|index| core.store::<4>(address + 4 * u32::from(index), registers[from + index]))
    }

    /// The operations are regular enough to be read from the fields of the word.
    pub fn execute(&mut self, registers: &mut Registers, core: &mut Core, instruction: &Decoded<Op>) -> Step {
        let (word, [from, to, ..]) = (instruction.word, instruction.registers);
        if instruction.op == Op::Ixfr {
            write(registers, to, Value { bits: registers[from].into(), is_double: false });
            return Ok(());
        }
        let busy = if instruction.op == Op::Fxfr { 0 } else { instruction.op.row().latency };
        core.pipeline.occupy(&mut self.free_at, Stall::FloatingPoint, busy);
        if instruction.op == Op::Fxfr {
            registers[to] = registers[from];
            return Ok(());
        }
        let destination = F0 + (word >> 16 & 31) as Register;
        let (stages, depth) = match word & 0x7f {
            _ if word >> 26 != FLOATING >> 26 => return Err(not_simulated()),
            0x24 => (&mut self.multiplier, 3),
            0x20..0x30 => (&mut self.multiplier, if word & DOUBLE_SOURCE != 0 { 2 } else { 3 }),
            0x30..0x40 => (&mut self.adder, 3),
            0x49 | 0x4d => (&mut self.graphics, 1),
            _ => return Err(not_simulated()),
        };
        if word & PIPELINED != 0 {
            // A source that is also the destination sees the value that leaves the pipeline.
            write(registers, destination, stages.last(depth));
            stages.advance(compute(registers, word));
        } else {
            let result = compute(registers, word);
            write(registers, destination, result);
        }
        Ok(())
    }
}

fn not_simulated() -> Stop {
    Stop::fault(FaultKind::Illegal, "dual-operation and pixel instructions are not simulated")
}

fn compute(registers: &mut Registers, word: u32) -> Value {
    let (from_double, is_double) = (word & DOUBLE_SOURCE != 0, word & DOUBLE_RESULT != 0);
    let [first, second] = [11, 21].map(|shift| read(registers, F0 + (word >> shift & 31) as Register, from_double));
    let rounding =
        [Rounding::Nearest, Rounding::Down, Rounding::Up, Rounding::TowardZero][registers[FSR] as usize >> 2 & 3];
    let unit = FloatUnit { rounding, nans: NanStyle::Plain };
    // A double holds a single's sum or product closely enough that rounding twice does no harm.
    let [a, b] = [first, second]
        .map(|bits| if from_double { f64::from_bits(bits) } else { unit.widen(f32::from_bits(bits as u32)) });
    let number = |value: f64| if is_double { value.to_bits() } else { unit.narrow(value).to_bits().into() };
    let estimate = |exact: f64| number(f64::from_bits(exact.to_bits() >> 44 << 44));
    let integer = |rounding: Rounding| u64::from(rounding.to_integer(a).unwrap_or(i32::MIN) as u32);
    let mut test = |condition: bool| {
        registers[CC] = condition.into();
        0
    };
    let bits = match word & 0x7f {
        0x20 | 0x24 => number(unit.compute(Arithmetic::Multiply, a, b)),
        0x21 => first.wrapping_mul(second) << 11 >> 11,
        0x22 => estimate(1.0 / b),
        0x23 => estimate(1.0 / b.sqrt()),
        0x30 => number(unit.compute(Arithmetic::Add, a, b)),
        0x31 => number(unit.compute(Arithmetic::Subtract, a, b)),
        0x32 => integer(rounding),
        0x33 => number(a),
        0x34 if is_double => test(a.partial_cmp(&b).is_none_or(|order| order.is_gt())),
        0x34 => test(a > b),
        0x35 => test(a == b),
        0x3a => integer(Rounding::TowardZero),
        0x49 => first.wrapping_add(second),
        _ => first.wrapping_sub(second),
    };
    Value { bits, is_double }
}
