//! Puts a variable with several definitions into SSA form. Block parameters go at the iterated dominance frontier
//! of the definitions (Cytron et al.), and only where a use asks for them.

use cranelift_entity::SecondaryMap;
use icc_lcode::graph::{Cfg, Dominators};
use icc_lcode::{Block, Function, Value};
use smallvec::SmallVec;

/// What is known of the current variable at one block. Stale unless `variable` is the current number.
#[derive(Clone, Copy, Default)]
struct State {
    variable: u32,
    is_join: bool,
    at_start: Option<Value>,
    at_end: Option<Value>,
}

/// Serves one variable at a time, for as long as the flow graph stays the same. Every block must be reachable.
pub struct Renamer {
    cfg: Cfg,
    dominators: Dominators,
    frontiers: SecondaryMap<Block, SmallVec<[Block; 4]>>,
    states: SecondaryMap<Block, State>,
    variable: u32,
    /// Its value where nothing has defined it.
    initial: Value,
}

impl Renamer {
    pub fn new(function: &Function) -> Renamer {
        let cfg = Cfg::of(function);
        let dominators = Dominators::new(&cfg);
        Renamer {
            frontiers: dominators.frontiers(&cfg),
            cfg,
            dominators,
            states: SecondaryMap::new(),
            variable: 0,
            initial: Value::default(),
        }
    }

    fn state(&mut self, block: Block) -> &mut State {
        let state = &mut self.states[block];
        if state.variable != self.variable {
            *state = State { variable: self.variable, ..State::default() };
        }
        state
    }

    /// Starts on a variable that has these values at the ends of these blocks.
    pub fn define(&mut self, initial: Value, definitions: &[(Block, Value)]) {
        (self.variable, self.initial) = (self.variable + 1, initial);
        definitions.iter().for_each(|&(block, value)| self.state(block).at_end = Some(value));
        let mut pending: Vec<Block> = definitions.iter().map(|definition| definition.0).collect();
        while let Some(block) = pending.pop() {
            for join in self.frontiers[block].clone() {
                if !std::mem::replace(&mut self.state(join).is_join, true) {
                    pending.push(join);
                }
            }
        }
    }

    pub fn value_at_start(&mut self, function: &mut Function, block: Block) -> Value {
        let mut unfilled = Vec::new();
        let value = self.look_up(function, block, &mut unfilled);
        while let Some((join, index)) = unfilled.pop() {
            for number in 0..self.cfg.incoming[join].len() {
                let edge = self.cfg.incoming[join][number];
                let at_end = self.state(edge.from).at_end;
                function[edge].arguments[index] =
                    at_end.unwrap_or_else(|| self.look_up(function, edge.from, &mut unfilled));
            }
        }
        value
    }

    /// Climbs the dominator tree. A new parameter is noted in `unfilled`, and passed to itself for the time being.
    fn look_up(&mut self, function: &mut Function, mut block: Block, unfilled: &mut Vec<(Block, usize)>) -> Value {
        let mut path = SmallVec::<[Block; 16]>::new();
        let value = loop {
            let state = *self.state(block);
            if let Some(value) = state.at_start {
                break value;
            }
            path.push(block);
            if state.is_join {
                unfilled.push((block, function[block].parameters.len()));
                let parameter = function.add_parameter(block, function[self.initial].ty);
                self.cfg.incoming[block].iter().for_each(|&edge| function[edge].arguments.push(parameter));
                break parameter;
            }
            let Some(parent) = self.dominators.parent(block) else { break self.initial };
            if let Some(value) = self.state(parent).at_end {
                break value;
            }
            block = parent;
        };
        path.into_iter().for_each(|block| self.state(block).at_start = Some(value));
        value
    }
}
