//! `icc profile show`, `merge` and `report`.

use std::path::{Path, PathBuf};

use icc_profiler::{Profile, report};

use crate::command_line::{Merge, ProfileForm};
use crate::compile::feedback::{LARGEST_PROFILE, read, refuse_to_replace_other_file};
use crate::compile::{self, generate};
use crate::error::{Error, Result, warn};
use crate::input::{self, Input, Language};
use crate::link;
use crate::output::{self, Mode};
use crate::settings::{Feedback, Settings};

pub fn show(file: &Path, form: ProfileForm) -> Result<()> {
    let render = match form {
        ProfileForm { json: true, .. } => report::json,
        ProfileForm { lcov: true, .. } => report::lcov,
        _ => report::table,
    };
    output::print(render(&read(file)?))
}

pub fn merge(Merge { output, weights, files }: &Merge) -> Result<()> {
    if !weights.is_empty() && weights.len() != files.len() {
        return Err(Error::Usage(format!("--weights needs one number for each of the {} files", files.len())));
    }
    refuse_to_replace_other_file(output)?;
    let mut sum = Profile::default();
    for (file, &weight) in files.iter().zip(weights.iter().chain(std::iter::repeat(&1))) {
        sum.merge(read(file)?, weight);
    }
    output::write(output, &sum.to_bytes(), Mode::Data)
}

/// To learn what the optimizer decides, it compiles the sources again.
pub fn write_report(file: &Path, page: &Path, mut settings: Settings) -> Result<()> {
    let profile = read(file)?;
    let named = report::source_files(&profile);
    let given: Vec<PathBuf> = settings.inputs.iter().filter_map(Input::path).map(Path::to_owned).collect();
    let find = |name: &str| {
        let beside_profile = file.parent().map(|folder| folder.join(name));
        let namesakes = given.iter().filter(|path| path.file_name() == Path::new(name).file_name()).cloned();
        [PathBuf::from(name)].into_iter().chain(beside_profile).chain(namesakes).find(|path| path.is_file())
    };
    let found: Vec<PathBuf> = named.iter().filter_map(|name| find(name)).collect();
    output::refuse_to_overwrite(page, found.iter().chain(&given).map(PathBuf::as_path).chain([file]))?;
    if given.is_empty() {
        let sources = found.iter().filter(|path| path.extension().is_some_and(|extension| extension == "c"));
        settings.inputs = sources.map(|path| Input::of_file(path.clone(), Language::C)).collect::<Result<_>>()?;
    }
    settings.feedback = Feedback::Use(file.to_owned());
    settings.code.optimize = true;
    settings.language.warnings.silent = true;

    let sources: Vec<_> = settings.inputs.iter().filter_map(Input::as_source).collect();
    let program = (!sources.is_empty()).then(|| compile::program(&sources, &settings).ok()).flatten();
    let decisions = program.and_then(|mut program| {
        if program.find_symbol("main").is_some() {
            link::hide_private_symbols(&mut program, &[], None, &settings);
        }
        generate::decisions(program, &settings).ok()
    });
    let excuse = "The optimizer's decisions are left out, since the sources did not compile. \
                  Give 'icc profile report' the files and options of the build.";
    if decisions.is_none() {
        warn(excuse);
    }
    let text =
        |name: &str| Some(String::from_utf8_lossy(&input::read_file(&find(name)?, LARGEST_PROFILE).ok()?).into_owned());
    let html = report::html(&profile, &file.to_string_lossy(), text, decisions.as_deref().ok_or(excuse));
    output::write(page, html.as_bytes(), Mode::Data)
}
