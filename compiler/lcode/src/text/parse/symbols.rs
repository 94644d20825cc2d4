//! The module that is being read, and its symbols by name.

use rustc_hash::FxHashMap;

use super::scanner::{Parsed, Scanner};
use crate::{DataLayout, Linkage, Module, Symbol, SymbolData, SymbolKind};

pub struct ModuleReader {
    pub module: Module,
    by_name: FxHashMap<String, Symbol>,
}

impl ModuleReader {
    pub fn new(layout: DataLayout) -> ModuleReader {
        ModuleReader { module: Module::new(layout), by_name: FxHashMap::default() }
    }

    /// A name without a `symbol` statement is an import, until a definition makes it an export.
    pub fn symbol(&mut self, scanner: &mut Scanner) -> Parsed<Symbol> {
        scanner.expect("@")?;
        let name = if scanner.sees("\"") {
            scanner.string()?
        } else {
            scanner.named("a name", |word| (!word.is_empty()).then(|| word.to_owned()))?
        };
        let declare =
            |name: &String| self.module.symbols.push(SymbolData::new(name, SymbolKind::Variable, Linkage::Import));
        Ok(*self.by_name.entry(name).or_insert_with_key(declare))
    }

    pub fn defined_symbol(&mut self, scanner: &mut Scanner) -> Parsed<Symbol> {
        let symbol = self.symbol(scanner)?;
        let linkage = &mut self.module.symbols[symbol].linkage;
        if *linkage == Linkage::Import {
            *linkage = Linkage::Export;
        }
        Ok(symbol)
    }
}
