//! The values of numbers, character constants and string literals, for `#if` and for the checker.
//! An error is the message to show.

mod number;
mod quoted;

pub use number::{Float, FloatSuffix, Integer, Number, number};
pub use quoted::{Encoding, Units, character, quote, split_quoted, unquote};
