//! Passes that look across functions.

pub mod arguments;
pub mod inline;
pub mod order;
pub mod promote_calls;
pub mod prune;
mod splice;
pub mod summarize;
