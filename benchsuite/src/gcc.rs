//! Builds programs with the peers: GCC, and Clang, which takes the same options.
//!
//! They see the whole program, as icc does. For a simulated machine they use icc's headers and leave one object, which
//! icc links with its own C library, so that only the program's code differs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::build::Peer;
use crate::cache::{Cache, digest_of_files};
use crate::files::{expand, suite_folder};
use crate::process::{self, Usage};
use crate::subject::Subject;
use crate::target::{CrossGcc, Target, name_of};

const PRODUCT: &str = "program";
const USAGE: &str = "usage.json";

/// Part of each key in the cache. Raise it when the options below change.
const RECIPE: u32 = 1;

pub struct Product {
    /// An executable natively, and otherwise an object.
    pub path: PathBuf,
    pub usage: Usage,
}

pub fn build(subject: &Subject, target: Target, peer: Peer, cache: &Cache) -> Result<Product> {
    let compiler = peer.tools(target).context("this peer has no such target")?[0];
    let job = Job { subject, compiler, cross: target.cross_gcc() };
    let manifest = subject.manifest;
    let training = (peer == Peer::GccProfile).then(|| (&manifest.train, subject.inputs.file_name()));
    let key = (RECIPE, process::version(compiler)?, &manifest.flags, job.digest_of_sources()?, training);
    let entry = cache.entry(&format!("{}-{}-{}", manifest.name, name_of(target), name_of(peer)), key, |entry| {
        let folder = tempfile::tempdir()?;
        let usage = job.make(peer, folder.path())?;
        fs::copy(folder.path().join(PRODUCT), entry.join(PRODUCT))?;
        Ok(fs::write(entry.join(USAGE), serde_json::to_vec(&usage)?)?)
    })?;
    Ok(Product { path: entry.join(PRODUCT), usage: serde_json::from_slice(&fs::read(entry.join(USAGE))?)? })
}

struct Job<'a> {
    subject: &'a Subject<'a>,
    compiler: &'static str,
    cross: Option<CrossGcc>,
}

impl Job<'_> {
    fn make(&self, peer: Peer, folder: &Path) -> Result<Usage> {
        match peer {
            Peer::GccUnoptimized => self.finished_build(&["-O0"], folder),
            Peer::Gcc | Peer::Clang => self.finished_build(&["-O2"], folder),
            Peer::GccProbed => self.finished_build(&["-O2", "-fprofile-generate"], folder),
            Peer::GccProfile => {
                self.train(folder)?;
                self.finished_build(&["-O2", "-fprofile-use", "-Werror=coverage-mismatch"], folder)
            }
        }
    }

    fn finished_build(&self, level: &[&str], folder: &Path) -> Result<Usage> {
        let flags = [level, if level == ["-O0"] { &[] } else { &["-flto"] }].concat();
        let (objects, usage) = self.objects(&flags, folder)?;
        let mut link = self.command(level);
        match self.cross {
            Some(_) => link.args(["-xlto", "-fwhole-program", "-c"]).args(objects),
            None => link.args(&flags).args(objects).arg("-lm"),
        };
        Ok(usage.then(process::run(link.arg("-o").arg(folder.join(PRODUCT)))?.usage))
    }

    /// Leaves GCC's counts beside the objects. Its monitor needs glibc, so a cross build trains under QEMU.
    fn train(&self, folder: &Path) -> Result<()> {
        let (glue, probed) = (suite_folder().join("peers"), folder.join("probed"));
        let include = format!("-I{}", glue.display());
        let mut flags = vec!["-O2", "-fprofile-generate"];
        flags.extend(self.cross.iter().flat_map(|_| [&*include, "-ftls-model=local-exec"]));
        let mut link = self.command(&flags);
        link.args(self.objects(&flags, folder)?.0);
        if self.cross.is_some() {
            link.args(["-static", "-no-pie"]).arg(glue.join("on_glibc.c"));
        }
        process::run(link.args(["-lm", "-o"]).arg(&probed))?;
        self.subject.train(|| {
            let Some(cross) = &self.cross else { return Command::new(&probed) };
            let mut emulator = Command::new(cross.emulator);
            emulator.arg(&probed);
            emulator
        })?;
        expand(folder, &["*.gcda".to_owned()]).map(drop).context("training left no counts")
    }

    fn objects(&self, flags: &[&str], folder: &Path) -> Result<(Vec<PathBuf>, Usage)> {
        let (mut objects, mut usage) = (Vec::new(), Usage::default());
        for (index, source) in self.subject.sources.iter().enumerate() {
            let object = folder.join(format!("{index}.o"));
            usage = usage.then(process::run(self.command(flags).arg("-c").arg(source).arg("-o").arg(&object))?.usage);
            objects.push(object);
        }
        Ok((objects, usage))
    }

    fn command(&self, flags: &[&str]) -> Command {
        let mut command = self.subject.compiler(self.compiler);
        command.args(flags);
        if let Some(cross) = &self.cross {
            // The simulated machines have one thread, and their library has no stack protector.
            command.args(cross.flags).args(["-D_Thread_local=", "-fno-stack-protector", "-nostdinc"]);
            for folder in ["freestanding", "libc"] {
                command.arg("-I").arg(suite_folder().join("../runtime/include").join(folder));
            }
        }
        command
    }

    /// Covers the sources and the headers that they include, but for the system's.
    fn digest_of_sources(&self) -> Result<u64> {
        let rules = process::text(self.command(&["-MM"]).args(&self.subject.sources))?;
        let words = shlex::split(&rules.replace("\\\n", " ")).context("cannot read the list of headers")?;
        let files = words.iter().filter(|word| !word.ends_with(':')).map(|it| self.subject.manifest.folder.join(it));
        digest_of_files(&files.collect::<Vec<_>>())
    }
}
