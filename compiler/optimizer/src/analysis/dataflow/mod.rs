//! One monotone dataflow framework, with three solvers.
//!
//! Any [`Problem`] can be solved by iteration. A [`GenKill`] problem can also be solved by elimination, since its
//! transfer functions compose and close in the same form. All solvers give the same answer on every graph.

mod bit_set;
mod elimination;
pub mod problems;

use std::collections::BTreeSet;

pub use bit_set::BitSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solver {
    #[default]
    Iterative,
    /// Allen and Cocke's intervals.
    Interval,
    /// Hecht and Ullman's two transformations.
    T1T2,
}

impl std::str::FromStr for Solver {
    type Err = String;

    fn from_str(name: &str) -> Result<Solver, String> {
        match name {
            "iterative" => Ok(Solver::Iterative),
            "interval" => Ok(Solver::Interval),
            "t1-t2" | "t1t2" => Ok(Solver::T1T2),
            _ => Err("the solvers are iterative, interval and t1-t2".into()),
        }
    }
}

/// For each node, the nodes that its facts flow to: successors, or for a backward problem predecessors.
/// Iteration is fastest if they mostly flow to higher numbers.
pub type Flow = [Vec<usize>];

/// Facts must form a semilattice of finite height, and `transfer` must be monotone.
pub trait Problem {
    type Fact: Clone + PartialEq;

    /// What holds on entry to a node before anything has flowed there.
    fn initial(&self, node: usize) -> Self::Fact;

    fn join(&self, into: &mut Self::Fact, other: &Self::Fact);

    fn transfer(&self, node: usize, input: &Self::Fact) -> Self::Fact;
}

/// The fact on entry to each node, at the least fixed point.
pub fn iterate<P: Problem>(flow: &Flow, problem: &P) -> Vec<P::Fact> {
    let mut inputs: Vec<P::Fact> = (0..flow.len()).map(|node| problem.initial(node)).collect();
    let mut pending: BTreeSet<usize> = (0..flow.len()).collect();
    let mut sweep = 0;
    while let Some(&node) = pending.range(sweep..).next().or(pending.first()) {
        pending.remove(&node);
        sweep = node + 1;
        let output = problem.transfer(node, &inputs[node]);
        for &next in &flow[node] {
            let before = inputs[next].clone();
            problem.join(&mut inputs[next], &output);
            pending.extend((inputs[next] != before).then_some(next));
        }
    }
    inputs
}

/// The function `x ↦ generated ∪ (x − killed)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transfer {
    pub generated: BitSet,
    pub killed: BitSet,
}

impl Transfer {
    pub fn apply(&self, input: &BitSet) -> BitSet {
        input.minus(&self.killed).union(&self.generated)
    }
}

/// A problem about what holds on *some* path. For one about all paths, solve for the complement.
#[derive(Clone, Debug)]
pub struct GenKill {
    pub transfers: Vec<Transfer>,
}

impl Problem for GenKill {
    type Fact = BitSet;

    fn initial(&self, _node: usize) -> BitSet {
        BitSet::default()
    }

    fn join(&self, into: &mut BitSet, other: &BitSet) {
        *into = into.union(other);
    }

    fn transfer(&self, node: usize, input: &BitSet) -> BitSet {
        self.transfers[node].apply(input)
    }
}

impl GenKill {
    pub fn solve(&self, flow: &Flow, solver: Solver) -> Vec<BitSet> {
        match solver {
            Solver::Iterative => iterate(flow, self),
            Solver::Interval => elimination::Reduction::new(flow, self).by_intervals(),
            Solver::T1T2 => elimination::Reduction::new(flow, self).by_t1_t2(),
        }
    }
}
