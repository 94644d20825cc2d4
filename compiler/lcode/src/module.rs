//! A module: the symbols, functions and data of one translation unit, or of several linked together.

use crate::{Chunk, Data, DataLayout, Function, Linkage, Op, Symbol, SymbolData, SymbolKind, Symbols};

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
