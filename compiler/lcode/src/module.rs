//! A module: the symbols, functions and data of one translation unit, or of several linked together.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{DataLayout, Function, Op, debug, named_enum};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "symbol");

pub type Symbols = PrimaryMap<Symbol, SymbolData>;

#[derive(Clone, Debug)]
pub struct Module {
    pub layout: DataLayout,
    /// Names are unique within a module.
    pub symbols: Symbols,
    pub functions: Vec<Function>,
    pub data: Vec<Data>,
    pub aliases: Vec<Alias>,
    pub initializers: Vec<Initializer>,
    /// The text of each `asm` at file scope.
    pub assembly: Vec<String>,
    /// The paths that positions refer to.
    pub files: Vec<String>,
}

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

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub symbol: Symbol,
    pub align: u32,
    pub chunks: Vec<Chunk>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Chunk {
    /// In the target's byte order.
    Bytes(Vec<u8>),
    Zeros(u64),
    /// A pointer to a symbol plus an offset.
    Address(Symbol, i64),
}

impl Chunk {
    pub fn size(&self, layout: &DataLayout) -> u64 {
        match self {
            Chunk::Bytes(bytes) => bytes.len() as u64,
            Chunk::Zeros(count) => *count,
            Chunk::Address(..) => layout.pointer.bytes().into(),
        }
    }
}

impl Data {
    pub fn size(&self, layout: &DataLayout) -> u64 {
        self.chunks.iter().map(|chunk| chunk.size(layout)).sum()
    }

    pub fn referenced_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.chunks.iter().filter_map(|chunk| match chunk {
            Chunk::Address(symbol, _) => Some(*symbol),
            _ => None,
        })
    }
}

/// A second name for something that this module defines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Alias {
    pub symbol: Symbol,
    pub target: Symbol,
}

/// A constructor or destructor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Initializer {
    pub function: Symbol,
    pub at_exit: bool,
    pub priority: Option<u16>,
}

impl Module {
    pub fn new(layout: DataLayout) -> Module {
        Module {
            layout,
            symbols: Symbols::new(),
            functions: Vec::new(),
            data: Vec::new(),
            aliases: Vec::new(),
            initializers: Vec::new(),
            assembly: Vec::new(),
            files: Vec::new(),
        }
    }

    /// Searches the whole table, so it suits a few look-ups only.
    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.iter().find(|(_, data)| data.name == name).map(|(symbol, _)| symbol)
    }

    /// The function called `name`, imported if the module does not know it yet.
    pub fn import_function(&mut self, name: &str) -> Symbol {
        self.find_symbol(name)
            .unwrap_or_else(|| self.symbols.push(SymbolData::new(name, SymbolKind::Function, Linkage::Import)))
    }

    /// Gives each function, datum and alias the symbol that `map` has for its own, or drops it if there is none.
    pub fn map_definitions(&mut self, map: impl Fn(Symbol) -> Option<Symbol>) {
        let is_kept = |symbol: &mut Symbol| map(*symbol).inspect(|&new| *symbol = new).is_some();
        self.functions.retain_mut(|function| is_kept(&mut function.symbol));
        self.data.retain_mut(|data| is_kept(&mut data.symbol));
        self.aliases.retain_mut(|alias| is_kept(&mut alias.symbol));
    }

    /// Replaces every reference to a symbol. What a definition defines stays as it is.
    pub fn map_references(&mut self, map: impl Fn(Symbol) -> Symbol) {
        for function in &mut self.functions {
            function.map_floating(|op| match op {
                Op::Address(symbol, offset) => Op::Address(map(symbol), offset),
                _ => op,
            });
            for (target, _) in function.calls.values_mut().filter_map(|call| call.likely_target.as_mut()) {
                *target = map(*target);
            }
        }
        for chunk in self.data.iter_mut().flat_map(|data| &mut data.chunks) {
            if let Chunk::Address(symbol, _) = chunk {
                *symbol = map(*symbol);
            }
        }
        self.aliases.iter_mut().for_each(|alias| alias.target = map(alias.target));
        self.initializers.iter_mut().for_each(|initializer| initializer.function = map(initializer.function));
    }
}
