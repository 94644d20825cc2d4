//! The Am29000 as the assembler and linker see it.
//!
//! Its tools used COFF, and ELF has no number for it. icc's objects take COFF's magic number as their machine, and
//! keep COFF's numbers for relocations.

use icc_elf::{
    Addends, Dialect, Endianness, Field, Instruction, InstructionSet, ObjectFormat, Operand, Origin, Range, Register,
    RelocationType, Row, Stub,
};

use crate::instructions::{SPLIT_MASK, TABLE};
use crate::registers::{self, GR1, LR0, USER_SPECIAL};

pub(crate) mod relocation {
    pub const RELATIVE: u32 = 24;
    pub const LOW_HALF: u32 = 26;
    pub const HIGH_HALF: u32 = 27;
}

const TARGET: Field = Field::new(SPLIT_MASK, Range::Signed).scaled(2);

/// A call reaches 128 KiB. Beyond that it goes by way of `const gr121,f; consth gr121,f; jmpi gr121; nop`.
const FAR_CALL: Stub = Stub {
    words: &[0x0300_7900, 0x0200_7900, 0xc000_0079, 0x7040_0101],
    relocations: &[(0, relocation::LOW_HALF), (4, relocation::HIGH_HALF)],
};

static FORMAT: ObjectFormat = ObjectFormat {
    name: "am29k",
    machine: 0x017a,
    flags: 0,
    is_64: false,
    endianness: Endianness::Big,
    addends: Addends::Explicit,
    relocations: &[
        RelocationType::field(relocation::RELATIVE, "R_29K_IREL", TARGET).from(Origin::Place).extended_by(&FAR_CALL),
        RelocationType::field(relocation::LOW_HALF, "R_29K_ILOHALF", Field::new(SPLIT_MASK, Range::Part)),
        RelocationType::field(relocation::HIGH_HALF, "R_29K_IHIHALF", Field::new(SPLIT_MASK, Range::Part).scaled(16)),
        RelocationType::data(29, "R_29K_BYTE", 1),
        RelocationType::data(30, "R_29K_HWORD", 2),
        RelocationType::data(31, "R_29K_WORD", 4),
    ],
    nop: &[0x70, 0x40, 1, 1],
    page_size: 0x1000,
    load_address: 0x1_0000,
    abi_segment: None,
};

static DIALECT: Dialect = Dialect { comment: ';', separator: '@', ..Dialect::PLAIN };

pub struct Am29000;

impl InstructionSet for Am29000 {
    fn format(&self) -> &ObjectFormat {
        &FORMAT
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

    /// The local registers get their new names one instruction after `gr1` changes.
    fn needs_padding(&self, recent: &[Instruction], next: Option<&Instruction>) -> bool {
        let is_local = |operand: &Operand| matches!(operand, Operand::Register(LR0..USER_SPECIAL));
        recent.last().is_some_and(|last| self.row(last.opcode).writes(&last.operands).any(|register| register == GR1))
            && next.is_none_or(|next| next.operands.iter().any(is_local))
    }
}
