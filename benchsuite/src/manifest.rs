//! The file that describes a program: its sources and its workloads.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use crate::files::{expand, suite_folder};
use crate::target::Target;

const VERSION: i64 = 1;
const FILE_NAME: &str = "program.toml";

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    /// The name of the folder that holds the manifest.
    #[serde(skip)]
    pub name: String,
    #[serde(skip)]
    pub folder: PathBuf,
    #[serde(rename = "version")]
    _version: i64,
    /// Means are taken within a group.
    #[serde(default = "users_group")]
    pub group: String,
    /// Patterns, from the folder.
    sources: Vec<String>,
    /// Options that every compiler gets.
    #[serde(default)]
    pub flags: Vec<String>,
    /// All, if absent.
    targets: Option<Vec<Target>>,
    /// Whether what it prints depends on the size of a word or the order of bytes.
    #[serde(default)]
    pub output_varies: bool,
    /// Patterns for the files to copy into the folder where the program runs.
    #[serde(default)]
    inputs: Vec<String>,
    /// A shell script that makes more files there.
    #[serde(default)]
    pub prepare: String,
    pub train: Vec<Workload>,
    measure: Workload,
    /// A longer run, for a real processor.
    measure_natively: Option<Workload>,
}

fn users_group() -> String {
    "user".to_owned()
}

/// The arguments of one run, which `< FILE` may end.
#[derive(Clone, Deserialize, Hash)]
#[serde(try_from = "String")]
pub struct Workload {
    pub arguments: Vec<String>,
    pub input: Option<String>,
}

impl TryFrom<String> for Workload {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let words = shlex::split(&text).ok_or("a quotation is not closed")?;
        Ok(match &words[..] {
            [arguments @ .., sign, file] if sign == "<" => {
                Workload { arguments: arguments.to_vec(), input: Some(file.clone()) }
            }
            _ => Workload { arguments: words, input: None },
        })
    }
}

impl Manifest {
    /// `path` is the file, or a folder that holds it under the usual name.
    fn read(path: &Path) -> Result<Manifest> {
        let path = if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() };
        let read = || {
            let text = fs::read_to_string(&path)?;
            let version = text.parse::<toml::Table>()?.get("version").and_then(toml::Value::as_integer);
            ensure!(version == Some(VERSION), "this runner reads manifests with version = {VERSION}");
            let mut manifest: Manifest = toml::from_str(&text)?;
            ensure!(!manifest.train.is_empty(), "it has no training run");
            manifest.folder = path.canonicalize()?.parent().context("it has no folder")?.to_owned();
            manifest.name = manifest.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
            Ok(manifest)
        };
        read().with_context(|| path.display().to_string())
    }

    /// The programs that `names` stand for: each is a program or a group of the suite, or a path.
    pub fn select(names: &[String]) -> Result<Vec<Manifest>> {
        let paths = expand(&suite_folder().join("programs"), &[format!("*/{FILE_NAME}")])?;
        let suite = paths.iter().map(|path| Manifest::read(path)).collect::<Result<Vec<_>>>()?;
        let mut chosen: Vec<Manifest> = Vec::new();
        for name in names {
            let mut found: Vec<_> = suite.iter().filter(|it| it.name == *name || it.group == *name).cloned().collect();
            if found.is_empty() {
                let known: Vec<_> = suite.iter().map(|manifest| &*manifest.name).collect();
                ensure!(Path::new(name).exists(), "'{name}' is neither a manifest nor one of {}", known.join(", "));
                found.push(Manifest::read(Path::new(name))?);
            }
            for manifest in found {
                match chosen.iter().find(|other| other.name == manifest.name) {
                    Some(other) if other.folder != manifest.folder => bail!("two programs are named {}", other.name),
                    Some(_) => {}
                    None => chosen.push(manifest),
                }
            }
        }
        Ok(chosen)
    }

    pub fn sources(&self) -> Result<Vec<PathBuf>> {
        expand(&self.folder, &self.sources)
    }

    pub fn inputs(&self) -> Result<Vec<PathBuf>> {
        expand(&self.folder, &self.inputs)
    }

    pub fn runs_on(&self, target: Target) -> bool {
        self.targets.as_ref().is_none_or(|targets| targets.contains(&target))
    }

    pub fn measured(&self, target: Target) -> &Workload {
        self.measure_natively.as_ref().filter(|_| target.is_native()).unwrap_or(&self.measure)
    }
}
