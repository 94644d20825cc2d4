//! Gives each loop a preheader: one block outside it that does nothing but lead to its header.

use icc_lcode::graph::EdgeRef;
use icc_lcode::{Block, Builder, Function, Value};

use crate::analysis::induction::Nest;
use crate::context::Context;

/// Leads `edges`, which share a target, through one new block.
pub fn funnel(function: &mut Function, edges: &[EdgeRef]) -> Block {
    if let [edge] = edges {
        return function.split_edge(edge.from, edge.index);
    }
    let target = function[edges[0]].target;
    let block = function.add_block(edges.iter().map(|edge| function[edge.from].edge_weight(edge.index)).sum());
    let parameters: Vec<Value> = function[target]
        .parameters
        .clone()
        .into_iter()
        .map(|old| function.add_parameter(block, function[old].ty))
        .collect();
    edges.iter().for_each(|&edge| function[edge].target = block);
    Builder::new(function, block).jump(target, &parameters);
    block
}

/// The loops of the function, once each has a preheader.
pub fn nest_with_preheaders(function: &mut Function, context: &mut Context) -> Nest {
    let nest = Nest::new(function);
    let lacking: Vec<_> = nest.loops.all.keys().filter(|&id| nest.entry(function, id).is_none()).collect();
    for &id in &lacking {
        let entries =
            nest.cfg.incoming[nest.loops[id].header].iter().filter(|edge| !nest.loops.contains(id, edge.from));
        funnel(function, &entries.copied().collect::<Vec<_>>());
        context.fired("preheader");
    }
    if lacking.is_empty() { nest } else { Nest::new(function) }
}
