//! SPARC V8 and V7, with the System V ABI.

mod abi;
mod comparisons;
mod conditions;
mod emit;
mod frames;
pub mod instructions;
mod machine;
mod macros;
mod pairs;
pub mod registers;
mod routines;
mod select;
mod select_float;
mod simulator;
mod syntax;

pub use machine::BackEnd;
pub use simulator::simulate;
pub use syntax::Sparc;
