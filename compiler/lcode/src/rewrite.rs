//! Rebuilds blocks instruction by instruction, for passes that replace one instruction by several.

use crate::{Block, Builder, Function, Value};

/// What becomes of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    Keep,
    Replace(Value),
    Remove,
}

impl From<Option<Value>> for Rewrite {
    fn from(replacement: Option<Value>) -> Rewrite {
        replacement.map_or(Rewrite::Keep, Rewrite::Replace)
    }
}

impl Function {
    /// Offers each instruction to `rule`, with a builder that stands just before it. Returns whether any changed.
    pub fn rewrite(&mut self, mut rule: impl FnMut(&mut Builder, Value) -> Rewrite) -> bool {
        let mut changed = false;
        for index in 0..self.layout.len() {
            changed |= self.rewrite_block(self.layout[index], &mut rule).0;
        }
        if changed {
            self.forward_copies();
        }
        changed
    }

    /// As [`Function::rewrite`], but leaves copies pending. A rule may add control flow by moving the builder to a
    /// new block, so this also returns the block that has the exit in the end.
    pub fn rewrite_block(
        &mut self,
        block: Block,
        mut rule: impl FnMut(&mut Builder, Value) -> Rewrite,
    ) -> (bool, Block) {
        let data = &mut self[block];
        let capacity = data.body.len();
        let body = std::mem::replace(&mut data.body, Vec::with_capacity(capacity));
        let (exit, edges, position) =
            (std::mem::take(&mut data.exit), std::mem::take(&mut data.edges), data.exit_position);
        let mut at = Builder::new(self, block);
        let mut changed = false;
        for value in body {
            at.resolve_operands(value);
            at.position = at[value].position;
            let outcome = rule(&mut at, value);
            match outcome {
                Rewrite::Keep => at.append(value),
                Rewrite::Replace(by) => at.replace(value, by),
                Rewrite::Remove => {}
            }
            changed |= outcome != Rewrite::Keep;
        }
        let last = at.block;
        let data = &mut self[last];
        (data.exit, data.edges, data.exit_position) = (exit, edges, position);
        self.resolve_exit(last);
        (changed, last)
    }
}
