//! Function placement, after Pettis and Hansen: the busiest calls join their functions into chains, and the busiest
//! chains come first. Code that runs together then shares pages, and does not collide in a direct-mapped cache.

use icc_lcode::{Function, Weights};

use crate::analysis::call_graph::CallGraph;
use crate::runner::Program;

pub fn run(program: &mut Program) {
    let functions = &program.functions;
    if functions.iter().all(|function| function.weights != Weights::Measured) {
        return;
    }
    let mut chains: Vec<Vec<usize>> = (0..functions.len()).map(|index| vec![index]).collect();
    let mut chain_of: Vec<usize> = (0..functions.len()).collect();
    for (_, caller, callee) in hot_calls(program) {
        let (first, second) = (chain_of[caller], chain_of[callee]);
        if first != second {
            let moved = std::mem::take(&mut chains[second]);
            moved.iter().for_each(|&index| chain_of[index] = first);
            chains[first].extend(moved);
        }
    }
    chains.sort_by_cached_key(|chain| std::cmp::Reverse(chain.iter().map(|&index| heat(&functions[index])).max()));
    let mut waiting: Vec<Option<Function>> = program.functions.drain(..).map(Some).collect();
    program.functions.extend(chains.into_iter().flatten().filter_map(|index| waiting[index].take()));
}

/// How often the busiest block ran.
fn heat(function: &Function) -> u64 {
    let counts = function.layout.iter().map(|&block| function[block].weight as u64);
    counts.max().filter(|_| function.weights == Weights::Measured).unwrap_or(0)
}

/// Each with its weight, caller and callee, the busiest first.
fn hot_calls(program: &Program) -> Vec<(f32, usize, usize)> {
    let (graph, world, mut calls) = (CallGraph::new(&program.functions), program.world(), Vec::new());
    for (caller, function) in program.functions.iter().enumerate() {
        for data in
            function.layout.iter().map(|&block| &function[block]).filter(|data| world.is_hot(function, data.weight))
        {
            let callees = data.body.iter().filter_map(|&value| graph.indices[function.direct_callee(value)?]);
            calls.extend(callees.map(|callee| (data.weight, caller, callee)));
        }
    }
    calls.sort_by(|a, b| b.0.total_cmp(&a.0));
    calls
}
