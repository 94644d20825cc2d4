//! The typed tree: a checked program in which every conversion is written out and every constant is folded.

mod attributes;
mod body;
mod expression;

use cranelift_entity::PrimaryMap;
use icc_lcode::{Chunk, Symbol};

pub use attributes::{Attributes, Flags, Format, Priority};
pub use body::{Asm, Body, Case, Cleanup, If, Label, Local, Loop, Statement, Switch};
pub use expression::{Content, Expr, ExprKind, Initializer, Intrinsic, Part, Repetition, StatementExpression, Steps};

use crate::diagnostic::Severity;
use crate::name::Name;
use crate::source::Location;
use crate::types::Type;

#[derive(Default)]
pub struct Program {
    pub globals: PrimaryMap<Symbol, Global>,
    /// In the order of their definitions.
    pub bodies: Vec<(Symbol, Body)>,
    pub assembly: Vec<String>,
}

/// A function, an object of static duration, or a literal that lives in memory.
pub struct Global {
    /// The name in the source, or the empty name.
    pub name: Name,
    pub link_name: String,
    pub ty: Type,
    pub location: Location,
    pub is_internal: bool,
    pub is_thread_local: bool,
    pub is_mentioned: bool,
    /// The warning that it gets if nothing mentions it, by the pragmas where it is defined.
    pub if_unused: Option<Severity>,
    pub origin: Origin,
    pub definition: Definition,
    pub inline: InlineDeclarations,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    /// Only by a call, or by the compiler for its own use.
    Implicit,
    /// A `static` variable of this function.
    Function(Symbol),
    StringLiteral,
    CompoundLiteral,
}

pub enum Definition {
    None,
    Tentative,
    Data(Vec<Chunk>),
    Function,
}

/// What the declarations of a function at file scope have said, which decides if its definition is external.
#[derive(Clone, Copy, Default)]
pub struct InlineDeclarations {
    pub any_inline: bool,
    pub any_without_inline: bool,
    pub any_extern_inline: bool,
    pub any_plain_inline: bool,
    pub defined_extern_inline: bool,
}
