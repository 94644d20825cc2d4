//! The R2000 and R2010, running a Linux program in user mode.

mod floating;

use icc_elf::{Endianness, Error, InstructionSet, Register};
use icc_sim::{
    CacheShape, Call, Convention, Core, Decoded, FaultKind, FloatUnit, Flow, Memory, Model, NanStyle, Options, Outcome,
    Processor, Registers, Rounding, Stall, Step, Stop,
};

use crate::instructions::Op;
use crate::registers::{A0, A3, CONDITION, HI, LO, RA, SP, V0, ZERO};

/// Runs the executable `bytes`, which errors call `name`.
pub fn simulate(machine: &InstructionSet, name: &str, bytes: &[u8], options: Options) -> Result<Outcome, Error> {
    icc_sim::run::<Chip>(machine, name, bytes, options)
}

#[rustfmt::skip]
const LINUX: Convention = Convention {
    calls: &[
        (4001, Call::Exit), (4003, Call::Read), (4004, Call::Write), (4005, Call::Open), (4006, Call::Close),
        (4010, Call::Unlink), (4019, Call::Seek), (4020, Call::ProcessId), (4033, Call::Access), (4037, Call::Kill),
        (4038, Call::Rename), (4039, Call::MakeDirectory), (4040, Call::RemoveDirectory), (4041, Call::Duplicate),
        (4045, Call::Break), (4054, Call::Control), (4063, Call::DuplicateTo), (4093, Call::Truncate),
        (4143, Call::Lock), (4246, Call::Exit), (4366, Call::Status), (4403, Call::Clock), (4094, Call::SetMode),
        (4095, Call::SetOwner), (4412, Call::SetTimes), (4194, Call::SignalAction),
    ],
    open_append: 0x8,
    open_create: 0x100,
    open_truncate: 0x200,
    open_exclusive: 0x400,
    handler_offset: 4,
    no_such_call: 89,
    not_empty: 93,
    name_too_long: 78,
};

const CACHE: CacheShape = CacheShape { bytes: 64 << 10, line_bytes: 4, ways: 1, miss_cycles: 5 };

struct Chip {
    registers: Registers,
    is_big_endian: bool,
    /// The floating-point control register, but for its condition bit.
    control: u32,
    float: FloatUnit,
    /// The cycle at which the adder, the multiplier and the divider are free: none of them is pipelined.
    free_at: [u64; 3],
    /// The first instructions that may write HI and LO.
    writable_at: [u64; 2],
}

impl Processor for Chip {
    type Op = Op;

    const MODEL: Model = Model {
        megahertz: 16,
        instruction_cache: CACHE,
        caches_only_targets: false,
        data_cache: Some(CACHE),
        zero_registers: &[ZERO],
        allows_transfer_in_delay_slot: false,
        convention: &LINUX,
    };

    fn new(machine: &InstructionSet, _memory: &mut Memory, stack: u32) -> Self {
        let registers = Registers::holding(&[(SP, stack)]);
        Self {
            registers,
            is_big_endian: machine.format.endianness == Endianness::Big,
            control: 0,
            float: FloatUnit { rounding: Rounding::Nearest, nans: NanStyle::Mips },
            free_at: [0; 3],
            writable_at: [0; 2],
        }
    }

    fn enter_signal(&mut self, signal: u32) {
        (self.registers[A0], self.registers[RA]) = (signal, 0);
        self.registers[SP] = self.registers[SP].wrapping_sub(16);
    }

    fn stall_cause(op: Op) -> Stall {
        if op.row().implicit_writes.contains(&HI) { Stall::MultiplyDivide } else { Stall::FloatingPoint }
    }

    #[inline(always)]
    fn execute(&mut self, core: &mut Core, instruction: &Decoded<Op>, address: u32) -> Step<Flow> {
        use Op::*;
        let [b, c] = [1, 2].map(|position| self.registers.operand(instruction, position));
        // The first operand is mostly the result.
        let a = || self.registers.operand(instruction, 0);
        let link = address.wrapping_add(8);
        let in_region = |target: u32| Flow::Delayed(address.wrapping_add(4) & 0xf000_0000 | target);
        let result = match instruction.op {
            Nop => return Ok(Flow::Next),
            Move => b,
            Sll | Sllv => b.wrapping_shl(c),
            Srl | Srlv => b.wrapping_shr(c),
            Sra | Srav => (b as i32).wrapping_shr(c) as u32,
            Add | Addi => (b as i32).checked_add(c as i32).ok_or_else(Stop::overflow)? as u32,
            Sub => (b as i32).checked_sub(c as i32).ok_or_else(Stop::overflow)? as u32,
            Addu | Addiu => b.wrapping_add(c),
            Subu => b.wrapping_sub(c),
            And | Andi => b & c,
            Or | Ori => b | c,
            Xor | Xori => b ^ c,
            Nor => !(b | c),
            Slt | Slti => ((b as i32) < c as i32).into(),
            Sltu | Sltiu => (b < c).into(),
            Lui => b << 16,
            Mfhi => self.read_product(core, HI),
            Mflo => self.read_product(core, LO),
            Mfc1 => b,

            Lb => core.load::<1>(b.wrapping_add(c))? as i8 as u32,
            Lbu => core.load::<1>(b.wrapping_add(c))?,
            Lh => core.load::<2>(b.wrapping_add(c))? as i16 as u32,
            Lhu => core.load::<2>(b.wrapping_add(c))?,
            Lw | Lwc1 => core.load::<4>(b.wrapping_add(c))?,
            Sb => return core.store::<1>(b.wrapping_add(c), a()).map(|()| Flow::Next),
            Sh => return core.store::<2>(b.wrapping_add(c), a()).map(|()| Flow::Next),
            Sw | Swc1 => return core.store::<4>(b.wrapping_add(c), a()).map(|()| Flow::Next),
            Lwl | Lwr | Swl | Swr => self.access_part(core, instruction.op, b.wrapping_add(c), a())?,

            B => return Ok(Flow::Delayed(a())),
            Beq => return Ok(Flow::delayed_if(a() == b, c)),
            Bne => return Ok(Flow::delayed_if(a() != b, c)),
            Blez => return Ok(Flow::delayed_if(a() as i32 <= 0, b)),
            Bgtz => return Ok(Flow::delayed_if(a() as i32 > 0, b)),
            Bltz => return Ok(Flow::delayed_if((a() as i32) < 0, b)),
            Bgez => return Ok(Flow::delayed_if(a() as i32 >= 0, b)),
            Bc1f => return Ok(Flow::delayed_if(self.registers[CONDITION] == 0, a())),
            Bc1t => return Ok(Flow::delayed_if(self.registers[CONDITION] != 0, a())),
            J => return Ok(in_region(a())),
            Jr => return Ok(Flow::Delayed(a())),
            Jal => return Ok(self.call(RA, link, in_region(a()))),
            Jalr => return Ok(self.call(RA, link, Flow::Delayed(a()))),
            JalrInto => return Ok(self.call(instruction.registers[0], link, Flow::Delayed(b))),
            Bltzal => return Ok(self.call(RA, link, Flow::delayed_if((a() as i32) < 0, b))),
            Bgezal => return Ok(self.call(RA, link, Flow::delayed_if(a() as i32 >= 0, b))),

            _ => return self.execute_outside_the_alu(core, instruction).map(|()| Flow::Next),
        };
        Ok(self.registers.set(instruction.registers[0], result))
    }
}

