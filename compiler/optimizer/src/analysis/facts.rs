//! What is known of the whole module: its constant data, the variables whose addresses never escape, and for each
//! function the memory that it can read and change (the notes' change[p] sets).

use cranelift_entity::{EntityRef, SecondaryMap};
use icc_lcode::graph::Cfg;
use icc_lcode::{
    AliasClass, Data, Effects, Function, Linkage, Module, Op, Passed, Symbol, SymbolKind, Visibility, Weights,
};
use rayon::prelude::*;

use super::alias::{Aliases, Object, Place, Target};
use super::size;
use crate::Options;
use crate::context::World;
use crate::pipeline::{Error, Program};

/// The shares of all executed instructions that lie in the hot blocks, and in the hottest.
const HOT_SHARE: f64 = 0.995;
const HOTTEST_SHARE: f64 = 0.95;

#[derive(Debug, Default)]
pub struct Facts {
    /// The index and size of each variable's final definition.
    data: SecondaryMap<Symbol, Option<(usize, u64)>>,
    private: SecondaryMap<Symbol, bool>,
    summaries: SecondaryMap<Symbol, Option<Summary>>,
    /// What a call that leaves the module can do, with the calls that come back in.
    outside: Option<Summary>,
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

    fn add(&mut self, private: Option<Symbol>, class: AliasClass) {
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

    fn merge(&mut self, other: &Footprint) {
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
    const SHARED: Summary = Summary { reads: Footprint::SHARED, writes: Footprint::SHARED };

    fn merge(&mut self, other: &Summary) {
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

/// What one function does by itself.
struct Survey {
    /// Each access, with the variable if it is a known one, and whether it writes.
    accesses: Vec<(Option<Symbol>, AliasClass, bool)>,
    escaping: Vec<Symbol>,
    /// `None` for a call through a pointer.
    callees: Vec<Option<Symbol>>,
    /// It uses volatile or atomic memory or `asm`, so the world may change under it.
    synchronizes: bool,
}

fn survey(function: &Function, world: World) -> Survey {
    let aliases = Aliases::new(function, &Cfg::of(function), world);
    let escaping = aliases
        .escaped_objects()
        .filter_map(|object| if let Object::Symbol(symbol) = object { Some(symbol) } else { None });
    let mut survey =
        Survey { accesses: Vec::new(), escaping: escaping.collect(), callees: Vec::new(), synchronizes: false };
    let anything = [false, true].map(|writes| (None, AliasClass::ANY, writes));
    for value in function.instructions() {
        for (place, writes) in [(Place::read_by(function, value), false), (Place::written_by(function, value), true)] {
            match place.map(|place| (aliases.target_of(place), place.class)) {
                Some((Target::Object(Object::Slot(_)), _)) | None => {}
                Some((Target::Object(Object::Symbol(symbol)), class)) => {
                    survey.accesses.push((Some(symbol), class, writes))
                }
                Some((_, class)) => survey.accesses.push((None, class, writes)),
            }
        }
        match function[value].op {
            Op::Call(site) => {
                let signature = &function.calls[site].signature;
                survey.callees.push(function.direct_callee(value));
                let moves_aggregates = signature
                    .parameters
                    .iter()
                    .chain(&signature.result)
                    .any(|passed| matches!(passed, Passed::Aggregate(_)));
                survey.accesses.extend(anything.into_iter().filter(|_| moves_aggregates));
            }
            Op::Load(access) | Op::Store(access) => survey.synchronizes |= access.volatile,
            Op::Asm(_) | Op::Atomic(..) | Op::Fence | Op::Trap => survey.synchronizes = true,
            Op::VaStart | Op::VaArg(_) => survey.accesses.extend(anything),
            _ => {}
        }
    }
    survey.callees.sort_unstable();
    survey.callees.dedup();
    survey
}

pub fn summarize(program: &mut Program) -> Result<(), Error> {
    let world = program.world();
    let surveys: Vec<Survey> = program.functions.par_iter().map(|function| survey(function, world)).collect();
    let mut private = SecondaryMap::with_default(true);
    reached_from_data(program.module)
        .chain(surveys.iter().flat_map(|survey| survey.escaping.iter().copied()))
        .for_each(|symbol| private[symbol] = false);
    let mut is_written = SecondaryMap::<Symbol, bool>::new();
    let own = |survey: &Survey| {
        let mut summary = Summary::default();
        for &(symbol, class, writes) in &survey.accesses {
            if writes { &mut summary.writes } else { &mut summary.reads }
                .add(symbol.filter(|&symbol| private[symbol]), class);
            symbol.into_iter().for_each(|symbol| is_written[symbol] |= writes || survey.synchronizes);
        }
        if survey.synchronizes {
            Summary { reads: Footprint::EVERYTHING, writes: Footprint::EVERYTHING }
        } else {
            summary
        }
    };
    let summaries = surveys.iter().map(own).collect();
    program.facts.private = private;
    close_over_calls(program, &surveys, summaries);
    for index in 0..program.module.data.len() {
        let symbol = program.module.data[index].symbol;
        let data = &mut program.module.symbols[symbol];
        if data.kind == SymbolKind::Variable && program.facts.private[symbol] && !is_written[symbol] {
            data.kind = SymbolKind::Constant;
            program.fired("summarize", "variable never written");
        }
    }
    program.facts.hot_weight = weight_covering(&program.functions, HOT_SHARE);
    program.facts.hottest_weight = weight_covering(&program.functions, HOTTEST_SHARE);
    Ok(())
}

/// Adds to each function's own summary those of all that it can call.
fn close_over_calls(program: &mut Program, surveys: &[Survey], mut summaries: Vec<Summary>) {
    let (module, functions) = (&*program.module, &program.functions);
    let mut indices = SecondaryMap::<Symbol, Option<usize>>::new();
    let is_known = |function: &Function| {
        is_settled(module, program.options, function.symbol) && module.symbols[function.symbol].linkage.is_defined()
    };
    functions
        .iter()
        .enumerate()
        .filter(|(_, function)| is_known(function))
        .for_each(|(index, function)| indices[function.symbol] = Some(index));
    let order = crate::program::call_graph::CallGraph::new(functions).callees_first();
    let (mut outside, mut changed) = (Summary::SHARED, true);
    while std::mem::take(&mut changed) {
        for &index in &order {
            let mut summary = summaries[index];
            for &callee in &surveys[index].callees {
                match (
                    callee.and_then(|callee| indices[callee]),
                    callee.map_or(Effects::Any, |callee| module.symbols[callee].effects),
                ) {
                    (Some(callee), _) => summary.merge(&summaries[callee]),
                    (None, Effects::None) => {}
                    (None, Effects::Reads) => summary.reads.merge(&outside.reads),
                    (None, Effects::Any) => summary.merge(&outside),
                }
            }
            let before = (std::mem::replace(&mut summaries[index], summary), outside);
            if !program.facts.private[functions[index].symbol] {
                outside.merge(&summary);
            }
            changed |= before != (summary, outside);
        }
    }
    program.facts.summaries.clear();
    indices.iter().for_each(|(symbol, index)| program.facts.summaries[symbol] = index.map(|index| summaries[index]));
    program.facts.outside = Some(outside);
}

/// The weight of the lightest block among those that do this share of the measured work.
fn weight_covering(functions: &[Function], share: f64) -> f32 {
    let measured = functions.iter().filter(|function| function.weights == Weights::Measured);
    let mut blocks: Vec<(f32, u32)> = measured
        .flat_map(|function| {
            function.layout.iter().map(|&block| (function[block].weight, size::of_block(function, block)))
        })
        .collect();
    blocks.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let work = |&(weight, size): &(f32, u32)| f64::from(weight) * f64::from(size);
    let mut left = share * blocks.iter().map(work).sum::<f64>();
    let last_hot = blocks.iter().find(|block| {
        left -= work(block);
        left <= 0.0
    });
    last_hot.map_or(f32::INFINITY, |block| block.0.max(2.0))
}
