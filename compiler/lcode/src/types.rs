//! The types of values in registers and in memory.

use crate::named::named_enum;

named_enum! {
    /// What a register holds. A pointer is the integer of its width; `char` and `short` exist only in memory.
    pub enum Type {
        /// The type of an operation without a result, or with several.
        Void = "void",
        I32 = "i32",
        I64 = "i64",
        I128 = "i128",
        F32 = "f32",
        F64 = "f64",
        /// The x87 format, in the low 80 of 128 bits.
        F80 = "f80",
        F128 = "f128",
    }
}

impl Type {
    pub fn bytes(self) -> u32 {
        match self {
            Type::Void => 0,
            Type::I32 | Type::F32 => 4,
            Type::I64 | Type::F64 => 8,
            Type::I128 | Type::F80 | Type::F128 => 16,
        }
    }

    pub fn bits(self) -> u32 {
        self.bytes() * 8
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Type::I32 | Type::I64 | Type::I128)
    }

    pub fn is_float(self) -> bool {
        !self.is_integer() && self != Type::Void
    }

    /// Whether this is `I32` or `I64`, the types whose constants the optimizer computes with.
    pub fn is_plain_integer(self) -> bool {
        matches!(self, Type::I32 | Type::I64)
    }

    /// The narrowest integer type of at least `bytes` bytes.
    pub fn integer(bytes: u32) -> Type {
        match bytes {
            0..=4 => Type::I32,
            5..=8 => Type::I64,
            _ => Type::I128,
        }
    }

    /// The integer type of each half of a value of 64 or 128 bits.
    pub fn half(self) -> Type {
        Type::integer(self.bytes() / 2)
    }

    /// Brings a constant to its canonical form: 32-bit constants are kept sign-extended.
    pub fn wrap(self, value: i64) -> i64 {
        if self.bytes() == 4 { i64::from(value as i32) } else { value }
    }

    /// Reads a canonical constant as unsigned.
    pub fn unsigned(self, value: i64) -> u64 {
        if self.bytes() == 4 { u64::from(value as u32) } else { value as u64 }
    }

    pub fn min_signed(self) -> i64 {
        self.wrap(1 << (self.bits().min(64) - 1))
    }

    pub fn max_signed(self) -> i64 {
        !self.min_signed()
    }
}

named_enum! {
    /// How a value lies in memory. The narrow forms load into an `I32`, extended as their name says.
    pub enum Storage {
        S8 = "s8",
        U8 = "u8",
        S16 = "s16",
        U16 = "u16",
        I32 = "i32",
        I64 = "i64",
        I128 = "i128",
        F32 = "f32",
        F64 = "f64",
        F80 = "f80",
        F128 = "f128",
    }
}

impl Storage {
    /// The storage that holds all of a value of type `ty`.
    pub fn of(ty: Type) -> Storage {
        match ty {
            Type::Void | Type::I32 => Storage::I32,
            Type::I64 => Storage::I64,
            Type::I128 => Storage::I128,
            Type::F32 => Storage::F32,
            Type::F64 => Storage::F64,
            Type::F80 => Storage::F80,
            Type::F128 => Storage::F128,
        }
    }

    pub fn integer(bytes: u32, signed: bool) -> Storage {
        match (bytes, signed) {
            (1, true) => Storage::S8,
            (1, false) => Storage::U8,
            (2, true) => Storage::S16,
            (2, false) => Storage::U16,
            _ => Storage::of(Type::integer(bytes)),
        }
    }

    /// The type of a value loaded from this storage.
    pub fn ty(self) -> Type {
        match self {
            Storage::S8 | Storage::U8 | Storage::S16 | Storage::U16 | Storage::I32 => Type::I32,
            Storage::I64 => Type::I64,
            Storage::I128 => Type::I128,
            Storage::F32 => Type::F32,
            Storage::F64 => Type::F64,
            Storage::F80 => Type::F80,
            Storage::F128 => Type::F128,
        }
    }

    pub fn bytes(self) -> u32 {
        match self {
            Storage::S8 | Storage::U8 => 1,
            Storage::S16 | Storage::U16 => 2,
            _ => self.ty().bytes(),
        }
    }

    pub fn is_narrow(self) -> bool {
        self.bytes() < 4
    }

    /// What a load reads back after `value` has been stored.
    pub fn wrap(self, value: i64) -> i64 {
        match self {
            Storage::S8 => i64::from(value as i8),
            Storage::U8 => i64::from(value as u8),
            Storage::S16 => i64::from(value as i16),
            Storage::U16 => i64::from(value as u16),
            _ => self.ty().wrap(value),
        }
    }
}
