//! Learns the [`Facts`](crate::facts::Facts) of a program: surveys each function, then closes the results over the
//! call graph.

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::Cfg;
use icc_lcode::{AliasClass, Effects, Function, Op, Passed, Symbol, SymbolKind, Weights};
use rayon::prelude::*;

use crate::analysis::alias::{Aliases, Object, Target};
use crate::analysis::call_graph::CallGraph;
use crate::analysis::place::Place;
use crate::analysis::size;
use crate::context::World;
use crate::facts::{Summary, is_settled, reached_from_data};
use crate::runner::Program;

/// The shares of all executed instructions that lie in the hot blocks, and in the hottest.
const HOT_SHARE: f64 = 0.995;
const HOTTEST_SHARE: f64 = 0.95;

pub fn run(program: &mut Program) {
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
        if survey.synchronizes { Summary::EVERYTHING } else { summary }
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
    let escaping = aliases.escaped_symbols().collect();
    let mut survey = Survey { accesses: Vec::new(), escaping, callees: Vec::new(), synchronizes: false };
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
    let order = CallGraph::new(functions).callees_first();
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
