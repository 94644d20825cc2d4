//! SPARC as the assembler and linker see it.

use icc_elf::{Addends, Dialect, Endianness, InstructionSet, Modifier, ObjectFormat};

use crate::instructions::{Op, TABLE};
use crate::registers;
use crate::relocation;

const FORMAT: ObjectFormat = ObjectFormat {
    name: "sparc",
    machine: 2,
    flags: 0,
    is_64: false,
    endianness: Endianness::Big,
    addends: Addends::Explicit,
    relocations: relocation::TYPES,
    nop: &[1, 0, 0, 0],
    page_size: 0x2000,
    load_address: 0x1_0000,
    abi_segment: None,
};

const DIALECT: Dialect = Dialect {
    comment: '!',
    modifiers: &[(Modifier::High, "%hi(", ")"), (Modifier::Low, "%lo(", ")")],
    ..Dialect::PLAIN
};

pub const SPARC_V8: InstructionSet = InstructionSet {
    format: FORMAT,
    dialect: DIALECT,
    table: TABLE,
    register_name: registers::name,
    register_named: registers::named,
    expand: crate::macros::expand,
    other_hazard: None,
};

/// Without instructions to multiply and divide.
pub const SPARC_V7: InstructionSet = InstructionSet { table: TABLE.split_at(Op::Umul as usize).0, ..SPARC_V8 };
