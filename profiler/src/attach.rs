//! Makes a profile's counts the weights of a module's blocks and the probabilities of its edges.
//!
//! Weights only guide choices between correct versions of the code, so no profile can change what a program does.

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Function, Module, Op, Symbol, SymbolKind, Weights};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::counts::FunctionCounts;
use crate::graph::{FlowGraph, callee_id, indirect_calls, source_name};
use crate::matching::{best_versions, match_blocks};
use crate::mismatch::{Mismatch, Use, judge};
use crate::profile::Profile;

/// Functions that the profile does not know keep unknown weights.
pub fn attach(module: &mut Module, profile: &Profile) -> Option<Mismatch> {
    let all = profile.functions();
    let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    all.iter().enumerate().for_each(|(index, counts)| by_name.entry(counts.name()).or_default().push(index));
    let graphs: Vec<FlowGraph> = module.functions.par_iter().map(|function| FlowGraph::of(function, module)).collect();
    let callees = callees(module, &graphs, &all);

    let weigh = |(function, graph): (&mut Function, &FlowGraph)| {
        let versions = best_versions(graph, by_name.get(&*graph.name)?, &all);
        let mut counts = all[*versions.first()?].clone();
        versions[1..].iter().for_each(|&version| counts.add(&all[version]));
        let matches = match_blocks(counts.graph, graph);
        set_weights(function, &counts, &matches);
        set_likely_targets(function, &counts, &matches, &callees);
        let kept: f64 = matches.iter().flatten().map(|&block| counts.blocks[block] as f64).sum();
        Some(Use { is_exact: counts.graph.is_unchanged_in(graph), lost: counts.weight() - kept, versions })
    };
    let uses: Vec<Use> = module.functions.par_iter_mut().zip(&graphs).filter_map(weigh).collect();
    let mismatch = judge(&uses, &graphs, &all);
    if mismatch == Some(Mismatch::OtherProgram) {
        module.functions.iter_mut().for_each(|function| function.weights = Weights::Unknown);
    }
    mismatch
}

fn set_weights(function: &mut Function, counts: &FunctionCounts, matches: &[Option<usize>]) {
    let cfg = Cfg::of(function);
    let mut old_of = SecondaryMap::<Block, Option<usize>>::new();
    function.layout.iter().zip(matches).for_each(|(&block, &old)| old_of[block] = old);
    let measured = |block: Block| old_of[block].map(|old| counts.blocks[old] as f32);
    function.layout.clone().into_iter().for_each(|block| function[block].weight = measured(block).unwrap_or(0.0));

    // A new block weighs what flows into it. The second sweep brings in what comes round a loop.
    let sweeps = if matches.contains(&None) { 2 } else { 1 };
    for &block in std::iter::repeat_n(&cfg.order, sweeps).flatten() {
        let inflow = || {
            cfg.incoming[block].iter().map(|edge| function[edge.from].edge_weight(edge.index)).sum::<f32>().min(1e30)
        };
        let weight =
            if block == function.entry() { counts.calls() as f32 } else { measured(block).unwrap_or_else(inflow) };
        let shares: Vec<f32> = match old_of[block] {
            Some(old) => counts.edges[old].iter().map(|&count| count as f32).collect(),
            None => guess_shares(function, block, weight, |target| {
                measured(target).filter(|_| cfg.incoming[target].len() == 1)
            }),
        };
        let total: f32 = shares.iter().sum();
        function[block].weight = weight;
        if total > 0.0 {
            function[block].edges.iter_mut().zip(shares).for_each(|(edge, share)| edge.probability = share / total);
        }
    }
    function.weights = Weights::Measured;
}

/// The edges of a new block take what their targets are known to weigh, and divide the rest.
fn guess_shares(function: &Function, block: Block, weight: f32, known: impl Fn(Block) -> Option<f32>) -> Vec<f32> {
    let known: Vec<Option<f32>> = function[block].successors().map(known).collect();
    let rest = (weight - known.iter().flatten().sum::<f32>()).max(0.05 * weight);
    let open = known.iter().filter(|share| share.is_none()).count() as f32;
    known.iter().map(|share| share.unwrap_or(rest / open)).collect()
}

/// The symbols of the module by the names that profiles give to the targets of calls.
fn callees(module: &Module, graphs: &[FlowGraph], all: &[FunctionCounts]) -> FxHashMap<u64, Symbol> {
    let imported =
        module.symbols.iter().filter(|(_, data)| data.kind == SymbolKind::Function && !data.linkage.is_defined());
    let imported: FxHashMap<&str, Symbol> = imported.map(|(symbol, _)| (source_name(module, symbol), symbol)).collect();
    let elsewhere = all
        .iter()
        .filter(|counts| !counts.graph.is_static)
        .filter_map(|counts| Some((counts.graph, *imported.get(counts.name())?)));
    let here = graphs.iter().zip(module.functions.iter().map(|function| function.symbol));
    elsewhere.chain(here).map(|(graph, symbol)| (callee_id(&graph.name, &graph.file), symbol)).collect()
}

fn set_likely_targets(
    function: &mut Function,
    counts: &FunctionCounts,
    matches: &[Option<usize>],
    callees: &FxHashMap<u64, Symbol>,
) {
    let mut rest = &counts.sites[..];
    let sites: Vec<_> = counts
        .graph
        .nodes
        .iter()
        .map(|node| rest.split_off(..node.indirect_calls as usize).unwrap_or_default())
        .collect();
    for (block, old) in
        function.layout.clone().into_iter().zip(matches).filter_map(|(block, old)| Some((block, (*old)?)))
    {
        for (call, targets) in indirect_calls(function, block).collect::<Vec<_>>().into_iter().zip(sites[old]) {
            if let (Op::Call(site), Some((id, count))) = (function[call].op, targets.first()) {
                let share = (*count as f32 / counts.blocks[old].max(1) as f32).min(1.0);
                function.calls[site].likely_target = callees.get(id).map(|&callee| (callee, share));
            }
        }
    }
}
