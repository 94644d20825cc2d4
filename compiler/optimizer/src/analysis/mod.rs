//! What passes need to know. An analysis is a snapshot: a pass computes it, and does not keep it up to date.

pub mod alias;
pub mod bits;
pub mod call_graph;
pub mod conditions;
pub mod dataflow;
pub mod induction;
pub mod place;
pub mod size;
pub mod speculation;
