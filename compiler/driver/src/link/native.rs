//! Links for the host, by running the system's linker as GCC would.

use std::ffi::OsString;
use std::path::Path;

use super::Item;
use crate::error::{Error, Result};
use crate::host::{folders, tools};
use crate::output::{self, Mode};
use crate::settings::{LinkKind, Settings};
use crate::temporary::Temporary;

const DYNAMIC_LINKER: &str = "/lib64/ld-linux-x86-64.so.2";

/// The options and start-up files of one kind of output.
struct Recipe {
    options: &'static [&'static str],
    before: &'static [&'static str],
    after: &'static [&'static str],
}

fn recipe(kind: LinkKind) -> Recipe {
    let (options, before, after): (&[_], &[_], &[_]) = match kind {
        LinkKind::PositionIndependent => (
            &["-pie", "-dynamic-linker", DYNAMIC_LINKER],
            &["Scrt1.o", "crti.o", "crtbeginS.o"],
            &["crtendS.o", "crtn.o"],
        ),
        LinkKind::Fixed => {
            (&["-dynamic-linker", DYNAMIC_LINKER], &["crt1.o", "crti.o", "crtbegin.o"], &["crtend.o", "crtn.o"])
        }
        LinkKind::Static => (&["-static"], &["crt1.o", "crti.o", "crtbeginT.o"], &["crtend.o", "crtn.o"]),
        LinkKind::StaticPositionIndependent => (
            &["-static", "-pie", "--no-dynamic-linker"],
            &["rcrt1.o", "crti.o", "crtbeginS.o"],
            &["crtendS.o", "crtn.o"],
        ),
        LinkKind::Shared => (&["-shared"], &["crti.o", "crtbeginS.o"], &["crtendS.o", "crtn.o"]),
        LinkKind::Relocatable => (&["-r"], &[], &[]),
    };
    Recipe { options, before, after }
}

pub fn link(items: Vec<Item>, output: &Path, settings: &Settings) -> Result<()> {
    let (link, recipe) = (&settings.link, recipe(settings.link.kind));
    let start_files = |names: &[&str]| -> Result<Vec<_>> {
        let missing = |name| {
            Error::new(format_args!("cannot find {name}; are the C library's development files and libgcc installed?"))
        };
        names
            .iter()
            .filter(|_| !link.without_start_files)
            .map(|name| folders::find_library_file(name).ok_or_else(|| missing(name)))
            .collect()
    };
    let mut linker = tools::find(link.linker.clone().unwrap_or("ld".into()))?;
    linker.args(["-m", "elf_x86_64", "--hash-style=gnu", "--as-needed", "--eh-frame-hdr"]).args(recipe.options);
    linker.args(link.strip.then_some("-s")).args(start_files(recipe.before)?);
    linker.args(link.folders.iter().chain(folders::of_libraries()).map(|folder| joined("-L", folder)));

    let mut temporaries = Vec::new();
    for item in items {
        match item {
            Item::Made(name, bytes) => {
                let name = Path::new(Path::new(&name).file_name().unwrap_or_default()).with_extension("o");
                linker.arg(temporaries.push_mut(Temporary::holding(&bytes, name)?).path())
            }
            Item::File(path) => linker.arg(path),
            Item::Library(name) => linker.arg(joined("-l", name)),
            Item::Option(word) => linker.arg(word),
        };
    }
    match link.kind {
        _ if link.without_libraries => &mut linker,
        LinkKind::Static | LinkKind::StaticPositionIndependent => {
            linker.args(["--start-group", "-lgcc", "-lgcc_eh", "-lc", "--end-group"])
        }
        _ => linker.args(["-lgcc", "-lc", "--as-needed", "-lgcc_s"]),
    };
    linker.args(start_files(recipe.after)?);
    output::produce(output, Mode::Executable, |file| tools::run(linker.arg("-o").arg(file), settings.verbose))
}

fn joined(option: &str, value: impl AsRef<std::ffi::OsStr>) -> OsString {
    [option.as_ref(), value.as_ref()].into_iter().collect()
}
