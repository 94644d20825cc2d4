//! The i860 as the assembler and linker see it, in System V syntax.

use icc_elf::{Addends, Dialect, Endianness, InstructionSet, Modifier, ObjectFormat};

use crate::instructions::TABLE;
use crate::registers;
use crate::relocation;

const FORMAT: ObjectFormat = ObjectFormat {
    name: "i860",
    machine: 7,
    flags: 0,
    is_64: false,
    endianness: Endianness::Little,
    addends: Addends::Explicit,
    relocations: relocation::TYPES,
    nop: &[0, 0, 0, 0xa0],
    page_size: 0x1000,
    load_address: 0x1_0000,
    abi_segment: None,
};

const DIALECT: Dialect = Dialect {
    modifiers: &[(Modifier::HighAdjusted, "[", "]@ha"), (Modifier::High, "[", "]@h"), (Modifier::Low, "[", "]@l")],
    // It asks for dual-instruction mode.
    mnemonic_prefix: Some(("d.", 1 << 9)),
    ..Dialect::PLAIN
};

pub const I860: InstructionSet = InstructionSet {
    format: FORMAT,
    dialect: DIALECT,
    table: TABLE,
    register_name: registers::name,
    register_named: registers::named,
    expand: crate::macros::expand,
    other_hazard: None,
};
