//! What is known of each function and object that has a name, wherever it is defined.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;

use crate::named::named_enum;
use crate::{Symbol, debug};

pub type Symbols = PrimaryMap<Symbol, SymbolData>;

named_enum! {
    pub enum Linkage {
        /// Defined elsewhere.
        Import = "import",
        /// Defined elsewhere or nowhere: its address may be null.
        WeakImport = "weak_import",
        /// Defined elsewhere; the body here is only for inlining, and is never emitted.
        Inline = "inline",
        Internal = "internal",
        Export = "export",
        /// Defined here unless another module defines it too.
        Weak = "weak",
        /// A tentative definition under `-fcommon`.
        Common = "common",
    }
}

impl Linkage {
    /// Whether this module's object file defines the symbol.
    pub fn is_defined(self) -> bool {
        !matches!(self, Linkage::Import | Linkage::WeakImport | Linkage::Inline)
    }

    /// Whether the definition seen here describes what the program runs with.
    pub fn is_final(self) -> bool {
        matches!(self, Linkage::Internal | Linkage::Export | Linkage::Inline)
    }
}

named_enum! {
    pub enum SymbolKind {
        Function = "function",
        Variable = "variable",
        /// Data that the program never writes.
        Constant = "constant",
        ThreadLocal = "thread_local",
    }
}

named_enum! {
    pub enum Visibility {
        Default = "default",
        Protected = "protected",
        Hidden = "hidden",
    }
}

named_enum! {
    /// What calling a function can do, in rising order.
    pub enum Effects {
        /// Returns a result that depends on its arguments alone, as `__attribute__((const))` promises.
        None = "const",
        /// May also read memory, as `__attribute__((pure))` promises.
        Reads = "pure",
        Any = "any",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SymbolData {
    /// The name in the object file. One that starts with `.L` is left out of the symbol table.
    pub name: String,
    pub kind: SymbolKind,
    pub linkage: Linkage,
    pub visibility: Visibility,
    pub section: Option<String>,
    /// Kept, under this name, even if nothing refers to it.
    pub used: bool,
    pub effects: Effects,
    pub never_returns: bool,
    /// Behaves as `setjmp` does.
    pub returns_twice: bool,
    /// Returns fresh memory, as `malloc` does.
    pub allocates: bool,
    pub cold: bool,
    /// Only under `-g`. The text form leaves it out.
    pub debug: Option<Arc<debug::Definition>>,
}

impl SymbolData {
    pub fn new(name: impl Into<String>, kind: SymbolKind, linkage: Linkage) -> SymbolData {
        SymbolData {
            name: name.into(),
            kind,
            linkage,
            visibility: Visibility::Default,
            section: None,
            used: false,
            effects: Effects::Any,
            never_returns: false,
            returns_twice: false,
            allocates: false,
            cold: false,
            debug: None,
        }
    }
}
