//! The symbols of an assembly file.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// An entry of [`Symbols`]. As in GNU as, a name that begins with `.L` stays out of the object's symbol table.
    Named(u32),
    /// The label `.L{scope}_{number}`. A back end gives each function a scope; the parser uses `u32::MAX`.
    Local { scope: u32, number: u32 },
}

/// The names of symbols. A name that no statement mentions leaves no trace in the output.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
    fresh_labels: u32,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let (name, number) = (Arc::<str>::from(name), self.names.len() as u32);
            self.names.push(name.clone());
            self.numbers.insert(name, number);
            Symbol::Named(number)
        })
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.numbers.get(name).map(|&number| Symbol::Named(number))
    }

    /// A local label that differs from every other.
    pub fn fresh_label(&mut self) -> Symbol {
        self.fresh_labels += 1;
        Symbol::Local { scope: u32::MAX, number: self.fresh_labels }
    }

    pub fn name(&self, symbol: Symbol) -> Cow<'_, str> {
        match symbol {
            Symbol::Named(number) => Cow::Borrowed(&self.names[number as usize]),
            Symbol::Local { scope, number } => Cow::Owned(format!(".L{scope}_{number}")),
        }
    }

    pub(crate) fn is_temporary(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Named(number) => self.names[number as usize].starts_with(".L"),
            Symbol::Local { .. } => true,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Binding {
    #[default]
    Local,
    Global,
    Weak,
}

/// In the order of ELF's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Default,
    Internal,
    Hidden,
    Protected,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SymbolType {
    #[default]
    Untyped,
    Function,
    Object,
    ThreadLocal,
    /// Stands for the start of a section in an object file.
    Section,
}
