//! SSAPRE (Kennedy et al.): partial redundancy elimination for expressions and loads, with strength reduction.
//!
//! One expression is treated at a time, in the paper's six steps. *Φ-insertion* and *Rename* build its redundancy
//! graph on demand, walking back from its occurrences. *DownSafety* finds where it may be computed even if it can
//! fault. *WillBeAvail* is a minimum cut over the block weights, as in MC-SSAPRE, so an expression that cannot fault
//! also moves to rarer paths that did not compute it. *Finalize* and *CodeMotion* rewrite the code.

mod expression;
mod graph;
mod motion;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{Block, Function, Op, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::expression::Expression;
use crate::analysis::alias::{Aliases, memory_operations};
use crate::context::Context;
use crate::edit::parameters::drop_trivial_parameters;

/// The most Φs for one expression. Beyond them it counts as unavailable.
const MOST_PHIS: usize = 160;

pub fn global(function: &mut Function, context: &mut Context) {
    run(function, MOST_PHIS, context);
}

pub fn local(function: &mut Function, context: &mut Context) {
    run(function, 0, context);
}

pub fn is_free_to_repeat(function: &Function, value: Value, context: &Context) -> bool {
    Expression::of(function, value, context).is_none()
}

/// What all expressions share. The flow graph stays as it is until the end.
struct Shared<'a> {
    cfg: &'a Cfg,
    aliases: Aliases<'a>,
    most_phis: usize,
    homes: SecondaryMap<Value, PackedOption<Block>>,
    /// For each block its memory operations, and for each instruction how many of them come before it.
    operations: SecondaryMap<Block, Vec<Value>>,
    operations_before: SecondaryMap<Value, u32>,
    has_call: EntitySet<Block>,
    occurrences: FxHashMap<Expression, SmallVec<[Value; 1]>>,
    /// The Φ of each block for the current expression.
    phis: SecondaryMap<Block, Option<usize>>,
    /// New instructions that wait for their places.
    on_edges: Vec<(EdgeRef, Vec<Value>)>,
    before: FxHashMap<Value, Vec<Value>>,
}

fn run(function: &mut Function, most_phis: usize, context: &mut Context) {
    let cfg = Cfg::of(function);
    let mut shared = Shared {
        cfg: &cfg,
        aliases: Aliases::new(function, &cfg, context.world),
        most_phis,
        homes: function.defining_blocks(),
        operations: memory_operations(function),
        operations_before: SecondaryMap::with_capacity(function.values.len()),
        has_call: EntitySet::new(),
        occurrences: FxHashMap::default(),
        phis: SecondaryMap::new(),
        on_edges: Vec::new(),
        before: FxHashMap::default(),
    };
    // Operands come before their users, so an expression sees what has become of its parts.
    for expression in shared.collect(function, context) {
        let occurrences = shared.occurrences[&expression].clone();
        if let Some(graph) = graph::Graph::build(function, &mut shared, &occurrences, context) {
            let available = graph.will_be_available(function, &shared, context);
            motion::rewrite(function, &mut shared, &graph, &available, context);
        }
    }
    motion::place(function, shared.on_edges, shared.before);
    drop_trivial_parameters(function, context);
}

impl Shared<'_> {
    fn collect(&mut self, function: &Function, context: &Context) -> Vec<Expression> {
        let mut expressions = Vec::new();
        for &block in &self.cfg.order {
            let mut passed = 0;
            for &value in &function[block].body {
                self.operations_before[value] = passed;
                passed += u32::from(self.operations[block].get(passed as usize) == Some(&value));
                if matches!(function[value].op, Op::Call(_)) {
                    self.has_call.insert(block);
                }
                if let Some(expression) = Expression::of(function, value, context) {
                    let occurrences = self.occurrences.entry(expression).or_default();
                    expressions.extend(occurrences.is_empty().then_some(expression));
                    occurrences.push(value);
                }
            }
        }
        expressions
    }
}