impl Chip {
    #[inline(always)]
    fn call(&mut self, register: Register, link: u32, flow: Flow) -> Flow {
        self.registers[register] = link;
        flow
    }

    fn read_product(&mut self, core: &Core, register: Register) -> u32 {
        self.writable_at[usize::from(register - HI)] = core.pipeline.instructions + 3;
        self.registers[register]
    }

    fn write_product(&mut self, core: &Core, register: Register, value: u32) -> Step {
        if core.pipeline.instructions < self.writable_at[usize::from(register - HI)] {
            let name = crate::registers::name(register);
            let message = format!("hazard: {name} is written within two instructions of mf{name}");
            return Err(Stop::fault(FaultKind::Illegal, message));
        }
        self.registers[register] = value;
        Ok(())
    }

    /// `lwl` and its kin, which move the part of an unaligned word that lies in one aligned word.
    /// Returns the new value of the register.
    fn access_part(&mut self, core: &mut Core, op: Op, address: u32, register: u32) -> Step<u32> {
        let more_significant_bits = 8 * if self.is_big_endian { address & 3 } else { !address & 3 };
        let (left, right) = (more_significant_bits, 24 - more_significant_bits);
        let merge = |old: u32, new: u32, mask: u32| old & !mask | new;
        let word = core.load::<4>(address & !3)?;
        match op {
            Op::Lwl => return Ok(merge(register, word << left, !0 << left)),
            Op::Lwr => return Ok(merge(register, word >> right, !0 >> right)),
            Op::Swl => core.store::<4>(address & !3, merge(word, register >> left, !0 >> left))?,
            _ => core.store::<4>(address & !3, merge(word, register << right, !0 << right))?,
        }
        Ok(register)
    }

    #[inline(never)]
    fn execute_outside_the_alu(&mut self, core: &mut Core, instruction: &Decoded<Op>) -> Step {
        use Op::*;
        let [a, b] = self.registers.operands(instruction);
        let halves = |product: u64| ((product >> 32) as u32, product as u32);
        let (high, low) = match instruction.op {
            Mult => halves((i64::from(a as i32) * i64::from(b as i32)) as u64),
            Multu => halves(u64::from(a) * u64::from(b)),
            // A division by zero does not trap.
            Div if b == 0 => (a, if (a as i32) < 0 { 1 } else { !0 }),
            Divu if b == 0 => (a, !0),
            Div => ((a as i32).wrapping_rem(b as i32) as u32, (a as i32).wrapping_div(b as i32) as u32),
            Divu => (a % b, a / b),
            Mthi => return self.write_product(core, HI, a),
            Mtlo => return self.write_product(core, LO, a),
            Syscall | SyscallWithCode => return self.system_call(core),
            BreakWithCode | BreakWithCodes if a == 7 => {
                return Err(Stop::division_by_zero());
            }
            BreakWithCode | BreakWithCodes if a == 6 => return Err(Stop::overflow()),
            Break | BreakWithCode | BreakWithCodes => return Err(Stop::fault(FaultKind::Trap, "breakpoint trap")),
            Mfc0 | Mtc0 | Tlbr | Tlbwi | Tlbwr | Tlbp | Rfe => {
                return Err(Stop::privileged());
            }
            _ => {
                self.execute_floating(core, instruction);
                return Ok(());
            }
        };
        self.write_product(core, HI, high)?;
        self.write_product(core, LO, low)
    }

    fn system_call(&mut self, core: &mut Core) -> Step {
        let call = LINUX.call(self.registers[V0]);
        let fifth =
            if call == Some(Call::Status) { core.memory.read::<4>(self.registers[SP].wrapping_add(16))? } else { 0 };
        let [a, b, c, d] = self.registers.run_from(A0);
        let result = core.system_call(call, [a, b, c, d, fifth])?;
        (self.registers[V0], self.registers[A3]) = (result.unwrap_or_else(|errno| errno), result.is_err().into());
        Ok(())
    }
}
