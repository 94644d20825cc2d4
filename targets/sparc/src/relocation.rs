//! The kinds of relocation, by their numbers in ELF.

use icc_elf::{Field, Origin, Range, RelocationType};

pub const WDISP30: u32 = 7;
pub const WDISP22: u32 = 8;
pub const HI22: u32 = 9;
pub const SIMM13: u32 = 11;
pub const LO10: u32 = 12;

const CALL_TARGET: Field = Field::new(0x3fff_ffff, Range::Signed).scaled(2);

pub const TYPES: &[RelocationType] = &[
    RelocationType::hint(0, "R_SPARC_NONE"),
    RelocationType::data(1, "R_SPARC_8", 1),
    RelocationType::data(2, "R_SPARC_16", 2),
    RelocationType::data(3, "R_SPARC_32", 4),
    RelocationType::data(6, "R_SPARC_DISP32", 4).from(Origin::Place),
    RelocationType::field(WDISP30, "R_SPARC_WDISP30", CALL_TARGET).from(Origin::Place),
    RelocationType::field(WDISP22, "R_SPARC_WDISP22", Field::new(0x3f_ffff, Range::Signed).scaled(2))
        .from(Origin::Place),
    RelocationType::field(HI22, "R_SPARC_HI22", Field::new(0x3f_ffff, Range::Part).scaled(10)),
    RelocationType::field(SIMM13, "R_SPARC_13", Field::new(0x1fff, Range::Signed)),
    RelocationType::field(LO10, "R_SPARC_LO10", Field::new(0x3ff, Range::Part)),
    RelocationType::field(18, "R_SPARC_WPLT30", CALL_TARGET).from(Origin::Place),
    RelocationType::data(23, "R_SPARC_UA32", 4),
];
