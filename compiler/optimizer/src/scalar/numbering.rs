//! Value numbering down the dominator tree. Each instruction is first simplified, then looked up among those that
//! dominate it. On the way down, each branch taken adds a fact that may decide later comparisons.

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::{Cfg, Dominators, EdgeRef};
use icc_lcode::{
    BinaryOp, Block, Builder, Condition, Effects, Exit, Function, Op, Operands, Passed, Type, UnaryOp, Value,
};
use rustc_hash::FxHashMap;

use super::simplify::{self, Cursor};
use crate::analysis::conditions::{Fact, Range, Side};
use crate::context::Context;

pub fn global(function: &mut Function, context: &mut Context) {
    run(function, false, context);
}

pub fn local(function: &mut Function, context: &mut Context) {
    run(function, true, context);
}

struct Numbering<'a, 'c> {
    context: &'a mut Context<'c>,
    dominators: &'a Dominators,
    is_local: bool,
    uses: SecondaryMap<Value, u32>,
    /// The latest instruction of each kind, which may lie in a part of the tree that has been left.
    seen: FxHashMap<(Op, Type, Operands), (Value, Block)>,
    /// The facts on the way from the entry, each with its block and the previous fact about the same value.
    facts: Vec<(Fact, Block, Option<u32>)>,
    latest_fact: SecondaryMap<Value, Option<u32>>,
}

fn run(function: &mut Function, is_local: bool, context: &mut Context) {
    let cfg = Cfg::of(function);
    let dominators = Dominators::new(&cfg);
    let seen = FxHashMap::with_capacity_and_hasher(function.values.len() / 4, Default::default());
    let uses = function.use_counts();
    let mut numbering = Numbering {
        context,
        dominators: &dominators,
        is_local,
        uses,
        seen,
        facts: Vec::new(),
        latest_fact: SecondaryMap::new(),
    };
    for &block in &dominators.preorder {
        let fact = if let [edge] = cfg.incoming[block] { fact_of_edge_to(function, edge, block) } else { None };
        numbering.enter(block, fact.filter(|_| !is_local));
        let capacity = function[block].body.len();
        let body = std::mem::replace(&mut function[block].body, Vec::with_capacity(capacity));
        let mut at = Builder::new(function, block);
        body.into_iter().for_each(|value| numbering.process(&mut at, value, 0));
        at.resolve_exit(block);
        numbering.simplify_exit(&mut at);
    }
}

/// Simplifying a branch may have exchanged its edges since `edge` was noted.
fn fact_of_edge_to(function: &Function, edge: EdgeRef, block: Block) -> Option<Fact> {
    Fact::of_edge(
        function,
        if function[edge].target == block { edge } else { EdgeRef { index: 1 - edge.index, ..edge } },
    )
}

impl Numbering<'_, '_> {
    fn enter(&mut self, block: Block, fact: Option<Fact>) {
        while let Some((old, _, previous)) = self.facts.pop_if(|(_, home, _)| !self.dominators.dominates(*home, block))
        {
            self.latest_fact[old.left] = previous;
        }
        if let Some(fact) = fact {
            let previous = self.latest_fact[fact.left].replace(self.facts.len() as u32);
            self.facts.push((fact, block, previous));
        }
    }

    fn facts_about(&self, value: Value) -> impl Iterator<Item = Fact> {
        let indices = std::iter::successors(self.latest_fact[value], |&index| self.facts[index as usize].2);
        indices.take(6).map(|index| self.facts[index as usize].0)
    }

    fn known_range(&self, function: &Function, value: Value) -> Option<Range> {
        self.facts_about(value)
            .filter_map(|fact| fact.range(function))
            .reduce(|known, more| known.intersection(more).unwrap_or(known))
    }

    fn decide(&self, function: &Function, question: Fact) -> Option<bool> {
        let by_fact = |value| self.facts_about(value).find_map(|fact| fact.decides(function, question));
        by_fact(question.left).or_else(|| match question.right {
            Side::Value(right) => by_fact(right),
            Side::Constant(bound) => {
                let (value, offset) =
                    function.as_binary_with_constant(question.left, BinaryOp::Add).unwrap_or((question.left, 0));
                self.known_range(function, value)?.shifted(offset).decides(question.condition, bound)
            }
        })
    }

