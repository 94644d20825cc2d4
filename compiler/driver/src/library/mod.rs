//! icc's own C library and profile monitor, which are compiled on first use from the sources in the binary.

mod cache;

use icc_elf::archive::{self, Member};

use self::cache::cached;
use crate::compile;
use crate::error::Result;
use crate::input::Source;
use crate::settings::Settings;
use crate::target::Target;

pub fn c_library(target: Target) -> Result<Vec<u8>> {
    let paths: Vec<&str> = icc_runtime::library_sources(target.definition().family).map(|file| file.path).collect();
    cached("libc", target, || archive_of(&paths, &library_settings(target)))
}

/// The archive that probed programs are linked with. Without a C library it has no part that uses files.
pub fn monitor(settings: &Settings) -> Result<Vec<u8>> {
    let mut own = library_settings(settings.target);
    own.code.shared_library = settings.target.is_native();
    own.language.is_hosted = !settings.link.without_libraries;
    let (name, files): (_, &[_]) = match own.language.is_hosted {
        true => ("monitor", &["monitor/counts.c", "monitor/file.c"]),
        false => ("bare-monitor", &["monitor/counts.c"]),
    };
    cached(name, settings.target, || archive_of(files, &own))
}

pub fn library_settings(target: Target) -> Settings {
    let mut settings = Settings::new(target);
    settings.code.optimize = true;
    settings.code.separate_sections = true;
    settings.language.knows_library = false;
    settings.language.strict_aliasing = false;
    settings
}

fn archive_of(paths: &[&str], settings: &Settings) -> Result<Vec<u8>> {
    let sources = paths.iter().map(|path| Source::embedded(path)).collect::<Result<Vec<_>>>()?;
    let objects = compile::each(&sources.iter().collect::<Vec<_>>(), |source| compile::object(source, settings))?;
    let members =
        paths.iter().zip(&objects).map(|(path, bytes)| Member { name: format!("{}.o", path.replace('/', "-")), bytes });
    Ok(archive::write(&members.collect::<Vec<_>>()))
}
