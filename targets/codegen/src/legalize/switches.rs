//! Lowers each switch to a search over clusters of cases: single ranges, bit tests and jump tables.
//!
//! The search is balanced by weight, and a case that takes most of the weight is tested first. The only switches
//! left are jump tables: their operand is as wide as a pointer, and their cases cover `0..n` without a gap.

use icc_lcode::{BinaryOp, Block, Builder, Case, Condition, Edge, Exit, Function, Type, Value, Weights};

use crate::Context;

const FEWEST_TABLE_CASES: usize = 5;
/// A table may have this many entries for each of its cases.
const TABLE_SPARSENESS: i128 = 10;
const MOST_BIT_TESTS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Range,
    Bits,
    Table,
}

/// Neighbouring cases that are told apart in one step.
#[derive(Clone, Copy)]
struct Cluster<'c> {
    cases: &'c [Case],
    method: Method,
}

impl Cluster<'_> {
    fn bounds(self) -> (i64, i64) {
        (self.cases[0].low, self.cases[self.cases.len() - 1].high)
    }
}

struct Switch {
    value: Value,
    edges: Vec<Edge>,
    /// For each edge, the weight of one of its cases.
    weights: Vec<f32>,
    has_default: bool,
}

pub(super) fn lower(function: &mut Function, context: &Context) {
    for index in 0..function.layout.len() {
        let block = function.layout[index];
        let Exit::Switch(value, cases) = function[block].exit.clone() else { continue };
        let edges = function[block].edges.to_vec();
        let mut cases = merge_neighbours(&cases, &edges);
        let mut switch = Switch::new(function, block, value, edges, &cases);
        let mut at = Builder::new(function, block);
        let mut bounds = icc_optimizer::signed_bounds(&at, value);
        cases.retain(|case| case.low <= bounds.1 && case.high >= bounds.0);
        cases.iter_mut().for_each(|case| (case.low, case.high) = (case.low.max(bounds.0), case.high.min(bounds.1)));
        if at.weights == Weights::Measured {
            switch.test_dominant_cases(&mut at, &mut cases);
        }
        if let (false, [first, .., last]) = (switch.has_default, &cases[..]) {
            bounds = (first.low, last.high);
        }
        let clusters = cluster(&cases, bounds, context.module.layout.pointer.bits());
        switch.search(&mut at, &clusters, bounds, switch.weights[0]);
    }
    function.remove_unreachable_blocks();
}

/// Gives equal edges one number, drops the cases that go where the default does, and joins ranges that touch.
fn merge_neighbours(cases: &[Case], edges: &[Edge]) -> Vec<Case> {
    let mut first_of = rustc_hash::FxHashMap::default();
    let same: Vec<u32> = edges
        .iter()
        .zip(0..)
        .map(|(edge, index)| *first_of.entry((edge.target, &edge.arguments)).or_insert(index))
        .collect();
    let mut merged: Vec<Case> = Vec::new();
    for case in cases.iter().map(|case| Case { edge: same[case.edge as usize], ..*case }).filter(|case| case.edge != 0)
    {
        match merged.last_mut() {
            Some(last) if last.edge == case.edge && last.high + 1 == case.low => last.high = case.high,
            _ => merged.push(case),
        }
    }
    merged
}

fn span(cases: &[Case]) -> i128 {
    i128::from(cases[cases.len() - 1].high) - i128::from(cases[0].low) + 1
}

fn distinct_edges(cases: &[Case]) -> Vec<u32> {
    let mut edges: Vec<_> = cases.iter().map(|case| case.edge).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Takes the longest cluster that starts at each point.
fn cluster(mut cases: &[Case], bounds: (i64, i64), word_bits: u32) -> Vec<Cluster<'_>> {
    let mut clusters = Vec::new();
    let is_narrow = i128::from(bounds.1) - i128::from(bounds.0) < 8;
    while !cases.is_empty() {
        let reach = cases.partition_point(|case| span(&[cases[0], *case]) <= TABLE_SPARSENESS * cases.len() as i128);
        let is_dense = |&count: &usize| span(&cases[..count]) <= TABLE_SPARSENESS * count as i128;
        let fits_word = |&count: &usize| {
            span(&cases[..count]) <= word_bits.into() && distinct_edges(&cases[..count]).len() <= MOST_BIT_TESTS
        };
        let table = (FEWEST_TABLE_CASES - usize::from(is_narrow)..=reach).rev().find(is_dense);
        let bits = (1..=cases.len())
            .take_while(fits_word)
            .last()
            .filter(|&count| count > 2 * distinct_edges(&cases[..count]).len());
        let (count, method) = match (table, bits) {
            (_, Some(bits)) if Some(bits) >= table => (bits, Method::Bits),
            (Some(table), _) => (table, Method::Table),
            _ => (1, Method::Range),
        };
        clusters.push(Cluster { cases: &cases[..count], method });
        cases = &cases[count..];
    }
    clusters
}

