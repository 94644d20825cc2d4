//! The optimizer: an Lcode module comes in, and a faster one that means the same goes out.
//!
//! `pipeline.rs` lists the passes in order. They read the weights of blocks and edges, measured or estimated, and keep
//! them consistent. Of the machine they know only a [`Description`]. A pass is built on `analysis`, which looks at a
//! function, and on `edit`, which changes one.

mod analysis;
mod back_end;
mod context;
mod control;
mod description;
mod edit;
mod facts;
mod loops;
mod memory;
mod options;
mod pipeline;
mod program;
mod report;
mod runner;
mod scalar;
pub mod show;
mod superblock;

pub use analysis::bits::signed_bounds;
pub use analysis::dataflow::{self, Solver};
pub use back_end::{hoist_addresses, promote_temporaries, tidy};
pub use description::Description;
pub use options::Options;
pub use pipeline::{PASSES, UnknownPass, find_pass, optimize};
pub use report::{Remark, Report};
pub use runner::Pass;
