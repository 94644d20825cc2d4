//! The limits past which icc refuses a program, so that no input exhausts its time, memory or stack.

/// Files open at once through `#include`.
pub const INCLUDE_DEPTH: usize = 200;
/// `#include` directives obeyed in one translation unit.
pub const INCLUDES: usize = 1 << 18;
/// Bytes of source in one translation unit, counting a header each time it is read.
pub const SOURCE_BYTES: usize = 1 << 28;
/// Tokens that one macro invocation may produce, counting the intermediate ones.
pub const EXPANSION_TOKENS: usize = 1 << 24;
/// Bytes of text that macros produce in one translation unit, counting what `#` and `##` make on the way.
pub const EXPANSION_BYTES: usize = 1 << 27;
/// Tokens in one preprocessed translation unit.
pub const UNIT_TOKENS: usize = 1 << 26;
/// Open brackets, and macro invocations nested in one another's arguments.
pub const NESTING: usize = 1000;
/// Operators, labels and `else` branches that hang on one another in a single statement.
pub const CHAIN: usize = 25_000;
/// Bytes of an object that have an explicit initializer.
pub const INITIALIZED_BYTES: u64 = 1 << 30;
/// Bytes of static data in one translation unit, without long runs of zeros.
pub const DATA_BYTES: usize = 1 << 28;
/// Addresses in that data.
pub const DATA_ADDRESSES: usize = 1 << 21;
/// Bytes of source in a string literal, with those that are joined to it.
pub const STRING_BYTES: usize = 1 << 26;
/// Elements that the range designators of one translation unit fill.
pub const REPEATED_ELEMENTS: u64 = 1 << 23;
/// Bytes in those elements.
pub const REPEATED_BYTES: u64 = 1 << 27;
/// Bytes to which an object may ask to be aligned.
pub const ALIGNMENT: u32 = 1 << 28;
/// Bytes in a vector.
pub const VECTOR_BYTES: i128 = 1024;
/// Pointers, arrays and functions derived from one another in a type.
pub const TYPE_DEPTH: usize = 1000;
/// Errors reported before giving up.
pub const ERRORS: usize = 50;
/// The stack that a thread needs to compile a program within the limits above.
pub const STACK_BYTES: usize = 256 << 20;
