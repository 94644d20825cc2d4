//! Links for the machines that use icc's own linker and C library.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use icc_elf::{LinkInput, LinkOptions, OutputFormat, archive};

use super::Item;
use crate::error::{About, Error, Result, warn};
use crate::output::{self, Mode};
use crate::settings::{LinkKind, Settings};

/// icc's C library is all of these.
const BUILT_IN: &[&str] = &["c", "m", "gcc", "rt", "dl", "pthread"];

pub fn link(
    items: Vec<Item>,
    monitor: Option<&[u8]>,
    c_library: &[u8],
    output: &Path,
    settings: &Settings,
) -> Result<()> {
    if matches!(settings.link.kind, LinkKind::Shared | LinkKind::Relocatable) {
        return Err(Error::new(format_args!("only static executables can be linked for {}", settings.target.name())));
    }
    let (mut files, mut words) = (Vec::new(), Vec::new());
    let read = |path: PathBuf| std::fs::read(&path).about(&path).map(|bytes| (path.display().to_string(), bytes));
    for item in items {
        match item {
            Item::Made(name, bytes) => files.push((name, bytes)),
            Item::File(path) => files.push(read(path)?),
            Item::Library(name) => files.extend(find_library(&name, settings)?.map(read).transpose()?),
            Item::Option(word) => words.push(word.to_string_lossy().into_owned()),
        }
    }
    let options = linker_options(&words, settings)?;
    let library = wanted_part(c_library, settings)?;
    let mut inputs: Vec<_> = files.iter().map(|(name, bytes)| LinkInput { name, bytes, overridable: false }).collect();
    inputs.extend(monitor.map(|bytes| LinkInput { name: "monitor", bytes, overridable: true }));
    inputs.push(LinkInput { name: "libc.a", bytes: &library, overridable: true });
    output::write(output, &icc_elf::link(settings.target.instruction_set(), &inputs, &options)?, Mode::Executable)
}

/// Even under `-nostdlib`, generated code needs its helpers.
fn wanted_part(c_library: &[u8], settings: &Settings) -> Result<Vec<u8>> {
    if !settings.link.without_libraries {
        return Ok(c_library.to_vec());
    }
    let mut members = archive::read("libc.a", c_library)?;
    members.retain(|member| {
        !(member.name.starts_with("libc-") || member.name.contains("start")) || member.name.contains("memory")
    });
    Ok(archive::write(&members))
}

fn find_library(name: &OsStr, settings: &Settings) -> Result<Option<PathBuf>> {
    match settings.link.find_library(name, settings.target) {
        None if !BUILT_IN.iter().any(|&known| name == known) => {
            Err(Error::new(format_args!("cannot find the library for -l{}", name.display())))
        }
        found => Ok(found),
    }
}

fn linker_options(words: &[String], settings: &Settings) -> Result<LinkOptions> {
    let mut options = LinkOptions {
        strip: settings.link.strip,
        is_replaceable: icc_runtime::is_replaceable,
        ..LinkOptions::default()
    };
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let (name, glued) = word.split_once('=').map_or((&**word, None), |(name, value)| (name, Some(value)));
        let mut value = || {
            glued
                .or_else(|| words.next().map(String::as_str))
                .ok_or_else(|| Error::Usage(format!("'{name}' needs a value")))
        };
        let address = |text: &str| {
            u32::from_str_radix(text.trim_start_matches("0x"), 16)
                .map_err(|_| Error::Usage(format!("'{name}' needs a hexadecimal address")))
        };
        match name.trim_start_matches('-') {
            "e" | "entry" => options.entry = value()?.to_owned(),
            "Ttext" | "Ttext-segment" => options.load_address = Some(address(value()?)?),
            "Tdata" => options.data_address = Some(address(value()?)?),
            "oformat" => options.format = if value()? == "binary" { OutputFormat::Binary } else { OutputFormat::Elf },
            "gc-sections" | "no-gc-sections" => options.remove_unused_sections = !name.contains("no-"),
            "s" | "strip-all" => options.strip = true,
            "T" | "script" => return Err(Error::new("icc's linker reads no scripts; it takes -Ttext, -Tdata and -e")),
            "z" | "rpath" => drop(value()?),
            "start-group"
            | "end-group"
            | "as-needed"
            | "no-as-needed"
            | "export-dynamic"
            | "export-dynamic-symbol"
            | "E"
            | "O1" => {}
            _ => warn(format_args!("the linker option '{word}' is ignored")),
        }
    }
    Ok(options)
}
