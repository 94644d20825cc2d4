//! Conditional constant and copy propagation (Wegman and Zadeck). It assumes that an edge never runs and that a
//! parameter equals its first argument until shown otherwise, so it sees through loops that simplification cannot.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::{Cfg, EdgeRef};
use icc_lcode::{Block, Function, Op, Operands, Value};

use super::simplify::fold::evaluate;
use crate::context::Context;
use crate::edit::parameters::retain_parameters;

struct Solver<'a> {
    cfg: &'a Cfg,
    /// What each value equals: a floating value, an earlier one, or only itself. That last is final.
    equals: SecondaryMap<Value, PackedOption<Value>>,
    reached: EntitySet<Block>,
}

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    let mut solver =
        Solver { cfg: &cfg, equals: SecondaryMap::with_capacity(function.values.len()), reached: EntitySet::new() };
    // A long chain of parameters can take a round for each link. Giving up leaves correct code.
    if (0..40).all(|_| solver.round(function)) {
        return;
    }
    let decided: Vec<_> = cfg
        .order
        .iter()
        .filter(|&&block| solver.reached.contains(block))
        .map(|&block| (block, solver.only_edge(function, block)))
        .collect();
    for &(block, _) in &decided {
        for value in function[block].values().collect::<Vec<_>>() {
            if let Some(same) = solver.equals[value].expand().filter(|&same| same != value) {
                context.fired(if function[same].op.is_floating() {
                    "constant propagation"
                } else {
                    "copy propagation"
                });
                function.replace(value, same);
            }
        }
        retain_parameters(function, &cfg, block, |function, parameter| function[parameter].op == Op::Parameter);
    }
    for (block, edge) in decided.into_iter().filter_map(|(block, edge)| Some((block, edge?))) {
        context.fired("branch on a constant");
        function.keep_only_edge(block, edge);
    }
    function.remove_unreachable_blocks();
    function.forward_copies();
}

impl Solver<'_> {
    fn known(&self, value: Value) -> Value {
        self.equals[value].expand().unwrap_or(value)
    }

    fn only_edge(&self, function: &Function, block: Block) -> Option<usize> {
        let exit = &function[block].exit;
        let tested = exit.operands().first().filter(|_| !function[block].edges.is_empty())?;
        Some(exit.edge_for(function.as_constant(self.known(*tested))?))
    }

    fn can_run(&self, function: &Function, edge: EdgeRef) -> bool {
        self.reached.contains(edge.from) && self.only_edge(function, edge.from).is_none_or(|only| only == edge.index)
    }

    fn learn(&mut self, value: Value, same: Value) -> bool {
        self.equals[value] != value.into() && std::mem::replace(&mut self.equals[value], same.into()) != same.into()
    }

    /// Returns whether anything changed.
    fn round(&mut self, function: &mut Function) -> bool {
        let mut changed = false;
        for &block in &self.cfg.order {
            let running: smallvec::SmallVec<[EdgeRef; 4]> =
                self.cfg.incoming[block].iter().copied().filter(|&edge| self.can_run(function, edge)).collect();
            if running.is_empty() && block != function.entry() {
                continue;
            }
            changed |= self.reached.insert(block);
            for (index, &parameter) in function[block].parameters.iter().enumerate() {
                let arguments = running
                    .iter()
                    .map(|&edge| function[edge].arguments[index])
                    .filter(|&argument| argument != parameter);
                let mut values = arguments.map(|argument| self.known(argument)).filter(|&value| value != parameter);
                let same = values.next().filter(|&first| values.all(|other| other == first)).unwrap_or(parameter);
                changed |= self.learn(parameter, same);
            }
            for index in 0..function[block].body.len() {
                let value = function[block].body[index];
                if self.equals[value] != value.into() {
                    let operands: Operands = function[value].operands.iter().map(|&used| self.known(used)).collect();
                    let same = evaluate(function, function[value].op, function[value].ty, &operands).unwrap_or(value);
                    changed |= self.learn(value, same);
                }
            }
        }
        changed
    }
}
