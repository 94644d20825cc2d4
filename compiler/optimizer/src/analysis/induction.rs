//! Induction variables: the header parameters that a loop steps by an invariant amount, and the tests on them.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use icc_lcode::graph::{Cfg, Dominators, EdgeRef, LoopId, Loops};
use icc_lcode::{BinaryOp, Block, Builder, Condition, Exit, Function, Value};

use super::conditions::{Fact, Side, facts_at};

/// The loops of a function, and where its values are defined.
pub struct Nest {
    pub cfg: Cfg,
    pub dominators: Dominators,
    pub loops: Loops,
    pub homes: SecondaryMap<Value, PackedOption<Block>>,
}

/// A loop with one way in and one way back.
#[derive(Clone, Copy)]
pub struct SimpleLoop {
    pub id: LoopId,
    pub header: Block,
    pub entry: EdgeRef,
    pub back: EdgeRef,
}

/// `value` is `start` in the first iteration, and `next = value + step` in the one after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basic {
    pub value: Value,
    pub start: Value,
    pub step: Value,
    pub next: Value,
}

/// The loop goes round again while `counter.value + ahead` relates so to `limit`.
#[derive(Clone, Copy, Debug)]
pub struct LoopTest {
    pub counter: Basic,
    pub step: i64,
    pub ahead: i64,
    pub condition: Condition,
    pub limit: Side,
}

impl Nest {
    pub fn new(function: &Function) -> Nest {
        let cfg = Cfg::of(function);
        let dominators = Dominators::new(&cfg);
        let loops = Loops::new(&cfg, &dominators);
        let homes = if loops.all.is_empty() { SecondaryMap::new() } else { function.defining_blocks() };
        Nest { cfg, dominators, loops, homes }
    }

    pub fn is_invariant(&self, function: &Function, id: LoopId, value: Value) -> bool {
        function[value].op.is_floating()
            || self.homes[value].expand().is_some_and(|home| !self.loops.contains(id, home))
    }

    /// The only edge into a loop, if it is a jump.
    pub fn entry(&self, function: &Function, id: LoopId) -> Option<EdgeRef> {
        let mut entries =
            self.cfg.incoming[self.loops[id].header].iter().filter(|edge| !self.loops.contains(id, edge.from));
        entries.next().copied().filter(|edge| entries.next().is_none() && function[edge.from].exit == Exit::Jump)
    }

    /// The loop, if it has one edge in and one edge back.
    pub fn with_one_latch(&self, id: LoopId) -> Option<SimpleLoop> {
        let header = self.loops[id].header;
        let [first, second] = self.cfg.incoming[header] else { return None };
        let (entry, back) = if self.loops.contains(id, first.from) { (second, first) } else { (first, second) };
        Some(SimpleLoop { id, header, entry, back })
    }

    /// Those that also have a preheader, the inner ones first.
    pub fn simple_loops(&self, function: &Function) -> Vec<SimpleLoop> {
        self.loops
            .all
            .keys()
            .filter_map(|id| self.with_one_latch(id))
            .filter(|at| function[at.entry.from].exit == Exit::Jump)
            .collect()
    }

    pub fn basics(&self, function: &Function, at: SimpleLoop) -> Vec<Basic> {
        let basic = |(index, &value): (usize, &Value)| {
            let [start, next] = [at.entry, at.back].map(|edge| function.resolve(function[edge].arguments[index]));
            let (left, right) =
                function.as_binary(next, BinaryOp::Add).filter(|_| function[value].ty.is_plain_integer())?;
            let step = if left == value { right } else { Some(left).filter(|_| right == value)? };
            self.is_invariant(function, at.id, step).then_some(Basic { value, start, step, next })
        };
        function[at.header].parameters.iter().enumerate().filter_map(basic).collect()
    }

    /// The test on the way back, if it compares a counter with a constant step to an invariant.
    pub fn test(&self, function: &Function, at: SimpleLoop) -> Option<LoopTest> {
        let Exit::Branch(_) = function[at.back.from].exit else { return None };
        let leaves = !self.loops.contains(at.id, function[at.back.from].edges[1 - at.back.index].target);
        let mut fact = Fact::of_edge(function, at.back).filter(|_| leaves)?;
        if let Side::Value(right) = fact.right
            && !self.is_invariant(function, at.id, right)
        {
            let left = Some(fact.left).filter(|&left| self.is_invariant(function, at.id, left))?;
            fact = Fact::new(function, fact.condition.swapped(), right, left);
        }
        let counter =
            self.basics(function, at).into_iter().find(|basic| [basic.value, basic.next].contains(&fact.left))?;
        let step = function.as_constant(counter.step).filter(|step| (1..1 << 24).contains(&step.unsigned_abs()))?;
        Some(LoopTest {
            counter,
            step,
            ahead: if fact.left == counter.next { step } else { 0 },
            condition: fact.condition,
            limit: fact.right,
        })
    }