    /// What the branches on the way here make of `value`.
    fn by_facts(&self, at: &mut Builder, value: Value) -> Option<Value> {
        match at[value].op {
            _ if self.facts.is_empty() => None,
            Op::Compare(_) => {
                self.decide(at, Fact::of_truth(at, value)).map(|holds| at.constant(Type::I32, holds.into()))
            }
            Op::Select => self
                .decide(at, Fact::of_truth(at, at[value].operands[0]))
                .map(|holds| at[value].operands[2 - usize::from(holds)]),
            Op::Binary(op @ (BinaryOp::Divide | BinaryOp::Remainder)) if !self.context.is_legalized => {
                let (dividend, divisor) = at.as_binary_with_constant(value, op).filter(|pair| pair.1 > 0)?;
                let unsigned =
                    if op == BinaryOp::Divide { BinaryOp::DivideUnsigned } else { BinaryOp::RemainderUnsigned };
                self.known_range(at, dividend)?
                    .decides(Condition::GreaterEqual, 0)?
                    .then(|| at.binary_with(unsigned, dividend, divisor))
            }
            _ => None,
        }
    }

    /// Appends `value` to the block, or what replaces it.
    fn process(&mut self, at: &mut Builder, value: Value, depth: u32) {
        at.resolve_operands(value);
        at.position = at[value].position;
        if at[value].op == Op::Copy {
            return self.context.fired("copy propagation");
        }
        let first_new = at.function[at.block].body.len();
        let simplified = (depth < 12).then(|| {
            let by_rule = simplify::simplify(&mut Cursor { at, world: self.context.world, uses: &self.uses }, value);
            by_rule.or_else(|| Some(("implied by a branch", self.by_facts(at, value)?)))
        });
        let new = at.function[at.block].body.split_off(first_new);
        let Some((rule, replacement)) = simplified.flatten() else { return self.number(at, value) };
        self.context.fired(rule);
        self.uses[replacement] = self.uses[replacement].max(self.uses[value]);
        new.into_iter().for_each(|new| self.process(at, new, depth + 1));
        at.replace(value, replacement);
    }

    fn number(&mut self, at: &mut Builder, value: Value) {
        let Some(key) = self.key(at, value) else { return at.append(value) };
        // A comparison is as cheap to repeat as to keep, and a branch does it best by itself.
        let stays_local = self.is_local || matches!(key.0, Op::Compare(_));
        let entry = self.seen.entry(key).or_insert((value, at.block));
        let (earlier, home) = *entry;
        if earlier != value && if stays_local { home == at.block } else { self.dominators.dominates(home, at.block) } {
            at[earlier].no_wrap &= at[value].no_wrap;
            self.uses[earlier] += self.uses[value];
            at.replace(value, earlier);
            return self.context.fired("common subexpression elimination");
        }
        *entry = (value, at.block);
        at.append(value);
    }

    fn key(&self, function: &Function, value: Value) -> Option<(Op, Type, Operands)> {
        let (op, ty, mut operands) = (function[value].op, function[value].ty, function[value].operands.clone());
        match op {
            Op::Binary(op) if op.is_commutative() && !op.is_float() => operands.sort_unstable(),
            Op::Call(site) => {
                let is_scalar =
                    function.calls[site].signature.parameters.iter().all(|passed| matches!(passed, Passed::Scalar(_)));
                let is_constant = self.context.symbol(function.direct_callee(value)?).effects == Effects::None;
                return (is_scalar && is_constant && ty != Type::Void)
                    .then(|| (Op::Call(Default::default()), ty, operands));
            }
            _ if !op.is_arithmetic() => return None,
            _ => {}
        }
        Some((op, ty, operands))
    }

    fn simplify_exit(&mut self, at: &mut Builder) {
        let block = at.block;
        match at[block].exit {
            Exit::Branch(mut condition) => {
                while let Some((inner, is_opposite)) = plainer_condition(at, condition) {
                    self.context.fired("branch operation folding");
                    condition = inner;
                    if is_opposite {
                        at[block].edges.swap(0, 1);
                    }
                }
                if let Some(holds) = self.decide(at, Fact::of_truth(at, condition)) {
                    self.context.fired("implied by a branch");
                    condition = at.constant(Type::I32, holds.into());
                }
                at[block].exit = Exit::Branch(condition);
            }
            Exit::Switch(value, _) => {
                if let Some(range) = self.known_range(at, value).filter(|range| range.span == 0) {
                    at.function[block].exit.operands_mut()[0] = at.constant(range.ty, range.low);
                }
            }
            _ => {}
        }
    }
}

/// A value that is zero exactly when `condition` is, or exactly when it is not.
fn plainer_condition(function: &Function, condition: Value) -> Option<(Value, bool)> {
    let operands = &function[condition].operands;
    let inner = *operands.first().filter(|&&inner| function[inner].ty.is_plain_integer())?;
    match function[condition].op {
        Op::Compare(relation) if relation.is_equality() && function.as_constant(operands[1]) == Some(0) => {
            Some((inner, relation == Condition::Equal))
        }
        Op::Unary(UnaryOp::SignExtend | UnaryOp::ZeroExtend | UnaryOp::Negate) => Some((inner, false)),
        _ => None,
    }
}
