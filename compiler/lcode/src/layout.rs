//! All that the front end knows of a machine: the sizes and alignments of C's types.

use crate::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// What `va_list` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VaList {
    Pointer,
    /// A struct of this many bytes, aligned as a pointer.
    Struct(u32),
    /// An array of one such struct, which therefore is passed by address.
    ArrayOfStruct(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataLayout {
    /// The name that `--target` takes.
    pub target: &'static str,
    pub byte_order: ByteOrder,
    /// The type of pointers and of `long`.
    pub pointer: Type,
    pub long_double: Type,
    /// A scalar is aligned to its size, or to this if that is less.
    pub max_scalar_align: u32,
    pub char_is_signed: bool,
    pub va_list: VaList,
}

impl DataLayout {
    pub const fn lp64(target: &'static str) -> DataLayout {
        DataLayout {
            target,
            byte_order: ByteOrder::Little,
            pointer: Type::I64,
            long_double: Type::F80,
            max_scalar_align: 16,
            char_is_signed: true,
            va_list: VaList::ArrayOfStruct(24),
        }
    }

    pub const fn ilp32(target: &'static str, byte_order: ByteOrder) -> DataLayout {
        DataLayout {
            target,
            byte_order,
            pointer: Type::I32,
            long_double: Type::F64,
            max_scalar_align: 8,
            char_is_signed: true,
            va_list: VaList::Pointer,
        }
    }

    pub fn align_of(&self, bytes: u32) -> u32 {
        bytes.min(self.max_scalar_align)
    }

    /// How many bits up from the least significant one lie the `part` bytes at `offset` in a value of `whole` bytes.
    pub fn shift_of(&self, offset: u32, part: u32, whole: u32) -> u32 {
        8 * match self.byte_order {
            ByteOrder::Little => offset,
            ByteOrder::Big => whole - part - offset,
        }
    }
}
