//! A link command: compiles the sources as one program, and hands all to the system's linker or to icc's own.

mod closed;
mod native;
mod standalone;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use icc_lcode::{Linkage, Module, SymbolData};
use icc_profiler::MONITOR_PREFIX;

pub use closed::hide_private_symbols;

use crate::compile::{self, generate};
use crate::error::{About, Result};
use crate::input::{Input, Source};
use crate::library;
use crate::settings::{Feedback, LinkKind, Settings};

/// What a linker is given, in order.
pub enum Item {
    /// An object or archive that was just made, and what messages should call it.
    Made(String, Vec<u8>),
    File(PathBuf),
    Library(OsString),
    Option(OsString),
}

pub fn link(output: &Path, settings: &Settings) -> Result<()> {
    let mut items = Vec::new();
    let mut compiled: Vec<&Source> = Vec::new();
    let mut program_at = 0;
    let is_separate = needs_separate_objects(settings);
    for input in &settings.inputs {
        items.push(match input {
            Input::Source(source) if is_separate || source.is_assembly() => {
                Item::Made(source.name().display().to_string(), compile::object(source, settings)?)
            }
            Input::Source(source) => {
                program_at = if compiled.is_empty() { items.len() } else { program_at };
                compiled.push(source);
                continue;
            }
            Input::Linkable(path) => path.metadata().about(path).map(|_| Item::File(path.clone()))?,
            Input::Library(name) => Item::Library(name.clone()),
            Input::LinkerOption(word) => Item::Option(word.clone()),
        });
    }
    let mut modules = compile::modules(&compiled, settings)?;
    for (source, module) in
        modules.extract_if(.., |(_, module)| compiled.len() > 1 && has_local_names_in_assembly(module))
    {
        items.insert(program_at, Item::Made(source.name().display().to_string(), generate::object(module, settings)?));
    }
    let program = (!modules.is_empty()).then(|| compile::join(modules)).transpose()?;
    let c_library = (!settings.target.is_native()).then(|| library::c_library(settings.target)).transpose()?;
    let calls_monitor =
        |program: &Module| program.symbols.values().any(|symbol| symbol.name.starts_with(MONITOR_PREFIX));
    let needs_monitor = matches!(settings.feedback, Feedback::Generate(_))
        || program.as_ref().is_some_and(calls_monitor)
        || items.iter().any(mentions_monitor);
    if let Some(mut program) = program {
        if settings.code.optimize {
            hide_private_symbols(&mut program, &items, c_library.as_deref(), settings);
        }
        let name = if let [only] = compiled[..] { only.name().display().to_string() } else { "program".to_owned() };
        // icc's linker drops the sections that nothing uses.
        let mut settings = settings.clone();
        settings.code.separate_sections |= c_library.is_some();
        items.insert(program_at, Item::Made(name, generate::object(program, &settings)?));
    }
    let links_monitor = needs_monitor && settings.link.kind != LinkKind::Relocatable;
    let monitor = links_monitor.then(|| library::monitor(settings)).transpose()?;
    if let Some(c_library) = c_library {
        return standalone::link(items, monitor.as_deref(), &c_library, output, settings);
    }
    if let Some(monitor) = monitor {
        // Libraries that are loaded later join the program's own monitor.
        items.push(Item::Option(format!("--export-dynamic-symbol={MONITOR_PREFIX}*").into()));
        items.push(Item::Made("monitor".to_owned(), monitor));
    }
    native::link(items, output, settings)
}

/// Such names must keep their spelling, which they may share with those of another file.
fn has_local_names_in_assembly(module: &Module) -> bool {
    let keeps_name = |symbol: &SymbolData| symbol.used && symbol.linkage == Linkage::Internal;
    let mut templates = module.functions.iter().flat_map(|function| function.asms.values());
    !module.assembly.is_empty()
        || (templates.any(|asm| !asm.template.is_empty()) && module.symbols.values().any(keeps_name))
}

/// Some options of the linker act on the references between objects, which one module would have resolved already.
fn needs_separate_objects(settings: &Settings) -> bool {
    let acts_between = |word: &str| {
        let name = word.trim_start_matches('-').split('=').next();
        matches!(name, Some("wrap" | "defsym" | "allow-multiple-definition" | "muldefs" | "zmuldefs"))
    };
    settings
        .inputs
        .iter()
        .any(|input| matches!(input, Input::LinkerOption(word) if word.to_str().is_some_and(acts_between)))
}

/// Whether an object was compiled with probes, so that its link command need not say so again.
fn mentions_monitor(item: &Item) -> bool {
    let mentions = |bytes: &[u8]| memchr::memmem::find(bytes, MONITOR_PREFIX.as_bytes()).is_some();
    match item {
        Item::Made(_, bytes) => mentions(bytes),
        Item::File(path) => std::fs::read(path).is_ok_and(|bytes| mentions(&bytes)),
        Item::Library(_) | Item::Option(_) => false,
    }
}
