//! Finalize and CodeMotion: the available Φs become block parameters, and the occurrences take their values.

use icc_lcode::graph::EdgeRef;
use icc_lcode::{Builder, Function, Op, Rewrite, Value};
use rustc_hash::FxHashMap;

use super::Shared;
use super::expression::Real;
use super::graph::{Graph, Source, Version};
use crate::context::Context;

/// Builds instructions that belong to no block yet, at the position of `model`.
fn detached(function: &mut Function, model: Value, build: impl FnOnce(&mut Builder) -> Value) -> (Value, Vec<Value>) {
    let entry = function.entry();
    let length = function[entry].body.len();
    let mut at = Builder::new(function, entry);
    at.position = at[model].position;
    (build(&mut at), function[entry].body.split_off(length))
}

/// The expression's value where `version` holds, unless it has to be computed.
fn reuse(at: &mut Builder, version: &Version, parameters: &[Option<Value>]) -> Option<Value> {
    let value = match version.source {
        Source::Bottom => return None,
        Source::Phi(phi) => parameters[phi]?,
        Source::Real(real) => {
            // The occurrences that take this value over may not share its promise.
            if let (Real::Same(value), None) = (real, version.expression.place()) {
                at[value].no_wrap = false;
            }
            version.expression.obtain(at, real)
        }
    };
    Some(version.expression.repair(at, value, version.injury))
}

fn is_stored(function: &Function, version: &Version) -> bool {
    matches!(version.source, Source::Real(Real::Same(real) | Real::Part(real, _)) if !matches!(function[real].op, Op::Load(_) | Op::Copy))
}

pub fn rewrite(
    function: &mut Function,
    shared: &mut Shared,
    graph: &Graph,
    is_available: &[bool],
    context: &mut Context,
) {
    let model = graph.occurrences[0].0;
    let mut parameters = Vec::with_capacity(graph.phis.len());
    for (phi, &is_available) in graph.phis.iter().zip(is_available) {
        let parameter = is_available.then(|| function.add_parameter(phi.block, phi.expression.ty()));
        if let Some(parameter) = parameter {
            shared.homes[parameter] = phi.block.into();
            shared.aliases.adopt_if_new(parameter, model);
        }
        parameters.push(parameter);
    }
    let (mut inserts, mut repairs, mut meets_store) = (false, false, false);
    for (edge, version) in graph.phis.iter().zip(is_available).filter(|pair| *pair.1).flat_map(|(phi, _)| &phi.operands)
    {
        let version = version.as_ref().expect("such a Φ is never chosen");
        let (argument, new) = detached(function, model, |at| {
            reuse(at, version, &parameters).unwrap_or_else(|| {
                inserts = true;
                version.expression.compute(at)
            })
        });
        repairs |= version.injury != 0;
        meets_store |= is_stored(function, version);
        shared.aliases.adopt_if_new(argument, model);
        function[*edge].arguments.push(argument);
        shared.on_edges.extend((!new.is_empty()).then_some((*edge, new)));
    }
    for &(value, ref version) in &graph.occurrences {
        let (replacement, new) = detached(function, value, |at| reuse(at, version, &parameters).unwrap_or(value));
        if replacement == value {
            continue;
        }
        let is_from_store = is_stored(function, version) || (matches!(version.source, Source::Phi(_)) && meets_store);
        let rule = match (version.expression.place().is_some(), inserts && matches!(version.source, Source::Phi(_))) {
            _ if repairs || version.injury != 0 => "strength reduction of an injured product",
            (true, true) => "partly redundant load",
            (true, false) if is_from_store => "memory copy propagation",
            (true, false) => "redundant load elimination",
            (false, true) => "partly redundant expression",
            (false, false) => "common subexpression elimination",
        };
        context.fired(rule);
        if inserts {
            context.remark(function, function[value].position, || format!("{rule} moved to a rarer path"));
        }
        new.iter().for_each(|&new| shared.homes[new] = shared.homes[value]);
        shared.aliases.adopt_if_new(replacement, value);
        shared.before.extend((!new.is_empty()).then_some((value, new)));
        function.replace(value, replacement);
    }
}

/// Puts the new instructions into blocks.
pub fn place(
    function: &mut Function,
    mut on_edges: Vec<(EdgeRef, Vec<Value>)>,
    mut before: FxHashMap<Value, Vec<Value>>,
) {
    if !before.is_empty() {
        function.rewrite(|at, value| {
            before.remove(&value).into_iter().flatten().for_each(|new| at.append(new));
            Rewrite::Keep
        });
    }
    on_edges.sort_by_key(|(edge, _)| (edge.from, edge.index));
    for group in on_edges.chunk_by(|a, b| a.0 == b.0) {
        let EdgeRef { from, index } = group[0].0;
        let block = if function[from].edges.len() == 1 { from } else { function.split_edge(from, index) };
        function[block].body.extend(group.iter().flat_map(|(_, new)| new));
    }
    function.forward_copies();
}
