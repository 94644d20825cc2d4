//! The `icc` command: a command line goes in, and files, messages and an exit status come out.
//!
//! `command_line` makes `Settings` of the arguments, and `commands` acts on them: it has `compile` turn the sources into
//! objects, and `link` join those with the `library`.

mod command_line;
mod commands;
mod compile;
mod crash;
mod error;
mod host;
mod input;
mod library;
mod link;
mod output;
mod settings;
mod target;
mod temporary;

use std::ffi::OsString;
use std::process::ExitCode;

use error::Result;

/// More would take longer to start than most programs take to compile.
const MOST_THREADS: usize = 16;

pub fn main(arguments: Vec<OsString>) -> ExitCode {
    crash::report_panics();
    let result = command_line::parse(arguments).and_then(|command| on_compiler_threads(|| commands::execute(command)));
    ExitCode::from(result.unwrap_or_else(|error| error.report()))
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
