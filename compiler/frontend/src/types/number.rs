//! The integer and floating types. Each carries its size, so that constants can be computed without a data layout.

use icc_lcode::{self as lcode, DataLayout, Storage};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Bool,
    PlainChar,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Integer {
    pub rank: Rank,
    pub is_signed: bool,
    pub bytes: u8,
}

impl Integer {
    pub const BOOL: Integer = Integer { rank: Rank::Bool, is_signed: false, bytes: 1 };
    pub const INT: Integer = Integer { rank: Rank::Int, is_signed: true, bytes: 4 };
    pub const UNSIGNED: Integer = Integer { is_signed: false, ..Integer::INT };

    pub fn new(rank: Rank, is_signed: bool, layout: &DataLayout) -> Integer {
        let bytes = match rank {
            Rank::Bool | Rank::PlainChar | Rank::Char => 1,
            Rank::Short => 2,
            Rank::Int => 4,
            Rank::Long => layout.pointer.bytes() as u8,
            Rank::LongLong => 8,
            Rank::Int128 => 16,
        };
        Integer { rank, is_signed, bytes }
    }

    /// The type of lowest rank with at least this many bytes.
    pub fn of_size(bytes: u64, is_signed: bool, layout: &DataLayout) -> Integer {
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong];
        let fits = |&rank: &Rank| u64::from(Integer::new(rank, is_signed, layout).bytes) >= bytes;
        Integer::new(ranks.into_iter().find(fits).unwrap_or(Rank::Int128), is_signed, layout)
    }

    pub fn bits(self) -> u32 {
        8 * u32::from(self.bytes)
    }

    /// Converts a value to this type. The upper half of `unsigned __int128` is held as negative numbers.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits();
        match self.rank {
            Rank::Bool => (value != 0).into(),
            _ if self.is_signed => value << unused >> unused,
            _ => ((value as u128) << unused >> unused) as i128,
        }
    }

    pub fn holds(self, value: i128) -> bool {
        self.wrap(value) == value
    }

    pub fn storage(self) -> Storage {
        Storage::integer(self.bytes.into(), self.is_signed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatRank {
    Float,
    Double,
    LongDouble,
    Float128,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Float {
    pub rank: FloatRank,
    pub format: lcode::Type,
}

impl Float {
    pub const DOUBLE: Float = Float { rank: FloatRank::Double, format: lcode::Type::F64 };

    pub fn new(rank: FloatRank, layout: &DataLayout) -> Float {
        let format = match rank {
            FloatRank::Float => lcode::Type::F32,
            FloatRank::Double => lcode::Type::F64,
            FloatRank::LongDouble => layout.long_double,
            FloatRank::Float128 => lcode::Type::F128,
        };
        Float { rank, format }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ComplexPart {
    Real,
    Imaginary,
}
