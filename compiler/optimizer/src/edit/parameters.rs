//! Removes block parameters, together with their arguments.

use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Function, Op, Value};

use crate::context::Context;

const MOST_ROUNDS: usize = 6;

/// Tells how many it has removed.
pub fn retain_parameters(
    function: &mut Function,
    cfg: &Cfg,
    block: Block,
    keep: impl Fn(&Function, Value) -> bool,
) -> usize {
    if function[block].parameters.iter().all(|&parameter| keep(function, parameter)) {
        return 0;
    }
    let kept: Vec<bool> = function[block].parameters.iter().map(|&parameter| keep(function, parameter)).collect();
    for &edge in &cfg.incoming[block] {
        let mut flags = kept.iter();
        function[edge].arguments.retain(|_| flags.next() == Some(&true));
    }
    let mut flags = kept.iter();
    function[block].parameters.retain(|_| flags.next() == Some(&true));
    kept.len() - function[block].parameters.len()
}

/// For passes that add parameters freely, and leave the flow graph to the next one as it is.
pub fn drop_trivial_parameters(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    for _ in 0..MOST_ROUNDS {
        if !remove_trivial_parameters(function, &cfg, context) {
            return;
        }
        function.forward_copies();
    }
}

/// Those that always get the same argument become pending copies of it. Returns whether there were any.
pub fn remove_trivial_parameters(function: &mut Function, cfg: &Cfg, context: &mut Context) -> bool {
    let mut changed = false;
    for &block in &cfg.order[1..] {
        for index in 0..function[block].parameters.len() {
            let parameter = function[block].parameters[index];
            let arguments = cfg.incoming[block].iter().map(|&edge| function.resolve(function[edge].arguments[index]));
            let only = only_value(function, arguments.filter(|&argument| argument != parameter));
            if let Some(only) = only.or_else(|| earlier_twin(function, cfg, block, index)) {
                context.fired("copy propagation");
                function.replace(parameter, only);
                changed = true;
            }
        }
        retain_parameters(function, cfg, block, |function, parameter| function[parameter].op == Op::Parameter);
    }
    changed
}

/// A parameter shortly before this one that always gets the same argument.
fn earlier_twin(function: &Function, cfg: &Cfg, block: Block, index: usize) -> Option<Value> {
    let is_twin = |&other: &usize| {
        cfg.incoming[block].iter().all(|&edge| function[edge].arguments[other] == function[edge].arguments[index])
    };
    let twin = (index.saturating_sub(32)..index).find(is_twin).map(|other| function[block].parameters[other]);
    twin.filter(|&twin| function[twin].op == Op::Parameter)
}

/// An undefined value may be taken for a constant. Any other might not be available on its path.
fn only_value(function: &Function, mut values: impl Iterator<Item = Value>) -> Option<Value> {
    let first = values.next()?;
    values.try_fold(first, |known, value| match (function[known].op, function[value].op) {
        _ if known == value => Some(known),
        (Op::Undefined, op) if op.is_floating() => Some(value),
        (op, Op::Undefined) if op.is_floating() => Some(known),
        _ => None,
    })
}
