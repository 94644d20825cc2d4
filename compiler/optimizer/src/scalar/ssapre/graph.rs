//! The redundancy graph of one expression, and the analyses on it.

use icc_lcode::graph::{EdgeRef, Network};
use icc_lcode::{BinaryOp, Block, Function, Op, Value};
use smallvec::SmallVec;

use super::Shared;
use super::expression::{Expression, Real};
use crate::analysis::alias::may_leave;
use crate::context::World;

/// How many memory operations the walks for one expression may pass.
const MOST_OPERATIONS: usize = 600;

#[derive(Clone, Copy, Debug)]
pub enum Source {
    /// The paper's ⊥: the value is not there.
    Bottom,
    Real(Real),
    Phi(usize),
}

/// What defines the expression at some point.
#[derive(Clone, Copy, Debug)]
pub struct Version {
    /// The expression as it reads at that point.
    pub expression: Expression,
    pub source: Source,
    /// The sum of the injuries since the source.
    pub injury: i64,
    /// Whether control that passes the source's Φ is sure to get through its block to this point.
    is_unhindered: bool,
}

/// The value of the expression at the start of a block.
pub struct Phi {
    pub block: Block,
    pub expression: Expression,
    /// One for each incoming edge, or `None` if the expression cannot be written there.
    pub operands: SmallVec<[(EdgeRef, Option<Version>); 2]>,
}

pub struct Graph {
    pub phis: Vec<Phi>,
    pub occurrences: Vec<(Value, Version)>,
    effort: usize,
}

impl Graph {
    /// Φ-insertion and Rename. `None` if nothing can come of it.
    pub fn build(function: &Function, shared: &mut Shared, occurrences: &[Value], world: &World) -> Option<Graph> {
        let expression = Expression::of(function, occurrences[0], world)?;
        let has_parameter = expression.operands().any(|operand| function[operand].op == Op::Parameter);
        // The hoisting of loop invariants does a lone operation more cheaply.
        if let Expression::Arithmetic(op, ..) = expression
            && (shared.most_phis == 0
                || (occurrences.len() == 1
                    && !has_parameter
                    && op != Op::Binary(BinaryOp::Multiply)
                    && !expression.can_fault(function, world)))
        {
            return None;
        }
        let mut graph =
            Graph { phis: Vec::new(), occurrences: Vec::new(), effort: MOST_OPERATIONS + 30 * occurrences.len() };
        for &value in occurrences {
            let version = graph.version(function, shared, expression, shared.homes[value].unwrap(), Some(value), world);
            graph.occurrences.push((value, version));
        }
        let mut next = 0;
        while let Some(&Phi { block, expression, .. }) = graph.phis.get(next) {
            for &edge in &shared.cfg.incoming[block] {
                let version = expression
                    .across(function, edge)
                    .map(|there| graph.version(function, shared, there, edge.from, None, world));
                graph.phis[next].operands.push((edge, version));
            }
            next += 1;
        }
        graph.phis.iter().for_each(|phi| shared.phis[phi.block] = None);
        Some(graph)
    }

    /// Walks back through `block`, from just before an occurrence or else from its end.
    fn version(
        &mut self,
        function: &Function,
        shared: &mut Shared,
        expression: Expression,
        block: Block,
        from: Option<Value>,
        world: &World,
    ) -> Version {
        let operations = &shared.operations[block]
            [..from.map_or(shared.operations[block].len(), |value| shared.operations_before[value] as usize)];
        let is_unhindered =
            operations.len() <= 32 && !operations.iter().any(|&operation| may_leave(function[operation].op));
        let found = |source, injury| Version { expression, source, injury, is_unhindered };
        if let Some(place) = expression.place() {
            for &operation in operations.iter().rev() {
                let was_load = function[operation].op == Op::Copy;
                if let Some(real) = expression
                    .left_by(function, operation, world)
                    .or_else(|| was_load.then(|| shared.replaced_load(expression, operation))?)
                {
                    return found(Source::Real(real), 0);
                }
                self.effort = self.effort.saturating_sub(1);
                if self.effort == 0 || shared.aliases.may_write(function, operation, place) {
                    return found(Source::Bottom, 0);
                }
            }
        }
        let (mut earlier, mut injury) = (expression, 0i64);
        loop {
            if let Some(real) = shared.computed_in(function, earlier, block, from, injury != 0) {
                return found(Source::Real(real), injury);
            }
            let is_made_here = |&operand: &Value| {
                let home = shared.homes[operand].expand();
                !function[operand].op.is_floating()
                    && (home.is_none() || (home == Some(block) && function[operand].op != Op::Parameter))
            };
            let Some(operand) = earlier.operands().find(is_made_here) else { break };
            match earlier.before_injury(function, operand).filter(|_| shared.homes[operand].is_some()) {
                Some((before, step)) => (earlier, injury) = (before, injury.wrapping_add(step)),
                None => return found(Source::Bottom, 0),
            }
        }
        match shared.phis[block] {
            Some(phi) if self.phis[phi].expression == earlier => found(Source::Phi(phi), injury),
            None if self.phis.len() < shared.most_phis
                && (1..=shared.most_phis).contains(&shared.cfg.incoming[block].len()) =>
            {
                shared.phis[block] = Some(self.phis.len());
                self.phis.push(Phi { block, expression: earlier, operands: SmallVec::new() });
                found(Source::Phi(self.phis.len() - 1), injury)
            }
            _ => found(Source::Bottom, 0),
        }
    }

