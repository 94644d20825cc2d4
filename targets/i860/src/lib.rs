//! The Intel i860 XR, little-endian, with the calling convention of GCC's System V port.

mod abi;
mod branches;
mod build;
mod emit;
mod frames;
mod increments;
pub mod instructions;
mod machine;
mod macros;
mod narrow;
pub mod registers;
mod relocation;
mod select;
mod simulator;
mod syntax;

pub use machine::BackEnd;
pub use simulator::simulate;
pub use syntax::I860;
