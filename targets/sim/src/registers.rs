//! A machine's registers, and the operands that name them.

use std::ops::{Index, IndexMut};

use icc_elf::Register;

use crate::Flow;

/// More than any machine has, and a power of two so that indexing needs no check.
pub(crate) const REGISTER_COUNT: usize = 512;

/// Never written, so it holds zero and is always ready.
pub(crate) const NO_SOURCE: Register = 511;

/// Never read.
pub(crate) const NO_RESULT: Register = 508;

#[inline(always)]
pub(crate) fn index_of(register: Register) -> usize {
    usize::from(register) % REGISTER_COUNT
}

/// The registers of a machine, by their numbers in its instruction table.
pub struct Registers(pub [u32; REGISTER_COUNT]);

impl Registers {
    /// All others hold zero.
    pub fn holding(values: &[(Register, u32)]) -> Self {
        let mut registers = Self([0; _]);
        values.iter().for_each(|&(register, value)| registers[register] = value);
        registers
    }

    /// The values of the registers from `first` on.
    pub fn run_from<const N: usize>(&self, first: Register) -> [u32; N] {
        std::array::from_fn(|index| self[first + index as Register])
    }

    /// The values of the first operands.
    #[inline(always)]
    pub fn operands<const N: usize, Op>(&self, instruction: &Decoded<Op>) -> [u32; N] {
        std::array::from_fn(|position| self.operand(instruction, position))
    }

    /// Ends an instruction by writing its result.
    #[inline(always)]
    pub fn set(&mut self, register: Register, value: u32) -> Flow {
        self[register] = value;
        Flow::Next
    }

    /// The value of an operand, be it a register or a constant.
    #[inline(always)]
    pub fn operand<Op>(&self, instruction: &Decoded<Op>, position: usize) -> u32 {
        self[instruction.registers[position]] | instruction.constants[position]
    }
}

impl Index<Register> for Registers {
    type Output = u32;

    #[inline(always)]
    fn index(&self, register: Register) -> &u32 {
        &self.0[index_of(register)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut u32 {
        &mut self.0[index_of(register)]
    }
}

/// An instruction with its first four operands, in the order of the assembly text.
#[derive(Clone, Copy)]
pub struct Decoded<Op> {
    pub op: Op,
    /// Where the operand is a constant, a register that holds zero. Where it is a result that the machine
    /// discards, a register that nothing reads.
    pub registers: [Register; 4],
    /// Zero where the operand is a register. A branch's target is an absolute address.
    pub constants: [u32; 4],
    pub word: u32,
}
