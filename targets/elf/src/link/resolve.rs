//! Chooses the objects of a program, and one definition for each global name.

use rustc_hash::FxHashMap;

use super::{LinkInput, LinkOptions};
use crate::object_file::{Definition, ObjectFile, ObjectSection, ObjectSymbol};
use crate::{Binding, Error, ObjectFormat, Result, SectionKind, SymbolType, archive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SymbolRef {
    pub file: usize,
    pub index: usize,
}

/// The index of a file, and of a section in it.
pub(super) type SectionId = (usize, usize);

struct File {
    name: String,
    object: ObjectFile,
    overridable: bool,
}

pub(super) struct Program {
    files: Vec<File>,
    globals: FxHashMap<String, SymbolRef>,
    /// The library's own definitions, whatever the other inputs define.
    library_globals: FxHashMap<String, SymbolRef>,
    is_replaceable: fn(&str) -> bool,
}

/// A name that some object uses and does not define.
struct Need {
    name: String,
    stays_in_library: bool,
}

/// Of two definitions of a name, the stronger wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Overridable,
    Weak,
    Common { size: u64 },
    Strong,
}

impl Program {
    pub fn load(format: &ObjectFormat, inputs: &[LinkInput], options: &LinkOptions) -> Result<Self> {
        let (files, globals, library_globals) = Default::default();
        let mut program = Self { files, globals, library_globals, is_replaceable: options.is_replaceable };
        let mut wanted = Vec::new();
        let mut members = Vec::new();
        let (mut suppliers, mut library_suppliers) = (FxHashMap::default(), FxHashMap::default());
        let (ordinary, overridable): (Vec<&LinkInput>, Vec<_>) = inputs.iter().partition(|input| !input.overridable);
        for input in ordinary.into_iter().chain(overridable) {
            if !archive::is_archive(input.bytes) {
                program.add(format, input, &mut wanted)?;
                continue;
            }
            for member in archive::read(input.name, input.bytes)? {
                let suppliers = if input.overridable { &mut library_suppliers } else { &mut suppliers };
                for name in archive::defined_symbols(member.bytes) {
                    suppliers.entry(name).or_insert(members.len());
                }
                members.push(Some((input, member)));
            }
        }
        // The start-up code is taken first, so that it marks where the library begins.
        wanted.push(Need { name: options.entry.clone(), stays_in_library: false });
        while let Some(Need { name, stays_in_library }) = wanted.pop() {
            let supplier = match (library_suppliers.get(&*name), program.global(&name)) {
                (Some(supplier), _) if stays_in_library => Some(supplier),
                (_, Some(defined)) if !program.files[defined.file].overridable => None,
                (in_library, _) => suppliers.get(&*name).or(in_library),
            };
            if let Some((archive, member)) = supplier.and_then(|&index| members[index].take()) {
                let name = &format!("{}({})", archive.name, member.name);
                program.add(format, &LinkInput { name, bytes: member.bytes, ..*archive }, &mut wanted)?;
            }
        }
        program.allocate_common_symbols();
        Ok(program)
    }

    fn add(&mut self, format: &ObjectFormat, input: &LinkInput, wanted: &mut Vec<Need>) -> Result<()> {
        let object = ObjectFile::read(format, input.name, input.bytes)?;
        if object.entry.is_some() {
            return Err(Error::in_file(input.name, "an executable or shared library cannot be linked statically"));
        }
        let (file, count) = (self.files.len(), object.symbols.len());
        self.files.push(File { name: input.name.to_owned(), object, overridable: input.overridable });
        for reference in (0..count).map(|index| SymbolRef { file, index }) {
            let symbol = self.symbol(reference);
            match (symbol.binding, symbol.definition) {
                (Binding::Local, _) | (Binding::Weak, Definition::Undefined) => {}
                (Binding::Global, Definition::Undefined) => {
                    wanted.push(Need { name: symbol.name.clone(), stays_in_library: self.stays_in_library(reference) })
                }
                _ => self.define(reference)?,
            }
        }
        Ok(())
    }

    fn define(&mut self, new: SymbolRef) -> Result<()> {
        let name = self.symbol(new).name.clone();
        if self.stays_in_library(new) {
            self.library_globals.entry(name.clone()).or_insert(new);
        }
        match self.global(&name) {
            Some(old) if (self.strength(old), self.strength(new)) == (Strength::Strong, Strength::Strong) => {
                let (first, second) = (&self.files[old.file].name, &self.files[new.file].name);
                return Err(Error::new(format!("duplicate symbol '{name}', defined in {first} and in {second}")));
            }
            Some(old) if self.strength(old) >= self.strength(new) => {}
            _ => _ = self.globals.insert(name, new),
        }
        Ok(())
    }

