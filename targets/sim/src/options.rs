//! What the user can ask of a run.

use std::ffi::OsString;

#[derive(Debug, Default)]
pub struct Options {
    /// The program's `argv`, from its name on.
    pub arguments: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
    /// Whether to print each instruction on standard error as it runs.
    pub trace: bool,
    /// Whether the outcome lists the instructions that ran.
    pub listing: bool,
    pub max_cycles: Option<u64>,
}
