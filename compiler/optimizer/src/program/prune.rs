//! Drops the functions and data that nothing reaches.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{Linkage, Op, Symbol};

use crate::runner::Program;

pub fn run(program: &mut Program) {
    let module = &mut *program.module;
    let mut references = SecondaryMap::<Symbol, Vec<Symbol>>::new();
    module.data.iter().for_each(|data| references[data.symbol] = data.referenced_symbols().collect());
    for function in &program.functions {
        let references = &mut references[function.symbol];
        function.for_each_use(|value| {
            references.extend(if let Op::Address(symbol, _) = function[value].op { Some(symbol) } else { None })
        });
        references.extend(function.calls.values().filter_map(|site| site.likely_target.map(|target| target.0)));
    }
    let is_root = |data: &icc_lcode::SymbolData| match data.linkage {
        Linkage::Inline => false,
        linkage => linkage != Linkage::Internal || data.used || data.section.is_some() || !module.assembly.is_empty(),
    };
    let mut pending: Vec<Symbol> =
        module.symbols.iter().filter(|(_, data)| is_root(data)).map(|(symbol, _)| symbol).collect();
    pending.extend(
        module
            .aliases
            .iter()
            .flat_map(|alias| [alias.symbol, alias.target])
            .chain(module.initializers.iter().map(|initializer| initializer.function)),
    );
    let mut reached = EntitySet::new();
    while let Some(symbol) = pending.pop() {
        if reached.insert(symbol) {
            pending.extend(&references[symbol]);
        }
    }
    module
        .symbols
        .iter_mut()
        .filter(|(symbol, _)| !reached.contains(*symbol))
        .for_each(|(_, data)| data.linkage = Linkage::Import);
    module.data.retain(|data| reached.contains(data.symbol));
    program.functions.retain(|function| reached.contains(function.symbol));
    program.facts.index_data(module, program.options);
}
