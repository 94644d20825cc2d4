//! The AMD Am29000, big-endian, with the calling convention of GCC's port and AMD's host interface.
//!
//! With [`BackEnd`], the shared code generator takes Lcode and gives assembly; [`simulate`] takes an executable and
//! runs it. [`AM29000`] describes the machine to the assembler and the linker.

mod abi;
mod build;
mod emit;
mod frames;
pub mod instructions;
mod machine;
pub mod registers;
mod relocation;
mod select;
mod simulator;
mod syntax;
mod window;

pub use machine::BackEnd;
pub use simulator::simulate;
pub use syntax::AM29000;
