//! What passes need to know. An analysis is a snapshot: a pass computes it, and does not keep it up to date.

pub(crate) mod alias;
pub(crate) mod bits;
pub(crate) mod conditions;
pub mod dataflow;
pub(crate) mod facts;
pub(crate) mod frequency;
pub(crate) mod induction;
pub(crate) mod size;
