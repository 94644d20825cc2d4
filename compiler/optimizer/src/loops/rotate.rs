//! Loop rotation: `while (c) s` becomes `if (c) do s while (c)`. That saves a jump in each round, and makes the body
//! sure to run once the loop is entered, which lets its loads be hoisted.

use icc_lcode::{Block, Exit, Function};

use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy};
use crate::edit::preheaders::nest_with_preheaders;

const LARGEST_TEST: u32 = 16;

pub fn run(function: &mut Function, context: &mut Context) {
    let nest = nest_with_preheaders(function, context);
    let mut duplicator = Duplicator::default();
    for (id, data) in nest.loops.all.iter() {
        let header = data.header;
        let leaves = |block: Block| nest.cfg.successors[block].iter().any(|&next| !nest.loops.contains(id, next));
        let mut latches = nest.cfg.predecessors(header).filter(|&from| nest.loops.contains(id, from));
        let most = if context.is_cold(function, header) { 2 } else { LARGEST_TEST };
        let is_tested_on_top =
            matches!(function[header].exit, Exit::Branch(_)) && leaves(header) && !latches.all(leaves);
        let Some(entry) = nest.entry(function, id).filter(|_| is_tested_on_top) else { continue };
        if size::of_block(function, header) <= most && can_copy(function, header) {
            // The body may start with another loop, whose header must not become this one's too.
            let inward = usize::from(!nest.loops.contains(id, function[header].edges[0].target));
            function.split_edge(header, inward);
            duplicator.copy_for(function, entry);
            context.fired("loop rotation");
        }
    }
    duplicator.finish(function);
}
