//! SPARC V8 and V7, with the System V ABI.

pub mod instructions;
mod macros;
pub mod registers;
mod simulator;
mod syntax;

pub use simulator::simulate;
pub use syntax::Sparc;
