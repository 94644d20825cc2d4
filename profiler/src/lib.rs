//! The feedback loop. [`insert_probes`] makes a module count its own flow; the monitor in the runtime adds the
//! counts to a file; [`Profile`] reads that; [`attach`] turns it into the weights of a later build.
//!
//! Probes go in before any optimization, and the file describes the graphs that were counted. So a profile serves
//! every target, and can be matched to a program that has been edited since.

mod attach;
mod counts;
mod file;
mod graph;
mod matching;
mod mismatch;
mod plan;
mod probes;
mod profile;
pub mod report;
mod returning;
mod tables;

pub use attach::attach;
pub use counts::FunctionCounts;
pub use file::{FormatError, MAGIC, VERSION};
pub use mismatch::Mismatch;
pub use probes::{MONITOR_PREFIX, ProbeOptions, insert_probes};
pub use profile::Profile;
