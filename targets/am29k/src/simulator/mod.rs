//! An Am29000 under a monitor that offers AMD's host interface (HIF) and finishes the instructions that trap.
//!
//! A program starts with narrow memory accesses on (`cfg.DW`) and with unaligned ones trapping (`cps.TU`). It may
//! change both. It installs its own spill and fill handlers, which run as simulated code.

mod access;
mod arithmetic;
mod monitor;

use icc_elf::{Error, InstructionSet, Register};
use icc_sim::{
    CacheShape, Core, Decoded, FaultKind, Flow, Memory, Model, Options, Outcome, Processor, Registers, Stall, Step,
    Stop,
};

use self::access::{NARROW_ACCESSES, TRAP_UNALIGNED};
use self::arithmetic::Flags;
use crate::instructions::{IMMEDIATE_BIT, Op};
use crate::registers::{
    ALU, BP, CFG, CPS, CR, FC, FPS, GR1, GR64, INDIRECT, IPA, IPB, IPC, LR0, LR2, MSP, RAB, RFB, TPC, USER_SPECIAL,
};

/// Runs the executable `bytes`, which errors call `name`.
pub fn simulate(machine: &InstructionSet, name: &str, bytes: &[u8], options: Options) -> Result<Outcome, Error> {
    icc_sim::run::<Chip>(machine, name, bytes, options)
}

const REGISTER_STACK_BYTES: u32 = 32 << 20;
/// How far below the top of the memory stack the register stack starts.
const REGISTER_STACK_DEPTH: u32 = 80 << 20;
const TRUE: u32 = 1 << 31;

struct Chip {
    /// By physical number, so the local registers form a ring.
    registers: Registers,
    flags: Flags,
    /// The instruction that follows a change of `gr1`, and so may not name a local register.
    unsettled_at: u64,
    handlers: [Option<u32>; 256],
}

impl Processor for Chip {
    type Op = Op;

    const MODEL: Model = Model {
        megahertz: 25,
        instruction_cache: CacheShape { bytes: 512, line_bytes: 16, ways: 2, miss_cycles: 4 },
        caches_only_targets: true,
        data_cache: None,
        zero_registers: &[],
        allows_transfer_in_delay_slot: true,
        convention: &monitor::HIF,
    };

    fn new(_machine: &InstructionSet, memory: &mut Memory, stack: u32) -> Self {
        let top = stack - REGISTER_STACK_DEPTH;
        memory.map((top - REGISTER_STACK_BYTES).into()..top.into(), true);
        let registers = Registers::holding(&[
            (GR1, top),
            (RFB, top),
            (RAB, top - 512),
            (MSP, stack),
            (CFG, NARROW_ACCESSES),
            (CPS, TRAP_UNALIGNED),
        ]);
        Self { registers, flags: Flags::default(), unsettled_at: u64::MAX, handlers: [None; _] }
    }

    fn representative(op: Op) -> Op {
        let previous = Op::ALL[(op as usize).saturating_sub(1)];
        if previous.row().mnemonic == op.row().mnemonic { previous } else { op }
    }

    fn enter_signal(&mut self, signal: u32) {
        let [argument, link] = [LR2, LR0].map(|local| self.physical(local.into(), IPA));
        (self.registers[argument], self.registers[link]) = (signal, 0);
    }

    fn stall_cause(op: Op) -> Stall {
        match op.row().bits >> 24 {
            0xde..0xe4 => Stall::MultiplyDivide,
            0xe4.. => Stall::FloatingPoint,
            _ => Stall::Load,
        }
    }

    fn enter_trap(&mut self, resume: u32) {
        self.registers[TPC] = resume;
    }

    /// Every instruction keeps its registers in the same three fields, so they are read from there.
    #[inline(always)]
    fn execute(&mut self, core: &mut Core, instruction: &Decoded<Op>, address: u32) -> Step<Flow> {
        use Op::*;
        if core.pipeline.instructions == self.unsettled_at
            && instruction.registers.iter().any(|it| (LR0..USER_SPECIAL).contains(it))
        {
            return Err(Stop::fault(FaultKind::Illegal, "hazard: a local register is named just after gr1 changes"));
        }
        let word = instruction.word;
        let (ra, [first, second, ..]) = (self.physical(word >> 8, IPA), instruction.constants);
        let a = self.registers[ra];
        let b = if word & IMMEDIATE_BIT != 0 { word & 0xff } else { self.registers[self.physical(word, IPB)] };
        let truth = |holds: bool| u32::from(holds) << 31;
        let result = match instruction.op {
            Nop => return Ok(Flow::Next),
            Const => return self.set(core, ra, second),
            Consth => return self.set(core, ra, second | a & 0xffff),
            Constn => return self.set(core, ra, second | 0xffff_0000),
            Add => self.flags.add(a, b, false),
            Sub => self.flags.add(a, !b, true),
            Subr => self.flags.add(b, !a, true),
            Addc => self.flags.add(a, b, self.flags.carry),
            Subc => self.flags.add(a, !b, self.flags.carry),
            Subrc => self.flags.add(b, !a, self.flags.carry),
            And => self.flags.test(a & b),
            Or => self.flags.test(a | b),
            Xor => self.flags.test(a ^ b),
            Xnor => self.flags.test(a ^ !b),
            Nor => self.flags.test(!(a | b)),
            Nand => self.flags.test(!(a & b)),
            Andn => self.flags.test(a & !b),
            Sll => a.wrapping_shl(b),
            Srl => a.wrapping_shr(b),
            Sra => (a as i32).wrapping_shr(b) as u32,
            Cpeq => truth(a == b),
            Cpneq => truth(a != b),
            Cplt => truth((a as i32) < b as i32),
            Cple => truth(a as i32 <= b as i32),
            Cpgt => truth(a as i32 > b as i32),
            Cpge => truth(a as i32 >= b as i32),
            Cpltu => truth(a < b),
            Cpleu => truth(a <= b),
            Cpgtu => truth(a > b),
            Cpgeu => truth(a >= b),

            Load | Loadl => return self.load(core, word, b).and_then(|value| self.set(core, ra, value)),
            Store | Storel => return self.store(core, word, b, a).map(|()| Flow::Next),

            Jmp => return Ok(Flow::Delayed(first)),
            Jmpi => return Ok(Flow::Delayed(b)),
            Jmpt => return Ok(Flow::delayed_if(a >= TRUE, second)),
            Jmpf => return Ok(Flow::delayed_if(a < TRUE, second)),
            Jmpti => return Ok(Flow::delayed_if(a >= TRUE, b)),
            Jmpfi => return Ok(Flow::delayed_if(a < TRUE, b)),
            Jmpfdec => return self.set(core, ra, a.wrapping_sub(1)).map(|_| Flow::delayed_if(a < TRUE, second)),
            Call => return self.set(core, ra, address.wrapping_add(8)).map(|_| Flow::Delayed(second)),
            Calli => return self.set(core, ra, address.wrapping_add(8)).map(|_| Flow::Delayed(b)),
            Asgeu => return self.assert(core, a >= b, first),
            Asleu => return self.assert(core, a <= b, first),
            _ => return self.execute_rare(core, instruction, a, b),
        };
        self.set(core, self.physical(word >> 16, IPC), result)
    }
}

