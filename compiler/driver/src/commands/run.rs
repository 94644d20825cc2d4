//! `icc run`: builds the program if it is source, and runs it natively or in its machine's simulator.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::Command;

use icc_sim::{End, Statistics};

use super::{build, interpret};
use crate::command_line::RunOptions;
use crate::error::{About, Error, Result, tell};
use crate::input::{self, Input};
use crate::output::{self, Mode};
use crate::settings::{Goal, Settings};
use crate::target::Target;
use crate::temporary::Temporary;

const LARGEST_EXECUTABLE: usize = 1 << 31;

/// Returns the program's exit status.
pub fn run(options: &RunOptions, mut settings: Settings) -> Result<u8> {
    let program = settings.inputs.iter().find(|input| input.path().is_some()).cloned();
    match &program {
        Some(Input::Linkable(_)) if options.interpret => Err(Error::Usage("--interpret needs C or Lcode".to_owned())),
        Some(Input::Linkable(path)) => execute(path, path, settings.target, options),
        Some(Input::Source(source)) if options.interpret && !source.is_assembly() => {
            interpret::run(source, options, &settings)
        }
        Some(Input::Source(source)) => {
            let target = settings.target;
            let executable = Temporary::holding(&[], "a.out")?;
            settings.inputs.push(Input::Library("m".into()));
            build::build(&Settings { goal: Goal::Linked, output: Some(executable.path().to_owned()), ..settings })?;
            execute(executable.path(), source.name(), target, options)
        }
        _ => Err(Error::Usage("'icc run' needs a program".to_owned())),
    }
}

/// `name` is what the program and the messages call the executable.
fn execute(path: &Path, name: &Path, asked: Target, options: &RunOptions) -> Result<u8> {
    let bytes = input::read_file(path, LARGEST_EXECUTABLE)?;
    let target = Target::of_file(&bytes).ok_or("not an executable for any of icc's targets").about(name)?;
    // An executable does not say which model it was built for.
    let target = if asked.architecture == target.architecture { asked } else { target };
    let simulation = icc_sim::Options {
        arguments: std::iter::once(name.into()).chain(options.arguments.iter().cloned()).collect(),
        environment: std::env::vars_os().collect(),
        trace: options.trace,
        listing: options.listing.is_some(),
        max_cycles: options.max_cycles,
    };
    for file in options.stats.iter().flatten().chain(&options.listing) {
        output::refuse_to_overwrite(file, [path, name])?;
    }
    let Some(simulate) = target.definition().simulator else { return execute_natively(path, name, options) };
    let outcome = simulate(target.instruction_set(), &name.to_string_lossy(), &bytes, simulation)?;
    if let End::Fault(fault) = &outcome.end {
        tell(format_args!("icc: {}: {fault}\n", name.display()));
    }
    if let Some(file) = &options.listing {
        output::write(file, outcome.listing.as_bytes(), Mode::Data)?;
    }
    report(&outcome.statistics, options).map(|()| outcome.end.status())
}

fn execute_natively(path: &Path, name: &Path, options: &RunOptions) -> Result<u8> {
    if options.stats.is_some() || options.listing.is_some() || options.trace || options.max_cycles.is_some() {
        return Err(Error::Usage(
            "--stats, --listing, --trace and --max-cycles need a simulated target, such as --target mips".to_owned(),
        ));
    }
    let status = Command::new(Path::new(".").join(path)).arg0(name).args(&options.arguments).status().about(name)?;
    Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}

fn report(statistics: &Statistics, options: &RunOptions) -> Result<()> {
    match &options.stats {
        Some(Some(path)) => {
            output::write(path, (serde_json::to_string_pretty(statistics).about(path)? + "\n").as_bytes(), Mode::Data)?
        }
        Some(None) => tell(statistics),
        None => {}
    }
    Ok(())
}
