//! The classical problems, posed on Lcode. Results are listed in the reverse postorder of the blocks, and each says
//! what holds at the start of its block. Values in SSA form are defined once, so all but liveness are about memory.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, SecondaryMap};
use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Function, Op, Value};

use super::{BitSet, GenKill, Problem, Solver, Transfer, iterate};
use crate::analysis::alias::Aliases;
use crate::analysis::place::{Base, Place};

fn forward_flow(cfg: &Cfg) -> Vec<Vec<usize>> {
    cfg.order.iter().map(|&block| cfg.successors[block].iter().map(|&next| cfg.rank(next) as usize).collect()).collect()
}

/// The values that are live once a block has its parameters.
pub struct Liveness {
    /// The values that are used outside their blocks. The sets hold indices into this.
    pub values: Vec<Value>,
    pub live: Vec<BitSet>,
}

pub fn liveness(function: &Function, cfg: &Cfg, solver: Solver) -> Liveness {
    let (homes, last) = (function.defining_blocks(), cfg.order.len() - 1);
    let (mut numbers, mut values) = (SecondaryMap::<Value, Option<usize>>::new(), Vec::new());
    let mut transfers = vec![Transfer::default(); cfg.order.len()];
    let node = |block: Block| last - cfg.rank(block) as usize;
    for &block in &cfg.order {
        for used in function[block]
            .body
            .iter()
            .flat_map(|&value| &function[value].operands)
            .copied()
            .chain(function[block].exit_uses())
        {
            let Some(home) = homes[used].expand().filter(|&home| home != block) else { continue };
            let number = *numbers[used].get_or_insert_with(|| {
                values.push(used);
                values.len() - 1
            });
            transfers[node(block)].generated.insert(number);
            transfers[node(home)].killed.insert(number);
        }
    }
    let flow: Vec<Vec<usize>> =
        cfg.order.iter().rev().map(|&block| cfg.predecessors(block).map(node).collect()).collect();
    let problem = GenKill { transfers };
    let at_ends = problem.solve(&flow, solver);
    Liveness {
        values,
        live: problem.transfers.iter().zip(at_ends).rev().map(|(transfer, at_end)| transfer.apply(&at_end)).collect(),
    }
}

fn listed(sets: Vec<BitSet>, values: &[Value]) -> Vec<Vec<Value>> {
    sets.into_iter().map(|set| set.members().map(|index| values[index]).collect()).collect()
}

/// A block's transfer function, from what each of its instructions adds and removes.
fn compose(function: &Function, block: Block, step: impl Fn(Value) -> Transfer) -> Transfer {
    function[block].values().map(step).fold(Transfer::default(), |all, next| Transfer {
        generated: next.apply(&all.generated),
        killed: all.killed.union(&next.killed),
    })
}

/// The stores whose values may still be in memory.
pub fn reaching_definitions(function: &Function, cfg: &Cfg, solver: Solver) -> Vec<Vec<Value>> {
    let (stores, places): (Vec<Value>, Vec<Place>) =
        function.instructions().filter_map(|value| Some((value, Place::written_by(function, value)?))).unzip();
    let step = |value: Value| match Place::written_by(function, value) {
        Some(written) => Transfer {
            generated: stores.iter().position(|&store| store == value).into_iter().collect(),
            killed: (0..stores.len()).filter(|&index| written.covers(places[index])).collect(),
        },
        None => Transfer::default(),
    };
    let transfers = cfg.order.iter().map(|&block| compose(function, block, step)).collect();
    listed(GenKill { transfers }.solve(&forward_flow(cfg), solver), &stores)
}

/// The operations and loads that every path has computed, with their operands and memory unchanged since.
/// Each is named by its first occurrence.
pub(crate) fn available_expressions(
    function: &Function,
    cfg: &Cfg,
    aliases: &Aliases,
    solver: Solver,
) -> Vec<Vec<Value>> {
    let is_same =
        |a: Value, b: Value| (function[a].op, &function[a].operands) == (function[b].op, &function[b].operands);
    let mut expressions: Vec<Value> = Vec::new();
    for value in function.instructions().filter(|&value| {
        function[value].op.is_arithmetic() || matches!(function[value].op, Op::Load(access) if !access.volatile)
    }) {
        expressions.extend(expressions.iter().all(|&known| !is_same(known, value)).then_some(value));
    }
    let all: BitSet = (0..expressions.len()).collect();
    let those =
        |test: &dyn Fn(Value) -> bool| (0..expressions.len()).filter(|&index| test(expressions[index])).collect();
    // The problem solved is which expressions are missing on some path.
    let step = |value: Value| Transfer {
        generated: those(&|expression| {
            function[expression].operands.contains(&value)
                || Place::read_by(function, expression).is_some_and(|place| aliases.may_write(function, value, place))
        }),
        killed: those(&|expression| is_same(expression, value)),
    };
    let mut transfers: Vec<Transfer> = cfg.order.iter().map(|&block| compose(function, block, step)).collect();
    transfers[0].generated = transfers[0].apply(&all);
    let mut missing = GenKill { transfers }.solve(&forward_flow(cfg), solver);
    missing[0] = all.clone();
    listed(missing.iter().map(|missing| all.minus(missing)).collect(), &expressions)
}

/// Which places in memory hold known constants. This is no gen/kill problem, so only iteration solves it.
struct ConstantsInMemory<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    aliases: &'a Aliases<'a>,
}

/// Stores of constants that are still in force, by their index, or `None` where no path has arrived yet.
type Constants = Option<BTreeMap<usize, (Place, i64)>>;

impl Problem for ConstantsInMemory<'_> {
    type Fact = Constants;

    fn initial(&self, node: usize) -> Constants {
        (node == 0).then(BTreeMap::new)
    }

    fn join(&self, into: &mut Constants, other: &Constants) {
        match (into.as_mut(), other) {
            (Some(known), Some(other)) => known.retain(|_, fact| other.values().any(|same| same == fact)),
            (None, _) => into.clone_from(other),
            (_, None) => {}
        }
    }

    fn transfer(&self, node: usize, input: &Constants) -> Constants {
        let (function, mut known) = (self.function, input.clone()?);
        for value in function[self.cfg.order[node]].values() {
            known.retain(|_, (place, _)| {
                place.base != Base::Value(value) && !self.aliases.may_write(function, value, *place)
            });
            if let (Op::Store(_), Some(place)) = (function[value].op, Place::written_by(function, value)) {
                known.extend(
                    function
                        .as_constant(function[value].operands[1])
                        .map(|constant| (value.index(), (place, constant))),
                );
            }
        }
        Some(known)
    }
}

/// For each place that holds a known constant, one of the stores that put it there.
pub(crate) fn constants(function: &Function, cfg: &Cfg, aliases: &Aliases) -> Vec<Vec<Value>> {
    let facts = iterate(&forward_flow(cfg), &ConstantsInMemory { function, cfg, aliases });
    facts.into_iter().map(|known| known.into_iter().flatten().map(|(store, _)| Value::new(store)).collect()).collect()
}
