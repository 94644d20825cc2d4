//! The figures of one run, as `results.json` holds them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::process::Usage;
use crate::target::Target;

pub const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Results {
    pub version: u64,
    pub command: String,
    pub processor: String,
    /// Each compiler's own account of its version.
    pub compilers: Vec<String>,
    pub missing_peers: Vec<String>,
    pub measurements: Vec<Measurement>,
    pub failures: Vec<Failure>,
}

/// One build of one program for one target.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub target: Target,
    pub group: String,
    pub program: String,
    pub build: String,
}

#[derive(Serialize, Deserialize)]
pub struct Measurement {
    #[serde(flatten)]
    pub case: Case,
    pub run: Run,
    /// Without the C library.
    pub code_bytes: u64,
    pub compilation: Usage,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Run {
    Simulated(Simulation),
    Native { cpu_seconds: Vec<f64> },
}

/// The counts are those of `icc run --stats`, and the times are the host's processor time.
#[derive(Serialize, Deserialize)]
pub struct Simulation {
    pub cycles: u64,
    pub instructions: u64,
    pub cycles_with_cache_misses: u64,
    pub simulator_seconds: Option<f64>,
    pub qemu_seconds: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Failure {
    #[serde(flatten)]
    pub case: Case,
    pub reason: String,
}

impl Run {
    /// Cycles, or the median time.
    pub fn cost(&self) -> f64 {
        match self {
            Run::Simulated(simulation) => simulation.cycles as f64,
            Run::Native { cpu_seconds } => quantile(cpu_seconds, 0.5),
        }
    }

    /// Half the distance between the quartiles, as a part of the median.
    pub fn spread(&self) -> Option<f64> {
        let Run::Native { cpu_seconds } = self else { return None };
        Some((quantile(cpu_seconds, 0.75) - quantile(cpu_seconds, 0.25)) / 2.0 / self.cost())
    }

    pub fn simulation(&self) -> Option<&Simulation> {
        let Run::Simulated(simulation) = self else { return None };
        Some(simulation)
    }
}

fn quantile(samples: &[f64], part: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = part * (sorted.len() as f64 - 1.0);
    let at = |index: f64| sorted.get(index as usize).copied().unwrap_or(f64::NAN);
    at(place.floor()) + place.fract() * (at(place.ceil()) - at(place.floor()))
}

impl Results {
    pub fn read(path: &Path) -> Result<Results> {
        let read = || {
            let json: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
            ensure!(json["version"] == VERSION, "this runner reads results of version {VERSION}");
            Ok(serde_json::from_value(json)?)
        };
        read().with_context(|| path.display().to_string())
    }
}
