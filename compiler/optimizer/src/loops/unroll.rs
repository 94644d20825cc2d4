//! Peeling and unrolling of innermost loops.

use icc_lcode::graph::EdgeRef;
use icc_lcode::{BinaryOp, Block, Builder, Condition, Function, Value};

use crate::analysis::induction::{LoopTest, Nest, SimpleLoop};
use crate::analysis::size;
use crate::context::Context;
use crate::edit::duplicate::{Duplicator, can_copy};
use crate::edit::preheaders::nest_with_preheaders;

/// The innermost loops that may be copied, with their sizes.
fn candidates(function: &Function, nest: &Nest) -> Vec<(SimpleLoop, u32)> {
    let is_candidate = |at: &SimpleLoop| {
        nest.loops[at.id].is_innermost && nest.loops[at.id].blocks.iter().all(|&block| can_copy(function, block))
    };
    nest.simple_loops(function)
        .into_iter()
        .filter(is_candidate)
        .map(|at| (at, size::of_blocks(function, &nest.loops[at.id].blocks)))
        .collect()
}

/// Copies the loop's blocks, and gives the first of the copies and their edge back to the original header.
fn copy_iteration(
    function: &mut Function,
    duplicator: &mut Duplicator,
    blocks: &[Block],
    at: SimpleLoop,
    share: f32,
) -> (Block, EdgeRef) {
    let copies = duplicator.copy_region(function, blocks, share);
    let latch = blocks.iter().position(|&block| block == at.back.from).expect("the latch lies in its loop");
    (copies[0], EdgeRef { from: copies[latch], ..at.back })
}

/// Peels all iterations off a short loop of known length, and the first off a hot loop that seldom has a second.
pub fn peel(function: &mut Function, context: &mut Context) {
    let nest = nest_with_preheaders(function, context);
    let mut duplicator = Duplicator::default();
    for (at, size) in candidates(function, &nest) {
        let (rounds, entries) = (function[at.header].weight, function[at.entry.from].weight);
        let room = match context.is_hot(function, rounds) {
            true => 120,
            false if context.is_cold(function, at.header) || super::has_call(function, &nest.loops[at.id].blocks) => 0,
            false => 32,
        };
        // The counter's step and test vanish from each copy.
        let all = nest
            .test(function, at)
            .and_then(|test| test.trip_count(function))
            .filter(|&trips| trips <= 16 && (trips - 1) * u64::from(size.saturating_sub(3)) <= room);
        let is_mostly_once = context.is_hot(function, rounds) && rounds < 1.25 * entries && size <= 12;
        let Some(count) = all.or(is_mostly_once.then_some(1)) else { continue };
        let mut way_in = at.entry;
        for _ in 0..count {
            let share = (function[way_in.from].edge_weight(way_in.index) / function[at.header].weight).clamp(0.0, 1.0);
            let (first, way_on) = copy_iteration(
                function,
                &mut duplicator,
                &nest.loops[at.id].blocks,
                at,
                if all.is_some() { 0.0 } else { share },
            );
            function[way_in].target = first;
            way_in = way_on;
        }
        if all.is_some() {
            reweigh_peeled(function, &nest.loops[at.id].blocks, count as usize, entries / rounds);
        }
        context.fired(if all.is_some() { "complete unrolling" } else { "loop peeling" });
        context
            .remark(function, function[at.header].exit_position, || format!("{count} iterations peeled off the loop"));
    }
    duplicator.finish(function);
}

/// Each of the `count` copies that were just made runs once for each entry of the loop.
fn reweigh_peeled(function: &mut Function, blocks: &[Block], count: usize, share: f32) {
    let copies = function.layout[function.layout.len() - count * blocks.len()..].to_vec();
    for (copy, &original) in copies.into_iter().zip(blocks.iter().cycle()) {
        function[copy].weight = function[original].weight * if share.is_finite() { share } else { 0.0 };
    }
}

