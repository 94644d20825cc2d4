//! All that the assembler and linker know about a machine.

use object::{Endian, Endianness};

use crate::row::reads_too_early;
use crate::{Instruction, Modifier, Opcode, Origin, Register, RelocationType, Row};

#[derive(Clone, Copy)]
pub struct InstructionSet {
    pub format: ObjectFormat,
    pub dialect: Dialect,
    pub table: &'static [Row],
    /// The name of a register in assembly text, prefix included.
    pub register_name: fn(Register) -> String,
    /// The register that a name (prefix included) stands for.
    pub register_named: fn(&str) -> Option<Register>,
    /// Rewrites an instruction that matches no row, such as `li`, as others: one to a line.
    pub expand: fn(&MacroCall) -> Option<String>,
    /// Whether a hazard that the table does not tell needs a no-op; see [`InstructionSet::needs_padding`].
    pub other_hazard: Option<Hazard>,
}

type Hazard = fn(recent: &[Instruction], next: Option<&Instruction>) -> bool;

impl InstructionSet {
    /// Whether a no-op must separate `next` from the instructions before it (latest last; three are enough).
    /// `next` is `None` where unknown code follows.
    pub fn needs_padding(&self, recent: &[Instruction], next: Option<&Instruction>) -> bool {
        reads_too_early(self.table, recent, next) || self.other_hazard.is_some_and(|hazard| hazard(recent, next))
    }

    pub fn row(&self, opcode: Opcode) -> &'static Row {
        &self.table[usize::from(opcode.0)]
    }
}

/// An instruction as written, for [`InstructionSet::expand`].
pub struct MacroCall<'a> {
    pub mnemonic: &'a str,
    pub operands: &'a [&'a str],
    /// The value of an expression, if it is a constant.
    pub constant: &'a dyn Fn(&str) -> Option<i64>,
}

/// The machine's flavour of ELF.
#[derive(Clone, Copy, Debug)]
pub struct ObjectFormat {
    /// The name of the target, for messages.
    pub name: &'static str,
    pub machine: u16,
    pub flags: u32,
    pub is_64: bool,
    pub endianness: Endianness,
    pub addends: Addends,
    pub relocations: &'static [RelocationType],
    /// The instruction that pads code.
    pub nop: &'static [u8],
    pub page_size: u64,
    pub load_address: u64,
    /// The type and contents of a segment that tells the loader how to set up the processor.
    pub abi_segment: Option<(u32, &'static [u8])>,
}

/// Where an object keeps the addends of its relocations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addends {
    /// In the relocated field (REL).
    InPlace,
    /// In the relocation (RELA).
    Explicit,
}

impl ObjectFormat {
    pub fn relocation(&self, number: u32) -> Option<&'static RelocationType> {
        self.relocations.iter().find(|relocation| relocation.number == number)
    }

    /// The relocation for a data word of `size` bytes.
    pub fn data_relocation(&self, size: u8, origin: Origin) -> Option<&'static RelocationType> {
        self.relocations.iter().find(|kind| kind.is_data && kind.size == size && kind.origin == origin)
    }

    /// The integer in `bytes`, of which there are at most 8.
    pub(crate) fn read(&self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        if self.endianness.is_big_endian() { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    pub(crate) fn write(&self, bytes: &mut [u8], value: u64) {
        bytes.copy_from_slice(&value.to_le_bytes()[..bytes.len()]);
        if self.endianness.is_big_endian() {
            bytes.reverse();
        }
    }
}

/// The machine's flavour of GNU assembly syntax.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// Starts a comment that runs to the end of the line.
    pub comment: char,
    /// Separates statements on one line.
    pub separator: char,
    /// Whether `.align n` means 2^n bytes rather than n.
    pub align_is_power: bool,
    /// Whether `.word` and its kin align themselves.
    pub aligns_data: bool,
    /// Whether `.set reorder` is in force at the start: the assembler then fills delay slots and pads hazards.
    pub reorders: bool,
    /// A prefix of labels, besides `.L`, that stay out of the symbol table.
    pub temporary_prefix: Option<&'static str>,
    /// The text before and after a modified address.
    pub modifiers: &'static [(Modifier, &'static str, &'static str)],
    /// A prefix of mnemonics, and the bit of the instruction that it sets.
    pub mnemonic_prefix: Option<(&'static str, u32)>,
    /// The lines that open a file, so that GNU as takes the instructions as they stand.
    pub preamble: &'static str,
}

impl Dialect {
    pub const PLAIN: Self = Self {
        comment: '#',
        separator: ';',
        align_is_power: false,
        aligns_data: false,
        reorders: false,
        temporary_prefix: None,
        modifiers: &[],
        mnemonic_prefix: None,
        preamble: "",
    };
}
