//! The assembler, object files and static linker, for every machine.
//!
//! An [`Assembly`] comes in, built by a back end or by [`parse`] from GNU-syntax text. It goes out as text again
//! ([`print`]) or as a relocatable ELF object ([`assemble`]). [`link`] joins objects and [`archive`]s into an
//! executable. All that differs between machines is data, an [`InstructionSet`].

pub mod archive;
mod assemble;
mod assembly;
pub mod dwarf;
mod error;
mod instruction;
mod link;
mod machine;
pub mod object_file;
mod parse;
mod print;
mod relocation;
mod row;
mod symbols;
#[doc(hidden)]
pub mod table;

pub use assemble::assemble;
pub use assembly::{Assembly, Encoded, Expression, RawRelocation, Section, SectionKind, Statement};
pub use error::{Error, Result};
pub use instruction::{Access, Instruction, Modifier, Opcode, Operand, Register, Slot, SlotKind};
pub use link::{LinkInput, LinkOptions, OutputFormat, link};
pub use machine::{Addends, Dialect, InstructionSet, MacroCall, ObjectFormat};
pub use object::Endianness;
pub use parse::parse;
pub use print::{disassemble, instruction_text, print};
pub use relocation::{Field, Origin, Range, RelocationType, Stub};
pub use row::{Class, DelaySlot, Row, decode};
pub use symbols::{Binding, Symbol, SymbolType, Symbols, Visibility};

/// Assembles GNU-syntax `text` into a relocatable object. `file` names the text in errors.
pub fn assemble_text(machine: &InstructionSet, file: &str, text: &[u8]) -> Result<Vec<u8>> {
    assemble(machine, &parse(machine, file, text)?)
}
