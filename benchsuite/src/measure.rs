//! Takes each program through all its builds, and checks each output against that of GCC's build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::build::{Build, Peer};
use crate::cache::Cache;
use crate::icc::Icc;
use crate::manifest::Manifest;
use crate::options::Options;
use crate::process::Usage;
use crate::results::{self, Case, Failure, Measurement, Results, Run, Simulation};
use crate::subject::Subject;
use crate::target::{Target, name_of};
use crate::{gcc, process, size};

pub fn everything(options: &Options) -> Result<Results> {
    let (manifests, icc) = (Manifest::select(&options.programs)?, Icc::find(options)?);
    which::which("gcc").context("gcc is needed, since its builds give the right outputs")?;
    let mut results = Results {
        version: results::VERSION,
        command: shlex::try_join(std::env::args().skip(1).collect::<Vec<_>>().iter().map(String::as_str))?,
        processor: processor(),
        compilers: vec![process::version(&icc.path)?],
        missing_peers: Vec::new(),
        measurements: Vec::new(),
        failures: Vec::new(),
    };
    let own_builds = builds_by_icc(options, &icc)?;
    let mut plan = Vec::new();
    for &target in &options.targets {
        plan.push((target, [own_builds.clone(), builds_by_peers(options, target, &mut results)?].concat()));
    }
    let programs_for = |target| manifests.iter().filter(move |manifest| manifest.runs_on(target));
    let steps: usize = plan.iter().map(|(target, builds)| programs_for(*target).count() * builds.len()).sum();
    let progress = ProgressBar::new(steps as u64);
    progress.set_style(ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {msg}")?);

    let (output, scratch) = (std::path::absolute(&options.output)?, tempfile::tempdir()?);
    let kept = std::path::absolute(options.cache.clone().unwrap_or_else(|| output.join("cache")))?;
    let cache = Cache { folder: if options.fresh { scratch.path().to_owned() } else { kept } };
    let mut session = Session { icc, cache, output, runs: options.runs, uses_qemu: options.qemu, progress, results };
    for (target, builds) in &plan {
        session.icc.warm_up(*target)?;
        for manifest in programs_for(*target) {
            session.measure(manifest, *target, builds).with_context(|| manifest.name.clone())?;
        }
    }
    session.progress.finish_and_clear();
    Ok(session.results)
}

fn builds_by_icc(options: &Options, icc: &Icc) -> Result<Vec<Build>> {
    let mut builds: Vec<_> = options.levels.iter().map(|&level| Build::Icc { level, without: None }).collect();
    let known = icc.passes()?;
    for pass in if options.without == ["each"] { &known } else { &options.without } {
        ensure!(known.contains(pass), "there is no pass '{pass}'; icc --list-passes names them all");
        builds.extend(options.levels.last().map(|&level| Build::Icc { level, without: Some(pass.clone()) }));
    }
    Ok(builds)
}

/// Notes the version of each peer, or that it is missing.
fn builds_by_peers(options: &Options, target: Target, results: &mut Results) -> Result<Vec<Build>> {
    let mut builds = Vec::new();
    for (peer, tools) in options.peers.iter().filter_map(|&peer| Some((peer, peer.tools(target)?))) {
        if let Some(tool) = tools.iter().find(|tool| which::which(tool).is_err()) {
            results.missing_peers.push(format!("{} on {}: {tool} is not installed", name_of(peer), name_of(target)));
            continue;
        }
        let version = process::version(tools[0])?;
        if !results.compilers.contains(&version) {
            results.compilers.push(version);
        }
        builds.push(Build::Peer(peer));
    }
    Ok(builds)
}

fn processor() -> String {
    let description = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = description.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {cores} cores", model.map_or(std::env::consts::ARCH, |(_, name)| name))
}

struct Session {
    icc: Icc,
    cache: Cache,
    output: PathBuf,
    runs: u32,
    uses_qemu: bool,
    progress: ProgressBar,
    results: Results,
}

/// One program on one target.
struct Trial<'a> {
    subject: Subject<'a>,
    target: Target,
    /// Holds an executable for each build.
    folder: PathBuf,
    expected: Vec<u8>,
}

impl Trial<'_> {
    /// Does the measured run, and gives its processor time if its output is right.
    fn check(&self, command: Command) -> Result<f64> {
        let finished = self.subject.run(command, self.subject.manifest.measured(self.target))?;
        let same = finished.output.iter().zip(&self.expected).take_while(|(ours, theirs)| ours == theirs).count();
        ensure!(finished.output == self.expected, "wrong output: it differs from GCC's at byte {same}");
        Ok(finished.usage.cpu_seconds)
    }
}

