//! An assembly file in memory: a list of statements over a table of names.
//!
//! Statements refer to symbols by number, and a local label needs no table at all. So once the names are interned,
//! each function's statements can be built on its own thread and the lists joined afterwards.

use std::borrow::Cow;
use std::sync::Arc;

use crate::{Binding, Instruction, Symbol, SymbolType, Symbols, Visibility};

#[derive(Clone, Debug, Default)]
pub struct Assembly {
    pub symbols: Symbols,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// What follows goes into this section. A file starts in `.text`.
    Section(Section),
    Label(Symbol),
    /// Pads to a multiple of this many bytes (a power of two): with no-ops in code, and zeros elsewhere.
    Align(u64),
    Bytes(Vec<u8>),
    Zeros(u64),
    /// An integer or address of 1, 2, 4 or 8 bytes, which need not be aligned.
    Word {
        size: u8,
        value: Expression,
    },
    Binding(Symbol, Binding),
    Visibility(Symbol, Visibility),
    Type(Symbol, SymbolType),
    Size(Symbol, Expression),
    /// Zeroed storage that the linker merges with any of the same name.
    Common {
        symbol: Symbol,
        size: u64,
        align: u64,
    },
    /// Defines a symbol as the value of an expression.
    Alias(Symbol, Expression),
    Instruction(Instruction),
    /// Assembly text, such as that of an `asm` statement. It is parsed when an object is made.
    Verbatim(String),
    Encoded(Box<Encoded>),
    /// Where the statements that follow came from, for errors.
    Position {
        file: Arc<str>,
        line: u32,
    },
}

/// `symbol - minus + addend`. `minus` must lie in the section of `symbol` or in the section that holds the value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Expression {
    pub symbol: Option<Symbol>,
    pub minus: Option<Symbol>,
    pub addend: i64,
}

impl Expression {
    pub fn constant(value: i64) -> Self {
        Self { symbol: None, minus: None, addend: value }
    }

    pub fn address(symbol: Symbol, addend: i64) -> Self {
        Self { symbol: Some(symbol), minus: None, addend }
    }

    pub fn difference(symbol: Symbol, minus: Symbol) -> Self {
        Self { symbol: Some(symbol), minus: Some(minus), addend: 0 }
    }

    pub fn as_constant(self) -> Option<i64> {
        (self.symbol.is_none() && self.minus.is_none()).then_some(self.addend)
    }
}

/// Bytes that were encoded elsewhere: x86-64 code, or debugging information. Offsets count from the first byte.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Encoded {
    pub bytes: Vec<u8>,
    pub labels: Vec<(u32, Symbol)>,
    pub relocations: Vec<RawRelocation>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RawRelocation {
    pub offset: u32,
    /// The ELF relocation number, which must be among the machine's [`crate::ObjectFormat::relocations`].
    pub kind: u32,
    pub symbol: Symbol,
    pub addend: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub name: Cow<'static, str>,
    pub kind: SectionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SectionKind {
    Code,
    ReadOnly,
    Data,
    Zeroed,
    ThreadData,
    ThreadZeroed,
    InitArray,
    FiniArray,
    /// Not loaded: debugging information and notes.
    Metadata,
}

impl SectionKind {
    /// Whether the section takes no room in a file.
    pub fn is_zeroed(self) -> bool {
        matches!(self, Self::Zeroed | Self::ThreadZeroed)
    }
}

impl Section {
    pub const TEXT: Self = Self { name: Cow::Borrowed(".text"), kind: SectionKind::Code };
    pub const RODATA: Self = Self { name: Cow::Borrowed(".rodata"), kind: SectionKind::ReadOnly };
    pub const DATA: Self = Self { name: Cow::Borrowed(".data"), kind: SectionKind::Data };

    pub fn new(name: impl Into<Cow<'static, str>>, kind: SectionKind) -> Self {
        Self { name: name.into(), kind }
    }

    /// The section of this name, of the kind that the name customarily implies, or else of kind `otherwise`.
    pub fn named(name: impl Into<Cow<'static, str>>, otherwise: SectionKind) -> Self {
        let name = name.into();
        let kind = match name.strip_prefix('.').and_then(|rest| rest.split('.').next()) {
            Some("text" | "init" | "fini") => SectionKind::Code,
            Some("rodata" | "rdata" | "lit" | "eh_frame") => SectionKind::ReadOnly,
            Some("data" | "sdata") => SectionKind::Data,
            Some("bss" | "sbss") => SectionKind::Zeroed,
            Some("tdata") => SectionKind::ThreadData,
            Some("tbss") => SectionKind::ThreadZeroed,
            Some("init_array") => SectionKind::InitArray,
            Some("fini_array") => SectionKind::FiniArray,
            Some(stem) if stem.starts_with("debug_") => SectionKind::Metadata,
            _ => otherwise,
        };
        Self { name, kind }
    }
}
