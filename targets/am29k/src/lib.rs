//! The AMD Am29000, big-endian, with the calling convention of GCC's port and AMD's host interface.

pub mod instructions;
pub mod registers;
mod simulator;
mod syntax;

pub use simulator::simulate;
pub use syntax::Am29000;
