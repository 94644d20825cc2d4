//! The Intel i860 XR, little-endian, with the calling convention of GCC's System V port.
//!
//! With [`BackEnd`], the shared code generator takes Lcode and gives assembly; [`simulate`] takes an executable and
//! runs it. [`I860`] describes the machine to the assembler and the linker.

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
