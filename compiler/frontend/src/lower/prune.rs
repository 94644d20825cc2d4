//! Leaves out of a module what nothing refers to. Headers declare and define far more than a file uses.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{Function, Linkage, Module, Op, Symbol};
use rustc_hash::FxHashSet;

pub fn prune(module: &mut Module) {
    forget_recursive_stand_ins(module);
    mark_names_in_assembly(module);
    let needed = needed_symbols(module);
    keep_only(&needed, module);
}

fn referenced_by(function: &Function) -> impl Iterator<Item = Symbol> {
    function
        .values
        .values()
        .filter_map(|instruction| if let Op::Address(symbol, _) = instruction.op { Some(symbol) } else { None })
}

/// An inline stand-in that calls its own symbol, be it through `static` helpers, means the library's definition. So it must
/// not replace that.
fn forget_recursive_stand_ins(module: &mut Module) {
    let mut bodies: SecondaryMap<Symbol, Option<&Function>> = SecondaryMap::new();
    module.functions.iter().for_each(|function| bodies[function.symbol] = Some(function));
    let is_recursive = |stand_in: &&Function| {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![*stand_in]);
        while let Some(function) = pending.pop() {
            let new = referenced_by(function).filter(|&symbol| reached.insert(symbol));
            let helpers = new.filter(|&symbol| module.symbols[symbol].linkage == Linkage::Internal);
            pending.extend(helpers.filter_map(|symbol| bodies[symbol]));
        }
        reached.contains(&stand_in.symbol)
    };
    let stand_ins =
        module.functions.iter().filter(|function| module.symbols[function.symbol].linkage == Linkage::Inline);
    let forgotten: FxHashSet<Symbol> = stand_ins.filter(is_recursive).map(|function| function.symbol).collect();
    forgotten.iter().for_each(|&symbol| module.symbols[symbol].linkage = Linkage::Import);
    module.functions.retain(|function| !forgotten.contains(&function.symbol));
}

fn mark_names_in_assembly(module: &mut Module) {
    let templates = module.functions.iter().flat_map(|function| function.asms.values().map(|asm| &asm.template));
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let words: FxHashSet<&str> = templates.chain(&module.assembly).flat_map(|text| text.split(is_separator)).collect();
    for data in module.symbols.values_mut() {
        data.used |= data.linkage.is_defined() && words.contains(&*data.name);
    }
}

fn needed_symbols(module: &Module) -> EntitySet<Symbol> {
    let mut references: SecondaryMap<Symbol, Vec<Symbol>> = SecondaryMap::new();
    module.functions.iter().for_each(|function| references[function.symbol].extend(referenced_by(function)));
    module.data.iter().for_each(|data| references[data.symbol].extend(data.referenced_symbols()));
    module.aliases.iter().for_each(|alias| references[alias.symbol].push(alias.target));

    let mut pending: Vec<Symbol> = module.initializers.iter().map(|initializer| initializer.function).collect();
    for (symbol, data) in module.symbols.iter() {
        if data.linkage.is_defined() && (data.used || data.linkage != Linkage::Internal) {
            pending.push(symbol);
        }
    }
    let mut needed = EntitySet::new();
    while let Some(symbol) = pending.pop() {
        if needed.insert(symbol) {
            pending.append(&mut references[symbol]);
        }
    }
    needed
}

fn keep_only(needed: &EntitySet<Symbol>, module: &mut Module) {
    let mut renumbered: SecondaryMap<Symbol, Option<Symbol>> = SecondaryMap::new();
    for (symbol, data) in std::mem::take(&mut module.symbols) {
        if needed.contains(symbol) {
            renumbered[symbol] = Some(module.symbols.push(data));
        }
    }
    module.map_definitions(|symbol| renumbered[symbol]);
    module.map_references(|symbol| renumbered[symbol].expect("what needed code refers to is needed"));
}
