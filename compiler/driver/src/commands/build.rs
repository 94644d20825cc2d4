//! `icc FILE...`: takes the inputs as far as the goal.

use std::path::{Path, PathBuf};

use icc_frontend::Listing;

use super::queries;
use crate::compile::{dependencies, each, generate, object, program, source};
use crate::error::{About, Error, Result, warn};
use crate::input::{Input, Source};
use crate::link;
use crate::output::{self, Mode};
use crate::settings::{Feedback, Goal, Settings};

pub fn build(settings: &Settings) -> Result<()> {
    if settings.verbose {
        queries::introduce(settings);
    }
    if !settings.inputs.iter().any(|input| input.path().is_some() || matches!(input, Input::LinkerOption(_))) {
        return Err(Error::Usage(match &settings.feedback {
            Feedback::Use(path) => format!("no input files; '{}' is taken to be the profile", path.display()),
            _ => "no input files; 'icc --help' lists the options".to_owned(),
        }));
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
            let path = checked(settings.dependencies.file.clone().unwrap_or_else(|| output("-")), settings)?;
            let rule = |source: &Source| {
                Ok(dependencies::rule(source, &source::preprocess(source, Listing::Macros, settings)?.1, settings))
            };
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
    output::refuse_to_overwrite(&output, settings.files_read()).map(|()| output)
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
