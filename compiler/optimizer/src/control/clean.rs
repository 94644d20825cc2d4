//! Control-flow clean-up: decided branches, empty blocks, chains of blocks and parameters with one argument.

use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Builder, Edge, Exit, Function, Op, Value};

use super::merge_tests::test_range;
use crate::context::Context;
use crate::edit::parameters::remove_trivial_parameters;

const MOST_ROUNDS: usize = 6;

pub fn run(function: &mut Function, context: &mut Context) {
    for _ in 0..MOST_ROUNDS {
        let mut changed = false;
        for index in 0..function.layout.len() {
            changed |= fold_exit(function, function.layout[index], context);
        }
        let cfg = Cfg::of(function);
        function.layout.retain(|&block| cfg.reaches(block));
        let has_copies = remove_trivial_parameters(function, &cfg, context);
        changed |= merge_chains(function, &cfg, context);
        if has_copies {
            function.forward_copies();
        }
        if !(skip_empty_blocks(function, &cfg, context) || has_copies || changed) {
            return;
        }
    }
    function.remove_unreachable_blocks();
}

fn is_same_way(first: &Edge, second: &Edge) -> bool {
    first.target == second.target && first.arguments == second.arguments
}

fn fold_exit(function: &mut Function, block: Block, context: &mut Context) -> bool {
    let data = &function[block];
    let (Exit::Branch(tested) | Exit::Switch(tested, _)) = data.exit else { return false };
    let is_impossible =
        |edge: &Edge| function[edge.target].exit == Exit::Unreachable && function[edge.target].body.is_empty();
    let only = match (function[tested].op, &data.edges[..]) {
        (Op::Constant(value), _) => Some(data.exit.edge_for(value)),
        (Op::Undefined, _) => Some(0),
        (_, edges) if edges.iter().all(|edge| is_same_way(edge, &edges[0])) => Some(0),
        (_, edges @ [_, _]) => edges.iter().position(is_impossible).map(|impossible| 1 - impossible),
        _ => None,
    };
    if let Some(edge) = only {
        context.fired("branch removed");
        function.keep_only_edge(block, edge);
        return true;
    }
    let (Exit::Switch(_, cases), [default, taken], false) = (&data.exit, &data.edges[..], context.is_legalized) else {
        return false;
    };
    let &[icc_lcode::Case { low, high, edge: 1 }] = &cases[..] else { return false };
    let (default, taken) = (default.clone(), taken.clone());
    let mut at = Builder::new(function, block);
    let is_inside = test_range(&mut at, tested, low, high.wrapping_sub(low));
    at.exit(Exit::Branch(is_inside), [taken, default]);
    true
}

fn merge_chains(function: &mut Function, cfg: &Cfg, context: &mut Context) -> bool {
    let mut merged = cranelift_entity::EntitySet::new();
    for &block in &cfg.order {
        while let (Exit::Jump, [edge]) = (&function[block].exit, &function[block].edges[..])
            && cfg.incoming[edge.target].len() == 1
            && edge.arguments.is_empty()
        {
            let next = edge.target;
            let mut tail = std::mem::take(&mut function[next]);
            let data = &mut function[block];
            data.body.append(&mut tail.body);
            (data.exit, data.edges, data.exit_position) = (tail.exit, tail.edges, tail.exit_position);
            merged.insert(next);
            context.fired("blocks merged");
        }
    }
    function.layout.retain(|&block| !merged.contains(block));
    !merged.is_empty()
}

fn skip_empty_blocks(function: &mut Function, cfg: &Cfg, context: &mut Context) -> bool {
    let is_empty =
        |function: &Function, block: Block| function[block].exit == Exit::Jump && function[block].body.is_empty();
    let has_parameters = |&block: &Block| is_empty(function, block) && !function[block].parameters.is_empty();
    let uses = if function.layout[1..].iter().any(has_parameters) { function.use_counts() } else { Default::default() };
    // A block can go only if its parameters are of use to nothing but its own edge.
    let mut is_skippable = cranelift_entity::EntitySet::new();
    for &block in function.layout.iter().filter(|&&block| is_empty(function, block)) {
        let passed = &function[block].edges[0].arguments;
        let is_only_passed = |&parameter: &Value| {
            passed.iter().filter(|&&argument| argument == parameter).count() == uses[parameter] as usize
        };
        if function[block].edges[0].target != block && function[block].parameters.iter().all(is_only_passed) {
            is_skippable.insert(block);
        }
    }
    let mut changed = false;
    for &block in cfg.order.iter().rev().filter(|_| !is_skippable.is_empty()) {
        for index in 0..function[block].edges.len() {
            let edge = &function[block].edges[index];
            let Some(empty) = is_skippable
                .contains(edge.target)
                .then(|| &function[edge.target])
                .filter(|empty| empty.edges[0].target != edge.target)
            else {
                continue;
            };
            let translate = |&value: &Value| {
                empty
                    .parameters
                    .iter()
                    .position(|&parameter| parameter == value)
                    .map_or(value, |index| edge.arguments[index])
            };
            function[block].edges[index] = Edge {
                target: empty.edges[0].target,
                arguments: empty.edges[0].arguments.iter().map(translate).collect(),
                ..*edge
            };
            context.fired("empty block skipped");
            changed = true;
        }
    }
    changed
}
