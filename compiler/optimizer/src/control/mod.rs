//! Passes that weigh the flow graph, or change its shape.

pub mod clean;
pub mod dispatch;
pub mod frequency;
pub mod if_convert;
pub mod merge_tests;
pub mod recursion;
pub mod tail_calls;
pub mod thread;
