//! Static branch prediction (after Ball and Larus), and block weights from probabilities (after Wu and Larus).

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::{Cfg, Dominators, LoopId, Loops};
use icc_lcode::{BinaryOp, Block, Condition, Exit, Function, Op, UnaryOp, Value, Weights};

use crate::context::{Context, ESTIMATE_SHARE};

const LOOP_ODDS: f32 = 9.0;
const DOOMED_ODDS: f32 = 1e5;
const EXPECTED_ODDS: f32 = 15.0;

pub fn predict(function: &mut Function, context: &mut Context) {
    if function.weights != Weights::Estimated {
        let cfg = Cfg::of(function);
        let loops = Loops::new(&cfg, &Dominators::new(&cfg));
        let measured = (function.weights == Weights::Measured).then(|| function.blocks.clone());
        guess_probabilities(function, &cfg, &loops, context);
        spread(function, &cfg, &loops, 1.0);
        function.weights = if measured.is_some() { Weights::Measured } else { Weights::Estimated };
        for (block, counted) in measured.iter().flatten() {
            let data = &mut function[block];
            let guessed = (ESTIMATE_SHARE * data.weight).clamp(1e-20, 0.1);
            data.weight = counted.weight + guessed;
            for (edge, counted_edge) in data.edges.iter_mut().zip(&counted.edges) {
                edge.probability =
                    (counted.weight * counted_edge.probability + guessed * edge.probability) / data.weight;
            }
        }
    }
    function.rewrite(|at, value| (at[value].op == Op::Expect).then(|| at[value].operands[0]).into());
}

pub fn reweigh(function: &mut Function, _: &mut Context) {
    if function.weights == Weights::Estimated {
        let cfg = Cfg::of(function);
        spread(function, &cfg, &Loops::new(&cfg, &Dominators::new(&cfg)), 1.0);
    }
}

/// The blocks from which every path ends the program or calls a cold function.
fn doomed_blocks(function: &Function, cfg: &Cfg, context: &Context) -> EntitySet<Block> {
    let mut doomed = EntitySet::new();
    let is_bad = |&value: &Value| {
        function
            .direct_callee(value)
            .map(|callee| context.symbol(callee))
            .is_some_and(|callee| callee.never_returns || callee.cold)
    };
    for &block in cfg.order.iter().rev() {
        let data = &function[block];
        if data.body.iter().any(is_bad)
            || (!matches!(data.exit, Exit::Return(_)) && data.successors().all(|next| doomed.contains(next)))
        {
            doomed.insert(block);
        }
    }
    doomed
}

fn guess_probabilities(function: &mut Function, cfg: &Cfg, loops: &Loops, context: &Context) {
    let doomed = doomed_blocks(function, cfg, context);
    let mut exit_counts = SecondaryMap::<LoopId, f32>::new();
    let leaves = |block: Block, target: Block| {
        loops.of(block).filter(|&id| !loops.contains(id, target) && !doomed.contains(target))
    };
    for &block in &cfg.order {
        cfg.successors[block].iter().filter_map(|&target| leaves(block, target)).for_each(|id| exit_counts[id] += 1.0);
    }
    for &block in cfg.order.iter().filter(|&&block| cfg.successors[block].len() > 1) {
        let appeal = |&target: &Block| match leaves(block, target) {
            _ if doomed.contains(target) => 1.0 / DOOMED_ODDS,
            Some(id) => 1.0 / (LOOP_ODDS * exit_counts[id].sqrt()),
            None if cfg.incoming[target].len() == 1 && cfg.successors[block].len() == 2 => {
                appeal_of_arm(function, target)
            }
            None => 1.0,
        };
        let mut odds: Vec<f32> = cfg.successors[block].iter().map(appeal).collect();
        if let Exit::Branch(condition) = function[block].exit {
            let is_about_loop = cfg.successors[block].iter().any(|&target| leaves(block, target).is_some());
            match expectation(function, condition) {
                Some(expected) => odds[usize::from(!expected)] *= EXPECTED_ODDS,
                None if !is_about_loop => odds[0] *= odds_of(function, condition),
                None => {}
            }
        }
        let total: f32 = odds.iter().sum();
        function[block].edges.iter_mut().zip(odds).for_each(|(edge, odds)| edge.probability = odds / total);
    }
}

/// An early return, and less so a call, tends to handle a special case.
fn appeal_of_arm(function: &Function, arm: Block) -> f32 {
    match &function[arm].exit {
        Exit::Return(values)
            if values.first().and_then(|&value| function.as_constant(value)).is_some_and(|value| value < 0) =>
        {
            0.1
        }
        Exit::Return(_) => 0.55,
        Exit::Jump if function[arm].body.iter().any(|&value| matches!(function[value].op, Op::Call(_))) => 0.6,
        _ => 1.0,
    }
}

/// Whether `__builtin_expect` says that `value` is not zero.
fn expectation(function: &Function, value: Value) -> Option<bool> {
    let operands = &function[value].operands;
    match function[value].op {
        Op::Expect => Some(function.as_constant(operands[1])? != 0),
        Op::Unary(UnaryOp::Low | UnaryOp::SignExtend | UnaryOp::ZeroExtend) => expectation(function, operands[0]),
        Op::Compare(condition) if condition.is_equality() && function.as_constant(operands[1]) == Some(0) => {
            Some(expectation(function, operands[0])? == (condition == Condition::NotEqual))
        }
        _ => None,
    }
}

/// The odds that a condition holds: things are seldom equal, null or negative.
fn odds_of(function: &Function, value: Value) -> f32 {
    let Some((condition, left, right)) = function.as_compare(value) else {
        let is_flag = function.as_binary(value, BinaryOp::And).is_some() || function[value].ty != function.pointer;
        return if is_flag { 1.0 } else { 1.6 };
    };
    match (condition, function.as_constant(right).filter(|_| function[left].ty.is_integer())) {
        (Condition::Equal, Some(0)) | (Condition::NotEqual, Some(0)) if function[left].ty != function.pointer => 1.0,
        (Condition::Equal, _) | (Condition::Less, Some(0 | 1)) => 0.5,
        (Condition::NotEqual, _) | (Condition::Greater, Some(-1 | 0)) => 2.0,
        (Condition::Unordered, _) => 0.01,
        _ => 1.0,
    }
}

/// Sets the weights from the probabilities. Each loop, inner ones first, learns how often its header runs per entry.
pub fn spread(function: &mut Function, cfg: &Cfg, loops: &Loops, entry_weight: f32) {
    let mut trips = SecondaryMap::with_default(1.0f32);
    let regions = loops.all.values().map(|data| &data.blocks).chain([&cfg.order]);
    for blocks in regions {
        let mut returning = 0.0;
        for (index, &block) in blocks.iter().enumerate() {
            let forward = cfg.incoming[block].iter().filter(|edge| cfg.rank(edge.from) < cfg.rank(block));
            let arriving: f32 = forward.map(|edge| function[edge.from].edge_weight(edge.index)).sum();
            let start = if block == function.entry() { entry_weight } else { 1.0 };
            function[block].weight = if index == 0 { start } else { (arriving * trips[block]).min(1e18) };
            let data = &function[block];
            returning += data
                .edges
                .iter()
                .filter(|edge| edge.target == blocks[0])
                .map(|edge| data.weight * edge.probability)
                .sum::<f32>();
        }
        trips[blocks[0]] = 1.0 / (1.0 - returning).max(0.005);
    }
}
