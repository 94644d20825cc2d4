//! Inlining, from the leaves of the call graph upward. Functions at the same height are done in parallel.
//!
//! Without a profile, small callees and those with one caller are inlined. With one, each call has a price in size
//! and a worth in calls saved, and the best bargains are taken until the program's budget is spent.

use icc_lcode::{Block, Function, Inlining, Op, Value, Weights};
use rayon::prelude::*;

use super::splice::splice;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::size;
use crate::context::{Context, World};
use crate::facts::{is_settled, reached_from_data};
use crate::runner::{Pass, Program, run_passes};

/// By this share the profile may make a program larger.
const GROWTH: f32 = 0.12;
const LEAST_BUDGET: f32 = 300.0;
const LARGEST_HOT_CALLEE: u32 = 400;
/// No caller grows beyond this, except by calls that must be inlined.
const LARGEST_CALLER: u32 = 4000;
/// Past this even those stay calls, since a chain of such functions can double at each step.
const LARGEST_FORCED_CALLER: u32 = 100_000;
const LARGEST_FRAME: u64 = 512;
/// A body is cleaned up again in each caller that takes it in, so a long chain of single calls is cut into pieces.
const DEEPEST: u32 = 24;

/// What decides whether a function is inlined.
#[derive(Clone, Copy, Default)]
struct Traits {
    size: u32,
    frame: u64,
    /// How many levels of calls have been inlined into it.
    depth: u32,
    is_possible: bool,
    /// It grows the stack, which in a caller's loop would never be given back.
    allocates: bool,
    /// It calls `setjmp`, so variables that callees keep in memory had better stay there.
    returns_twice: bool,
}

impl Traits {
    fn of(function: &Function, world: &World) -> Traits {
        let needs_own_frame =
            |value: Value| matches!(function[value].op, Op::VaStart | Op::FrameAddress | Op::ReturnAddress);
        let returns_twice = world.calls_returning_twice(function);
        let is_forced = function.attributes.inlining == Inlining::Always;
        let slots = function
            .values
            .values()
            .filter_map(|value| if let Op::SlotAddress(slot, _) = value.op { Some(slot) } else { None });
        Traits {
            size: size::of_function(function),
            frame: slots
                .collect::<std::collections::BTreeSet<_>>()
                .into_iter()
                .map(|slot| function.slots[slot].size)
                .sum(),
            depth: 0,
            is_possible: function.attributes.inlining != Inlining::Never
                && (is_forced || is_settled(world.module, world.options, function.symbol))
                && !returns_twice
                && !function.instructions().any(needs_own_frame),
            returns_twice,
            allocates: function.instructions().any(|value| function[value].op == Op::Allocate),
        }
    }
}

struct Inliner<'a> {
    graph: &'a CallGraph,
    /// The functions of lower heights, which are finished.
    finished: Vec<Option<(Function, Traits)>>,
    /// Whether each function vanishes once its only call is inlined.
    is_called_once: Vec<bool>,
    /// A measured call is inlined if it saves at least this many calls for each instruction that it adds.
    least_bargain: f32,
    /// Without them, only the calls that must be inlined are.
    clean_up: Option<&'a [&'static Pass]>,
}

