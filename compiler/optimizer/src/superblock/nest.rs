//! Superblock loops. Where one way back to a header is far likelier than the others, those others are led round to a
//! new outer header. The likely path is then a loop of its own, and a rare call or store off the trace no longer
//! stands in the way of the loop passes.

use icc_lcode::graph::EdgeRef;
use icc_lcode::{Function, Weights};

use crate::analysis::induction::Nest;
use crate::context::Context;
use crate::edit::preheaders::funnel;

/// The least share of a header's weight that comes by the likely way back.
const LEAST_SHARE: f32 = 0.75;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.weights != Weights::Measured {
        return;
    }
    let nest = Nest::new(function);
    for (id, data) in nest.loops.all.iter() {
        let (incoming, weight) = (&nest.cfg.incoming[data.header], function[data.header].weight);
        let is_back = |edge: &&EdgeRef| nest.loops.contains(id, edge.from);
        let likely = incoming
            .iter()
            .filter(is_back)
            .find(|edge| function[edge.from].edge_weight(edge.index) >= LEAST_SHARE * weight);
        if let Some(&likely) =
            likely.filter(|_| incoming.iter().filter(is_back).count() > 1 && context.is_hot(function, weight))
        {
            funnel(function, &incoming.iter().copied().filter(|&edge| edge != likely).collect::<Vec<_>>());
            context.fired("superblock loop");
        }
    }
    // What changes only off the trace is no parameter of the inner loop.
    crate::control::clean::drop_trivial_parameters(function, context);
}
