//! A SPARC that runs a Linux program in user mode.

mod codes;
mod floating;
mod windows;

use icc_elf::{Class, Error, InstructionSet};
use icc_sim::{
    CacheShape, Convention, Core, Decoded, FaultKind, Flow, Memory, Model, Options, Outcome, Processor, Registers,
    Stall, Step, Stop,
};

use self::codes::Codes;
use self::floating::FloatingState;
use self::windows::Windows;
use crate::instructions::{ANNUL_BIT, CONDITION_SHIFT, Op};
use crate::registers::{FCC, G0, G1, I7, ICC, O0, O7, SP, Y};

/// Runs the executable `bytes`, which errors call `name`.
pub fn simulate(machine: &InstructionSet, name: &str, bytes: &[u8], options: Options) -> Result<Outcome, Error> {
    icc_sim::run::<Chip>(machine, name, bytes, options)
}

const CACHE: CacheShape = CacheShape { bytes: 32 << 10, line_bytes: 32, ways: 1, miss_cycles: 12 };

struct Chip {
    registers: Registers,
    codes: Codes,
    windows: Windows,
    floating: FloatingState,
}

impl Processor for Chip {
    type Op = Op;

    const MODEL: Model = Model {
        megahertz: 40,
        instruction_cache: CACHE,
        caches_only_targets: false,
        data_cache: Some(CACHE),
        zero_registers: &[G0],
        allows_transfer_in_delay_slot: true,
        convention: &Convention::SUN,
    };

    fn new(_machine: &InstructionSet, _memory: &mut Memory, stack: u32) -> Self {
        let registers = Registers::holding(&[(SP, stack - 64)]);
        Self { registers, codes: Codes::default(), windows: Windows::default(), floating: FloatingState::default() }
    }

    fn representative(op: Op) -> Op {
        let row = op.row();
        match (row.class, row.implicit_reads) {
            (Class::Branch, [ICC]) => Op::Be,
            (Class::Branch, [FCC]) => Op::Fbe,
            (Class::System, [ICC]) => Op::Ta,
            _ if op.has_immediate() => op.with_register(),
            _ => op,
        }
    }

    fn enter_signal(&mut self, signal: u32) {
        (self.registers[O0], self.registers[O7]) = (signal, 0);
    }

    fn stall_cause(op: Op) -> Stall {
        if op.row().cycles > 1 { Stall::MultiplyDivide } else { Stall::FloatingPoint }
    }

    #[inline(always)]
    fn execute(&mut self, core: &mut Core, instruction: &Decoded<Op>, address: u32) -> Step<Flow> {
        use Op::*;
        let [a, b] = self.registers.operands(instruction);
        // The third operand is mostly the result.
        let c = || self.registers.operand(instruction, 2);
        let (sum, condition) = (a.wrapping_add(b), || instruction.word >> CONDITION_SHIFT & 15);
        let result = match instruction.op {
            Nop | Flush | Stbar => return Ok(Flow::Next),
            Mov => return Ok(self.registers.set(instruction.registers[1], a)),
            Sethi => return Ok(self.registers.set(instruction.registers[1], a << 10)),
            Cmp => {
                self.codes.subtract(a, b, false);
                return Ok(Flow::Next);
            }
            Add => sum,
            Sub => a.wrapping_sub(b),
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            Andn => a & !b,
            Orn => a | !b,
            Xnor => a ^ !b,
            Sll => a.wrapping_shl(b),
            Srl => a.wrapping_shr(b),
            Sra => (a as i32).wrapping_shr(b) as u32,
            Addx => sum.wrapping_add(self.codes.carry().into()),
            Subx => a.wrapping_sub(b).wrapping_sub(self.codes.carry().into()),
            Addcc => self.codes.add(a, b, false),
            Subcc => self.codes.subtract(a, b, false),
            Addxcc => self.codes.add(a, b, self.codes.carry()),
            Subxcc => self.codes.subtract(a, b, self.codes.carry()),
            Andcc => self.codes.test(a & b),
            Orcc => self.codes.test(a | b),
            Xorcc => self.codes.test(a ^ b),
            Andncc => self.codes.test(a & !b),
            Orncc => self.codes.test(a | !b),
            Xnorcc => self.codes.test(a ^ !b),
            Save => self.windows.save(&mut self.registers, core).map(|()| sum)?,
            Restore => self.windows.restore(&mut self.registers, core).map(|()| sum)?,

            Ld | Ldf => core.load::<4>(sum)?,
            Ldub => core.load::<1>(sum)?,
            Ldsb => core.load::<1>(sum)? as i8 as u32,
            Lduh => core.load::<2>(sum)?,
            Ldsh => core.load::<2>(sum)? as i16 as u32,
            Ldd | Lddf => {
                Memory::check_alignment(sum, 8)?;
                self.registers[instruction.registers[2] + 1] = core.load::<4>(sum + 4)?;
                if instruction.registers[2] == G0 { 0 } else { core.load::<4>(sum)? }
            }
            St | Stf => return core.store::<4>(b.wrapping_add(c()), a).map(|()| Flow::Next),
            Stb => return core.store::<1>(b.wrapping_add(c()), a).map(|()| Flow::Next),
            Sth => return core.store::<2>(b.wrapping_add(c()), a).map(|()| Flow::Next),
            Std | Stdf => {
                let place = b.wrapping_add(c());
                Memory::check_alignment(place, 8)?;
                core.store::<4>(place, a)?;
                return core.store::<4>(place + 4, self.registers[instruction.registers[0] + 1]).map(|()| Flow::Next);
            }

            Be => return Ok(branch(core, instruction, self.codes.satisfy(condition()))),
            Fbe => return Ok(branch(core, instruction, self.floating.satisfies(condition()))),
            Ba => return Ok(Flow::Delayed(a)),
            BaAnnulled => return Ok(Flow::Jump(a)),
            Ret => return Ok(Flow::Delayed(self.registers[I7].wrapping_add(8))),
            Retl => return Ok(Flow::Delayed(self.registers[O7].wrapping_add(8))),
            Jmp => return Ok(Flow::Delayed(sum)),
            Call => {
                self.registers[O7] = address;
                return Ok(Flow::Delayed(a));
            }
            Jmpl => {
                self.registers.set(instruction.registers[2], address);
                return Ok(Flow::Delayed(sum));
            }
            _ => return self.execute_rare(core, instruction),
        };
        Ok(self.registers.set(instruction.registers[2], result))
    }
}

