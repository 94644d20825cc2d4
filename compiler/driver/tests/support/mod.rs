//! Runs icc and other tools as a user would, in a folder of their own.
#![allow(dead_code, reason = "each test file uses its own part of this")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const ICC: &str = env!("CARGO_BIN_EXE_icc");
pub const TARGETS: [&str; 6] = ["x86_64", "mips", "mipsel", "sparc", "i860", "am29k"];

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

pub fn tests_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs a shell command, in which `icc` is the compiler under test, `$ROOT` the checkout and `$TESTS` this folder.
    pub fn try_run(&self, command: &str) -> Outcome {
        let search = format!("{}:{}", Path::new(ICC).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        shell.args(["-o", "pipefail", "-c", command]).current_dir(self.0.path()).stdin(Stdio::null());
        shell.env("PATH", search).env("ROOT", root()).env("TESTS", tests_folder()).env_remove("ICC_PROFILE");
        let output = shell.env("ICC_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn run(&self, command: &str) -> String {
        let outcome = self.try_run(command);
        assert_eq!(outcome.status, 0, "{command}\n{}{}", outcome.out, outcome.err);
        outcome.out
    }

    /// The messages of a command that must end with `status`, and must mention `wanted`.
    #[track_caller]
    pub fn says(&self, command: &str, status: i32, wanted: &str) -> String {
        let outcome = self.try_run(command);
        assert!(
            outcome.status == status && outcome.err.contains(wanted),
            "{command}\nwanted {status} and '{wanted}'\n{outcome:#?}"
        );
        outcome.err
    }

    #[track_caller]
    pub fn json(&self, command: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(command)).unwrap()
    }
}

/// A small generator, so that a seed always gives the same test.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}
