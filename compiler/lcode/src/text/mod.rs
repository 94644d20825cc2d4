//! The text form of Lcode, which docs/lcode.md describes. What [`print`] writes, [`parse`] reads back.

mod parse_function;
mod parse_module;
mod printer;
mod scanner;

pub use parse_module::parse;
pub use printer::{Detail, Names, print, print_function};
pub use scanner::ParseError;

/// The version on the first line. Every earlier version must stay readable.
pub const VERSION: u32 = 1;
