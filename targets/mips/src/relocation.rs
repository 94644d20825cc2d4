//! The kinds of relocation, by their numbers in ELF.

use icc_elf::{Field, Origin, Range, RelocationType};

pub const JUMP26: u32 = 4;
pub const HI16: u32 = 5;
pub const LO16: u32 = 6;
pub const GPREL16: u32 = 7;
pub const PC16: u32 = 10;

const HALF: Field = Field::new(0xffff, Range::Part);
const OFFSET: Field = Field::new(0xffff, Range::Signed);

pub const TYPES: &[RelocationType] = &[
    RelocationType::hint(0, "R_MIPS_NONE"),
    RelocationType::data(1, "R_MIPS_16", 2),
    RelocationType::data(2, "R_MIPS_32", 4),
    RelocationType::data(248, "R_MIPS_PC32", 4).from(Origin::Place),
    RelocationType::field(JUMP26, "R_MIPS_26", Field::new(0x03ff_ffff, Range::Region).scaled(2)),
    RelocationType::field(HI16, "R_MIPS_HI16", HALF.scaled(16)).biased(0x8000).paired_with(LO16),
    RelocationType::field(LO16, "R_MIPS_LO16", HALF),
    RelocationType::field(GPREL16, "R_MIPS_GPREL16", OFFSET).from(Origin::GlobalPointer),
    RelocationType::field(8, "R_MIPS_LITERAL", OFFSET).from(Origin::GlobalPointer),
    RelocationType::field(PC16, "R_MIPS_PC16", OFFSET.scaled(2)).from(Origin::Place).biased(-4),
    RelocationType::field(12, "R_MIPS_GPREL32", Field::new(!0, Range::Part)).from(Origin::GlobalPointer),
    RelocationType::hint(37, "R_MIPS_JALR"),
];
