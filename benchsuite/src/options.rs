//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use crate::build::{Level, Peer};
use crate::target::Target;

/// Measures icc's code beside GCC's and Clang's. Lists are separated by commas.
#[derive(Parser)]
#[command(name = "icc-bench", version, args_conflicts_with_subcommands = true)]
pub struct Options {
    #[command(subcommand)]
    pub task: Option<Task>,

    /// The machines to build for
    #[arg(short, long, value_delimiter = ',', default_value = "x86_64,mips,sparc,i860,am29k")]
    pub targets: Vec<Target>,

    /// Programs of the suite, its groups "outside" and "own", or manifests of your own
    #[arg(short, long, value_delimiter = ',', default_value = "outside,own")]
    pub programs: Vec<String>,

    /// The ways to build with icc
    #[arg(short, long, value_delimiter = ',', default_value = "O0,local,O,probed,profile")]
    pub levels: Vec<Level>,

    /// The other compilers; with no value, none
    #[arg(long, value_delimiter = ',', num_args = 0.., default_value = "gcc,gcc-profile,clang")]
    pub peers: Vec<Peer>,

    /// Also builds the last level without each of these passes in turn; "each" names them all
    #[arg(long, value_delimiter = ',', value_name = "PASSES")]
    pub without: Vec<String>,

    /// The compiler to measure [default: the icc beside this program]
    #[arg(long, value_name = "FILE")]
    pub icc: Option<PathBuf>,

    /// More options for every build by icc
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true, default_value = "")]
    pub icc_flags: String,

    /// How many times each native executable is timed
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    pub runs: u32,

    /// Also runs each MIPS and SPARC executable under QEMU, to check it there and to time the simulator against it
    #[arg(long)]
    pub qemu: bool,

    /// Builds the peers again, so that their compile times are of this run too
    #[arg(long)]
    pub fresh: bool,

    /// Where the results, the executables and their profiles go
    #[arg(short, long, value_name = "FOLDER", default_value = "target/bench")]
    pub output: PathBuf,

    /// Where the inputs and the peers' builds are kept [default: cache in the output folder]
    #[arg(long, value_name = "FOLDER")]
    pub cache: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Task {
    /// Prints the tables of a result file
    Show { file: PathBuf },
    /// Prints what changed between two result files
    Compare { before: PathBuf, after: PathBuf },
}
