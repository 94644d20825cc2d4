//! The ways in which a program is built.

use clap::ValueEnum;

use crate::target::{Target, name_of};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Level {
    /// icc -O0
    #[value(name = "O0")]
    Unoptimized,
    /// Only the optimizations within a block
    Local,
    /// icc -O
    #[value(name = "O")]
    Optimized,
    /// icc -O --profile-gen, to show what the probes cost
    Probed,
    /// icc --profile-use, after the training runs
    Profile,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
pub enum Peer {
    /// gcc -O0, natively
    #[value(name = "gcc-O0")]
    GccUnoptimized,
    /// gcc -O2
    Gcc,
    /// gcc -O2 -fprofile-generate, natively
    GccProbed,
    /// gcc -O2 -fprofile-use, after the training runs
    GccProfile,
    /// clang -O2, natively
    Clang,
}

impl Peer {
    /// The programs that it needs, its compiler first, if it can build for `target` at all.
    pub fn tools(self, target: Target) -> Option<Vec<&'static str>> {
        match (self, target.cross_gcc()) {
            (Peer::Clang, _) if target.is_native() => Some(vec!["clang"]),
            _ if target.is_native() => Some(vec!["gcc"]),
            (Peer::Gcc, Some(gcc)) => Some(vec![gcc.command]),
            (Peer::GccProfile, Some(gcc)) => Some(vec![gcc.command, gcc.emulator]),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub enum Build {
    Icc { level: Level, without: Option<String> },
    Peer(Peer),
}

/// Stands between a level and the pass that it lacks, in the name of a build.
pub const WITHOUT: &str = "-without-";

impl Build {
    pub fn name(&self) -> String {
        match self {
            Build::Icc { level, without: None } => name_of(*level),
            Build::Icc { level, without: Some(pass) } => format!("{}{WITHOUT}{pass}", name_of(*level)),
            Build::Peer(peer) => name_of(*peer),
        }
    }
}
