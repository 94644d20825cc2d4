//! An ELF file as plain data: what the assembler makes, what the linker joins, and what a simulator loads.

mod read;
mod write;

pub use read::{Header, header};

use crate::{Binding, ObjectFormat, RelocationType, SectionKind, SymbolType, Visibility};

#[derive(Clone, Debug, Default)]
pub struct ObjectFile {
    pub sections: Vec<ObjectSection>,
    pub symbols: Vec<ObjectSymbol>,
    /// Present in an executable.
    pub entry: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct ObjectSection {
    pub name: String,
    pub kind: SectionKind,
    /// Zero, except in an executable.
    pub address: u64,
    pub align: u64,
    pub size: u64,
    /// Empty in a zeroed section.
    pub data: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub offset: u64,
    pub kind: &'static RelocationType,
    /// An index into [`ObjectFile::symbols`].
    pub symbol: usize,
    pub addend: i64,
}

#[derive(Clone, Debug, Default)]
pub struct ObjectSymbol {
    pub name: String,
    pub definition: Definition,
    pub binding: Binding,
    pub visibility: Visibility,
    pub kind: SymbolType,
    pub size: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Definition {
    #[default]
    Undefined,
    Absolute(u64),
    Common {
        align: u64,
    },
    InSection {
        section: usize,
        offset: u64,
    },
}

impl ObjectFile {
    /// The address of a defined symbol.
    pub fn address_of(&self, symbol: &ObjectSymbol) -> Option<u64> {
        match symbol.definition {
            Definition::Absolute(address) => Some(address),
            Definition::InSection { section, offset } => Some(self.sections[section].address.wrapping_add(offset)),
            Definition::Undefined | Definition::Common { .. } => None,
        }
    }
}

impl ObjectSymbol {
    pub(crate) fn for_section(section: usize) -> Self {
        Self { definition: Definition::InSection { section, offset: 0 }, kind: SymbolType::Section, ..Self::default() }
    }
}

impl ObjectSection {
    pub(crate) fn new(name: &str, kind: SectionKind) -> Self {
        Self { name: name.to_owned(), kind, address: 0, align: 1, size: 0, data: Vec::new(), relocations: Vec::new() }
    }

    pub(crate) fn bytes_at(&mut self, offset: u64, size: u8) -> Result<&mut [u8], String> {
        let bytes = self.data.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..size.into()));
        bytes.ok_or_else(|| format!("a relocation lies outside the contents of section {}", self.name))
    }

    /// Fills in the field at `offset` with `value`, which is already measured from the relocation's origin.
    pub(crate) fn patch(
        &mut self,
        format: &ObjectFormat,
        kind: &RelocationType,
        offset: u64,
        value: i64,
    ) -> Result<(), String> {
        let place = self.address.wrapping_add(offset);
        let bytes = self.bytes_at(offset, kind.size)?;
        let word = kind.apply(format.read(bytes) as u32, value, place);
        let word =
            word.ok_or_else(|| format!("the value {value:#x} is out of reach of {}, or misaligned", kind.name))?;
        format.write(bytes, word.into());
        Ok(())
    }
}