impl Chip {
    /// The register that the low byte of `field` names.
    #[inline(always)]
    fn physical(&self, field: u32, pointer: Register) -> Register {
        let number = Register::from(field as u8);
        if number == INDIRECT {
            return Register::from((self.registers[pointer] >> 2) as u8);
        }
        // Without a branch, which the mix of global and local registers would defeat.
        let rotation = (self.registers[GR1] >> 2) as Register & (number >> 7).wrapping_neg();
        number & LR0 | number.wrapping_add(rotation) & 127
    }

    #[inline(always)]
    fn set(&mut self, core: &Core, register: Register, value: u32) -> Step<Flow> {
        if register < GR64 {
            if register != GR1 {
                return Err(Stop::fault(FaultKind::Illegal, format!("the chip has no register gr{register}")));
            }
            self.unsettled_at = core.pipeline.instructions + 1;
        }
        self.registers[register] = value;
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn assert(&mut self, core: &mut Core, holds: bool, vector: u32) -> Step<Flow> {
        if holds { Ok(Flow::Next) } else { self.trap(core, vector) }
    }

    #[inline(never)]
    fn execute_rare(&mut self, core: &mut Core, instruction: &Decoded<Op>, a: u32, b: u32) -> Step<Flow> {
        use Op::*;
        let (word, vector) = (instruction.word, instruction.constants[0]);
        let (rc, ra, rb) = (self.physical(word >> 16, IPC), self.physical(word >> 8, IPA), self.physical(word, IPB));
        let special = instruction.registers[usize::from(instruction.op == Mfsr)];
        let (signed_a, signed_b) = (a as i32, b as i32);
        let result = match instruction.op {
            Aseq => return self.assert(core, a == b, vector),
            Asneq => return self.assert(core, a != b, vector),
            Aslt => return self.assert(core, signed_a < signed_b, vector),
            Asle => return self.assert(core, signed_a <= signed_b, vector),
            Asgt => return self.assert(core, signed_a > signed_b, vector),
            Asge => return self.assert(core, signed_a >= signed_b, vector),
            Asltu => return self.assert(core, a < b, vector),
            Asgtu => return self.assert(core, a > b, vector),
            Emulate => {
                (self.registers[IPA], self.registers[IPB]) = (u32::from(ra) << 2, u32::from(rb) << 2);
                return self.trap(core, vector);
            }
            Setip => {
                [self.registers[IPC], self.registers[IPA], self.registers[IPB]] =
                    [rc, ra, rb].map(|it| u32::from(it) << 2);
                return Ok(Flow::Next);
            }
            Loadm | Storem => return self.transfer_many(core, instruction.op, ra, b).map(|()| Flow::Next),
            Loadset => {
                let old = self.load(core, word, b)?;
                self.store(core, word, b, !0)?;
                return self.set(core, ra, old);
            }
            Mfsr if special == ALU => self.flags.word() | self.registers[BP] << 5 | self.registers[FC],
            Mfsr => self.registers[special],
            Mtsr => return self.set_special(special, b),
            Mtsrim => return self.set_special(special, instruction.constants[1]),
            Halt | Inv | Iret | Iretinv | Mftlb | Mttlb => return Err(Stop::privileged()),
            op if op.row().cycles > 1 => return self.finish_trapped(core, op, word, [rc, ra, rb]),
            op => self.compute(op, a, b)?,
        };
        self.set(core, rc, result)
    }

    fn set_special(&mut self, register: Register, value: u32) -> Step<Flow> {
        match register {
            ALU => {
                (self.flags, self.registers[BP], self.registers[FC]) =
                    (Flags::from_word(value), value >> 5 & 3, value & 31)
            }
            BP => self.registers[BP] = value & 3,
            FC => self.registers[FC] = value & 31,
            CR => self.registers[CR] = value & 0xff,
            CPS | CFG | IPC..=FPS => self.registers[register] = value,
            _ => return Err(Stop::privileged()),
        }
        Ok(Flow::Next)
    }
}
