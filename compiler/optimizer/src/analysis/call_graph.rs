//! Which functions call which, directly.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Function, Op, Symbol};

pub struct CallGraph {
    /// The index of each symbol's function.
    pub indices: SecondaryMap<Symbol, Option<usize>>,
    pub callees: Vec<Vec<usize>>,
    /// How many calls name each symbol, and how often code uses its address in any way.
    pub calls: SecondaryMap<Symbol, u32>,
    pub mentions: SecondaryMap<Symbol, u32>,
}

impl CallGraph {
    pub fn new(functions: &[Function]) -> CallGraph {
        let mut graph = CallGraph {
            indices: SecondaryMap::new(),
            callees: Vec::new(),
            calls: SecondaryMap::new(),
            mentions: SecondaryMap::new(),
        };
        functions.iter().enumerate().for_each(|(index, function)| graph.indices[function.symbol] = Some(index));
        for function in functions {
            let called = function
                .instructions()
                .filter_map(|value| function.direct_callee(value))
                .inspect(|&callee| graph.calls[callee] += 1);
            graph.callees.push(called.filter_map(|callee| graph.indices[callee]).collect());
            function.for_each_use(|value| {
                if let Op::Address(symbol, _) = function[value].op {
                    graph.mentions[symbol] += 1;
                }
            });
        }
        graph
    }

    /// The length of the longest chain of calls below each function, not counting those that close a cycle.
    pub fn heights(&self) -> Vec<usize> {
        let mut heights: Vec<Option<usize>> = vec![None; self.callees.len()];
        for index in self.callees_first() {
            let below = self.callees[index].iter().filter_map(|&callee| heights[callee]).max();
            heights[index] = Some(below.map_or(0, |below| below + 1));
        }
        heights.into_iter().flatten().collect()
    }

    /// Each function after those that it calls, except in a cycle.
    pub fn callees_first(&self) -> Vec<usize> {
        let (mut is_seen, mut order) = (vec![false; self.callees.len()], Vec::new());
        for root in 0..self.callees.len() {
            let mut path = Vec::from_iter(
                (!std::mem::replace(&mut is_seen[root], true)).then(|| (root, self.callees[root].iter())),
            );
            while let Some((caller, callees)) = path.last_mut() {
                match callees.find(|&&callee| !std::mem::replace(&mut is_seen[callee], true)) {
                    Some(&callee) => path.push((callee, self.callees[callee].iter())),
                    None => {
                        order.push(*caller);
                        path.pop();
                    }
                }
            }
        }
        order
    }
}
