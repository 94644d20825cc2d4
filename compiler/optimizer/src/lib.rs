//! The optimizer: an Lcode module comes in, and a faster one that means the same goes out.
//!
//! [`pipeline`] lists the passes in order. They read the weights of blocks and edges, measured or estimated, and keep
//! them consistent. Of the machine they know only a [`Description`].

pub mod analysis;
mod context;
mod control;
mod description;
mod edit;
mod loops;
mod memory;
mod options;
pub mod pipeline;
mod program;
mod report;
mod scalar;
pub mod show;
mod superblock;

pub use analysis::bits::{is_non_negative, possible_bits, signed_bounds};
pub use description::Description;
pub use options::Options;
pub use pipeline::{Error, hoist_addresses, optimize, promote_temporaries, tidy};
pub use report::{Remark, Report};
