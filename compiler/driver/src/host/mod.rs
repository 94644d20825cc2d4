//! The parts of the host system that native programs need.

pub mod folders;
pub mod tools;
