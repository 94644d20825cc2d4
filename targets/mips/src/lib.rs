//! The MIPS R2000 with its R2010 floating-point unit, in both byte orders.

mod abi;
mod conditions;
mod emit;
mod frames;
pub mod instructions;
mod machine;
mod macros;
pub mod registers;
mod select;
mod select_float;
mod simulator;
mod steps;
mod syntax;

pub use machine::R2000;
pub use simulator::simulate;
pub use syntax::Mips;
