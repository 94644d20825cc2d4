//! Turns selects into branches, on a machine that has no conditional move.

use icc_lcode::{Block, Builder, Condition, Edge, Exit, Function, Op, Rewrite, Value};

use crate::Context;

pub(super) fn lower(function: &mut Function, context: &Context) {
    if context.options.optimize {
        branch_on_chosen_condition(function, context);
    }
    let mut last: Option<Choice> = None;
    function.rewrite(|at, value| {
        let (Op::Select, &[condition, yes, no]) = (at[value].op, &at[value].operands[..]) else { return Rewrite::Keep };
        if context.machine.supports(Op::Select, at.ty(condition), at.ty(value)) {
            return Rewrite::Keep;
        }
        Rewrite::Replace(last.as_ref().and_then(|last| last.extend(at, condition, [yes, no])).unwrap_or_else(|| {
            let fork = at.block;
            let chosen = at.choose(condition, 0.5, |_| yes, |_| no);
            last = Some(Choice { condition, arms: [0, 1].map(|edge| at[fork].edges[edge].target), join: at.block });
            chosen
        }))
    });
}

/// The blocks that a select has become.
struct Choice {
    condition: Value,
    arms: [Block; 2],
    join: Block,
}

impl Choice {
    /// Makes the same branch choose between `values` too, if their select comes right after this one.
    fn extend(&self, at: &mut Builder, condition: Value, values: [Value; 2]) -> Option<Value> {
        let is_next = (condition, at.block) == (self.condition, self.join) && at[self.join].body.is_empty();
        if !is_next || values.iter().any(|value| at[self.join].parameters.contains(value)) {
            return None;
        }
        self.arms.into_iter().zip(values).for_each(|(arm, value)| at[arm].edges[0].arguments.push(value));
        let ty = at.ty(values[0]);
        Some(at.add_parameter(self.join, ty))
    }
}

/// A branch on a select, as a comparison of wide integers leaves it, becomes a branch to two branches. Each of those
/// makes its own comparison.
fn branch_on_chosen_condition(function: &mut Function, context: &Context) {
    let mut use_counts = None;
    for block in function.layout.clone() {
        let Exit::Branch(select) = function[block].exit else { continue };
        let (Op::Select, &[condition, yes, no]) = (function[select].op, &function[select].operands[..]) else {
            continue;
        };
        if context.machine.supports(Op::Select, function[condition].ty, function[select].ty)
            || use_counts.get_or_insert_with(|| function.use_counts())[select] > 1
            || !function[block].body.contains(&select)
        {
            continue;
        }
        function[block].body.retain(|&value| value != select);
        // The upper halves of two numbers are mostly equal.
        let is_tie = matches!(function.as_compare(condition), Some((Condition::Equal, ..)));
        let (probability, weight) = (if is_tie { 0.9 } else { 0.5 }, function[block].weight);
        let (edges, mut at) = (function[block].edges.clone(), Builder::new(function, block));
        at.position = at[block].exit_position;
        let [first, second] = [(yes, probability), (no, 1.0 - probability)].map(|(chosen, share)| {
            at.block = at.add_block(weight * share);
            at.exit(Exit::Branch(chosen), edges.clone());
            Edge::new(at.block, &[])
        });
        at.block = block;
        at.branch_along(condition, first, second, probability);
    }
}
