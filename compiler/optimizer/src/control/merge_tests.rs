//! Joins two branches in a row on the same value, as `c >= 'a' && c <= 'z'` makes them, into one test of a range.

use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{BinaryOp, Builder, Condition, Exit, Function, Value};

use crate::analysis::conditions::Fact;
use crate::context::Context;

/// Whether `value` lies from `low` to `low + span`.
pub fn test_range(at: &mut Builder, value: Value, low: i64, span: i64) -> Value {
    if span == 0 {
        return at.compare_with(Condition::Equal, value, low);
    }
    let distance = at.binary_with(BinaryOp::Subtract, value, low);
    at.compare_with(Condition::BelowEqual, distance, span)
}

pub fn run(function: &mut Function, context: &mut Context) {
    let (cfg, uses) = (Cfg::of(function), function.use_counts());
    for &second in cfg.order.iter().rev() {
        let ([onward], Exit::Branch(condition)) = (&cfg.incoming[second], &function[second].exit) else { continue };
        let is_bare = function[second].parameters.is_empty()
            && function[second].body.iter().all(|value| value == condition && uses[*value] == 1);
        if is_bare && matches!(function[onward.from].exit, Exit::Branch(_)) && merge(function, *onward).is_some() {
            context.fired("range test");
        }
    }
    function.remove_unreachable_blocks();
}

fn merge(function: &mut Function, onward: EdgeRef) -> Option<()> {
    let (second, away) = (function[onward].target, function[onward.from].edges[1 - onward.index].clone());
    let shared = function[second]
        .edges
        .iter()
        .position(|edge| edge.target == away.target && edge.arguments == away.arguments)?;
    let through = EdgeRef { from: second, index: 1 - shared };
    let (first, then) = (Fact::of_edge(function, onward)?, Fact::of_edge(function, through)?);
    // A first test that nearly always settles the matter is cheaper alone.
    let is_worthwhile = first.left == then.left && function[onward].probability > 0.2;
    let range = first.range(function).filter(|_| is_worthwhile)?.intersection(then.range(function)?)?;
    let (inside, probability) =
        (function[through].clone(), function[onward].probability * function[through].probability);
    let mut at = Builder::new(function, onward.from);
    match range.complement().filter(|outside| outside.span < range.span) {
        Some(outside) => {
            let is_outside = test_range(&mut at, first.left, outside.low, outside.span as i64);
            at.branch_along(is_outside, away, inside, 1.0 - probability);
        }
        None => {
            let is_inside = test_range(&mut at, first.left, range.low, range.span as i64);
            at.branch_along(is_inside, inside, away, probability);
        }
    }
    Some(())
}
