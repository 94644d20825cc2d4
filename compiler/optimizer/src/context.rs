//! What a pass may see besides its function.

use icc_lcode::{Block, Function, Module, Position, Symbol, SymbolData, Weights};

use crate::facts::Facts;
use crate::{Description, Options, Remark, Report};

/// What an estimated call adds to measured weights. Code that training never reached so keeps a likely shape.
pub const ESTIMATE_SHARE: f32 = 1e-4;

/// The module, without its functions while they are being changed, and all that is known of it.
#[derive(Clone, Copy)]
pub struct World<'a> {
    pub module: &'a Module,
    pub facts: &'a Facts,
    pub machine: &'a Description,
    pub options: &'a Options,
    /// The back end has removed the operations that the machine lacks, so no rule may bring in a new kind.
    pub is_legalized: bool,
}

impl<'a> World<'a> {
    pub fn symbol(&self, symbol: Symbol) -> &'a SymbolData {
        &self.module.symbols[symbol]
    }

    /// Whether the function calls `setjmp` or its like.
    pub fn calls_returning_twice(&self, function: &Function) -> bool {
        let mut callees = function.instructions().filter_map(|value| function.direct_callee(value));
        callees.any(|callee| self.symbol(callee).returns_twice)
    }

    /// Whether the profile says that this much weight is worth larger code.
    pub fn is_hot(&self, function: &Function, weight: f32) -> bool {
        function.weights == Weights::Measured && weight >= self.facts.hot_weight && !self.options.for_size
    }

    /// Whether a block is so seldom run that its size matters more than its speed.
    pub fn is_cold(&self, function: &Function, block: Block) -> bool {
        let is_rare = match function.weights {
            // A loop that training never reached may be the busiest on another input.
            Weights::Measured => function[block].weight < 2.0 * ESTIMATE_SHARE,
            _ => function[block].weight < 1e-4 * function[function.entry()].weight || self.symbol(function.symbol).cold,
        };
        is_rare || self.options.for_size
    }
}

pub struct Context<'a> {
    pub world: World<'a>,
    pub pass: &'static str,
    pub report: Report,
}

impl<'a> std::ops::Deref for Context<'a> {
    type Target = World<'a>;

    fn deref(&self) -> &World<'a> {
        &self.world
    }
}

impl<'a> Context<'a> {
    pub fn new(world: World<'a>) -> Context<'a> {
        Context { world, pass: "", report: Report::default() }
    }

    pub fn fired(&mut self, rule: &'static str) {
        if self.options.report {
            *self.report.counts.entry((self.pass, rule)).or_default() += 1;
        }
    }

    pub fn remark(&mut self, function: &Function, position: Position, message: impl FnOnce() -> String) {
        if self.options.report {
            let function = self.symbol(function.symbol).name.clone();
            self.report.remarks.push(Remark { function, position, pass: self.pass, message: message() });
        }
    }
}
