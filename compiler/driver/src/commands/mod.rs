//! The things that a command line can ask for.

mod build;
mod interpret;
mod pgo;
mod profile;
mod queries;
mod run;

use crate::command_line::Command;
use crate::error::Result;

/// Returns the exit status.
pub fn execute(command: Command) -> Result<u8> {
    match command {
        Command::Build(settings) => build::build(&settings).map(|()| 0),
        Command::Query(query, settings) => queries::answer(&query, &settings).map(|()| 0),
        Command::Run(options, settings) => run::run(&options, settings),
        Command::Pgo(training, settings) => pgo::train_and_build(&training, settings).map(|()| 0),
        Command::ShowProfile { file, form } => profile::show(&file, form).map(|()| 0),
        Command::MergeProfiles(merge) => profile::merge(&merge).map(|()| 0),
        Command::Report { file, page, settings } => profile::write_report(&file, &page, settings).map(|()| 0),
    }
}
