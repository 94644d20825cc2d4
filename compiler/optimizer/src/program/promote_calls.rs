//! Indirect call promotion: `p(x)` becomes `p == f ? f(x) : p(x)` if training nearly always reached `f`, which can
//! then be inlined.

use icc_lcode::{Builder, CallSite, Condition, Function, Op, Rewrite, Type, Value};

use crate::context::Context;

const LEAST_SHARE: f32 = 0.7;

pub fn run(function: &mut Function, context: &mut Context) {
    function.rewrite(|at, call| {
        let Op::Call(site) = at[call].op else { return Rewrite::Keep };
        let likely = at.calls[site].likely_target.take().filter(|&(_, share)| share >= LEAST_SHARE);
        let is_worthwhile = at.direct_callee(call).is_none() && context.is_hot(at, at.function[at.block].weight);
        let Some((target, share)) =
            likely.filter(|&(target, _)| is_worthwhile && context.symbol(target).linkage.is_defined())
        else {
            return Rewrite::Keep;
        };
        context.fired("indirect call promotion");
        let name = &context.symbol(target).name;
        context.remark(at, at.position, || format!("call through a pointer tests for '{name}' first"));
        let (pointer, usual, CallSite { signature, .. }) =
            (at[call].operands[0], at.address(target, 0), at.calls[site].clone());
        let arguments = at[call].operands[1..].to_vec();
        let call_of = |callee: Value| {
            let (signature, arguments) = (signature.clone(), &arguments);
            move |at: &mut Builder| {
                Some(at.call(signature, callee, arguments))
                    .filter(|&result| at.ty(result) != Type::Void)
                    .unwrap_or(callee)
            }
        };
        let is_usual = at.compare(Condition::Equal, pointer, usual);
        let result = at.choose(is_usual, share.min(0.999), call_of(usual), call_of(pointer));
        if at.ty(call) == Type::Void { Rewrite::Remove } else { Rewrite::Replace(result) }
    });
}
