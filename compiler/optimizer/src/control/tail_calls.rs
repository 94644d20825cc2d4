//! Calls that are the last thing a function does.

use icc_lcode::{Block, Builder, Exit, Function, Op, Passed, Value};

use crate::context::Context;

/// Gives a block that ends in a call its own copy of the bare return that follows.
pub fn expose(function: &mut Function, context: &mut Context) {
    for index in 0..function.layout.len() {
        let data = &function[function.layout[index]];
        let (Exit::Jump, Some(&last)) = (&data.exit, data.body.last()) else { continue };
        let (edge, target) = (&data.edges[0], &function[data.edges[0].target]);
        let (Op::Call(_), Exit::Return(values), true) = (function[last].op, &target.exit, target.body.is_empty())
        else {
            continue;
        };
        let passes_result =
            |value: &Value| target.parameters.iter().zip(&edge.arguments).any(|pair| pair == (value, &last));
        if values.iter().all(passes_result) {
            let (returned, block) = (values.first().map(|_| last), function.layout[index]);
            Builder::new(function, block).ret(returned);
            context.fired("return after a call");
        }
    }
    function.remove_unreachable_blocks();
}

fn ends_in_own_call(function: &Function, block: Block) -> bool {
    let (Exit::Return(values), Some(&last)) = (&function[block].exit, function[block].body.last()) else {
        return false;
    };
    let is_same_kind =
        matches!(function[last].op, Op::Call(site) if function.calls[site].signature == function.signature);
    function.direct_callee(last) == Some(function.symbol) && is_same_kind && values.iter().all(|&value| value == last)
}

pub fn make_loops(function: &mut Function, context: &mut Context) {
    let signature = &function.signature;
    let is_plain = signature.named.is_none()
        && signature.parameters.iter().chain(&signature.result).all(|passed| matches!(passed, Passed::Scalar(_)));
    let is_settled = crate::analysis::facts::is_settled(context.module, context.options, function.symbol)
        && context.symbol(function.symbol).linkage.is_defined();
    if !is_plain
        || !is_settled
        || function.instructions().all(|value| function.direct_callee(value) != Some(function.symbol))
    {
        return;
    }
    // Each call has a frame of its own, which a loop would share.
    let mut has_frame = function.instructions().any(|value| {
        function[value].op == Op::Allocate
            || function.direct_callee(value).is_some_and(|callee| context.symbol(callee).returns_twice)
    });
    function.for_each_use(|value| has_frame |= matches!(function[value].op, Op::SlotAddress(..)));
    if has_frame {
        return;
    }
    expose(function, context);
    let callers: Vec<Block> =
        function.layout.iter().copied().filter(|&block| ends_in_own_call(function, block)).collect();
    if callers.is_empty() {
        return;
    }
    let (top, looping) = (function.entry(), callers.iter().map(|&block| function[block].weight).sum::<f32>());
    let entry = function.add_block((function[top].weight - looping).max(0.05 * function[top].weight));
    function.layout.rotate_right(1);
    let parameters: Vec<Value> = function[top]
        .parameters
        .clone()
        .into_iter()
        .map(|old| function.add_parameter(entry, function[old].ty))
        .collect();
    Builder::new(function, entry).jump(top, &parameters);
    function.attributes.restrict.clear();
    for block in callers {
        let call = function[block].body.pop().expect("the block ends in a call");
        let arguments = function[call].operands.clone();
        Builder::new(function, block).jump(top, &arguments[1..]);
        context.fired("tail recursion");
    }
}
