//! Dead code removal: marks what effects and branches depend on, and drops the rest, block parameters included.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Effects, Function, Op, Value};

use crate::context::Context;
use crate::edit::parameters::retain_parameters;

fn is_essential(function: &Function, value: Value, context: &Context) -> bool {
    let is_idle_call = match (function[value].op, function.direct_callee(value).map(|callee| context.symbol(callee))) {
        (Op::Call(site), Some(callee)) if !context.is_legalized => {
            callee.effects != Effects::Any
                && !callee.never_returns
                && !function.calls[site].signature.returns_aggregate()
        }
        _ => false,
    };
    function[value].op.has_effect() && !is_idle_call
}

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    let mut live = EntitySet::with_capacity(function.values.len());
    let mut places = SecondaryMap::<Value, (Block, u32)>::with_capacity(function.values.len());
    let mut pending: Vec<Value> = function[function.entry()].parameters.clone();
    for &block in &function.layout {
        function[block].parameters.iter().zip(0..).for_each(|(&parameter, index)| places[parameter] = (block, index));
        pending.extend(function[block].body.iter().filter(|&&value| is_essential(function, value, context)));
        pending.extend(function[block].exit.operands());
    }
    while let Some(value) = pending.pop() {
        if !live.insert(value) {
            continue;
        }
        pending.extend(&function[value].operands);
        if function[value].op == Op::Parameter {
            let (block, index) = places[value];
            pending.extend(cfg.incoming[block].iter().map(|&edge| function[edge].arguments[index as usize]));
        }
    }
    for &block in &cfg.order {
        let before = function[block].body.len();
        function[block].body.retain(|&value| live.contains(value));
        (function[block].body.len()..before).for_each(|_| context.fired("dead code removal"));
        let removed = retain_parameters(function, &cfg, block, |_, parameter| live.contains(parameter));
        (0..removed).for_each(|_| context.fired("dead parameter or induction variable"));
    }
}
