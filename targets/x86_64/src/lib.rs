//! x86-64 Linux with the System V ABI. The code is position-independent, and uses nothing newer than SSE2.
//!
//! With [`BackEnd`], the shared code generator takes Lcode and gives machine code, or text for the system's assembler
//! when a module has inline assembly.

mod abi;
mod address;
mod build;
mod emit;
mod encode;
mod frames;
mod instructions;
mod machine;
mod peephole;
mod print;
mod registers;
mod relocation;
mod select;
mod syntax;
mod unwind;

pub use machine::{BackEnd, has_inline_assembly};
pub use syntax::X86_64;
