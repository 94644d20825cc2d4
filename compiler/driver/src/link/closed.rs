//! Finds the symbols that nothing outside the C sources can refer to. Making them internal lets the optimizer drop
//! the unused ones, and inline the functions that are called once.

use std::borrow::Cow;

use icc_lcode::{Linkage, Module};
use object::{Object, ObjectKind, ObjectSymbol};
use rustc_hash::FxHashSet;

use super::Item;
use crate::host::folders;
use crate::settings::{LinkKind, Settings};

/// These are parts of the C library, whose symbols are looked at anyway.
const SYSTEM_LIBRARIES: &[&str] = &["c", "m", "dl", "rt", "pthread"];

pub fn hide_private_symbols(program: &mut Module, items: &[Item], c_library: Option<&[u8]>, settings: &Settings) {
    let link = &settings.link;
    let is_executable = !matches!(link.kind, LinkKind::Shared | LinkKind::Relocatable) && !link.without_start_files;
    let has_assembly =
        !program.assembly.is_empty() || program.functions.iter().any(|function| !function.asms.is_empty());
    let Some(others) = other_files(items, c_library).filter(|_| is_executable && !has_assembly) else { return };
    let mut outside = FxHashSet::default();
    if others.iter().try_for_each(|file| add_names(file, &mut outside)).is_none() {
        return;
    }
    for symbol in program.symbols.values_mut() {
        // Names that begin with an underscore are the implementation's, which may call them from generated code.
        let is_reserved = symbol.name == "main" || symbol.name.starts_with('_');
        let is_private = !is_reserved && !symbol.used && symbol.section.is_none() && !outside.contains(&*symbol.name);
        if symbol.linkage == Linkage::Export && is_private {
            symbol.linkage = Linkage::Internal;
        }
    }
}

/// All else that goes into the executable, if that can be known.
fn other_files<'a>(items: &'a [Item], c_library: Option<&'a [u8]>) -> Option<Vec<Cow<'a, [u8]>>> {
    let system = |name| std::fs::read(folders::find_library_file(name)?).ok().map(Cow::Owned);
    let mut files = vec![c_library.map(Cow::Borrowed).or_else(|| system("libc.so.6"))?];
    for item in items {
        match item {
            Item::Made(_, bytes) => files.push(bytes.into()),
            Item::File(path) => files.push(std::fs::read(path).ok().filter(|file| !is_shared_library(file))?.into()),
            Item::Library(name) if name == "m" && c_library.is_none() => files.push(system("libm.so.6")?),
            Item::Library(name) if SYSTEM_LIBRARIES.iter().any(|known| name == known) => {}
            Item::Library(_) | Item::Option(_) => return None,
        }
    }
    Some(files)
}

/// It may bring in further libraries, which call back into the program.
fn is_shared_library(file: &[u8]) -> bool {
    object::File::parse(file).is_ok_and(|object| object.kind() == ObjectKind::Dynamic)
}

fn add_names<'a>(file: &'a [u8], names: &mut FxHashSet<&'a str>) -> Option<()> {
    if icc_elf::archive::is_archive(file) {
        return icc_elf::archive::read("", file).ok()?.iter().try_for_each(|member| add_names(member.bytes, names));
    }
    let object = object::File::parse(file).ok()?;
    let symbols = object.symbols().chain(object.dynamic_symbols());
    names.extend(symbols.filter(|symbol| !symbol.is_local()).filter_map(|symbol| symbol.name().ok()));
    Some(())
}
