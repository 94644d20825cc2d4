//! The flags, and the instructions that compiled code seldom uses: steps, parts of words and checked arithmetic.

use icc_sim::{Step, Stop};

use super::Chip;
use crate::instructions::Op;
use crate::registers::{BP, FC, Q};

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    /// Whether the next step of a division subtracts.
    divide: bool,
    overflow: bool,
    negative: bool,
    zero: bool,
    /// After a subtraction, it means that there was no borrow.
    pub carry: bool,
}

impl Flags {
    pub fn word(self) -> u32 {
        [self.divide, self.overflow, self.negative, self.zero, self.carry]
            .into_iter()
            .fold(0, |word, flag| word << 1 | u32::from(flag))
            << 7
    }

    pub fn from_word(word: u32) -> Self {
        let [divide, overflow, negative, zero, carry] = [11, 10, 9, 8, 7].map(|bit| word >> bit & 1 == 1);
        Self { divide, overflow, negative, zero, carry }
    }

    #[inline(always)]
    pub fn test(&mut self, result: u32) -> u32 {
        (self.negative, self.zero) = ((result as i32) < 0, result == 0);
        result
    }

    #[inline(always)]
    pub fn add(&mut self, a: u32, b: u32, carry: bool) -> u32 {
        let (sum, carry) = a.carrying_add(b, carry);
        (self.carry, self.overflow) = (carry, (((a ^ sum) & (b ^ sum)) as i32) < 0);
        self.test(sum)
    }
}

impl Chip {
    pub(super) fn compute(&mut self, op: Op, a: u32, b: u32) -> Step<u32> {
        use Op::*;
        let (byte_shift, half_shift) = (24 - 8 * self.registers[BP], 16 - 8 * (self.registers[BP] & 2));
        Ok(match op {
            Clz => b.leading_zeros(),
            Extract => ((u64::from(a) << 32 | u64::from(b)) << self.registers[FC] >> 32) as u32,
            Cpbyte => u32::from((a ^ b).to_be_bytes().contains(&0)) << 31,
            Exbyte => b & !0xff | a >> byte_shift & 0xff,
            Exhw => b & !0xffff | a >> half_shift & 0xffff,
            Exhws => (a >> half_shift) as i16 as u32,
            Inbyte => a & !(0xff << byte_shift) | (b & 0xff) << byte_shift,
            Inhw => a & !(0xffff << half_shift) | (b & 0xffff) << half_shift,
            Mul => self.multiply_step((a as i32).into(), (b as i32).into()),
            Mull => self.multiply_step(-i64::from(a as i32), (b as i32).into()),
            Mulu => self.multiply_step(a.into(), b.into()),
            Div0 => {
                (self.flags.divide, self.flags.negative) = (true, (b as i32) < 0);
                self.shift_in_quotient_bit(b, false)
            }
            Div | Divl => {
                let Flags { divide: subtracts, negative: was_negative, .. } = self.flags;
                let rest = self.flags.add(a, if subtracts { !b } else { b }, subtracts);
                self.flags.divide = !(self.flags.carry ^ subtracts ^ was_negative);
                let shifted = self.shift_in_quotient_bit(rest, self.flags.divide);
                if op == Div { shifted } else { rest }
            }
            Divrem if self.flags.divide => a,
            Divrem => a.wrapping_add(b),
            _ => self.add_checked(op.row().bits >> 24, a, b)?,
        })
    }

    fn multiply_step(&mut self, multiplicand: i64, partial: i64) -> u32 {
        let sum = partial + if self.registers[Q] & 1 == 1 { multiplicand } else { 0 };
        self.registers[Q] = (sum as u32) << 31 | self.registers[Q] >> 1;
        (sum >> 1) as u32
    }

    fn shift_in_quotient_bit(&mut self, rest: u32, bit: bool) -> u32 {
        let low = self.registers[Q];
        self.registers[Q] = low << 1 | u32::from(bit);
        rest << 1 | low >> 31
    }

    /// The additions and subtractions that trap. Their opcodes have a bit for "with carry" and one for "unsigned".
    fn add_checked(&mut self, opcode: u32, a: u32, b: u32) -> Step<u32> {
        let (left, right, subtracts) = match opcode >> 4 {
            1 => (a, b, false),
            2 => (a, !b, true),
            _ => (b, !a, true),
        };
        let sum = self.flags.add(left, right, if opcode & 8 != 0 { self.flags.carry } else { subtracts });
        let overflows = if opcode & 2 != 0 { self.flags.carry != subtracts } else { self.flags.overflow };
        if overflows { Err(Stop::overflow()) } else { Ok(sum) }
    }
}
