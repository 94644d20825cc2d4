//! Finds the sections that a program can reach, by following relocations from its entry point and constructors.

use rustc_hash::FxHashSet;

use super::LinkOptions;
use super::layout::bounded_section;
use super::resolve::{Program, SectionId, SymbolRef};
use crate::SectionKind;

pub(super) fn live_sections(program: &Program, options: &LinkOptions) -> FxHashSet<SectionId> {
    // Without a named entry point, nothing is known about what the program reaches.
    let entry =
        program.global(&options.entry).and_then(|entry| program.home(entry)).filter(|_| options.remove_unused_sections);
    let roots = program.sections().filter(|(id, section)| match section.kind {
        SectionKind::InitArray | SectionKind::FiniArray => true,
        SectionKind::Metadata => !options.strip,
        _ => {
            entry.is_none_or(|entry| entry == *id) || [".ctors", ".dtors"].iter().any(|it| section.name.starts_with(it))
        }
    });

    let mut pending: Vec<_> = roots.map(|(id, _)| id).collect();
    let mut live = FxHashSet::default();
    while let Some(id) = pending.pop() {
        let section = program.section(id);
        if !live.insert(id) || section.kind == SectionKind::Metadata {
            continue;
        }
        for relocation in &section.relocations {
            let reference = SymbolRef { file: id.0, index: relocation.symbol };
            if let Some(definition) = program.definition(reference) {
                pending.extend(program.home(definition));
            } else if let Some((name, _)) = bounded_section(&program.symbol(reference).name) {
                pending.extend(program.sections().filter(|(_, section)| section.name == name).map(|(id, _)| id));
            }
        }
    }
    live
}
