//! The static linker: choose objects and definitions, keep the sections that are reached, give them addresses, and
//! fill in the relocations.

mod layout;
mod reach;
mod resolve;
mod stubs;

use std::collections::BTreeMap;

use self::layout::Layout;
use self::resolve::{Program, SymbolRef};
use crate::object_file::{Definition, ObjectFile, ObjectSymbol, Relocation};
use crate::{Binding, Error, InstructionSet, ObjectFormat, Origin, Result, SectionKind, SymbolType};

/// An object or an archive. An archive is searched for the symbols of all inputs, whatever their order.
#[derive(Clone, Copy, Debug)]
pub struct LinkInput<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// Whether it is part of the system's library. Other inputs may then define its names again, which changes what
    /// the library itself calls only for those that [`LinkOptions::is_replaceable`] accepts.
    pub overridable: bool,
}

#[derive(Clone, Debug)]
pub struct LinkOptions {
    /// The symbol, or number, at which the program starts.
    pub entry: String,
    /// The address of the first code section, if not the machine's usual one.
    pub load_address: Option<u32>,
    /// The address of the writable data, if it should not follow the code.
    pub data_address: Option<u32>,
    pub remove_unused_sections: bool,
    pub strip: bool,
    pub format: OutputFormat,
    /// Whether the library, too, uses a program's definition of this name, as it must for `malloc`.
    pub is_replaceable: fn(&str) -> bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    Elf,
    /// The image of memory from the lowest address to the end of the initialized data.
    Binary,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self {
            entry: "_start".to_owned(),
            load_address: None,
            data_address: None,
            remove_unused_sections: true,
            strip: false,
            format: OutputFormat::Elf,
            is_replaceable: |_| true,
        }
    }
}

const MOST_UNDEFINED_SHOWN: usize = 20;
const LARGEST_BINARY: u64 = 1 << 30;

pub fn link(machine: &InstructionSet, inputs: &[LinkInput], options: &LinkOptions) -> Result<Vec<u8>> {
    let format = &machine.format;
    let mut program = Program::load(format, inputs, options)?;
    let live = reach::live_sections(&program, options);
    // Stubs move the code that follows them, which may put more calls out of reach.
    let mut linker = loop {
        let linker = Linker { format, program: &program, layout: Layout::new(format, &program, &live, options)? };
        match stubs::out_of_reach(&linker) {
            calls if calls.is_empty() => break linker,
            calls => stubs::add(format, &mut program, &calls),
        }
    };
    linker.relocate()?;
    let entry = Some(linker.entry(options)?);
    let symbols = if options.strip { Vec::new() } else { linker.symbol_table() };
    let executable = ObjectFile { sections: linker.layout.sections, symbols, entry };
    match options.format {
        OutputFormat::Elf => executable.write(format),
        OutputFormat::Binary => memory_image(&executable),
    }
}

struct Linker<'a> {
    format: &'a ObjectFormat,
    program: &'a Program,
    layout: Layout,
}

