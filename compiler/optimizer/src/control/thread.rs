//! Jump threading. If coming along some edge decides a short block's branch, that edge gets a copy of the block
//! without the branch.

use icc_lcode::graph::{Cfg, Dominators, EdgeRef};
use icc_lcode::{Block, Exit, Function, Op, Operands, Value};

use crate::analysis::bits::signed_bounds;
use crate::analysis::conditions::{Fact, Range, Side, facts_at};
use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy};
use crate::scalar::simplify::fold::evaluate;

const MOST_ROUNDS: usize = 4;

pub fn run(function: &mut Function, context: &mut Context) {
    for _ in 0..MOST_ROUNDS {
        if !thread_once(function, context) {
            return;
        }
        crate::scalar::dead_code::run(function, context);
        super::clean::run(function, context);
    }
}

fn thread_once(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let dominators = Dominators::new(&cfg);
    let mut threads = Vec::new();
    // Later blocks go first, so that a copy inherits the edges that have been threaded already.
    for &block in
        cfg.order.iter().rev().filter(|&&block| cfg.incoming[block].len() > 1 && cfg.successors[block].len() > 1)
    {
        let is_header = cfg.predecessors(block).any(|from| cfg.rank(from) >= cfg.rank(block));
        let most = match () {
            () if context.is_cold(function, block) => 2,
            () if context.is_hot(function, function[block].weight) => 12,
            () => 6,
        };
        if is_header
            || function[block].body.iter().map(|&value| size::of_value(function, value)).sum::<u32>() > most
            || !can_copy(function, block)
        {
            continue;
        }
        let first = threads.len();
        threads.extend(
            cfg.incoming[block]
                .iter()
                .filter_map(|&edge| Some((block, outcome(function, &cfg, &dominators, edge)?, edge))),
        );
        threads[first..].sort_by_key(|thread| thread.1);
    }
    let mut duplicator = Duplicator::default();
    for group in threads.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (block, taken, _) = group[0];
        let weight: f32 = group.iter().map(|&(.., edge)| function[edge.from].edge_weight(edge.index)).sum();
        divert(function, block, taken, weight);
        let copy = duplicator.copy(function, block, weight);
        function.keep_only_edge(copy, taken);
        group.iter().for_each(|&(.., edge)| function[edge].target = copy);
        context.fired("jump threading");
    }
    duplicator.finish(function)
}

/// Corrects a block's probabilities for `weight` that no longer passes through it and along one edge.
fn divert(function: &mut Function, block: Block, edge: usize, weight: f32) {
    let data = &mut function[block];
    let share = if data.weight > 0.0 { weight / data.weight } else { 0.0 };
    data.edges[edge].probability =
        (data.edges[edge].probability - share).max(0.05 * data.edges[edge].probability) + 1e-6;
    let total: f32 = data.edges.iter().map(|edge| edge.probability).sum();
    data.edges.iter_mut().for_each(|edge| edge.probability /= total);
}

/// `value`, as it will be in the target of `edge`, in terms of what is known before that block.
fn translate(function: &mut Function, edge: EdgeRef, value: Value) -> Option<Value> {
    let block = function[edge].target;
    if let Some(index) = function[block].parameters.iter().position(|&parameter| parameter == value) {
        return Some(function[edge].arguments[index]);
    }
    if !function[block].body.contains(&value) {
        return Some(value);
    }
    let (op, ty) = (Some(function[value].op).filter(|op| op.is_arithmetic())?, function[value].ty);
    let operands: Option<Operands> =
        function[value].operands.clone().into_iter().map(|used| translate(function, edge, used)).collect();
    evaluate(function, op, ty, &operands?)
}

/// The edge by which control leaves the target of `edge`.
fn outcome(function: &mut Function, cfg: &Cfg, dominators: &Dominators, edge: EdgeRef) -> Option<usize> {
    let block = function[edge].target;
    let tested = function[block].exit.operands()[0];
    let translated = translate(function, edge, tested);
    if let Some(constant) = translated.and_then(|value| function.as_constant(value)) {
        return Some(function[block].exit.edge_for(constant));
    }
    let Exit::Branch(_) = function[block].exit else { return None };
    let question = match translated {
        Some(value) => Fact::of_truth(function, value),
        None => {
            let (condition, left, right) =
                function.as_compare(tested).filter(|&(_, left, _)| function[left].ty.is_plain_integer())?;
            let (left, right) = (translate(function, edge, left)?, translate(function, edge, right)?);
            Fact::new(function, condition, left, right)
        }
    };
    let mut facts = Fact::of_edge(function, edge).into_iter().chain(facts_at(function, cfg, dominators, edge.from));
    let holds =
        by_definition(function, question).or_else(|| facts.find_map(|fact| fact.decides(function, question)))?;
    Some(usize::from(!holds))
}

fn by_definition(function: &Function, question: Fact) -> Option<bool> {
    let (Side::Constant(bound), ty) = (question.right, function[question.left].ty) else { return None };
    let (low, high) = match function[question.left].op {
        Op::SlotAddress(_, 0) => (1, -1),
        _ => signed_bounds(function, question.left),
    };
    Range::between(ty, low, high).decides(question.condition, bound)
}
