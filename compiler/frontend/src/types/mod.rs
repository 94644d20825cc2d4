//! The types of C. They are cheap to clone, and compared by structure, except for structs, unions and enums.

mod compatible;
mod display;
mod record;

use std::sync::{Arc, OnceLock};

use icc_lcode::{self as lcode, DataLayout, Storage};

pub use record::{BitField, Field, Member, Packing, Record, RecordBody};

use crate::name::Name;
use crate::tree::LocalId;

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
    pub struct Qualifiers: u8 {
        const CONST = 1;
        const VOLATILE = 2;
        const RESTRICT = 4;
        const ATOMIC = 8;
    }
}

#[derive(Clone)]
pub struct Type {
    pub kind: Kind,
    /// An array has those of its elements.
    pub qualifiers: Qualifiers,
    pub may_alias: bool,
    /// The logarithm of an alignment that an attribute gave.
    pub align_log2: Option<u8>,
    /// The typedef name by which the program knows this type, or the empty name.
    pub typedef: Name,
}

#[derive(Clone)]
pub enum Kind {
    Void,
    Integer(Integer),
    Enum(Arc<Enumeration>),
    Float(Float),
    Complex(Arc<Type>),
    /// With its number of elements.
    Vector(Arc<Type>, u64),
    Pointer(Arc<Type>),
    Array(Arc<Type>, Length),
    Function(Arc<FunctionType>),
    Record(Arc<Record>),
}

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

pub struct Enumeration {
    pub tag: Option<Name>,
    pub underlying: OnceLock<Integer>,
    pub enumerators: OnceLock<Vec<(Name, i128)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Unknown,
    Fixed(u64),
    /// Computed at run time into a hidden local.
    Variable(LocalId),
}

pub struct FunctionType {
    pub result: Type,
    pub parameters: Vec<Type>,
    pub is_variadic: bool,
    /// Without a prototype, `parameters` is empty, or has the promoted types of an old-style definition.
    pub has_prototype: bool,
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Type {
        Type { kind, qualifiers: Qualifiers::empty(), may_alias: false, align_log2: None, typedef: Name::EMPTY }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Type {
        Kind::Integer(integer).into()
    }
}

impl From<Float> for Type {
    fn from(float: Float) -> Type {
        Kind::Float(float).into()
    }
}

impl From<FunctionType> for Type {
    fn from(function: FunctionType) -> Type {
        Kind::Function(Arc::new(function)).into()
    }
}

impl Type {
    pub fn void() -> Type {
        Kind::Void.into()
    }

    pub fn int() -> Type {
        Integer::INT.into()
    }

    pub fn pointer(self) -> Type {
        Kind::Pointer(Arc::new(self)).into()
    }

    pub fn complex(self) -> Type {
        Kind::Complex(Arc::new(self)).into()
    }

    pub fn array(self, length: Length) -> Type {
        Type { qualifiers: self.qualifiers, ..Kind::Array(Arc::new(self), length).into() }
    }

    pub fn qualified(mut self, qualifiers: Qualifiers) -> Type {
        if let (Kind::Array(element, _), false) = (&mut self.kind, qualifiers.is_empty()) {
            *element = Arc::new(Type::clone(element).qualified(qualifiers));
        }
        self.qualifiers |= qualifiers;
        self
    }

    pub fn unqualified(&self) -> Type {
        match &self.kind {
            Kind::Array(element, length) => element.unqualified().array(*length),
            _ => Type { qualifiers: Qualifiers::empty(), ..self.clone() },
        }
    }

    pub fn is(&self, qualifier: Qualifiers) -> bool {
        self.qualifiers.contains(qualifier)
    }

    pub fn as_integer(&self) -> Option<Integer> {
        match &self.kind {
            Kind::Integer(integer) => Some(*integer),
            Kind::Enum(enumeration) => Some(enumeration.underlying.get().copied().unwrap_or(Integer::UNSIGNED)),
            _ => None,
        }
    }

    pub fn as_float(&self) -> Option<Float> {
        if let Kind::Float(float) = self.kind { Some(float) } else { None }
    }

    pub fn as_function(&self) -> Option<&Arc<FunctionType>> {
        if let Kind::Function(function) = &self.kind { Some(function) } else { None }
    }

    pub fn as_record(&self) -> Option<&Arc<Record>> {
        if let Kind::Record(record) = &self.kind { Some(record) } else { None }
    }

    pub fn as_vector(&self) -> Option<(&Type, u64)> {
        if let Kind::Vector(element, length) = &self.kind { Some((element, *length)) } else { None }
    }