/// The passes of `clean_up` follow on each function that has changed.
pub fn run(program: &mut Program, clean_up: &[&'static Pass]) {
    inline(program, Some(clean_up));
}

pub fn required(program: &mut Program) {
    if program.functions.iter().any(|function| function.attributes.inlining == Inlining::Always) {
        inline(program, None);
    }
}

fn inline(program: &mut Program, clean_up: Option<&[&'static Pass]>) {
    let graph = CallGraph::new(&program.functions);
    let is_called_once = called_once(program, &graph);
    let least_bargain = least_bargain(&program.functions, &graph, &is_called_once, program.facts.hot_weight);
    let heights = graph.heights();
    let finished = heights.iter().map(|_| None).collect();
    let mut inliner = Inliner { graph: &graph, finished, is_called_once, least_bargain, clean_up };

    let mut waiting: Vec<(usize, Function)> = std::mem::take(&mut program.functions).into_iter().enumerate().collect();
    waiting.sort_by_key(|(index, _)| std::cmp::Reverse(heights[*index]));
    let mut moved_weights = vec![0.0; heights.len()];
    while let Some(&(lowest, _)) = waiting.last() {
        let level = waiting.split_off(waiting.partition_point(|(index, _)| heights[*index] > heights[lowest]));
        let world = program.world();
        let done: Vec<_> =
            level.into_par_iter().map(|(index, function)| inliner.finish(index, function, world)).collect();
        for outcome in done {
            outcome.inlined.into_iter().for_each(|(callee, weight)| moved_weights[callee] += weight);
            program.report.absorb(outcome.report);
            inliner.finished[outcome.index] = Some((outcome.function, outcome.traits));
        }
    }
    program.functions = inliner.finished.into_iter().flatten().map(|(function, _)| function).collect();
    program.functions.iter_mut().zip(moved_weights).for_each(|(function, moved)| lighten(function, moved));
}

fn called_once(program: &Program, graph: &CallGraph) -> Vec<bool> {
    let mut is_called_once: Vec<bool> =
        program.functions.iter().map(|function| graph.mentions[function.symbol] == 1).collect();
    for index in reached_from_data(program.module).filter_map(|symbol| graph.indices[symbol]) {
        is_called_once[index] = false;
    }
    is_called_once
}

/// Takes the calls that have been inlined out of a function's measured weights.
fn lighten(function: &mut Function, moved: f32) {
    let calls = function[function.entry()].weight;
    if function.weights == Weights::Measured && moved > 0.0 && calls > 0.0 {
        function.blocks.values_mut().for_each(|block| block.weight *= (1.0 - moved / calls).max(1e-3));
    }
}

/// How much larger a caller gets.
fn growth(caller: &Function, call: Value, callee_size: u32) -> i64 {
    let constants =
        caller[call].operands[1..].iter().filter(|&&argument| caller[argument].op.is_floating()).count() as i64;
    i64::from(callee_size) - i64::from(size::of_value(caller, call)) - 1 - 2 * constants
}

fn least_bargain(functions: &[Function], graph: &CallGraph, is_called_once: &[bool], hot_weight: f32) -> f32 {
    let sizes: Vec<u32> = functions.iter().map(size::of_function).collect();
    let mut offers = Vec::new();
    for caller in functions.iter().filter(|function| function.weights == Weights::Measured) {
        for &block in caller.layout.iter().filter(|&&block| caller[block].weight >= hot_weight) {
            for &call in &caller[block].body {
                let callee = caller
                    .direct_callee(call)
                    .and_then(|callee| graph.indices[callee])
                    .filter(|&callee| !is_called_once[callee] && sizes[callee] <= LARGEST_HOT_CALLEE);
                let price = callee.map(|callee| growth(caller, call, sizes[callee]).max(1) as f32);
                offers.extend(price.map(|price| (caller[block].weight / price, price)));
            }
        }
    }
    offers.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut budget = (GROWTH * sizes.iter().sum::<u32>() as f32).max(LEAST_BUDGET);
    let too_dear = offers.into_iter().find(|&(_, price)| {
        budget -= price;
        budget < 0.0
    });
    too_dear.map_or(0.0, |(bargain, _)| bargain).max(hot_weight / 100.0)
}

struct Outcome {
    index: usize,
    function: Function,
    traits: Traits,
    /// The callees that were inlined, with the weights of the calls.
    inlined: Vec<(usize, f32)>,
    report: crate::Report,
}

impl Inliner<'_> {
    fn finish(&self, index: usize, mut function: Function, world: World) -> Outcome {
        let mut context = Context { pass: "inline", ..Context::new(world) };
        let mut own = Traits::of(&function, &world);
        let mut blocks = function.layout.clone();
        blocks.sort_by(|&a, &b| function[b].weight.total_cmp(&function[a].weight));
        let (mut inlined, original) = (Vec::new(), own);
        let itself = self.clean_up.and_then(|_| unrollable_recursion(&function, own, &world));
        for block in blocks {
            for position in (0..function[block].body.len()).rev() {
                let call = function[block].body[position];
                let Some(callee_index) = function.direct_callee(call).and_then(|callee| self.graph.indices[callee])
                else {
                    continue;
                };
                let Some((callee, traits)) = if callee_index == index { &itself } else { &self.finished[callee_index] }
                    .as_ref()
                    .filter(|(callee, traits)| traits.is_possible && agrees(&function, call, callee))
                else {
                    continue;
                };
                let has_room = self.clean_up.is_some()
                    && own.size + traits.size <= LARGEST_CALLER.max(original.size * 3 / 2)
                    && !traits.allocates
                    && !own.returns_twice;
                let reason = match callee.attributes.inlining {
                    _ if callee_index == index => (!world.is_cold(&function, block)).then_some("inlined into itself"),
                    Inlining::Always => (own.size + traits.size <= LARGEST_FORCED_CALLER.max(32 * original.size))
                        .then_some("inlined as required"),
                    _ => has_room
                        .then(|| self.reason(&function, original, (block, call), callee_index, &world))
                        .flatten(),
                };
                let Some(reason) = reason else { continue };
                context.fired(reason);
                context.remark(&function, function[call].position, || {
                    format!("'{}' {reason}", world.symbol(callee.symbol).name)
                });
                inlined.push((callee_index, function[block].weight * if callee_index == index { 0.5 } else { 1.0 }));
                splice(&mut function, block, position, callee);
                own.size += traits.size;
                own.depth = own.depth.max(traits.depth + 1);
            }
        }
        if !inlined.is_empty() {
            function.remove_unreachable_blocks();
            function.forward_copies();
        }
        let passes = self.clean_up.filter(|_| !inlined.is_empty()).unwrap_or_default();
        run_passes(passes, &mut function, &mut context);
        let traits = Traits { depth: own.depth, ..Traits::of(&function, &world) };
        Outcome { index, traits, function, inlined, report: context.report }
    }

    /// Why a call is worth inlining, if it is.
    fn reason(
        &self,
        caller: &Function,
        own: Traits,
        (block, call): (Block, Value),
        callee_index: usize,
        world: &World,
    ) -> Option<&'static str> {
        let (callee, traits) = self.finished[callee_index].as_ref()?;
        let (weight, growth) = (caller[block].weight, growth(caller, call, traits.size));
        let per_call = weight / caller[caller.entry()].weight;
        if growth <= 0 && traits.frame <= LARGEST_FRAME {
            return Some("inlined, being no larger than its call");
        }
        // A rarely used callee would burden the caller's every call with its frame, and spoil it for inlining.
        let is_burden =
            per_call < 0.4 && own.size < 80 && traits.size > own.size / 2 && self.graph.calls[caller.symbol] != 1;
        let fits = traits.frame <= 4 * LARGEST_FRAME && traits.depth < DEEPEST;
        if self.is_called_once[callee_index] && !is_burden && per_call > 0.01 && fits {
            return Some("inlined into its only caller");
        }
        if traits.frame > LARGEST_FRAME || world.is_cold(caller, block) || world.symbol(callee.symbol).never_returns {
            return None;
        }
        let is_bargain = weight / growth as f32 >= self.least_bargain && traits.size <= LARGEST_HOT_CALLEE;
        if world.is_hot(caller, weight) && is_bargain {
            return Some("inlined at a hot call");
        }
        let allowance = match (caller.weights, callee.attributes.inlining) {
            (Weights::Measured, _) if world.is_hot(caller, weight) => 24,
            (Weights::Measured, _) if weight >= 0.5 => 3,
            (_, Inlining::Hinted) => 40,
            _ if per_call > 2.0 => 24,
            _ if per_call < 0.01 => 3,
            _ => 10,
        };
        (growth <= allowance).then_some("inlined, being small")
    }
}

/// A copy of a short function that mostly calls itself. Inlining that once saves half of the calls.
fn unrollable_recursion(function: &Function, traits: Traits, world: &World) -> Option<(Function, Traits)> {
    let calls_in = |&block: &Block| {
        function[block]
            .body
            .iter()
            .filter(|&&value| function.direct_callee(value) == Some(function.symbol))
            .map(move |_| function[block].weight)
    };
    let (sites, weight) =
        function.layout.iter().flat_map(calls_in).fold((0, 0.0), |(sites, sum), weight| (sites + 1, sum + weight));
    let room = match function.weights {
        Weights::Measured if world.is_hot(function, weight) => 200,
        Weights::Measured => 0,
        _ => 50,
    };
    let is_worthwhile = weight > 0.3 * function[function.entry()].weight && sites * traits.size <= room;
    (is_worthwhile && traits.frame == 0 && !traits.allocates).then(|| (function.clone(), traits))
}

fn agrees(caller: &Function, call: Value, callee: &Function) -> bool {
    let Op::Call(site) = caller[call].op else { return false };
    let signature = &caller.calls[site].signature;
    signature.parameters == callee.signature.parameters && signature.result == callee.signature.result
}