impl Linker<'_> {
    /// The address of a definition, or `None` if it is in a section that was removed.
    fn address(&self, symbol: SymbolRef) -> Option<u64> {
        match self.program.symbol(symbol).definition {
            Definition::InSection { section, offset } => {
                let (output, start) = self.layout.placement((symbol.file, section))?;
                Some((self.layout.sections[output].address + start).wrapping_add(offset))
            }
            Definition::Absolute(address) => Some(address),
            Definition::Undefined | Definition::Common { .. } => None,
        }
    }

    fn value(&self, reference: SymbolRef) -> Option<u64> {
        let symbol = self.program.symbol(reference);
        match self.program.definition(reference) {
            Some(definition) => Some(self.address(definition).unwrap_or(0)),
            None => self.layout.provided_symbol(&symbol.name).or((symbol.binding == Binding::Weak).then_some(0)),
        }
    }

    fn named_value(&self, name: &str) -> Option<u64> {
        self.program.global(name).map_or_else(|| self.layout.provided_symbol(name), |symbol| self.address(symbol))
    }

    fn relocate(&mut self) -> Result<()> {
        let program = self.program;
        let global_pointer = self.named_value("_gp").unwrap_or(0);
        let mut undefined = BTreeMap::new();
        for (id, section) in program.sections() {
            let Some((output, start)) = self.layout.placement(id) else { continue };
            for &Relocation { offset, kind, symbol, addend } in &section.relocations {
                let reference = SymbolRef { file: id.0, index: symbol };
                let target = program.symbol(reference);
                let Some(value) = self.value(reference) else {
                    if section.kind != SectionKind::Metadata {
                        undefined.entry(&target.name).or_insert((id, offset));
                    }
                    continue;
                };
                let output = &mut self.layout.sections[output];
                let origin = match kind.origin {
                    Origin::Zero => 0,
                    Origin::Place => output.address + start + offset,
                    Origin::GlobalPointer => global_pointer,
                };
                let value = (value.wrapping_sub(origin) as i64).wrapping_add(addend);
                // A call to an absent weak function is never made, so it need not reach.
                let is_absent = target.binding == Binding::Weak && program.definition(reference).is_none();
                if let Err(problem) = output.patch(self.format, kind, start + offset, value)
                    && !is_absent
                {
                    let user = program.describe(id, offset);
                    return Err(Error::new(format!("{user}: cannot refer to '{}': {problem}", target.name)));
                }
            }
        }
        let mut lines: Vec<_> = (undefined.iter().take(MOST_UNDEFINED_SHOWN))
            .map(|(name, &(id, offset))| format!("undefined symbol '{name}', used by {}", program.describe(id, offset)))
            .collect();
        if undefined.len() > lines.len() {
            lines.push(format!("and {} more undefined symbols", undefined.len() - lines.len()));
        }
        if lines.is_empty() { Ok(()) } else { Err(Error::new(lines.join("\n"))) }
    }

    fn entry(&self, options: &LinkOptions) -> Result<u64> {
        let name = &options.entry;
        let number = || name.strip_prefix("0x").map_or_else(|| name.parse(), |hex| u32::from_str_radix(hex, 16)).ok();
        let entry = self.named_value(name).or_else(|| number().map(u64::from));
        // A raw image has nowhere to record an entry point, so it needs none.
        let entry = entry.or((options.format == OutputFormat::Binary).then_some(0));
        entry.ok_or_else(|| Error::new(format!("undefined symbol '{name}', the entry point")))
    }

    fn symbol_table(&self) -> Vec<ObjectSymbol> {
        let kept = |reference: SymbolRef| {
            let symbol = self.program.symbol(reference);
            let is_chosen = self.program.definition(reference) == Some(reference);
            if !is_chosen || symbol.name.is_empty() || symbol.kind == SymbolType::Section {
                return None;
            }
            let mut symbol = symbol.clone();
            if self.program.global(&symbol.name) != Some(reference) {
                symbol.binding = Binding::Local;
            }
            if let Definition::InSection { section, offset } = &mut symbol.definition {
                let (output, start) = self.layout.placement((reference.file, *section))?;
                (*section, *offset) = (output, offset.wrapping_add(start));
            }
            Some(symbol)
        };
        self.program.symbols().filter_map(kept).collect()
    }
}

fn memory_image(executable: &ObjectFile) -> Result<Vec<u8>> {
    let loaded = || executable.sections.iter().filter(|it| it.kind != SectionKind::Metadata && !it.data.is_empty());
    let start = loaded().map(|section| section.address).min().unwrap_or(0);
    let size = loaded().map(|section| section.address + section.size).max().unwrap_or(0) - start;
    if size > LARGEST_BINARY {
        return Err(Error::new("code and data are too far apart for a raw binary"));
    }
    let mut image = vec![0; size as usize];
    for section in loaded() {
        image[(section.address - start) as usize..][..section.data.len()].copy_from_slice(&section.data);
    }
    Ok(image)
}
