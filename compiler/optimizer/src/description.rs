//! All that the optimizer knows of a machine.

use std::ops::RangeInclusive;

#[derive(Clone, Debug)]
pub struct Description {
    /// How many integer registers can be allocated, and how many of those a call keeps.
    pub registers: u32,
    pub preserved_registers: u32,
    /// The constants that an addition takes directly, and those that a load or store can add to its address.
    pub immediates: RangeInclusive<i64>,
    pub offsets: RangeInclusive<i64>,
    /// The factors by which an address can scale a second register. Empty if addresses have only one.
    pub index_scales: &'static [i64],
    /// Whether a load or store may be at any address.
    pub allows_unaligned: bool,
    /// Whether there is a conditional move of integers.
    pub has_select: bool,
    pub has_rotate: bool,
    /// Whether another thread may be using memory that this one does not touch.
    pub has_threads: bool,
    pub has_multiply_high: bool,
    /// Whether a branch on equality, or on the sign, is cheaper than one on any other comparison.
    pub prefers_equality: bool,
    /// In cycles, for integers as wide as a pointer.
    pub multiply_cost: u32,
    pub divide_cost: u32,
}

impl Description {
    /// A plain 32-register load/store machine, which the others differ from.
    pub const RISC: Description = Description {
        registers: 24,
        preserved_registers: 9,
        immediates: -0x8000..=0x7fff,
        offsets: -0x8000..=0x7fff,
        index_scales: &[],
        allows_unaligned: false,
        has_select: false,
        has_rotate: false,
        has_threads: false,
        has_multiply_high: true,
        prefers_equality: true,
        multiply_cost: 12,
        divide_cost: 35,
    };

    /// Whether an address can shift its index left by this many bits.
    pub fn can_scale_index(&self, shift: i64) -> bool {
        self.index_scales.iter().any(|scale| i64::from(scale.ilog2()) == shift)
    }
}
