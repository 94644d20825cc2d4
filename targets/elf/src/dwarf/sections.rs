//! Turns gimli's sections into bytes and the words that refer to labels.

use gimli::RunTimeEndian;
use gimli::write::{Dwarf, EndianVec, RelocateWriter, Relocation, RelocationTarget, Sections};

use crate::{Endianness, Expression, ObjectFormat, Section, SectionKind, Statement, Symbol, Symbols};

#[derive(Clone)]
struct Contents {
    bytes: EndianVec<RunTimeEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Contents {
    type Writer = EndianVec<RunTimeEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

pub fn statements(
    dwarf: &mut Dwarf,
    labels: &[Symbol],
    format: &ObjectFormat,
    symbols: &mut Symbols,
) -> Vec<Statement> {
    let endian = if format.endianness == Endianness::Big { RunTimeEndian::Big } else { RunTimeEndian::Little };
    let mut sections = Sections::new(Contents { bytes: EndianVec::new(endian), relocations: Vec::new() });
    dwarf.write(&mut sections).expect("the entries are well formed");
    let mut start_of = |section: gimli::SectionId| symbols.intern(&format!(".L{}", section.name()));
    let mut out = Vec::new();
    let _: Result<(), ()> = sections.for_each_mut(|id, Contents { bytes, relocations }| {
        let (bytes, mut next) = (bytes.slice(), 0);
        if !bytes.is_empty() {
            out.extend([
                Statement::Section(Section::new(id.name(), SectionKind::Metadata)),
                Statement::Label(start_of(id)),
            ]);
            relocations.sort_by_key(|relocation| relocation.offset);
            for &Relocation { offset, size, target, addend, .. } in relocations.iter() {
                let label = match target {
                    RelocationTarget::Symbol(index) => labels[index],
                    RelocationTarget::Section(section) => start_of(section),
                };
                out.extend([
                    Statement::Bytes(bytes[next..offset].to_vec()),
                    Statement::Word { size, value: Expression::address(label, addend) },
                ]);
                next = offset + usize::from(size);
            }
            out.push(Statement::Bytes(bytes[next..].to_vec()));
        }
        Ok(())
    });
    out
}