    pub fn is_in_library(&self, (file, _): SectionId) -> bool {
        self.files[file].overridable
    }

    fn stays_in_library(&self, reference: SymbolRef) -> bool {
        self.files[reference.file].overridable && !(self.is_replaceable)(&self.symbol(reference).name)
    }

    fn strength(&self, reference: SymbolRef) -> Strength {
        let symbol = self.symbol(reference);
        match (symbol.definition, symbol.binding) {
            _ if self.files[reference.file].overridable => Strength::Overridable,
            (Definition::Common { .. }, _) => Strength::Common { size: symbol.size },
            (_, Binding::Weak) => Strength::Weak,
            _ => Strength::Strong,
        }
    }

    /// Gives each chosen common symbol a section of its own, as aligned as any of its declarations asks.
    fn allocate_common_symbols(&mut self) {
        let declared = |reference| match self.symbol(reference).definition {
            Definition::Common { align } => Some((self.definition(reference)?, align)),
            _ => None,
        };
        let mut declarations: Vec<_> = self.symbols().filter_map(declared).collect();
        declarations.sort_by_key(|&(_, align)| std::cmp::Reverse(align));
        for (chosen, align) in declarations {
            let object = &mut self.files[chosen.file].object;
            let symbol = &mut object.symbols[chosen.index];
            if matches!(symbol.definition, Definition::Common { .. }) {
                symbol.definition = Definition::InSection { section: object.sections.len(), offset: 0 };
                // Code may expect a small one within reach of the global pointer.
                let section = ObjectSection::new(if symbol.size <= 8 { ".sbss" } else { ".bss" }, SectionKind::Zeroed);
                object.sections.push(ObjectSection { align, size: symbol.size, ..section });
            }
        }
    }

    pub fn symbol(&self, reference: SymbolRef) -> &ObjectSymbol {
        &self.files[reference.file].object.symbols[reference.index]
    }

    pub fn section(&self, (file, index): SectionId) -> &ObjectSection {
        &self.files[file].object.sections[index]
    }

    pub fn object_mut(&mut self, file: usize) -> &mut ObjectFile {
        &mut self.files[file].object
    }

    /// The section that holds a definition.
    pub fn home(&self, symbol: SymbolRef) -> Option<SectionId> {
        match self.symbol(symbol).definition {
            Definition::InSection { section, .. } => Some((symbol.file, section)),
            _ => None,
        }
    }

    pub fn global(&self, name: &str) -> Option<SymbolRef> {
        self.globals.get(name).copied()
    }

    /// The definition that `reference` stands for.
    pub fn definition(&self, reference: SymbolRef) -> Option<SymbolRef> {
        let symbol = self.symbol(reference);
        if symbol.binding == Binding::Local {
            return Some(reference);
        }
        let own = self.stays_in_library(reference).then(|| self.library_globals.get(&symbol.name).copied());
        own.flatten().or_else(|| self.global(&symbol.name))
    }

    pub fn symbols(&self) -> impl Iterator<Item = SymbolRef> {
        let counts = self.files.iter().map(|file| file.object.symbols.len()).enumerate();
        counts.flat_map(|(file, count)| (0..count).map(move |index| SymbolRef { file, index }))
    }

    pub fn sections(&self) -> impl Iterator<Item = (SectionId, &ObjectSection)> {
        self.files.iter().enumerate().flat_map(|(number, file)| {
            file.object.sections.iter().enumerate().map(move |(index, section)| ((number, index), section))
        })
    }

    /// Names a place for the user: the function or variable that holds it, and the file.
    pub fn describe(&self, id: SectionId, place: u64) -> String {
        let file = &self.files[id.0];
        let named = file.object.symbols.iter().filter(|symbol| symbol.kind != SymbolType::Section);
        let earlier = named.filter_map(|symbol| match symbol.definition {
            Definition::InSection { section, offset } if section == id.1 && offset <= place => Some((offset, symbol)),
            _ => None,
        });
        let holder = earlier.max_by_key(|entry| entry.0).map_or(&self.section(id).name, |entry| &entry.1.name);
        format!("'{holder}' in {}", file.name)
    }
}
