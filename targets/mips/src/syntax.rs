//! MIPS as the assembler and linker see it: the o32 flavour of ELF, and GNU as's dialect.

use icc_elf::{
    Addends, Dialect, Endianness, Field, Instruction, InstructionSet, MacroCall, Modifier, ObjectFormat, Origin, Range,
    Register, RelocationType, Row, reads_too_early,
};

use crate::instructions::TABLE;
use crate::registers::{self, HI, LO};

pub(crate) mod relocation {
    pub const JUMP26: u32 = 4;
    pub const HI16: u32 = 5;
    pub const LO16: u32 = 6;
    pub const GPREL16: u32 = 7;
    pub const PC16: u32 = 10;
}

const HALF: Field = Field::new(0xffff, Range::Part);
const OFFSET: Field = Field::new(0xffff, Range::Signed);

const RELOCATIONS: &[RelocationType] = &[
    RelocationType::hint(0, "R_MIPS_NONE"),
    RelocationType::data(1, "R_MIPS_16", 2),
    RelocationType::data(2, "R_MIPS_32", 4),
    RelocationType::data(248, "R_MIPS_PC32", 4).from(Origin::Place),
    RelocationType::field(relocation::JUMP26, "R_MIPS_26", Field::new(0x03ff_ffff, Range::Region).scaled(2)),
    RelocationType::field(relocation::HI16, "R_MIPS_HI16", HALF.scaled(16))
        .biased(0x8000)
        .paired_with(relocation::LO16),
    RelocationType::field(relocation::LO16, "R_MIPS_LO16", HALF),
    RelocationType::field(relocation::GPREL16, "R_MIPS_GPREL16", OFFSET).from(Origin::GlobalPointer),
    RelocationType::field(8, "R_MIPS_LITERAL", OFFSET).from(Origin::GlobalPointer),
    RelocationType::field(relocation::PC16, "R_MIPS_PC16", OFFSET.scaled(2)).from(Origin::Place).biased(-4),
    RelocationType::field(12, "R_MIPS_GPREL32", Field::new(!0, Range::Part)).from(Origin::GlobalPointer),
    RelocationType::hint(37, "R_MIPS_JALR"),
];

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

pub struct Mips(ObjectFormat);

impl Mips {
    pub const BIG: Self = Self::new("mips", Endianness::Big);
    pub const LITTLE: Self = Self::new("mipsel", Endianness::Little);

    const fn new(name: &'static str, endianness: Endianness) -> Self {
        const NO_REORDER: u32 = 1;
        const ABI_O32: u32 = 0x1000;
        Self(ObjectFormat {
            name,
            machine: 8,
            flags: ABI_O32 | NO_REORDER,
            is_64: false,
            endianness,
            addends: Addends::InPlace,
            relocations: RELOCATIONS,
            nop: &[0; 4],
            page_size: 0x1000,
            load_address: 0x40_0000,
            abi_segment: Some((0x7000_0003, &ABI_FLAGS)),
        })
    }
}

impl InstructionSet for Mips {
    fn format(&self) -> &ObjectFormat {
        &self.0
    }

    fn dialect(&self) -> &Dialect {
        &DIALECT
    }

    fn table(&self) -> &'static [Row] {
        TABLE
    }

    fn register_name(&self, register: Register) -> String {
        registers::name(register)
    }

    fn register_named(&self, name: &str) -> Option<Register> {
        registers::named(name)
    }

    fn expand(&self, call: &MacroCall) -> Option<String> {
        crate::macros::expand(call, self.0.endianness)
    }

    /// Besides late results, MIPS has one more hazard: an interrupt restarts the two instructions after `mfhi` or
    /// `mflo` too late to undo their write of that register.
    fn needs_padding(&self, recent: &[Instruction], next: Option<&Instruction>) -> bool {
        let is_written = |register| next.is_none_or(|next| self.row(next.opcode).implicit_writes.contains(register));
        let mut just_read = recent.iter().rev().take(2).flat_map(|earlier| self.row(earlier.opcode).implicit_reads);
        just_read.any(|register| matches!(*register, HI | LO) && is_written(register))
            || reads_too_early(TABLE, recent, next)
    }
}
