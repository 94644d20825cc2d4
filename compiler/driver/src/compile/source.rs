//! Reads one source file: as preprocessed text, or as Lcode.

use icc_frontend::{Dependency, Listing, Outcome};
use icc_lcode::{Module, activity};

use super::dependencies;
use crate::error::{About, Error, Result, tell};
use crate::input::{Language, Source};
use crate::output;
use crate::settings::Settings;

fn options_for(source: &Source, settings: &Settings) -> icc_frontend::Options {
    let mut options = settings.front_end();
    options.is_preprocessed |= source.language == Language::CppOutput;
    if source.is_assembly() {
        options.language = icc_frontend::Language::Assembly;
    }
    options
}

/// Shows the messages, and does what is to be done with the list of headers.
fn accept<T>(outcome: Outcome<T>, source: &Source, settings: &Settings) -> Result<(T, Vec<Dependency>)> {
    tell(&outcome.messages);
    let product = outcome.product.ok_or(Error::Reported)?;
    for output in settings.output.iter().chain(&settings.dependencies.file) {
        output::refuse_to_overwrite(output, outcome.dependencies.iter().map(|header| &*header.path))?;
    }
    dependencies::write_on_the_side(source, &outcome.dependencies, settings)?;
    Ok((product, outcome.dependencies))
}

pub fn preprocess(source: &Source, listing: Listing, settings: &Settings) -> Result<(Vec<u8>, Vec<Dependency>)> {
    let (text, options) = (source.read()?, options_for(source, settings));
    let preprocess = || icc_frontend::preprocess(source.name(), &text, &options, listing);
    accept(activity::during("preprocessing", &source.name().to_string_lossy(), preprocess), source, settings)
}

pub fn assembly_text(source: &Source, settings: &Settings) -> Result<Vec<u8>> {
    match source.language {
        Language::AssemblerWithCpp => Ok(preprocess(source, Listing::WithLineMarkers, settings)?.0),
        _ => Ok(source.read()?.into_owned()),
    }
}

pub fn module(source: &Source, settings: &Settings) -> Result<Module> {
    let (text, name) = (source.read()?, source.name());
    if source.language == Language::Lcode {
        let text = str::from_utf8(&text).about(name)?;
        let module = icc_lcode::text::parse(text, settings.target.layout())
            .map_err(|error| Error::new(format_args!("{}:{error}", name.display())))?;
        return icc_lcode::verify(&module).about(name).map(|()| module);
    }
    let options = options_for(source, settings);
    activity::during("translation", &name.to_string_lossy(), || {
        let (module, _) = accept(icc_frontend::compile(name, &text, &options), source, settings)?;
        if settings.code.verify_each
            && let Err(error) = icc_lcode::verify(&module)
        {
            panic!("{error}");
        }
        Ok(module)
    })
}