    /// DownSafety: the Φs from which every path goes on to compute the expression. A loop on the way might not end,
    /// so this is the least solution.
    fn down_safe(&self, shared: &Shared) -> Vec<bool> {
        let passed_on = |version: &Version| match version.source {
            Source::Phi(phi) if version.is_unhindered => Some(phi),
            _ => None,
        };
        let mut pending: Vec<usize> = self.occurrences.iter().filter_map(|(_, version)| passed_on(version)).collect();
        let (mut is_safe, mut safe_edges) = (vec![false; self.phis.len()], vec![0; self.phis.len()]);
        while let Some(phi) = pending.pop() {
            if std::mem::replace(&mut is_safe[phi], true) {
                continue;
            }
            for earlier in self.phis[phi].operands.iter().filter_map(|(_, version)| passed_on(version.as_ref()?)) {
                safe_edges[earlier] += 1;
                pending.extend(
                    (safe_edges[earlier] == shared.cfg.successors[self.phis[earlier].block].len()).then_some(earlier),
                );
            }
        }
        is_safe
    }

    /// WillBeAvail: the Φs at which having the value gains most. Among equals the smallest set wins, which keeps the
    /// value in a register for the shortest time.
    pub fn will_be_available(&self, function: &Function, shared: &Shared, world: &World) -> Vec<bool> {
        const FORBIDDEN: f32 = 1e30;
        let Some(first) = self.phis.first() else { return Vec::new() };
        let (cost, is_safe) = (first.expression.cost(world), self.down_safe(shared));
        let entry_weight = function[function.entry()].weight;
        let weight = |block: Block| function[block].weight.max(1e-4 * entry_weight);
        let mut network = Network::default();
        for phi in &self.phis {
            let holding = if shared.has_call.contains(phi.block) { 0.3 } else { 0.6 / world.machine.registers as f32 };
            network.add_node(-holding * weight(phi.block));
        }
        let repair = |version: &Version| f32::from(u8::from(version.injury != 0));
        for (value, version) in &self.occurrences {
            if let Source::Phi(phi) = version.source {
                network.gains[phi] += (cost - repair(version)) * weight(shared.homes[*value].unwrap());
            }
        }
        for (index, phi) in self.phis.iter().enumerate() {
            for (edge, version) in &phi.operands {
                let weight = weight(edge.from) * function[*edge].probability.max(1e-3);
                // Code on a critical edge takes a jump as well.
                let is_critical = function[edge.from].edges.len() > 1 && phi.operands.len() > 1;
                let Some(version) = version else {
                    network.gains[index] = -FORBIDDEN;
                    continue;
                };
                // Computing an operation a round early only adds one more value that the loop must carry.
                let is_back =
                    shared.cfg.rank(edge.from) >= shared.cfg.rank(phi.block) && version.expression.place().is_none();
                let cost = if is_back { 2.0 * cost } else { cost };
                let is_allowed = is_safe[index] || !version.expression.can_fault(function, world);
                let insertion =
                    if is_allowed { weight * (1.05 * cost + if is_critical { 0.7 } else { 0.0 }) } else { FORBIDDEN };
                network.gains[index] -= weight * repair(version);
                match version.source {
                    Source::Bottom => network.gains[index] -= insertion,
                    Source::Phi(earlier) => network.link(index, earlier, insertion, 0.0),
                    Source::Real(Real::Same(value)) if !function[value].op.is_floating() => {}
                    Source::Real(_) => network.gains[index] -= 0.5 * weight,
                }
            }
        }
        network.solve(f32::NEG_INFINITY, &mut 0).expect("no gain is too small").0
    }
}

impl Shared<'_> {
    /// A load of this very expression that has been replaced already still stands for its value.
    fn replaced_load(&self, expression: Expression, operation: Value) -> Option<Real> {
        self.occurrences
            .get(&expression)?
            .iter()
            .rev()
            .take(8)
            .any(|&load| load == operation)
            .then_some(Real::Same(operation))
    }

    /// An operation's value, if it is a constant or the block computes it before `from`.
    fn computed_in(
        &self,
        function: &Function,
        expression: Expression,
        block: Block,
        from: Option<Value>,
        is_injured: bool,
    ) -> Option<Real> {
        let Expression::Arithmetic(op, ty, [left, right]) = expression else { return None };
        if let (Op::Binary(op), Some(left), Some(right), true) =
            (op, function.as_constant(left), function.as_constant(right), ty.is_plain_integer())
        {
            return icc_lcode::evaluate::binary(op, ty, left as u128, right as u128)
                .map(|bits| Real::Constant(bits as i64));
        }
        let body = &function[block].body;
        let comes_first = |value: Value| {
            from.is_none_or(|from| {
                is_injured
                    && body.iter().rev().skip_while(|&&later| later != from).take(32).any(|&earlier| earlier == value)
            })
        };
        self.occurrences
            .get(&expression)?
            .iter()
            .take(32)
            .copied()
            .find(|&value| self.homes[value] == block.into() && comes_first(value))
            .map(Real::Same)
    }
}
