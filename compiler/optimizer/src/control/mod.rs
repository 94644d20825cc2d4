//! Passes that change the shape of the flow graph.

pub mod clean;
pub mod dispatch;
pub mod if_convert;
pub mod merge_tests;
pub mod recursion;
pub mod tail_calls;
pub mod thread;
