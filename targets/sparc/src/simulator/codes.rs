//! The integer condition codes.

const NEGATIVE: u8 = 8;
const ZERO: u8 = 4;
const OVERFLOW: u8 = 2;
const CARRY: u8 = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Codes(u8);

/// For each value of the codes, a bit for each condition that holds. The upper eight are the opposites of the lower.
const CONDITIONS: [u16; 16] = {
    let mut table = [0; 16];
    let mut codes = 0;
    while codes < 16 {
        let [n, z, v, c] = [codes >> 3 & 1, codes >> 2 & 1, codes >> 1 & 1, codes & 1];
        let lower = z << 1 | (z | (n ^ v)) << 2 | (n ^ v) << 3 | (c | z) << 4 | c << 5 | n << 6 | v << 7;
        table[codes as usize] = !lower << 8 | lower;
        codes += 1;
    }
    table
};

impl Codes {
    #[inline(always)]
    pub fn satisfy(self, condition: u32) -> bool {
        CONDITIONS[usize::from(self.0 % 16)] >> condition & 1 == 1
    }

    pub fn is_less(self) -> bool {
        (self.0 & NEGATIVE != 0) != (self.0 & OVERFLOW != 0)
    }

    #[inline(always)]
    pub fn carry(self) -> bool {
        self.0 & CARRY != 0
    }

    pub fn set_carry(&mut self, carry: bool) {
        self.0 = self.0 & !CARRY | u8::from(carry);
    }

    pub fn note_overflow(&mut self, overflows: bool) {
        self.0 |= u8::from(overflows) * OVERFLOW;
    }

    #[inline(always)]
    pub fn test(&mut self, result: u32) -> u32 {
        self.0 = ((result >> 31) as u8 * NEGATIVE) | (u8::from(result == 0) * ZERO);
        result
    }

    #[inline(always)]
    pub fn add(&mut self, a: u32, b: u32, carry: bool) -> u32 {
        let (sum, carry) = a.carrying_add(b, carry);
        self.test(sum);
        self.0 |= ((((a ^ sum) & (b ^ sum)) >> 31) as u8 * OVERFLOW) | u8::from(carry);
        sum
    }

    #[inline(always)]
    pub fn subtract(&mut self, a: u32, b: u32, borrow: bool) -> u32 {
        let difference = self.add(a, !b, !borrow);
        self.0 ^= CARRY;
        difference
    }
}
