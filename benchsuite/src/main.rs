//! The benchmark runner: builds programs with icc and its peers, checks what they print, and measures them.
//!
//! A `manifest` describes each program. `measure` takes it through the builds of `icc` and `gcc` and gives `results`,
//! which `report` turns into tables.

mod build;
mod cache;
mod files;
mod gcc;
mod icc;
mod manifest;
mod measure;
mod options;
mod process;
mod report;
mod results;
mod size;
mod subject;
mod target;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::files::replace;
use crate::options::{Options, Task};
use crate::results::Results;

fn main() -> ExitCode {
    match perform(&Options::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("icc-bench: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Returns whether every build gave the right output.
fn perform(options: &Options) -> Result<bool> {
    let (results, page) = match &options.task {
        Some(Task::Compare { before, after }) => {
            let after = Results::read(after)?;
            let page = report::comparison(&Results::read(before)?, &after);
            (after, page)
        }
        Some(Task::Show { file }) => {
            let results = Results::read(file)?;
            let page = report::of_run(&results);
            (results, page)
        }
        None => {
            let results = measure::everything(options)?;
            let page = report::of_run(&results);
            replace(&options.output.join("results.json"), &serde_json::to_string_pretty(&results)?)?;
            replace(&options.output.join("results.md"), &page.text())?;
            replace(&options.output.join("results.html"), &page.html())?;
            eprintln!("The results are in {}.", options.output.display());
            (results, page)
        }
    };
    std::io::stdout().write_all(page.text().as_bytes())?;
    Ok(results.failures.is_empty())
}