impl Switch {
    fn new(function: &Function, block: Block, value: Value, edges: Vec<Edge>, cases: &[Case]) -> Switch {
        let mut totals = rustc_hash::FxHashMap::default();
        edges.iter().for_each(|edge| *totals.entry((edge.target, &edge.arguments)).or_insert(0.0) += edge.probability);
        let mut counts = vec![0.0f32; edges.len()];
        cases.iter().for_each(|case| counts[case.edge as usize] += 1.0);
        let share = |(edge, count): (&Edge, f32)| totals[&(edge.target, &edge.arguments)] / count.max(1.0) + 1e-6;
        let weights = edges.iter().zip(counts).map(share).collect();
        let default = &function[edges[0].target];
        let has_default =
            default.exit != Exit::Unreachable || !default.body.is_empty() || function[block].edges.len() == 1;
        Switch { value, edges, weights, has_default }
    }

    fn weight(&self, cases: &[Case]) -> f32 {
        cases.iter().map(|case| self.weights[case.edge as usize]).sum()
    }

    fn edge(&self, index: u32) -> Edge {
        Edge { probability: 1.0, ..self.edges[index as usize].clone() }
    }

    /// Leaves by `edge` if `condition` holds, and goes on in a new block otherwise.
    fn leave_if(&self, at: &mut Builder, condition: Value, edge: Edge, probability: f32) {
        let probability = probability.clamp(0.0, 1.0);
        let rest = at.function.add_block(at.function[at.block].weight * (1.0 - probability));
        at.branch_along(condition, edge, Edge::new(rest, &[]), probability);
        at.block = rest;
    }

    fn test_dominant_cases(&mut self, at: &mut Builder, cases: &mut Vec<Case>) {
        let mut total = self.weight(cases) + self.weights[0];
        let weight = |case: &Case| self.weights[case.edge as usize];
        for _ in 0..3 {
            let Some(index) = (0..cases.len()).max_by(|&a, &b| weight(&cases[a]).total_cmp(&weight(&cases[b]))) else {
                return;
            };
            if cases.len() < 2 || weight(&cases[index]) < 0.5 * total {
                return;
            }
            let case = cases.remove(index);
            let is_inside = self.is_within(at, (case.low, case.high), (i64::MIN, i64::MAX));
            self.leave_if(at, is_inside, self.edge(case.edge), weight(&case) / total);
            total -= weight(&case);
        }
    }

    /// Tests for `low..=high`, given that the value lies within `known`.
    fn is_within(&self, at: &mut Builder, (low, high): (i64, i64), known: (i64, i64)) -> Value {
        if low == high {
            at.compare_with(Condition::Equal, self.value, low)
        } else if low <= known.0 {
            at.compare_with(Condition::LessEqual, self.value, high)
        } else if high >= known.1 {
            at.compare_with(Condition::GreaterEqual, self.value, low)
        } else {
            let index = at.binary_with(BinaryOp::Subtract, self.value, low);
            at.compare_with(Condition::BelowEqual, index, high.wrapping_sub(low))
        }
    }