    /// Builds what `value`, which is made of invariants and `counters`, is in the first iteration.
    pub fn first_value(&self, at: &mut Builder, id: LoopId, counters: &[Basic], value: Value) -> Value {
        if self.is_invariant(at, id, value) {
            return value;
        }
        counters.iter().find(|counter| counter.value == value).map(|counter| counter.start).unwrap_or_else(|| {
            let operands: Vec<Value> =
                at[value].operands.clone().into_iter().map(|used| self.first_value(at, id, counters, used)).collect();
            at.emit(at[value].op, at.ty(value), &operands)
        })
    }

    /// Whether `fact` is known to hold when the loop is entered.
    pub fn holds_on_entry(&self, function: &Function, at: SimpleLoop, fact: Fact) -> bool {
        let fact = match (function.as_constant(fact.left), fact.right) {
            (Some(left), Side::Value(right)) => {
                Fact { condition: fact.condition.swapped(), left: right, right: Side::Constant(left) }
            }
            _ => fact,
        };
        let (ty, (low, high)) = (function[fact.left].ty, super::bits::signed_bounds(function, fact.left));
        let by_bounds = matches!(fact.right, Side::Constant(bound) if super::conditions::Range::between(ty, low, high).decides(fact.condition, bound) == Some(true));
        let by_offset = |known: Fact| {
            let (Side::Constant(bound), Some((base, offset))) =
                (fact.right, function.as_binary_with_constant(fact.left, BinaryOp::Add))
            else {
                return None;
            };
            known.range(function).filter(|_| known.left == base)?.shifted(offset).decides(fact.condition, bound)
        };
        by_bounds
            || facts_at(function, &self.cfg, &self.dominators, at.entry.from)
                .any(|known| known.decides(function, fact).or_else(|| by_offset(known)) == Some(true))
    }
}

impl LoopTest {
    /// Builds how far the counter moves before the last iteration, in which the tested value lies `beyond` the limit.
    pub fn distance(&self, at: &mut Builder, beyond: i64) -> Value {
        let (start, ty, excess) = (self.counter.start, at.ty(self.counter.value), self.ahead.wrapping_sub(beyond));
        let last = match self.limit {
            Side::Value(limit) => at.binary_with(BinaryOp::Subtract, limit, excess),
            Side::Constant(limit) => at.constant(ty, limit.wrapping_sub(excess)),
        };
        let (from, to) = if self.step > 0 { (start, last) } else { (last, start) };
        at.binary(BinaryOp::Subtract, to, from)
    }

    /// How often the body runs, if that is a constant. The counter must not wrap on its way.
    pub fn trip_count(&self, function: &Function) -> Option<u64> {
        let (ty, Side::Constant(limit)) = (function[self.counter.value].ty, self.limit) else { return None };
        let is_unsigned = self.condition.is_unsigned();
        let number = |bits: i64| if is_unsigned { i128::from(ty.unsigned(bits)) } else { bits.into() };
        let (first, step) =
            (number(function.as_constant(self.counter.start)?) + i128::from(self.ahead), i128::from(self.step));
        let distance = (number(limit) - first) * step.signum();
        let rounds = match (self.condition.signed(), step > 0) {
            (Condition::NotEqual, _) if distance >= 0 && distance % step == 0 => distance / step.abs(),
            (Condition::Less, true) | (Condition::Greater, false) => (distance + step.abs() - 1).max(0) / step.abs(),
            (Condition::LessEqual, true) | (Condition::GreaterEqual, false) => {
                (distance + step.abs()).max(0) / step.abs()
            }
            _ => return None,
        };
        let fits = |value: i128| number(ty.wrap(value as i64)) == value;
        u64::try_from(rounds + 1).ok().filter(|_| fits(first) && fits(first + rounds * step))
    }
}
