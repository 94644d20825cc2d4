//! The command line. `spelling` brings GCC's ways of writing options to clap's, `options` declares them, and
//! `meaning` and `flags` make settings of them.

mod flags;
mod foreign;
mod meaning;
mod options;
mod spelling;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches};

pub use options::{Merge, ProfileForm, Query, RunOptions, Training};

use crate::error::{Error, Result};
use crate::settings::Settings;
use options::{CommandLine, ProfileCommand, Subcommand};

pub enum Command {
    Build(Settings),
    Query(Query, Settings),
    Run(RunOptions, Settings),
    Pgo(Training, Settings),
    ShowProfile { file: PathBuf, form: ProfileForm },
    MergeProfiles(Merge),
    Report { file: PathBuf, page: PathBuf, settings: Settings },
}

pub fn definition() -> clap::Command {
    CommandLine::command()
}

pub fn parse(arguments: Vec<OsString>) -> Result<Command> {
    let definition = definition();
    let (words, response_files) = spelling::respell(arguments, &definition)?;
    let matches = definition.try_get_matches_from(words).map_err(Error::CommandLine)?;
    let line = CommandLine::from_arg_matches(&matches).map_err(Error::CommandLine)?;
    let own = std::iter::successors(Some(&matches), |outer| Some(outer.subcommand()?.1)).last().unwrap_or(&matches);
    let settings = |options| meaning::settings(options, own).map(|settings| Settings { response_files, ..settings });
    Ok(match line.subcommand {
        Some(Subcommand::Run { run, compiler }) => Command::Run(run, settings(compiler)?),
        Some(Subcommand::Pgo { training, compiler }) => Command::Pgo(training, settings(compiler)?),
        Some(Subcommand::Profile(ProfileCommand::Show { file, form })) => Command::ShowProfile { file, form },
        Some(Subcommand::Profile(ProfileCommand::Merge(merge))) => Command::MergeProfiles(merge),
        Some(Subcommand::Profile(ProfileCommand::Report { file, html, compiler })) => {
            Command::Report { file, page: html, settings: settings(*compiler)? }
        }
        None => {
            let settings = settings(line.compiler)?;
            if line.query.is_asked() || (settings.verbose && settings.inputs.is_empty()) {
                Command::Query(line.query, settings)
            } else {
                Command::Build(settings)
            }
        }
    })
}
