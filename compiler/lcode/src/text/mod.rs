//! The text form of Lcode, which docs/lcode.md describes. What [`print`] writes, [`parse`] reads back.

mod parse;
mod printer;
mod words;

pub use parse::{ParseError, parse};
pub use printer::{Detail, Names, print, print_function};
pub use words::VERSION;
