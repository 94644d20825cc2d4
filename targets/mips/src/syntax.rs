//! MIPS as the assembler and linker see it: the o32 flavour of ELF, and GNU as's dialect.

use icc_elf::{Addends, Dialect, Endianness, Instruction, InstructionSet, Modifier, ObjectFormat};

use crate::instructions::TABLE;
use crate::registers::{self, HI, LO};
use crate::{macros, relocation};

const DIALECT: Dialect = Dialect {
    align_is_power: true,
    aligns_data: true,
    reorders: true,
    temporary_prefix: Some("$L"),
    modifiers: &[
        (Modifier::HighAdjusted, "%hi(", ")"),
        (Modifier::Low, "%lo(", ")"),
        (Modifier::SmallData, "%gp_rel(", ")"),
    ],
    preamble: "\t.set\tnoreorder\n\t.set\tnomacro\n\t.set\tnoat\n",
    ..Dialect::PLAIN
};

/// MIPS I, with 32-bit registers that hold doubles in pairs. Without this, QEMU makes the registers 64 bits wide.
const ABI_FLAGS: [u8; 24] = *b"\0\0\x01\0\x01\x01\0\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

const NO_REORDER: u32 = 1;
const ABI_O32: u32 = 0x1000;

const FORMAT: ObjectFormat = ObjectFormat {
    name: "mips",
    machine: 8,
    flags: ABI_O32 | NO_REORDER,
    is_64: false,
    endianness: Endianness::Big,
    addends: Addends::InPlace,
    relocations: relocation::TYPES,
    nop: &[0; 4],
    page_size: 0x1000,
    load_address: 0x40_0000,
    abi_segment: Some((0x7000_0003, &ABI_FLAGS)),
};

pub const MIPS: InstructionSet = InstructionSet {
    format: FORMAT,
    dialect: DIALECT,
    table: TABLE,
    register_name: registers::name,
    register_named: registers::named,
    expand: |call| macros::expand(call, Endianness::Big),
    other_hazard: Some(overwrites_product_too_early),
};

pub const MIPSEL: InstructionSet = InstructionSet {
    format: ObjectFormat { name: "mipsel", endianness: Endianness::Little, ..FORMAT },
    expand: |call| macros::expand(call, Endianness::Little),
    ..MIPS
};

/// An interrupt restarts the two instructions after `mfhi` or `mflo` too late to undo their write of that register.
fn overwrites_product_too_early(recent: &[Instruction], next: Option<&Instruction>) -> bool {
    let is_written = |register| next.is_none_or(|next| MIPS.row(next.opcode).implicit_writes.contains(register));
    let mut just_read = recent.iter().rev().take(2).flat_map(|earlier| MIPS.row(earlier.opcode).implicit_reads);
    just_read.any(|register| matches!(*register, HI | LO) && is_written(register))
}
