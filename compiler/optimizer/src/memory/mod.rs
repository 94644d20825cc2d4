//! Passes that take values out of memory, or stores out of the code.

pub mod dead_stores;
pub mod promote;
