//! What taking an edge tells about values, and what follows from that.

use icc_lcode::graph::{Cfg, Dominators, EdgeRef};
use icc_lcode::{Block, Condition, Exit, Function, Type, Value};

/// The right side of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Value(Value),
    Constant(i64),
}

/// A comparison of integers that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub condition: Condition,
    pub left: Value,
    pub right: Side,
}

/// The values from `low` to `low + span`, wrapping round as unsigned numbers do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub span: u64,
    pub ty: Type,
}

impl Range {
    pub fn between(ty: Type, low: i64, high: i64) -> Range {
        Range { low: ty.wrap(low), span: ty.unsigned(high.wrapping_sub(low)), ty }
    }

    /// The values for which the comparison with `bound` holds, unless that is none.
    pub fn satisfying(ty: Type, condition: Condition, bound: i64) -> Option<Range> {
        let (least, most) = if condition.is_unsigned() { (0, -1) } else { (ty.min_signed(), ty.max_signed()) };
        Some(match condition.signed() {
            Condition::Equal => Range::between(ty, bound, bound),
            Condition::NotEqual => Range::between(ty, bound.wrapping_add(1), bound.wrapping_sub(1)),
            Condition::Less if bound != least => Range::between(ty, least, bound.wrapping_sub(1)),
            Condition::Greater if bound != most => Range::between(ty, bound.wrapping_add(1), most),
            Condition::LessEqual => Range::between(ty, least, bound),
            Condition::GreaterEqual => Range::between(ty, bound, most),
            _ => return None,
        })
    }

    pub fn high(self) -> i64 {
        self.ty.wrap(self.low.wrapping_add(self.span as i64))
    }

    fn distance_to(self, value: i64) -> u64 {
        self.ty.unsigned(value.wrapping_sub(self.low))
    }

    pub fn is_full(self) -> bool {
        self.span == self.ty.unsigned(-1)
    }

    pub fn contains(self, other: Range) -> bool {
        self.is_full() || (other.span <= self.span && self.distance_to(other.low) <= self.span - other.span)
    }

    pub fn complement(self) -> Option<Range> {
        (!self.is_full()).then(|| Range::between(self.ty, self.high().wrapping_add(1), self.low.wrapping_sub(1)))
    }

    pub fn shifted(self, by: i64) -> Range {
        Range { low: self.ty.wrap(self.low.wrapping_add(by)), ..self }
    }

    /// The values in both, if they form one range.
    pub fn intersection(self, other: Range) -> Option<Range> {
        let starts_inside = |outer: Range, inner: Range| outer.distance_to(inner.low) <= outer.span;
        match (starts_inside(self, other), starts_inside(other, self)) {
            _ if self.contains(other) => Some(other),
            _ if other.contains(self) => Some(self),
            (true, false) => Some(Range::between(self.ty, other.low, self.high())),
            (false, true) => Some(Range::between(self.ty, self.low, other.high())),
            _ => None,
        }
    }

    /// Whether the comparison with `bound` comes out the same for all of the range.
    pub fn decides(self, condition: Condition, bound: i64) -> Option<bool> {
        let always = |condition| Range::satisfying(self.ty, condition, bound).is_some_and(|range| range.contains(self));
        always(condition).then_some(true).or_else(|| always(condition.negated()).then_some(false))
    }
}

impl Fact {
    pub fn new(function: &Function, condition: Condition, left: Value, right: Value) -> Fact {
        Fact { condition, left, right: function.as_constant(right).map_or(Side::Value(right), Side::Constant) }
    }

    /// What it means that `value` is not zero.
    pub fn of_truth(function: &Function, value: Value) -> Fact {
        match function.as_compare(value).filter(|&(_, left, _)| function[left].ty.is_plain_integer()) {
            Some((condition, left, right)) => Fact::new(function, condition, left, right),
            None => Fact { condition: Condition::NotEqual, left: value, right: Side::Constant(0) },
        }
    }

    pub fn negated(self) -> Fact {
        Fact { condition: self.condition.negated(), ..self }
    }

    pub fn of_edge(function: &Function, edge: EdgeRef) -> Option<Fact> {
        match &function[edge.from].exit {
            Exit::Branch(value) if edge.index == 0 => Some(Fact::of_truth(function, *value)),
            Exit::Branch(value) => Some(Fact::of_truth(function, *value).negated()),
            Exit::Switch(value, cases) if edge.index > 0 && cases.len() <= 256 => {
                let mut taking = cases.iter().filter(|case| case.edge as usize == edge.index);
                let case = taking.next().filter(|case| case.low == case.high && taking.next().is_none())?;
                Some(Fact { condition: Condition::Equal, left: *value, right: Side::Constant(case.low) })
            }
            _ => None,
        }
    }

    pub fn range(self, function: &Function) -> Option<Range> {
        let Side::Constant(bound) = self.right else { return None };
        Range::satisfying(function[self.left].ty, self.condition, bound)
    }

    /// Whether `question` is then true or false.
    pub fn decides(self, function: &Function, question: Fact) -> Option<bool> {
        use Condition::*;
        let asked = match (self.right, question.right) {
            (Side::Constant(_), Side::Constant(bound)) if self.left == question.left => {
                return self.range(function)?.decides(question.condition, bound);
            }
            _ if (self.left, self.right) == (question.left, question.right) => question.condition,
            _ if (Side::Value(self.left), self.right) == (question.right, Side::Value(question.left)) => {
                question.condition.swapped()
            }
            _ => return None,
        };
        // The outcomes, among less, equal and greater, that each condition allows.
        let outcomes = |condition: Condition| match condition.signed() {
            Less => 0b100,
            LessEqual => 0b110,
            Equal => 0b010,
            GreaterEqual => 0b011,
            Greater => 0b001,
            _ => 0b101,
        };
        let is_comparable =
            self.condition.is_equality() || asked.is_equality() || self.condition.is_unsigned() == asked.is_unsigned();
        match outcomes(self.condition) & outcomes(asked) {
            0 if is_comparable => Some(false),
            both => (is_comparable && both == outcomes(self.condition)).then_some(true),
        }
    }
}

/// What the nearest branches that lead to `block` tell.
pub fn facts_at<'a>(
    function: &'a Function,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    block: Block,
) -> impl Iterator<Item = Fact> + 'a {
    let above = std::iter::successors(Some(block), |&block| dominators.parent(block)).take(12);
    above.filter_map(|block| if let [edge] = cfg.incoming[block] { Fact::of_edge(function, edge) } else { None })
}
