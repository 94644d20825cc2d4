//! The types of C. They are cheap to clone, and compared by structure, except for structs, unions and enums.

mod classify;
mod compatible;
mod display;
mod layout;
mod number;
mod record;

use std::sync::{Arc, OnceLock};

pub use number::{ComplexPart, Float, FloatRank, Integer, Rank};
pub use record::{BitField, Field, Member, Packing, Record, RecordBody};

use crate::ids::LocalId;
use crate::name::Name;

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

impl FunctionType {
    /// The types to which a call converts its arguments.
    pub fn prototype(&self) -> &[Type] {
        if self.has_prototype { &self.parameters } else { &[] }
    }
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

    pub fn vector(self, length: u64) -> Type {
        Kind::Vector(Arc::new(self), length).into()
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
