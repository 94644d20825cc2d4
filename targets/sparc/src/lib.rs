//! SPARC V8 and V7, with the System V ABI.
//!
//! With [`BackEnd`], the shared code generator takes Lcode and gives assembly; [`simulate`] takes an executable and
//! runs it. [`SPARC_V8`] and [`SPARC_V7`] describe the machine to the assembler and the linker.

mod abi;
mod build;
mod comparisons;
mod emit;
mod frames;
pub mod instructions;
mod machine;
mod macros;
mod pairs;
pub mod registers;
mod relocation;
mod routines;
mod select;
mod simulator;
mod syntax;

pub use machine::{BackEnd, Version};
pub use simulator::simulate;
pub use syntax::{SPARC_V7, SPARC_V8};
