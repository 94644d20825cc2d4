//! What is known of the whole module: its constant data, the variables whose addresses never escape, and for each
//! function the memory that it can read and change (the notes' change[p] sets). The `summarize` pass fills it in.

use cranelift_entity::{EntityRef, SecondaryMap};
use icc_lcode::{AliasClass, Data, Linkage, Module, Symbol, SymbolKind, Visibility};

use crate::Options;

#[derive(Debug, Default)]
pub struct Facts {
    /// The index and size of each variable's final definition.
    data: SecondaryMap<Symbol, Option<(usize, u64)>>,
    pub private: SecondaryMap<Symbol, bool>,
    pub summaries: SecondaryMap<Symbol, Option<Summary>>,
    /// What a call that leaves the module can do, with the calls that come back in.
    pub outside: Option<Summary>,
    /// A measured block is hot from this weight on.
    pub hot_weight: f32,
    pub hottest_weight: f32,
}

/// A set of small numbers that may hold more than was put in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Sieve([u128; 4]);

impl Sieve {
    const FULL: Sieve = Sieve([u128::MAX; 4]);

    fn insert(&mut self, number: usize) {
        self.0[number / 128 % 4] |= 1 << (number % 128);
    }

    fn contains(&self, number: usize) -> bool {
        self.0[number / 128 % 4] >> (number % 128) & 1 != 0
    }

    fn merge(&mut self, other: &Sieve) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }
}

/// Memory that a function reads, or that it writes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footprint {
    /// Private variables, by symbol.
    variables: Sieve,
    /// All other memory, by alias class: the types accessed at all, those accessed through no member, and the members.
    scalars: u64,
    bare_scalars: u64,
    members: Sieve,
}

impl Footprint {
    const SHARED: Footprint =
        Footprint { variables: Sieve([0; 4]), scalars: u64::MAX, bare_scalars: u64::MAX, members: Sieve::FULL };
    const EVERYTHING: Footprint = Footprint { variables: Sieve::FULL, ..Footprint::SHARED };

    fn types(class: AliasClass) -> u64 {
        if class.scalar == 0 { u64::MAX } else { 1 << (class.scalar % 64) }
    }

    pub fn add(&mut self, private: Option<Symbol>, class: AliasClass) {
        match private {
            Some(symbol) => return self.variables.insert(symbol.index()),
            None if class.member == 0 => self.bare_scalars |= Footprint::types(class),
            None => self.members.insert(class.member as usize),
        }
        self.scalars |= Footprint::types(class);
    }

    /// Whether it may include a private variable, or else any shared memory of this class.
    pub fn includes(&self, private: Option<Symbol>, class: AliasClass) -> bool {
        let is_member_touched = class.member == 0 || self.members.contains(class.member as usize);
        match private {
            Some(symbol) => self.variables.contains(symbol.index()),
            None => (if is_member_touched { self.scalars } else { self.bare_scalars }) & Footprint::types(class) != 0,
        }
    }

    pub fn merge(&mut self, other: &Footprint) {
        self.variables.merge(&other.variables);
        self.members.merge(&other.members);
        self.scalars |= other.scalars;
        self.bare_scalars |= other.bare_scalars;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    pub reads: Footprint,
    pub writes: Footprint,
}

impl Summary {
    pub const SHARED: Summary = Summary { reads: Footprint::SHARED, writes: Footprint::SHARED };
    pub const EVERYTHING: Summary = Summary { reads: Footprint::EVERYTHING, writes: Footprint::EVERYTHING };

    pub fn merge(&mut self, other: &Summary) {
        self.reads.merge(&other.reads);
        self.writes.merge(&other.writes);
    }
}

/// Whether the definition in this module is the one that the program will run with.
pub fn is_settled(module: &Module, options: &Options, symbol: Symbol) -> bool {
    let data = &module.symbols[symbol];
    data.linkage.is_final()
        && !(options.interposable && data.linkage == Linkage::Export && data.visibility == Visibility::Default)
}

impl Facts {
    pub fn of_data(module: &Module, options: &Options) -> Facts {
        // Nothing is hot until the program has been summarized.
        let mut facts = Facts { hot_weight: f32::INFINITY, hottest_weight: f32::INFINITY, ..Facts::default() };
        facts.index_data(module, options);
        facts
    }

    pub fn index_data(&mut self, module: &Module, options: &Options) {
        self.data.clear();
        for (index, data) in module.data.iter().enumerate().filter(|(_, data)| is_settled(module, options, data.symbol))
        {
            self.data[data.symbol] = Some((index, data.size(&module.layout)));
        }
    }

    /// Zero if it is not known.
    pub fn size_of(&self, symbol: Symbol) -> u64 {
        self.data[symbol].map_or(0, |(_, size)| size)
    }

    pub fn align_of(&self, module: &Module, symbol: Symbol) -> u32 {
        self.data[symbol].map_or(1, |(index, _)| module.data[index].align)
    }

    pub fn constant_data<'m>(&self, module: &'m Module, symbol: Symbol) -> Option<&'m Data> {
        self.data[symbol]
            .filter(|_| module.symbols[symbol].kind == SymbolKind::Constant)
            .map(|(index, _)| &module.data[index])
    }

    /// Whether the variable is reached only by name, and only from this module.
    pub fn is_private(&self, symbol: Symbol) -> bool {
        self.private[symbol]
    }

    /// What a call of `callee`, or through a pointer, can do.
    pub fn summary(&self, callee: Option<Symbol>) -> Option<&Summary> {
        callee.and_then(|callee| self.summaries[callee].as_ref()).or(self.outside.as_ref())
    }
}

/// The symbols that something other than a function's code can reach.
pub fn reached_from_data(module: &Module) -> impl Iterator<Item = Symbol> {
    let is_visible =
        |data: &icc_lcode::SymbolData| data.linkage != Linkage::Internal || data.used || data.section.is_some();
    let visible = module
        .symbols
        .iter()
        .filter(move |(_, data)| is_visible(data) || !module.assembly.is_empty())
        .map(|(symbol, _)| symbol);
    let aliased = module.aliases.iter().flat_map(|alias| [alias.symbol, alias.target]);
    visible
        .chain(aliased)
        .chain(module.initializers.iter().map(|initializer| initializer.function))
        .chain(module.data.iter().flat_map(Data::referenced_symbols))
}
