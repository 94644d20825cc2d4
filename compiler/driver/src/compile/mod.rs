//! From source files to objects: `source` reads C as Lcode, `feedback` adds probes or counts, `optimize` runs the
//! passes, and `generate` the back end.

pub mod dependencies;
pub mod feedback;
pub mod generate;
mod optimize;
pub mod source;

use icc_lcode::Module;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::Source;
use crate::settings::Settings;

pub fn object(source: &Source, settings: &Settings) -> Result<Vec<u8>> {
    match source.is_assembly() {
        true => {
            generate::assemble(&source.name().to_string_lossy(), &source::assembly_text(source, settings)?, settings)
        }
        false => generate::object(source::module(source, settings)?, settings),
    }
}

/// One module for all the sources, of which there must be at least one.
pub fn program(sources: &[&Source], settings: &Settings) -> Result<Module> {
    join(modules(sources, settings)?)
}

pub fn modules<'s>(sources: &[&'s Source], settings: &Settings) -> Result<Vec<(&'s Source, Module)>> {
    Ok(sources.iter().copied().zip(each(sources, |source| source::module(source, settings))?).collect())
}

pub fn join(modules: Vec<(&Source, Module)>) -> Result<Module> {
    let (sources, modules): (Vec<_>, Vec<_>) = modules.into_iter().unzip();
    icc_lcode::link(modules).map_err(|error| {
        let (first, second) = (sources[error.modules.0].name().display(), sources[error.modules.1].name().display());
        Error::new(format_args!("{error}, in {first} and in {second}"))
    })
}

/// Does a job for all sources in parallel. One that fails does not stop the others from being checked.
pub fn each<T: Send>(sources: &[&Source], job: impl Fn(&Source) -> Result<T> + Sync) -> Result<Vec<T>> {
    let results: Vec<Result<T>> = sources.par_iter().with_max_len(1).map(|source| job(source)).collect();
    for error in results.iter().filter_map(|result| result.as_ref().err()) {
        error.report();
    }
    results.into_iter().collect::<Result<_>>().map_err(|_| Error::Reported)
}
