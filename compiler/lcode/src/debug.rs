//! What a debugger needs to know beyond positions: the names and types that the source gave to things.
//!
//! It hangs on symbols, so it follows them through linking and vanishes with those that are dropped.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::Slot;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

/// A translation unit.
#[derive(Debug, Default, PartialEq)]
pub struct Unit {
    pub file: String,
    pub types: PrimaryMap<TypeId, SourceType>,
}

/// Wherever a type is optional, nothing means `void`.
#[derive(Clone, Debug, PartialEq)]
pub enum SourceType {
    Basic {
        name: String,
        size: u64,
        encoding: Encoding,
    },
    Pointer(Option<TypeId>),
    Const(Option<TypeId>),
    Volatile(Option<TypeId>),
    Typedef(String, Option<TypeId>),
    Array(Option<TypeId>, Option<u64>),
    /// Without a size if it is incomplete.
    Record {
        tag: Option<String>,
        is_union: bool,
        size: Option<u64>,
        members: Vec<Member>,
    },
    Enum {
        tag: Option<String>,
        size: u64,
        enumerators: Vec<(String, i64)>,
    },
    Function {
        result: Option<TypeId>,
        parameters: Vec<Option<TypeId>>,
        is_variadic: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Boolean,
    Signed,
    Unsigned,
    SignedCharacter,
    UnsignedCharacter,
    Float,
    Complex,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    pub name: Option<String>,
    pub ty: Option<TypeId>,
    pub bit_offset: u64,
    /// Only for a bit-field.
    pub width: Option<u32>,
}

/// The definition of a function or of a static object.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub unit: Arc<Unit>,
    pub name: String,
    pub file: String,
    pub line: u32,
    pub is_external: bool,
    /// Of a function, its result.
    pub ty: Option<TypeId>,
    /// The function that a static variable is local to.
    pub owner: Option<String>,
    /// The parameters first.
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub ty: Option<TypeId>,
    pub is_parameter: bool,
    /// The lines and columns of its declaration and of the end of its block.
    pub start: (u32, u32),
    pub end: (u32, u32),
    /// Where it lives until the optimizer has run.
    pub slot: Option<Slot>,
    /// The slot holds its address.
    pub is_indirect: bool,
}
