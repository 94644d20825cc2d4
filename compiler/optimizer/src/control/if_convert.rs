//! If-conversion: both arms of a short branch are computed, and selects pick the results. A branch that nearly
//! always goes one way is left alone, since it predicts well.

use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Builder, Edge, Exit, Function, Op, Value, Weights};

use crate::analysis::size;
use crate::analysis::speculation::can_speculate;
use crate::context::Context;

/// One way from the branch to the join, perhaps through a block.
struct Arm {
    block: Option<Block>,
    edge: Edge,
}

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    for &block in cfg.order.iter().rev() {
        let Exit::Branch(condition) = function[block].exit else { continue };
        let [yes, no] = [0, 1].map(|index| arm(function, &cfg, &function[block].edges[index]));
        if yes.edge.target == no.edge.target && is_profitable(function, block, [&yes, &no], context) {
            convert(function, block, condition, [yes, no]);
            context.fired("if-conversion");
        }
    }
    function.remove_unreachable_blocks();
}

fn arm(function: &Function, cfg: &Cfg, edge: &Edge) -> Arm {
    let data = &function[edge.target];
    let is_cheap = |&value: &Value| {
        can_speculate(function, value)
            && function[value].ty.is_plain_integer()
            && !matches!(function[value].op, Op::Binary(op) if op.is_division())
    };
    let is_arm = data.exit == Exit::Jump
        && cfg.incoming[edge.target].len() == 1
        && data.parameters.is_empty()
        && data.body.iter().all(is_cheap);
    Arm { block: is_arm.then_some(edge.target), edge: if is_arm { &data.edges[0] } else { edge }.clone() }
}

fn is_profitable(function: &Function, block: Block, arms: [&Arm; 2], context: &Context) -> bool {
    let differing: Vec<_> =
        arms[0].edge.arguments.iter().zip(&arms[1].edge.arguments).filter(|(a, b)| a != b).collect();
    let work: u32 = arms.iter().filter_map(|arm| arm.block).map(|arm| size::of_block(function, arm)).sum();
    let is_truth_value = |&(&a, &b): &(&Value, &Value)| {
        function.as_constant(a).zip(function.as_constant(b)).is_some_and(|(a, b)| a.abs_diff(b) == 1)
    };
    if differing.iter().any(|&(&value, _)| !function[value].ty.is_plain_integer()) {
        return false;
    }
    if work == 0 && differing.len() == 1 && is_truth_value(&differing[0]) {
        return true;
    }
    let rarer = function[block].edges[0].probability.min(function[block].edges[1].probability);
    let (least, most_work) =
        if function.weights == Weights::Measured { (0.08, if rarer > 0.25 { 7 } else { 4 }) } else { (0.2, 4) };
    context.machine.has_select && rarer >= least && work + differing.len() as u32 <= most_work
}

fn convert(function: &mut Function, block: Block, condition: Value, [yes, no]: [Arm; 2]) {
    let mut at = Builder::new(function, block);
    for arm in yes.block.into_iter().chain(no.block) {
        std::mem::take(&mut at[arm].body).into_iter().for_each(|value| at.append(value));
    }
    let pairs = yes.edge.arguments.iter().zip(&no.edge.arguments);
    let arguments: Vec<Value> = pairs.map(|(&a, &b)| if a == b { a } else { at.select(condition, a, b) }).collect();
    at.jump(yes.edge.target, &arguments);
}
