//! x86-64 as the writer of objects sees it. Its code arrives there already encoded and goes on to the system's linker,
//! so this has no instruction table.

use icc_elf::{Addends, Dialect, Endianness, InstructionSet, ObjectFormat};

use crate::relocation;

const FORMAT: ObjectFormat = ObjectFormat {
    name: "x86_64",
    machine: 62,
    flags: 0,
    is_64: true,
    endianness: Endianness::Little,
    addends: Addends::Explicit,
    relocations: relocation::TYPES,
    nop: &[0x90],
    page_size: 0x1000,
    load_address: 0x40_0000,
    abi_segment: None,
};

pub const X86_64: InstructionSet = InstructionSet {
    format: FORMAT,
    dialect: Dialect::PLAIN,
    table: &[],
    register_name: |register| register.to_string(),
    register_named: |_| None,
    expand: |_| None,
    other_hazard: None,
};