    pub fn pointee(&self) -> Option<&Type> {
        if let Kind::Pointer(pointee) = &self.kind { Some(pointee) } else { None }
    }

    pub fn element(&self) -> Option<&Type> {
        if let Kind::Array(element, _) = &self.kind { Some(element) } else { None }
    }

    /// The type of each part of a complex number; any other type is its own.
    pub fn real(&self) -> &Type {
        if let Kind::Complex(part) = &self.kind { part } else { self }
    }

    pub fn is_void(&self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub fn is_bool(&self) -> bool {
        self.as_integer() == Some(Integer::BOOL)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Enum(_))
    }

    pub fn is_signed(&self) -> bool {
        self.as_integer().is_some_and(|integer| integer.is_signed)
    }

    pub fn is_character(&self) -> bool {
        matches!(self.kind, Kind::Integer(Integer { rank: Rank::PlainChar | Rank::Char, .. }))
    }

    pub fn is_float(&self) -> bool {
        matches!(self.kind, Kind::Float(_))
    }

    pub fn is_complex(&self) -> bool {
        matches!(self.kind, Kind::Complex(_))
    }

    pub fn is_real(&self) -> bool {
        self.is_integer() || self.is_float()
    }

    pub fn is_arithmetic(&self) -> bool {
        self.is_real() || self.is_complex()
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub fn is_vector(&self) -> bool {
        matches!(self.kind, Kind::Vector(..))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function(_))
    }

    pub fn is_record(&self) -> bool {
        matches!(self.kind, Kind::Record(_))
    }

    pub fn is_unsized_array(&self) -> bool {
        matches!(self.kind, Kind::Array(_, Length::Unknown))
    }

    pub fn is_complete(&self) -> bool {
        match &self.kind {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Unknown) => false,
            Kind::Enum(enumeration) => enumeration.underlying.get().is_some(),
            Kind::Record(record) => record.body.get().is_some(),
            _ => true,
        }
    }

    pub fn has_variable_size(&self) -> bool {
        matches!(&self.kind, Kind::Array(element, length) if matches!(length, Length::Variable(_)) || element.has_variable_size())
    }

    pub fn is_variably_modified(&self) -> bool {
        match &self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => inner.is_variably_modified(),
            _ => false,
        }
    }

    /// Zero for a type that is incomplete or of variable size.
    pub fn size(&self, layout: &DataLayout) -> u64 {
        match &self.kind {
            Kind::Complex(part) => 2 * part.size(layout),
            Kind::Array(element, Length::Fixed(length)) | Kind::Vector(element, length) => {
                element.size(layout).saturating_mul(*length)
            }
            Kind::Record(record) => record.body.get().map_or(0, |body| body.size),
            _ => self.storage(layout).map_or(0, |storage| storage.bytes().into()),
        }
    }

    pub fn align(&self, layout: &DataLayout) -> u32 {
        match &self.kind {
            _ if let Some(log2) = self.align_log2 => 1 << log2,
            Kind::Complex(_) | Kind::Record(_)
                if self.is(Qualifiers::ATOMIC) && matches!(self.size(layout), 2 | 4 | 8) =>
            {
                self.size(layout) as u32
            }
            Kind::Vector(..) => self.size(layout) as u32,
            Kind::Complex(inner) | Kind::Array(inner, _) => inner.align(layout),
            Kind::Record(record) => record.body.get().map_or(1, |body| body.align),
            _ => self.storage(layout).map_or(1, |storage| layout.align_of(storage.bytes())),
        }
    }

    /// How a real number or pointer lies in memory. A small vector passes for a number that the ABI treats alike.
    pub fn storage(&self, layout: &DataLayout) -> Option<Storage> {
        match self.kind {
            Kind::Float(float) => Some(Storage::of(float.format)),
            Kind::Pointer(_) => Some(Storage::of(layout.pointer)),
            Kind::Vector(..) => match self.size(layout) {
                size @ ..=4 => Some(Storage::integer(size as u32, false)),
                8 => Some(Storage::F64),
                16 => Some(Storage::F128),
                _ => None,
            },
            _ => self.as_integer().map(Integer::storage),
        }
    }

    /// `int` for a narrower integer type.
    pub fn promoted_integer(&self) -> Type {
        if self.as_integer().is_some_and(|integer| integer.rank < Rank::Int) { Type::int() } else { self.unqualified() }
    }

    /// The type that an argument has when no prototype says otherwise.
    pub fn promoted_argument(&self) -> Type {
        let is_float = self.as_float().is_some_and(|float| float.rank == FloatRank::Float);
        if is_float { Float::DOUBLE.into() } else { self.promoted_integer() }
    }
}
