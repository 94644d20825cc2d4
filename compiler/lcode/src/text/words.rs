//! What the printer and the parser must agree on, besides the names of enums.

use crate::Op;

/// The version on the first line. Every earlier version must stay readable.
pub const VERSION: u32 = 1;

/// The operations that are spelled as one word.
pub const PLAIN_OPS: [(&str, Op); 11] = [
    ("copy", Op::Copy),
    ("select", Op::Select),
    ("expect", Op::Expect),
    ("fence", Op::Fence),
    ("allocate", Op::Allocate),
    ("save_stack", Op::SaveStack),
    ("restore_stack", Op::RestoreStack),
    ("va_start", Op::VaStart),
    ("frame_address", Op::FrameAddress),
    ("return_address", Op::ReturnAddress),
    ("trap", Op::Trap),
];

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'$')
}
