//! The kinds of relocation, by their numbers in ELF.

use icc_elf::{Field, Origin, Range, RelocationType, Stub};

pub const SPLIT_MASK: u32 = 0x00ff_00ff;

pub const RELATIVE: u32 = 24;
pub const LOW_HALF: u32 = 26;
pub const HIGH_HALF: u32 = 27;

const TARGET: Field = Field::new(SPLIT_MASK, Range::Signed).scaled(2);

/// A call reaches 128 KiB. Beyond that it goes by way of `const gr121,f; consth gr121,f; jmpi gr121; nop`.
const FAR_CALL: Stub = Stub {
    words: &[0x0300_7900, 0x0200_7900, 0xc000_0079, 0x7040_0101],
    relocations: &[(0, LOW_HALF), (4, HIGH_HALF)],
};

pub const TYPES: &[RelocationType] = &[
    RelocationType::field(RELATIVE, "R_29K_IREL", TARGET).from(Origin::Place).extended_by(&FAR_CALL),
    RelocationType::field(LOW_HALF, "R_29K_ILOHALF", Field::new(SPLIT_MASK, Range::Part)),
    RelocationType::field(HIGH_HALF, "R_29K_IHIHALF", Field::new(SPLIT_MASK, Range::Part).scaled(16)),
    RelocationType::data(29, "R_29K_BYTE", 1),
    RelocationType::data(30, "R_29K_HWORD", 2),
    RelocationType::data(31, "R_29K_WORD", 4),
];
