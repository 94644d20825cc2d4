//! The MIPS R2000 with its R2010 floating-point unit, in both byte orders.

pub mod instructions;
mod macros;
pub mod registers;
mod simulator;
mod syntax;

pub use simulator::simulate;
pub use syntax::Mips;
