//! The AMD Am29000, big-endian, with the calling convention of GCC's port and AMD's host interface.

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
