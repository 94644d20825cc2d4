//! Extends the reach of calls. One that cannot reach its target goes to a stub at the end of its own section.

use rustc_hash::FxHashMap;

use super::Linker;
use super::resolve::{Program, SectionId, SymbolRef};
use crate::ObjectFormat;
use crate::object_file::{ObjectSymbol, Relocation};

/// The section, and the index there, of each relocation that needs a stub in this layout.
pub(super) fn out_of_reach(linker: &Linker) -> Vec<(SectionId, usize)> {
    let mut found = Vec::new();
    for (id, section) in linker.program.sections() {
        let Some((output, start)) = linker.layout.placement(id) else { continue };
        for (index, relocation) in section.relocations.iter().enumerate().filter(|entry| entry.1.kind.stub.is_some()) {
            let reference = SymbolRef { file: id.0, index: relocation.symbol };
            let place = linker.layout.sections[output].address + start + relocation.offset;
            let target = linker.program.definition(reference).filter(|&target| linker.program.home(target) != Some(id));
            if let Some(address) = target.and_then(|target| linker.address(target))
                && relocation
                    .kind
                    .apply(0, (address.wrapping_sub(place) as i64).wrapping_add(relocation.addend), place)
                    .is_none()
            {
                found.push((id, index));
            }
        }
    }
    found
}

pub(super) fn add(format: &ObjectFormat, program: &mut Program, calls: &[(SectionId, usize)]) {
    let mut made = FxHashMap::default();
    for &(id, index) in calls {
        let object = program.object_mut(id.0);
        let section = &mut object.sections[id.1];
        let call = section.relocations[index];
        let Some(stub) = call.kind.stub else { continue };
        let (symbol, start) = *made.entry((id, call.symbol, call.addend)).or_insert_with(|| {
            let start = section.data.len().next_multiple_of(4);
            section.data.resize(start + 4 * stub.words.len(), 0);
            section.size = section.data.len() as u64;
            for (bytes, &word) in section.data[start..].chunks_mut(4).zip(stub.words) {
                format.write(bytes, word.into());
            }
            section.relocations.extend(stub.relocations.iter().filter_map(|&(offset, number)| {
                Some(Relocation { offset: start as u64 + offset, kind: format.relocation(number)?, ..call })
            }));
            object.symbols.push(ObjectSymbol::for_section(id.1));
            (object.symbols.len() - 1, start)
        });
        section.relocations[index] = Relocation { symbol, addend: start as i64, ..call };
    }
}
