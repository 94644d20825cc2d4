//! Runs a command, and measures what it uses.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

const LINES_OF_COMPLAINT: usize = 8;

/// What a process and its children used.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    /// Of the largest single process.
    pub peak_bytes: u64,
}

impl Usage {
    pub fn then(self, next: Usage) -> Usage {
        Usage {
            wall_seconds: self.wall_seconds + next.wall_seconds,
            cpu_seconds: self.cpu_seconds + next.cpu_seconds,
            peak_bytes: self.peak_bytes.max(next.peak_bytes),
        }
    }
}

pub struct Finished {
    pub output: Vec<u8>,
    pub usage: Usage,
}

/// Any status but zero is an error, which quotes the command's last messages.
pub fn run(command: &mut Command) -> Result<Finished> {
    let name = command.get_program().display().to_string();
    let (output, messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdout(output.try_clone()?).stderr(messages.try_clone()?);
    let start = Instant::now();
    let end = command.spawn().with_context(|| format!("cannot start {name}"))?.wait4()?;
    let usage = Usage {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: (end.rusage.utime + end.rusage.stime).as_secs_f64(),
        peak_bytes: end.rusage.maxrss,
    };
    ensure!(end.status.success(), "{name} ended with {}\n{}", end.status, last_lines(&contents(messages)?));
    Ok(Finished { output: contents(output)?, usage })
}

/// What a command prints.
pub fn text(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8_lossy(&run(command)?.output).into_owned())
}

/// The first line of a tool's `--version`.
pub fn version(tool: impl AsRef<std::ffi::OsStr>) -> Result<String> {
    Ok(text(Command::new(tool).arg("--version"))?.lines().next().unwrap_or_default().to_owned())
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn last_lines(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let lines: Vec<_> = text.lines().collect();
    lines[lines.len().saturating_sub(LINES_OF_COMPLAINT)..].join("\n")
}
