//! The kinds of relocation, by their numbers in ELF.

use icc_elf::{Field, Origin, Range, RelocationType};

pub const SPLIT_MASK: u32 = 0x001f_07ff;

pub const PC26: u32 = 0x30;
pub const PC16: u32 = 0x32;
/// By how many low bits of the instruction they leave alone.
pub const LOW: [u32; 4] = [0x40, 0x44, 0x48, 0x4c];
pub const SPLIT: [u32; 3] = [0x42, 0x46, 0x4a];
pub const HIGHADJ: u32 = 0x80;
pub const HIGH: u32 = 0xc0;

const fn low_half(number: u32, name: &'static str, mask: u32, spared: u8) -> RelocationType {
    RelocationType::field(number, name, Field::new(mask >> spared << spared, Range::Part).scaled(spared))
}

const fn branch(number: u32, name: &'static str, mask: u32) -> RelocationType {
    RelocationType::field(number, name, Field::new(mask, Range::Signed).scaled(2)).from(Origin::Place).biased(-4)
}

const HIGH_HALF: Field = Field::new(0xffff, Range::Part).scaled(16);

pub const TYPES: &[RelocationType] = &[
    RelocationType::hint(0, "R_860_NONE"),
    RelocationType::data(1, "R_860_32", 4),
    branch(PC26, "R_860_PC26", 0x03ff_ffff),
    branch(PC16, "R_860_PC16", SPLIT_MASK),
    low_half(LOW[0], "R_860_LOW0", 0xffff, 0),
    low_half(LOW[1], "R_860_LOW1", 0xffff, 1),
    low_half(LOW[2], "R_860_LOW2", 0xffff, 2),
    low_half(LOW[3], "R_860_LOW3", 0xffff, 3),
    low_half(SPLIT[0], "R_860_SPLIT0", SPLIT_MASK, 0),
    low_half(SPLIT[1], "R_860_SPLIT1", SPLIT_MASK, 1),
    low_half(SPLIT[2], "R_860_SPLIT2", SPLIT_MASK, 2),
    RelocationType::field(HIGHADJ, "R_860_HIGHADJ", HIGH_HALF).biased(0x8000),
    RelocationType::field(HIGH, "R_860_HIGH", HIGH_HALF),
];
