//! The `icc` command: a command line goes in, and files, messages and an exit status come out.
//!
//! `command_line` makes `Settings` of the arguments. `build` takes each input through `source` (text to Lcode),
//! `generate` (Lcode to machine code) and `link`. The subcommands are built on those.

mod build;
mod command_line;
mod dependencies;
mod error;
mod generate;
mod host;
mod input;
mod interpret;
mod library;
mod link;
mod optimize;
mod output;
mod profile;
mod queries;
mod run;
mod settings;
mod source;
mod target;

use std::ffi::OsString;
use std::process::ExitCode;

use command_line::Command;
use error::Result;

/// More would take longer to start than most programs take to compile.
const MOST_THREADS: usize = 16;

pub fn main(arguments: Vec<OsString>) -> ExitCode {
    error::report_panics();
    let result = command_line::parse(arguments).and_then(|command| on_compiler_threads(|| execute(command)));
    ExitCode::from(result.unwrap_or_else(|error| error.report()))
}

/// Returns the exit status.
fn execute(command: Command) -> Result<u8> {
    match command {
        Command::Build(settings) => build::build(&settings).map(|()| 0),
        Command::Query(query, settings) => queries::answer(&query, &settings).map(|()| 0),
        Command::Run(options, settings) => run::run(&options, settings),
        Command::Pgo(training, settings) => profile::train_and_build(&training, settings).map(|()| 0),
        Command::ShowProfile { file, form } => profile::show(&file, form).map(|()| 0),
        Command::MergeProfiles(merge) => profile::merge(&merge).map(|()| 0),
        Command::Report { file, page, settings } => profile::write_report(&file, &page, settings).map(|()| 0),
    }
}

fn on_compiler_threads(work: impl FnOnce() -> Result<u8> + Send) -> Result<u8> {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok()).filter(|&count| count > 0);
    let threads =
        asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS));
    let address_space = rustix::process::getrlimit(rustix::process::Resource::As).current.unwrap_or(u64::MAX);
    // Under a limit on address space, the threads' large stacks get no more than a quarter of it.
    let threads = threads.min((address_space / 4 / icc_frontend::limits::STACK_BYTES as u64).max(1) as usize);
    let pool = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(icc_frontend::limits::STACK_BYTES).build()
    };
    let pool = pool(threads)
        .or_else(|_| pool(1))
        .map_err(|error| error::Error::new(format!("cannot start a thread: {error}")))?;
    pool.install(work)
}
