//! The MIPS R2000 with its R2010 floating-point unit, in both byte orders.
//!
//! With [`BackEnd`], the shared code generator takes Lcode and gives assembly; [`simulate`] takes an executable and
//! runs it. [`MIPS`] and [`MIPSEL`] describe the machine to the assembler and the linker.

mod abi;
mod build;
mod emit;
mod frames;
pub mod instructions;
mod machine;
mod macros;
pub mod registers;
mod relocation;
mod select;
mod simulator;
mod steps;
mod syntax;

pub use machine::BackEnd;
pub use simulator::simulate;
pub use syntax::{MIPS, MIPSEL};
