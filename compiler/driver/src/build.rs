//! Takes the inputs as far as the goal.

use std::path::{Path, PathBuf};

use icc_frontend::Listing;
use icc_lcode::Module;
use rayon::prelude::*;

use crate::error::{About, Error, Result, warn};
use crate::input::{Input, Source};
use crate::output::{self, Mode};
use crate::settings::{Feedback, Goal, Settings};
use crate::{dependencies, generate, link, queries, source};

pub fn build(settings: &Settings) -> Result<()> {
    if settings.verbose {
        queries::introduce(settings);
    }
    if !settings.inputs.iter().any(|input| input.path().is_some() || matches!(input, Input::LinkerOption(_))) {
        return Err(Error::Usage("no input files; 'icc --help' lists the options".to_owned()));
    }
    let sources: Vec<&Source> = settings.inputs.iter().filter_map(Input::as_source).collect();
    for input in settings.inputs.iter().filter(|_| settings.goal != Goal::Linked) {
        if let Input::Linkable(path) = input {
            path.metadata().about(path)?;
            warn(format_args!("{}: not used, since nothing is linked", path.display()));
        }
    }
    let output = |default: &str| settings.output.clone().unwrap_or_else(|| default.into());
    match settings.goal {
        Goal::Linked => link::link(&checked(output("a.out"), settings)?, settings),
        Goal::SyntaxOnly => each(&sources, |source| source::module(source, settings)).map(drop),
        Goal::Preprocessed(listing) => {
            let texts = each(&sources, |source| Ok(source::preprocess(source, listing, settings)?.0))?;
            output::write(&checked(output("-"), settings)?, &texts.concat(), Mode::Data)
        }
        Goal::Dependencies => {
            let rule = |source: &Source| {
                Ok(dependencies::rule(source, &source::preprocess(source, Listing::Macros, settings)?.1, settings))
            };
            let path = checked(settings.dependencies.file.clone().unwrap_or_else(|| output("-")), settings)?;
            output::write(&path, each(&sources, rule)?.concat().as_bytes(), Mode::Data)
        }
        Goal::Lcode(_) if sources.is_empty() => Ok(()),
        Goal::Lcode(view) => {
            let path = checked(output("-"), settings)?;
            output::write(&path, &generate::lcode(program(&sources, settings)?, view, settings)?, Mode::Data)
        }
        Goal::Assembly | Goal::Object if settings.output.is_some() && sources.len() > 1 => {
            Err(Error::Usage("'-o' cannot name the results of '-c' or '-S' for several files".to_owned()))
        }
        Goal::Assembly | Goal::Object => each(&sources, |source| compile_alone(source, settings)).map(drop),
    }
}

fn checked(output: PathBuf, settings: &Settings) -> Result<PathBuf> {
    let profile = if let Feedback::Use(path) = &settings.feedback { Some(&**path) } else { None };
    output::refuse_to_overwrite(&output, settings.inputs.iter().filter_map(Input::path).chain(profile)).map(|()| output)
}

fn compile_alone(source: &Source, settings: &Settings) -> Result<()> {
    let as_text = settings.goal == Goal::Assembly;
    let path: &Path =
        &checked(settings.output.clone().unwrap_or_else(|| source.renamed(if as_text { "s" } else { "o" })), settings)?;
    let product = match (as_text, source.is_assembly()) {
        (true, true) => source::assembly_text(source, settings)?,
        (true, false) => generate::assembly_text(source::module(source, settings)?, settings)?,
        (false, _) => object(source, settings)?,
    };
    output::write(path, &product, Mode::Data)
}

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
    icc_lcode::link(each(sources, |source| source::module(source, settings))?).map_err(|error| {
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
