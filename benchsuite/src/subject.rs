//! A program that is ready to be built and run.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::cache::{Cache, digest_of_files};
use crate::files::{expand, suite_folder};
use crate::manifest::{Manifest, Workload};
use crate::process::{self, Finished};

/// What a manifest's script can call.
const SHELL_FUNCTIONS: &str = r#"
generate() { python3 -B "$GENERATOR" "$@"; }
repeat() { for _ in $(seq "$1"); do cat "$2"; done; }
"#;

pub struct Subject<'a> {
    pub manifest: &'a Manifest,
    pub sources: Vec<PathBuf>,
    /// Where it runs. The name changes with the contents.
    pub inputs: PathBuf,
}

impl<'a> Subject<'a> {
    pub fn prepare(manifest: &'a Manifest, cache: &Cache) -> Result<Self> {
        let generators = suite_folder().join("inputs");
        let copied = manifest.inputs()?;
        let made_from = [&copied[..], &expand(&generators, &["*.py".to_owned()])?].concat();
        let key = (digest_of_files(&made_from)?, &manifest.prepare);
        let inputs = cache.entry(&format!("{}-inputs", manifest.name), key, |folder| {
            for path in &copied {
                fs::copy(path, folder.join(path.file_name().unwrap_or_default()))?;
            }
            let script = [SHELL_FUNCTIONS, &manifest.prepare].concat();
            let mut shell = Command::new("sh");
            shell.args(["-ec", &script]).current_dir(folder).env("GENERATOR", generators.join("generate.py"));
            process::run(&mut shell).map(drop).context("cannot prepare the inputs")
        })?;
        Ok(Subject { manifest, sources: manifest.sources()?, inputs })
    }

    /// A compiler with the program's options. Headers are sought beside all of its sources.
    pub fn compiler(&self, command: impl Into<OsString>) -> Command {
        let mut folders: Vec<_> = self.sources.iter().filter_map(|source| source.parent()).collect();
        folders.dedup();
        let mut compiler = Command::new(command.into());
        compiler.args(&self.manifest.flags).current_dir(&self.manifest.folder);
        for folder in folders {
            compiler.arg("-iquote").arg(folder);
        }
        compiler
    }

    /// `command` starts the executable.
    pub fn run(&self, mut command: Command, workload: &Workload) -> Result<Finished> {
        let input = match &workload.input {
            Some(name) => File::open(self.inputs.join(name)).with_context(|| format!("no input {name}"))?.into(),
            None => Stdio::null(),
        };
        process::run(command.args(&workload.arguments).stdin(input).current_dir(&self.inputs))
    }

    pub fn train(&self, command: impl Fn() -> Command) -> Result<()> {
        let train = |workload| self.run(command(), workload).map(drop).context("in a training run");
        self.manifest.train.iter().try_for_each(train)
    }
}
