//! An i860 XR in single-instruction mode, with its freeze conditions.
//!
//! `trap %r31,%r0,%r0` is a system call: Sun's number in `r31`, the arguments from `r16` on, and the result, or the
//! negated error, in `r16`.

mod floating;

use icc_elf::{Class, Error, InstructionSet};
use icc_sim::{
    CacheShape, Convention, Core, Decoded, FaultKind, Flow, Memory, Model, Options, Outcome, Processor, Registers,
    Stall, Step, Stop,
};

use self::floating::FloatingState;
use crate::instructions::{FLOATING, Op};
use crate::registers::{CC, F0, FSR, LCC, PSR, R0, R1, R16, R31, SC, SP};

/// Runs the executable `bytes`, which errors call `name`.
pub fn simulate(machine: &InstructionSet, name: &str, bytes: &[u8], options: Options) -> Result<Outcome, Error> {
    icc_sim::run::<Chip>(machine, name, bytes, options)
}

struct Chip {
    registers: Registers,
    overflow: bool,
    /// The cycle from which a load need not wait for a store.
    stored_at: u64,
    floating: FloatingState,
}

impl Processor for Chip {
    type Op = Op;

    const MODEL: Model = Model {
        megahertz: 40,
        instruction_cache: CacheShape { bytes: 4 << 10, line_bytes: 32, ways: 2, miss_cycles: 10 },
        caches_only_targets: false,
        data_cache: Some(CacheShape { bytes: 8 << 10, line_bytes: 32, ways: 2, miss_cycles: 10 }),
        zero_registers: &[R0, F0, F0 + 1],
        allows_transfer_in_delay_slot: false,
        convention: &Convention::SUN,
    };

    fn new(_machine: &InstructionSet, _memory: &mut Memory, stack: u32) -> Self {
        let registers = Registers::holding(&[(SP, stack)]);
        Self { registers, overflow: false, stored_at: 0, floating: FloatingState::default() }
    }

    /// The first row of the same mnemonic.
    fn representative(op: Op) -> Op {
        let earlier = Op::ALL[..op as usize].iter().rev();
        earlier.take_while(|other| other.row().mnemonic == op.row().mnemonic).last().map_or(op, |&first| first)
    }

    fn enter_signal(&mut self, signal: u32) {
        (self.registers[R16], self.registers[R1]) = (signal, 0);
    }

    fn stall_cause(op: Op) -> Stall {
        match op.row() {
            row if row.bits >> 26 == FLOATING >> 26 || op == Op::Ixfr => Stall::FloatingPoint,
            row if row.class == Class::System => Stall::Other,
            _ => Stall::Branch,
        }
    }

    #[inline(always)]
    fn execute(&mut self, core: &mut Core, instruction: &Decoded<Op>, address: u32) -> Step<Flow> {
        use Op::*;
        let [a, b] = self.registers.operands(instruction);
        // The third operand is mostly the result.
        let c = || self.registers.operand(instruction, 2);
        let (sum, condition) = (a.wrapping_add(b), self.registers[CC] != 0);
        let result = match instruction.op {
            Nop | Fnop | Lock | Unlock => return Ok(Flow::Next),
            Mov => return Ok(self.registers.set(instruction.registers[1], a)),
            Addu => self.additive(a.overflowing_add(b), sum < a),
            Subu => self.additive(a.overflowing_sub(b), a >= b),
            Adds => self
                .additive((sum, (a as i32).overflowing_add(b as i32).1), i64::from(a as i32) + i64::from(b as i32) < 0),
            Subs => self.additive((a.wrapping_sub(b), (a as i32).overflowing_sub(b as i32).1), (a as i32) < b as i32),
            Shl => b.wrapping_shl(a),
            Shra => (b as i32).wrapping_shr(a) as u32,
            Shr => {
                self.registers[SC] = a % 32;
                b.wrapping_shr(a)
            }
            Shrd => ((u64::from(a) << 32 | u64::from(b)) >> self.registers[SC]) as u32,
            And => self.logical(a & b),
            Andh => self.logical(a << 16 & b),
            Andnot => self.logical(!a & b),
            Andnoth => self.logical(!(a << 16) & b),
            Or => self.logical(a | b),
            Orh => self.logical(a << 16 | b),
            Xor => self.logical(a ^ b),
            Xorh => self.logical(a << 16 ^ b),

            LdB => self.load::<1>(core, sum)? as i8 as u32,
            LdS => self.load::<2>(core, sum)? as i16 as u32,
            LdL => self.load::<4>(core, sum)?,
            StB => return self.store::<1>(core, b.wrapping_add(c()), a),
            StS => return self.store::<2>(core, b.wrapping_add(c()), a),
            StL => return self.store::<4>(core, b.wrapping_add(c()), a),

            Br | Bri => return Ok(Flow::Delayed(a)),
            Call | Calli => {
                self.registers[R1] = address.wrapping_add(8);
                return Ok(Flow::Delayed(a));
            }
            Bc => return Ok(undelayed(core, condition, a, 1)),
            Bnc => return Ok(undelayed(core, !condition, a, 1)),
            Bte => return Ok(undelayed(core, a == b, c(), 2)),
            Btne => return Ok(undelayed(core, a != b, c(), 2)),
            BcT => return Ok(delayed(core, condition, a)),
            BncT => return Ok(delayed(core, !condition, a)),
            _ => return self.execute_rare(core, instruction),
        };
        Ok(self.registers.set(instruction.registers[2], result))
    }
}

