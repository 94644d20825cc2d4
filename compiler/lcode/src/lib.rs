//! Lcode, the intermediate representation of icc: load/store code with unlimited registers, in SSA form.
//!
//! The front end builds a [`Module`] with a [`Builder`]; the profiler, the optimizer and the back ends rewrite it.
//! [`text`] prints a module and reads it back, [`verify`] checks its invariants, and [`link`] joins modules.

pub mod activity;
mod builder;
mod call;
pub mod debug;
mod edit;
pub mod evaluate;
mod function;
pub mod graph;
pub mod interpreter;
mod layout;
mod link;
mod module;
mod operation;
mod rewrite;
pub mod text;
mod types;
mod verify;

pub use builder::Builder;
pub use call::{Aggregate, AsmOperand, CallSite, InlineAsm, Passed, Signature};
pub use function::{
    AsmId, Block, BlockData, CallId, Case, Edge, Exit, Function, FunctionAttributes, Inlining, Instruction, Operands,
    Position, ShapeId, Slot, SlotData, Value, Weights,
};
pub use layout::{ByteOrder, DataLayout, VaList};
pub use link::{LinkError, link};
pub use module::{
    Alias, Chunk, Data, Effects, Initializer, Linkage, Module, Symbol, SymbolData, SymbolKind, Symbols, Visibility,
};
pub use operation::{Access, AliasClass, AtomicOp, BinaryOp, Condition, Op, UnaryOp};
pub use rewrite::Rewrite;
pub use types::{Storage, Type};
pub use verify::{VerifyError, verify, verify_function};

/// Defines a fieldless enum whose variants have names in the text form.
macro_rules! named_enum {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($(#[$variant_meta])* $variant,)* }

        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name { $($text => Some(Self::$variant),)* _ => None }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str(self.name())
            }
        }
    };
}
pub(crate) use named_enum;
