//! Passes that look across functions.

pub mod arguments;
pub mod call_graph;
pub mod inline;
pub mod order;
pub mod promote_calls;
pub mod prune;
mod splice;
