//! A link command: compiles the sources as one program, and hands all to the system's linker or to icc's own.

mod closed;
mod native;
mod standalone;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{About, Result};
use crate::input::{Input, Source};
use crate::settings::Settings;
use crate::{build, generate};

/// What a linker is given, in order.
enum Item {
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
    for input in &settings.inputs {
        items.push(match input {
            Input::Source(source) if source.is_assembly() => {
                Item::Made(source.name().display().to_string(), build::object(source, settings)?)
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
    let program = (!compiled.is_empty()).then(|| build::program(&compiled, settings)).transpose()?;
    let c_library = (!settings.target.is_native()).then(|| crate::library::c_library(settings.target)).transpose()?;
    if let Some(mut program) = program {
        if settings.code.optimize {
            closed::hide_private_symbols(&mut program, &items, c_library.as_deref(), settings);
        }
        let name =
            if let [only] = compiled[..] { only.name().display().to_string() } else { "the C sources".to_owned() };
        // icc's linker drops the sections that nothing uses.
        let mut settings = settings.clone();
        settings.code.separate_sections |= c_library.is_some();
        items.insert(program_at, Item::Made(name, generate::object(program, &settings)?));
    }
    match c_library {
        Some(c_library) => standalone::link(items, &c_library, output, settings),
        None => native::link(items, output, settings),
    }
}
