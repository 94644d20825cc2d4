//! The kinds of relocation that icc writes, by their numbers in ELF.

use icc_elf::{Field, Origin, Range, RelocationType};

pub const PC32: u32 = 2;
pub const PLT32: u32 = 4;
pub const TLSGD: u32 = 19;
pub const TPOFF32: u32 = 23;
pub const REX_GOTPCRELX: u32 = 42;

const DISPLACEMENT: Field = Field::new(u32::MAX, Range::Signed);

pub const TYPES: &[RelocationType] = &[
    RelocationType::data(1, "R_X86_64_64", 8),
    RelocationType::data(10, "R_X86_64_32", 4),
    RelocationType::data(PC32, "R_X86_64_PC32", 4).from(Origin::Place),
    RelocationType::data(24, "R_X86_64_PC64", 8).from(Origin::Place),
    RelocationType::field(PLT32, "R_X86_64_PLT32", DISPLACEMENT),
    RelocationType::field(REX_GOTPCRELX, "R_X86_64_REX_GOTPCRELX", DISPLACEMENT),
    RelocationType::field(TLSGD, "R_X86_64_TLSGD", DISPLACEMENT),
    RelocationType::field(TPOFF32, "R_X86_64_TPOFF32", DISPLACEMENT),
];
