//! Code hoisting: an operation that most ways out of a block begin with is done once, before they part. That is
//! smaller, and gives an interpreter's dispatch something to do while it waits for its table.

use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{BinaryOp, Block, Function, Op, Operands, Type, Value};
use rustc_hash::FxHashMap;

use crate::analysis::speculation::can_speculate;
use crate::context::Context;

/// How far into each arm the search goes, and how many operations one block may take over.
const MOST_PASSED: usize = 16;
const MOST_MERGED: usize = 3;
/// The least chance that the result is needed after a switch. After a branch, both arms must need it.
const LEAST_SHARE: f32 = 0.7;

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    for &block in cfg.order.iter().rev().filter(|&&block| cfg.successors[block].len() > 1) {
        let edges = (0..function[block].edges.len()).map(|index| EdgeRef { from: block, index });
        let arms: Vec<EdgeRef> = edges.filter(|&edge| cfg.incoming[function[edge].target].len() == 1).collect();
        for _ in 0..if arms.len() > 1 { MOST_MERGED } else { 0 } {
            let Some(twins) = commonest(function, &arms, context) else { break };
            let kept = twins[0].1;
            for (arm, twin) in twins {
                function[arm].body.retain(|&value| value != twin);
                function[kept].no_wrap &= function[twin].no_wrap;
                if twin != kept {
                    function.replace(twin, kept);
                }
            }
            function[block].body.push(kept);
            context.fired("code hoisting");
        }
    }
    function.forward_copies();
}

/// The occurrences of the operation that is likeliest to be needed, if that is likely enough.
fn commonest(function: &Function, arms: &[EdgeRef], context: &Context) -> Option<Vec<(Block, Value)>> {
    let mut found = FxHashMap::<(Op, Type, Operands), (f32, Vec<(Block, Value)>)>::default();
    for &edge in arms {
        let (arm, data) = (function[edge].target, &function[function[edge].target]);
        for (index, &value) in data
            .body
            .iter()
            .enumerate()
            .take(MOST_PASSED)
            .take_while(|&(_, &value)| !matches!(function[value].op, Op::Call(_)))
        {
            let operands: Operands = function[value].operands.iter().map(|&used| function.resolve(used)).collect();
            let is_ready =
                operands.iter().all(|used| !data.body[..index].contains(used) && !data.parameters.contains(used));
            if is_ready && is_worth_merging(function, value, context) {
                let (chance, twins) = found.entry((function[value].op, function[value].ty, operands)).or_default();
                *chance += function[edge].probability;
                twins.push((arm, value));
            }
        }
    }
    let likely = found.into_values().filter(|(chance, twins)| *chance >= LEAST_SHARE && twins.len() > 1);
    likely.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1[0].1.cmp(&a.1[0].1))).map(|(_, twins)| twins)
}

/// Not what a branch or an address does for free, nor a step, which would no longer share its old value's register.
fn is_worth_merging(function: &Function, value: Value, context: &Context) -> bool {
    let is_free = crate::scalar::ssapre::is_free_to_repeat(function, value, context);
    can_speculate(function, value)
        && !is_free
        && matches!(function[value].op, Op::Binary(op) if op != BinaryOp::Multiply && !op.is_division())
}