#[inline(always)]
fn branch(core: &mut Core, instruction: &Decoded<Op>, is_taken: bool) -> Flow {
    if is_taken || instruction.word & ANNUL_BIT == 0 {
        return Flow::delayed_if(is_taken, instruction.constants[0]);
    }
    core.pipeline.stall(Stall::Branch, 1);
    Flow::Skip
}

impl Chip {
    #[inline(never)]
    fn execute_rare(&mut self, core: &mut Core, instruction: &Decoded<Op>) -> Step<Flow> {
        use Op::*;
        let [a, b, c] = self.registers.operands(instruction);
        let (op, sum, y) = (instruction.op, a.wrapping_add(b), self.registers[Y]);
        let result = match op {
            ReadY => return Ok(self.registers.set(instruction.registers[0], y)),
            WriteY => return Ok(self.registers.set(Y, a ^ b)),
            Mulscc => {
                self.registers[Y] = a << 31 | y >> 1;
                self.codes.add(u32::from(self.codes.is_less()) << 31 | a >> 1, if y & 1 == 1 { b } else { 0 }, false)
            }
            Umul | Smul | Umulcc | Smulcc => {
                let widen =
                    |factor: u32| if matches!(op, Smul | Smulcc) { factor as i32 as u64 } else { factor.into() };
                let product = widen(a).wrapping_mul(widen(b));
                self.registers[Y] = (product >> 32) as u32;
                if matches!(op, Umulcc | Smulcc) { self.codes.test(product as u32) } else { product as u32 }
            }
            Udiv | Sdiv | Udivcc | Sdivcc => {
                let (quotient, overflows) = divide(u64::from(y) << 32 | u64::from(a), b, matches!(op, Sdiv | Sdivcc))?;
                if matches!(op, Udivcc | Sdivcc) {
                    self.codes.test(quotient);
                    self.codes.note_overflow(overflows);
                }
                quotient
            }
            Taddcc | Tsubcc => {
                let result = if op == Taddcc { self.codes.add(a, b, false) } else { self.codes.subtract(a, b, false) };
                self.codes.note_overflow((a | b) & 3 != 0);
                result
            }
            Ldstub => (core.load::<1>(sum)?, core.store::<1>(sum, 0xff)?).0,
            Swap => (core.load::<4>(sum)?, core.store::<4>(sum, c)?).0,
            Ldfsr => return core.load::<4>(sum).map(|status| self.floating.set_status(status)).map(|()| Flow::Next),
            Stfsr => return core.store::<4>(sum, self.floating.status()).map(|()| Flow::Next),
            Ta if self.codes.satisfy(instruction.word >> CONDITION_SHIFT & 15) => {
                return self.trap(core, a).map(|()| Flow::Next);
            }
            Ta => return Ok(Flow::Next),
            Unimp => return Err(Stop::fault(FaultKind::Illegal, "illegal instruction")),
            Rett | ReadPsr | ReadWim | ReadTbr | WritePsr | WriteWim | WriteTbr => return Err(Stop::privileged()),
            _ => {
                self.floating.execute(&mut self.registers, core, instruction);
                return Ok(Flow::Next);
            }
        };
        Ok(self.registers.set(instruction.registers[2], result))
    }

    fn trap(&mut self, core: &mut Core, number: u32) -> Step {
        match number {
            2 => Err(Stop::division_by_zero()),
            3 => self.windows.flush(&self.registers, core),
            0x10 => {
                let arguments = self.registers.run_from(O0);
                let result = core.system_call(Convention::SUN.call(self.registers[G1]), arguments)?;
                self.registers[O0] = result.unwrap_or_else(|errno| errno);
                self.codes.set_carry(result.is_err());
                Ok(())
            }
            _ => Err(Stop::fault(FaultKind::Trap, format!("software trap {number}"))),
        }
    }
}

/// The quotient, which saturates, and whether it did.
fn divide(dividend: u64, divisor: u32, is_signed: bool) -> Step<(u32, bool)> {
    if divisor == 0 {
        return Err(Stop::division_by_zero());
    }
    if !is_signed {
        let quotient = u32::try_from(dividend / u64::from(divisor));
        return Ok((quotient.unwrap_or(u32::MAX), quotient.is_err()));
    }
    let quotient = (dividend as i64).saturating_div((divisor as i32).into());
    Ok((quotient.clamp(i32::MIN.into(), i32::MAX.into()) as u32, i32::try_from(quotient).is_err()))
}