#[inline(always)]
fn undelayed(core: &mut Core, is_taken: bool, target: u32, penalty: u64) -> Flow {
    if !is_taken {
        return Flow::Next;
    }
    core.pipeline.stall(Stall::Branch, penalty);
    Flow::Jump(target)
}

#[inline(always)]
fn delayed(core: &mut Core, is_taken: bool, target: u32) -> Flow {
    if is_taken {
        return Flow::Delayed(target);
    }
    core.pipeline.stall(Stall::Branch, 1);
    Flow::Skip
}

impl Chip {
    #[inline(always)]
    fn additive(&mut self, (result, overflow): (u32, bool), condition: bool) -> u32 {
        (self.overflow, self.registers[CC]) = (overflow, condition.into());
        result
    }

    #[inline(always)]
    fn logical(&mut self, result: u32) -> u32 {
        self.registers[CC] = (result == 0).into();
        result
    }

    #[inline(always)]
    fn load<const BYTES: usize>(&mut self, core: &mut Core, address: u32) -> Step<u32> {
        core.pipeline.stall(Stall::Store, self.stored_at.saturating_sub(core.pipeline.clock()));
        core.load::<BYTES>(address)
    }

    #[inline(always)]
    fn store<const BYTES: usize>(&mut self, core: &mut Core, address: u32, value: u32) -> Step<Flow> {
        self.stored_at = core.pipeline.clock() + 2;
        core.store::<BYTES>(address, value).map(|()| Flow::Next)
    }

    #[inline(never)]
    fn execute_rare(&mut self, core: &mut Core, instruction: &Decoded<Op>) -> Step<Flow> {
        use Op::*;
        let [a, b, c] = self.registers.operands(instruction);
        let [first, second, third, _] = instruction.registers;
        let steps = instruction.word & 1 == 1;
        match instruction.op {
            Bla => {
                let is_taken = self.registers[LCC] != 0;
                self.registers[LCC] = (i64::from(a as i32) + i64::from(b as i32) >= 0).into();
                self.registers.set(second, a.wrapping_add(b));
                return Ok(Flow::delayed_if(is_taken, c));
            }
            FldL | FldD | FldQ | PfldL | PfldD => {
                self.floating.load(&mut self.registers, core, instruction, a.wrapping_add(b))?;
                steps.then(|| self.registers.set(second, a.wrapping_add(b)));
            }
            FstL | FstD | FstQ => {
                self.floating.store(&self.registers, core, instruction, b.wrapping_add(c))?;
                self.stored_at = core.pipeline.clock() + 2;
                steps.then(|| self.registers.set(third, b.wrapping_add(c)));
            }
            Trap if first == R31 => {
                let arguments = self.registers.run_from(R16);
                let result = core.system_call(Convention::SUN.call(a), arguments)?;
                self.registers[R16] = result.unwrap_or_else(u32::wrapping_neg);
            }
            // The library's division routines name r1.
            Trap if first == R1 => return Err(Stop::division_by_zero()),
            Trap => return Err(Stop::fault(FaultKind::Trap, "software trap")),
            Intovr if self.overflow => return Err(Stop::overflow()),
            Intovr => {}
            LdC if first == PSR => {
                self.registers
                    .set(second, self.registers[CC] << 2 | self.registers[LCC] << 3 | self.registers[SC] << 17);
            }
            LdC => _ = self.registers.set(second, a),
            StC if second == PSR => {
                (self.registers[CC], self.registers[LCC], self.registers[SC]) = (a >> 2 & 1, a >> 3 & 1, a >> 17 & 31);
            }
            StC if second == FSR => self.registers[FSR] = a,
            StC | Flush => return Err(Stop::privileged()),
            _ => self.floating.execute(&mut self.registers, core, instruction)?,
        }
        Ok(Flow::Next)
    }
}
