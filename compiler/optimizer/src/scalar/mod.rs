//! Passes about values and the operations that compute them.

pub mod arithmetic;
pub mod constants;
pub mod dead_code;
pub mod merge_arms;
pub mod numbering;
pub mod reorder;
pub mod simplify;
pub mod sink;
pub mod ssapre;
