//! Builds and runs programs with icc.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::build::Level;
use crate::options::Options;
use crate::process::{self, Usage};
use crate::subject::Subject;
use crate::target::{Target, name_of};

/// The name of the profile, which lies beside the executables.
const PROFILE: &str = "prof.dat";

pub struct Icc {
    pub path: PathBuf,
    flags: Vec<String>,
}

impl Icc {
    pub fn find(options: &Options) -> Result<Icc> {
        let path = options.icc.clone().unwrap_or(std::env::current_exe()?.with_file_name("icc"));
        let found = which::which(&path).with_context(|| format!("there is no compiler {}", path.display()))?;
        let flags = shlex::split(&options.icc_flags).context("a quotation in --icc-flags is not closed")?;
        Ok(Icc { path: std::path::absolute(found)?, flags })
    }

    pub fn passes(&self) -> Result<Vec<String>> {
        let list = process::text(Command::new(&self.path).arg("--list-passes"))?;
        Ok(list.lines().filter_map(|line| line.split_whitespace().next()).map(str::to_owned).collect())
    }

    /// Makes icc compile its C library now, so that no program is charged for that.
    pub fn warm_up(&self, target: Target) -> Result<()> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("empty.c"), "int main(void) { return 0; }")?;
        let mut command = Command::new(&self.path);
        command.args(["--target", &name_of(target), "--profile-gen", "empty.c"]).current_dir(&folder);
        process::run(&mut command).map(drop)
    }

    pub fn build(
        &self,
        subject: &Subject,
        target: Target,
        level: Level,
        without: Option<&str>,
        executable: &Path,
    ) -> Result<Usage> {
        let mut command = subject.compiler(&self.path);
        match level {
            Level::Unoptimized => command.arg("-O0"),
            Level::Local => command.args(["-O", "--passes=local"]),
            Level::Optimized => command.arg("-O"),
            Level::Probed => command.args(["-O", "--profile-gen"]),
            Level::Profile => command.arg("--profile-use").arg(self.profile(subject, target, executable)?),
        };
        command.args(without.iter().flat_map(|pass| ["--disable-pass", pass]));
        command.args(["--target", &name_of(target), "-w"]).args(&self.flags).args(&subject.sources);
        Ok(process::run(command.args(["-lm", "-o"]).arg(executable))?.usage)
    }

    /// Trains the program, unless an earlier build in the same folder has done so.
    fn profile(&self, subject: &Subject, target: Target, executable: &Path) -> Result<PathBuf> {
        let [probed, draft, profile] = ["training", "training.dat", PROFILE].map(|it| executable.with_file_name(it));
        if !profile.exists() {
            self.build(subject, target, Level::Probed, None, &probed)?;
            subject.train(|| self.launcher(target, &probed, &draft, None))?;
            fs::rename(draft, &profile).context("training left no profile")?;
        }
        Ok(profile)
    }

    /// Links a peer's object with icc's C library.
    pub fn link(&self, target: Target, object: &Path, executable: &Path) -> Result<()> {
        let mut command = Command::new(&self.path);
        process::run(command.args(["--target", &name_of(target)]).arg(object).arg("-o").arg(executable)).map(drop)
    }

    /// The command that starts an executable. If that has probes, it writes to `profile`.
    pub fn launcher(&self, target: Target, executable: &Path, profile: &Path, statistics: Option<&Path>) -> Command {
        let mut command = Command::new(if target.is_native() { executable } else { &self.path });
        if !target.is_native() {
            command.arg("run").args(statistics.map(|file| format!("--stats={}", file.display()))).arg(executable);
        }
        // The caller's variables would move the stack, and with it the cache misses.
        command.env_clear().env("ICC_PROFILE", profile).env("GCOV_PREFIX", profile.with_extension("gcov"));
        command
    }
}
