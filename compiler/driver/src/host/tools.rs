//! Runs the system's assembler and linker.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::Command;

use crate::error::{About, Error, Result, tell};
use crate::temporary::Temporary;

pub fn find(name: impl AsRef<OsStr>) -> Result<Command> {
    let missing =
        || Error::new(format_args!("cannot find '{}' in PATH; it comes with binutils", name.as_ref().display()));
    which::which(name.as_ref()).map(Command::new).map_err(|_| missing())
}

/// Runs a tool that explains its own failures.
pub fn run(command: &mut Command, verbose: bool) -> Result<()> {
    let program = PathBuf::from(command.get_program());
    if verbose {
        let arguments: Vec<_> = command.get_args().map(OsStr::to_string_lossy).collect();
        tell(format_args!(" {} {}\n", program.display(), arguments.join(" ")));
    }
    let status = command.status().about(&program)?;
    if status.success() { Ok(()) } else { Err(format!("failed ({status})")).about(&program) }
}

pub fn assemble(text: &[u8], options: &[OsString], verbose: bool) -> Result<Vec<u8>> {
    let (source, object) = (Temporary::holding(text, "code.s")?, Temporary::holding(&[], "code.o")?);
    let input = std::fs::File::open(source.path()).about(source.path())?;
    run(find("as")?.args(["--64", "-o"]).arg(object.path()).args(options).stdin(input), verbose)?;
    std::fs::read(object.path()).about(object.path())
}