impl Session {
    fn measure(&mut self, manifest: &Manifest, target: Target, builds: &[Build]) -> Result<()> {
        self.announce(format!("{} {}", name_of(target), manifest.name));
        let trial = self.set_up(manifest, target)?;
        let mut outcomes = Vec::new();
        for build in builds {
            self.announce(format!("{} {} {}", name_of(target), manifest.name, build.name()));
            let case =
                Case { target, group: manifest.group.clone(), program: manifest.name.clone(), build: build.name() };
            outcomes.push((case.clone(), self.build_and_run(&trial, build, case)));
            self.progress.inc(1);
        }
        // The builds take turns, so that a slow spell of the host falls on all alike.
        for _ in (1..self.runs).filter(|_| target.is_native()) {
            for (case, outcome) in &mut outcomes {
                if let Ok(Measurement { run: Run::Native { cpu_seconds }, .. }) = outcome {
                    match self.run(&trial, &trial.folder.join(&case.build)) {
                        Ok(run) => cpu_seconds.push(run.cost()),
                        Err(error) => *outcome = Err(error),
                    }
                }
            }
        }
        for (case, outcome) in outcomes {
            match outcome {
                Ok(measurement) => self.results.measurements.push(measurement),
                Err(error) => self.results.failures.push(Failure { case, reason: format!("{error:#}") }),
            }
        }
        Ok(())
    }

    fn announce(&self, step: String) {
        if self.progress.is_hidden() {
            eprintln!("[{}/{}] {step}", self.progress.position(), self.progress.length().unwrap_or_default());
        }
        self.progress.set_message(step);
    }

    fn set_up<'a>(&self, manifest: &'a Manifest, target: Target) -> Result<Trial<'a>> {
        let subject = Subject::prepare(manifest, &self.cache)?;
        let folder = self.output.join("builds").join(name_of(target)).join(&manifest.name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        let judge = if manifest.output_varies { target.nearest_with_gcc() } else { Target::X86_64 };
        let reference = folder.join("reference");
        self.build_with_peer(&subject, judge, Peer::Gcc, &reference)?;
        let command = self.icc.launcher(judge, &reference, &folder.join("unused.dat"), None);
        let expected = subject.run(command, manifest.measured(target))?.output;
        ensure!(!expected.is_empty(), "the measured run prints nothing that could be checked");
        Ok(Trial { subject, target, folder, expected })
    }

    fn build_and_run(&self, trial: &Trial, build: &Build, case: Case) -> Result<Measurement> {
        let (target, executable) = (trial.target, trial.folder.join(&case.build));
        let compilation = match build {
            Build::Icc { level, without } => {
                self.icc.build(&trial.subject, target, *level, without.as_deref(), &executable)?
            }
            Build::Peer(peer) => self.build_with_peer(&trial.subject, target, *peer, &executable)?,
        };
        let code_bytes = size::code_bytes(&executable, target)?;
        Ok(Measurement { case, run: self.run(trial, &executable)?, code_bytes, compilation })
    }

    fn build_with_peer(&self, subject: &Subject, target: Target, peer: Peer, executable: &Path) -> Result<Usage> {
        let product = gcc::build(subject, target, peer, &self.cache)?;
        match target.is_native() {
            true => drop(fs::copy(&product.path, executable)?),
            false => self.icc.link(target, &product.path, executable)?,
        }
        Ok(product.usage)
    }

    fn run(&self, trial: &Trial, executable: &Path) -> Result<Run> {
        let [statistics, profile] = ["json", "dat"].map(|extension| executable.with_added_extension(extension));
        let command = self.icc.launcher(trial.target, executable, &profile, Some(&statistics));
        let seconds = trial.check(command)?;
        if trial.target.is_native() {
            return Ok(Run::Native { cpu_seconds: vec![seconds] });
        }
        let under_qemu = trial.target.qemu().filter(|_| self.uses_qemu).map(|qemu| {
            let mut command = Command::new(qemu);
            command.arg(executable).env("ICC_PROFILE", &profile);
            trial.check(command).context("under QEMU")
        });
        let (simulator_seconds, qemu_seconds) = (Some(seconds), under_qemu.transpose()?);
        Ok(Run::Simulated(Simulation {
            simulator_seconds,
            qemu_seconds,
            ..serde_json::from_slice(&fs::read(statistics)?)?
        }))
    }
}
