//! The Am29000 as the assembler and linker see it.
//!
//! Its tools used COFF, and ELF has no number for it. icc's objects take COFF's magic number as their machine, and
//! keep COFF's numbers for relocations.

use icc_elf::{Addends, Dialect, Endianness, Instruction, InstructionSet, ObjectFormat, Operand};

use crate::instructions::TABLE;
use crate::registers::{self, GR1, LR0, USER_SPECIAL};
use crate::relocation;

const FORMAT: ObjectFormat = ObjectFormat {
    name: "am29k",
    machine: 0x017a,
    flags: 0,
    is_64: false,
    endianness: Endianness::Big,
    addends: Addends::Explicit,
    relocations: relocation::TYPES,
    nop: &[0x70, 0x40, 1, 1],
    page_size: 0x1000,
    load_address: 0x1_0000,
    abi_segment: None,
};

const DIALECT: Dialect = Dialect { comment: ';', separator: '@', ..Dialect::PLAIN };

pub const AM29000: InstructionSet = InstructionSet {
    format: FORMAT,
    dialect: DIALECT,
    table: TABLE,
    register_name: registers::name,
    register_named: registers::named,
    expand: |_| None,
    other_hazard: Some(names_local_too_early),
};

/// The local registers get their new names one instruction after `gr1` changes.
fn names_local_too_early(recent: &[Instruction], next: Option<&Instruction>) -> bool {
    let is_local = |operand: &Operand| matches!(operand, Operand::Register(LR0..USER_SPECIAL));
    let moves_window = |last: &Instruction| AM29000.row(last.opcode).writes(&last.operands).any(|it| it == GR1);
    recent.last().is_some_and(moves_window) && next.is_none_or(|next| next.operands.iter().any(is_local))
}
