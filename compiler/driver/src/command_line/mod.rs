//! The command line. `spelling` brings GCC's ways of writing options to clap's, `options` declares them, and
//! `interpret` and `flags` make settings of them.

mod flags;
mod interpret;
mod options;
mod spelling;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches};

pub use options::{Query, RunOptions};

use crate::error::{Error, Result};
use crate::settings::Settings;
use options::{CommandLine, Subcommand};

pub enum Command {
    Build(Settings),
    Query(Query, Settings),
    Run(RunOptions, Settings),
}

pub fn definition() -> clap::Command {
    CommandLine::command()
}

pub fn parse(arguments: Vec<OsString>) -> Result<Command> {
    let definition = definition();
    let matches = definition
        .clone()
        .try_get_matches_from(spelling::respell(arguments, &definition)?)
        .map_err(Error::CommandLine)?;
    let line = CommandLine::from_arg_matches(&matches).map_err(Error::CommandLine)?;
    let own = matches.subcommand().map_or(&matches, |(_, own)| own);
    Ok(match line.subcommand {
        Some(Subcommand::Run { run, compiler }) => Command::Run(run, interpret::settings(compiler, own)?),
        None => {
            let settings = interpret::settings(line.compiler, own)?;
            if line.query.is_asked() || (settings.verbose && settings.inputs.is_empty()) {
                Command::Query(line.query, settings)
            } else {
                Command::Build(settings)
            }
        }
    })
}
