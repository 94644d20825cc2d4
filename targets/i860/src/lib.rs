//! The Intel i860 XR, little-endian, with the calling convention of GCC's System V port.

pub mod instructions;
mod macros;
pub mod registers;
mod simulator;
mod syntax;

pub use simulator::simulate;
pub use syntax::I860;