/// Puts a loop of several iterations, without tests between them, before a hot counted loop. The old one does the rest.
/// Any other short hot loop is repeated as it is.
pub fn unroll(function: &mut Function, context: &mut Context) {
    if function.weights != icc_lcode::Weights::Measured {
        return;
    }
    let nest = nest_with_preheaders(function, context);
    let mut duplicator = Duplicator::default();
    for (at, size) in candidates(function, &nest) {
        let (rounds, blocks) = (function[at.header].weight, &nest.loops[at.id].blocks);
        let trips = rounds / function[at.entry.from].weight;
        if !context.is_hot(function, rounds)
            || rounds < context.facts.hottest_weight
            || super::has_call(function, blocks)
        {
            continue;
        }
        let fitting = |choices: &[(u32, u32)], least_rounds: f32| {
            choices
                .iter()
                .find(|&&(factor, most)| size <= most && trips >= least_rounds * factor as f32)
                .map(|choice| choice.0)
        };
        let is_counted =
            |test: &LoopTest| test.condition == Condition::NotEqual && test.step.unsigned_abs().is_power_of_two();
        let counted = nest.test(function, at).filter(is_counted).zip(fitting(&[(8, 6), (4, 14), (2, 22)], 4.0));
        let factor = match (counted, fitting(&[(4, 5), (2, 12)], 2.0)) {
            (Some((test, factor)), _) => {
                unroll_loop(function, &mut duplicator, blocks, at, test, factor);
                factor
            }
            (None, Some(factor)) => {
                repeat_with_tests(function, &mut duplicator, blocks, at, factor);
                factor
            }
            (None, None) => continue,
        };
        context.fired(if counted.is_some() { "loop unrolling" } else { "superblock loop unrolling" });
        context.remark(function, function[at.header].exit_position, || format!("loop unrolled {factor} times"));
    }
    duplicator.finish(function);
}

/// Each copy keeps its exits. Their steps then combine, and what one passes to the next needs no move.
fn repeat_with_tests(
    function: &mut Function,
    duplicator: &mut Duplicator,
    blocks: &[Block],
    at: SimpleLoop,
    factor: u32,
) {
    let copies: Vec<_> =
        (2..=factor).rev().map(|left| copy_iteration(function, duplicator, blocks, at, 1.0 / left as f32)).collect();
    copies.into_iter().fold(at.back, |way_on, (first, back)| {
        function[way_on].target = first;
        back
    });
}

/// The counter's value when the whole groups of `factor` iterations are done. At least one iteration is left then.
fn end_of_groups(at: &mut Builder, test: LoopTest, factor: u32) -> Value {
    let (start, distance) = (test.counter.start, test.distance(at, 0));
    let whole = at.binary_with(BinaryOp::And, distance, -(test.step.abs() * i64::from(factor)));
    at.binary(if test.step > 0 { BinaryOp::Add } else { BinaryOp::Subtract }, start, whole)
}

fn unroll_loop(
    function: &mut Function,
    duplicator: &mut Duplicator,
    blocks: &[Block],
    at: SimpleLoop,
    test: LoopTest,
    factor: u32,
) {
    let index = function[at.header]
        .parameters
        .iter()
        .position(|&parameter| parameter == test.counter.value)
        .expect("a counter is a parameter");
    let (rounds, entries) = (function[at.header].weight, function[at.entry.from].weight);
    let each = (rounds - entries * (factor + 1) as f32 / 2.0) / factor as f32;
    let copies: Vec<(Block, EdgeRef)> = (0..factor)
        .map(|_| copy_iteration(function, duplicator, blocks, at, each / function[at.header].weight))
        .collect();
    for pair in copies.windows(2) {
        function[pair[0].1].target = pair[1].0;
        function.keep_only_edge(pair[0].1.from, pair[0].1.index);
    }
    let end = end_of_groups(&mut Builder::new(function, at.entry.from), test, factor);
    for (edge, probability) in [(at.entry, 0.95), (copies[copies.len() - 1].1, 1.0 - (entries / each).min(0.5))] {
        let to_rest = function[edge].clone();
        let mut builder = Builder::new(function, edge.from);
        let has_group = builder.compare(Condition::NotEqual, to_rest.arguments[index], end);
        builder.branch_along(
            has_group,
            icc_lcode::Edge { target: copies[0].0, ..to_rest.clone() },
            to_rest,
            probability,
        );
    }
    let again = 1.0 - 2.0 / (factor + 1) as f32;
    function[at.back.from]
        .edges
        .iter_mut()
        .enumerate()
        .for_each(|(edge, data)| data.probability = if edge == at.back.index { again } else { 1.0 - again });
}