    fn search(&self, at: &mut Builder, clusters: &[Cluster], known: (i64, i64), default_weight: f32) {
        let weights: Vec<f32> = clusters.iter().map(|cluster| self.weight(cluster.cases)).collect();
        let total = weights.iter().sum::<f32>();
        if clusters.len() <= 3 {
            let mut order: Vec<_> = clusters.iter().zip(weights).collect();
            order.sort_by(|a, b| b.1.total_cmp(&a.1));
            let mut left = total + default_weight;
            for (index, (&cluster, weight)) in order.into_iter().enumerate() {
                let is_certain = cluster.bounds() == known || (!self.has_default && index + 1 == clusters.len());
                if is_certain {
                    return self.dispatch(at, cluster);
                }
                self.try_cluster(at, cluster, known, weight / left);
                left -= weight;
            }
            return at.exit(Exit::Jump, [self.edge(0)]);
        }
        // Keeping an eighth on each side bounds the depth, however skewed the weights are.
        let margin = (clusters.len() / 8).max(1);
        let (mut split, mut below) = (margin, weights[..margin].iter().sum::<f32>());
        while split < clusters.len() - margin && below + weights[split] / 2.0 < total / 2.0 {
            below += weights[split];
            split += 1;
        }
        let pivot = clusters[split].bounds().0;
        let share = ((below + default_weight / 2.0) / (total + default_weight)).clamp(0.0, 1.0);
        let lower = at.function.add_block(at.function[at.block].weight * share);
        let is_lower = at.compare_with(Condition::Less, self.value, pivot);
        self.leave_if(at, is_lower, Edge::new(lower, &[]), share);
        self.search(at, &clusters[split..], (pivot, known.1), default_weight / 2.0);
        at.block = lower;
        self.search(at, &clusters[..split], (known.0, pivot - 1), default_weight / 2.0);
    }

    fn try_cluster(&self, at: &mut Builder, cluster: Cluster, known: (i64, i64), probability: f32) {
        let is_inside = self.is_within(at, cluster.bounds(), known);
        if cluster.method == Method::Range {
            return self.leave_if(at, is_inside, self.edge(cluster.cases[0].edge), probability);
        }
        let inside = at.function.add_block(at.function[at.block].weight * probability.clamp(0.0, 1.0));
        self.leave_if(at, is_inside, Edge::new(inside, &[]), probability);
        let rest = std::mem::replace(&mut at.block, inside);
        self.dispatch(at, cluster);
        at.block = rest;
    }

    /// Ends the block, given that the value lies within the cluster's bounds.
    fn dispatch(&self, at: &mut Builder, cluster: Cluster) {
        if cluster.method == Method::Range {
            return at.exit(Exit::Jump, [self.edge(cluster.cases[0].edge)]);
        }
        let (low, high) = cluster.bounds();
        // A few unused entries are cheaper than a subtraction.
        let base = if (0..4).contains(&low) && cluster.method == Method::Table { 0 } else { low };
        let index = at.binary_with(BinaryOp::Subtract, self.value, base);
        let edges = distinct_edges(cluster.cases);
        let cases_of = |edge: u32| cluster.cases.iter().filter(move |case| case.edge == edge);
        let mut left = self.weight(cluster.cases) + self.weights[0] / 2.0;
        if cluster.method == Method::Bits {
            let (count, ty) = (at.resize(index, Type::I32, false), if high - low < 32 { Type::I32 } else { Type::I64 });
            for edge in edges {
                let mask = cases_of(edge)
                    .flat_map(|case| case.low..=case.high)
                    .fold(0, |mask, value| mask | 1 << (value - base));
                let mask = at.constant(ty, mask);
                let bits = at.binary(BinaryOp::ShiftRight, mask, count);
                let (bit, weight) = (
                    at.binary_with(BinaryOp::And, bits, 1),
                    cases_of(edge).count() as f32 * self.weights[edge as usize],
                );
                self.leave_if(at, bit, self.edge(edge), weight / left);
                left -= weight;
            }
            return at.exit(Exit::Jump, [self.edge(0)]);
        }
        let mut table = vec![Edge { probability: self.weights[0] / 2.0 / left, ..self.edge(0) }];
        table.extend(edges.iter().map(|&edge| Edge { probability: 0.0, ..self.edge(edge) }));
        let (mut cases, mut next) = (Vec::new(), 0);
        for case in cluster.cases {
            let edge = edges.partition_point(|&edge| edge < case.edge) + 1;
            table[edge].probability += self.weights[case.edge as usize] / left;
            cases.extend((next < case.low - base).then_some(Case { low: next, high: case.low - base - 1, edge: 0 }));
            cases.push(Case { low: case.low - base, high: case.high - base, edge: edge as u32 });
            next = case.high - base + 1;
        }
        let index = at.resize(index, at.pointer, false);
        at.exit(Exit::Switch(index, cases), table);
    }
}
