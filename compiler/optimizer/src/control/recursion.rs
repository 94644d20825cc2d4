//! Tail recursion becomes a loop. So does `return x + f(...)`, with the sum carried along, and likewise a product.

use icc_lcode::{BinaryOp, Block, Builder, Exit, Function, Op, Passed, Value};

use crate::analysis::speculation::can_speculate;
use crate::context::Context;
use crate::facts::is_settled;

/// A block that ends by calling its own function.
struct Site {
    block: Block,
    call: Value,
    /// The operation between the call and the return, and its other operand.
    pending: Option<(BinaryOp, Value)>,
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !can_loop(function, context) {
        return;
    }
    let uses = function.use_counts();
    let mut sites: Vec<Site> =
        function.layout.iter().filter_map(|&block| site(function, block)).filter(|site| uses[site.call] <= 1).collect();
    let op = sites.iter().find_map(|site| Some(site.pending?.0));
    sites.retain(|site| site.pending.is_none_or(|pending| Some(pending.0) == op));
    if sites.is_empty() {
        return;
    }
    let top = add_entry(function, sites.iter().map(|site| function[site.block].weight).sum());
    let total = op.map(|op| {
        let (entry, ty) = (function.entry(), function[sites[0].call].ty);
        let identity = Builder::new(function, entry).integer(ty, (op == BinaryOp::Multiply).into());
        function[entry].edges[0].arguments.push(identity);
        (op, function.add_parameter(top, ty))
    });
    for Site { block, call, pending } in sites {
        let result = returned(function, block).flatten();
        function[block].body.retain(|&value| value != call && (pending.is_none() || Some(value) != result));
        let mut arguments = function[call].operands[1..].to_vec();
        let mut at = Builder::new(function, block);
        arguments.extend(total.map(|(op, total)| pending.map_or(total, |(_, operand)| at.binary(op, total, operand))));
        at.jump(top, &arguments);
        context.fired(if pending.is_some() { "recursion with an accumulator" } else { "tail recursion" });
    }
    function.remove_unreachable_blocks();
    for (block, (op, total)) in function.layout.clone().into_iter().zip(total.into_iter().cycle()) {
        if let Exit::Return(values) = &function[block].exit
            && let [last] = values[..]
        {
            let mut at = Builder::new(function, block);
            let whole = at.binary(op, total, last);
            at.ret(Some(whole));
        }
    }
}

fn can_loop(function: &Function, context: &Context) -> bool {
    let signature = &function.signature;
    let is_plain = signature.named.is_none()
        && signature.parameters.iter().chain(&signature.result).all(|passed| matches!(passed, Passed::Scalar(_)));
    let is_final = is_settled(context.module, context.options, function.symbol)
        && context.symbol(function.symbol).linkage.is_defined();
    if !is_plain
        || !is_final
        || function.instructions().all(|value| function.direct_callee(value) != Some(function.symbol))
    {
        return false;
    }
    // Each call has a frame of its own, which a loop would share.
    let mut has_frame = context.calls_returning_twice(function)
        || function.instructions().any(|value| function[value].op == Op::Allocate);
    function.for_each_use(|value| has_frame |= matches!(function[value].op, Op::SlotAddress(..)));
    !has_frame
}

/// If the function returns right after this block, with which value.
fn returned(function: &Function, block: Block) -> Option<Option<Value>> {
    match (&function[block].exit, &function[block].edges[..]) {
        (Exit::Return(values), _) => Some(values.first().copied()),
        (Exit::Jump, [edge]) => {
            let target = Some(&function[edge.target]).filter(|target| target.body.is_empty())?;
            let Exit::Return(values) = &target.exit else { return None };
            let passed = |&value| {
                target
                    .parameters
                    .iter()
                    .position(|&parameter| parameter == value)
                    .map_or(value, |index| edge.arguments[index])
            };
            Some(values.first().map(passed))
        }
        _ => None,
    }
}

fn site(function: &Function, block: Block) -> Option<Site> {
    // What follows the call will come before it, so it must not depend on memory or be able to fault.
    let call = *function[block].body.iter().rfind(|&&value| !can_speculate(function, value))?;
    let is_same_kind =
        matches!(function[call].op, Op::Call(site) if function.calls[site].signature == function.signature);
    let result =
        returned(function, block).filter(|_| is_same_kind && function.direct_callee(call) == Some(function.symbol))?;
    let Some(result) = result.filter(|&result| result != call) else {
        return Some(Site { block, call, pending: None });
    };
    let Op::Binary(op @ (BinaryOp::Add | BinaryOp::Multiply)) = function[result].op else { return None };
    let is_whole = matches!(function.signature.result, Some(Passed::Scalar(storage)) if !storage.is_narrow());
    let (left, right) =
        function.as_binary(result, op).filter(|_| is_whole && function[block].body.last() == Some(&result))?;
    let other = if left == call { right } else { Some(left).filter(|_| right == call)? };
    Some(Site { block, call, pending: Some((op, other)) })
}

/// Puts a new entry before the old one, which it returns. `looping` is the weight that will come back to that.
fn add_entry(function: &mut Function, looping: f32) -> Block {
    let top = function.entry();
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
    top
}
