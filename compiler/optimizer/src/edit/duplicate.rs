//! Copies blocks: for threading, rotation, peeling, unrolling and tail duplication.
//!
//! A copy refers to the same values of other blocks as its original does, so the function leaves SSA form. The pass
//! may copy and redirect as it likes, and [`Duplicator::finish`] then finds the definition that reaches each use.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use icc_lcode::graph::EdgeRef;
use icc_lcode::{Block, Function, Op, Value};
use rustc_hash::FxHashMap;

use super::renamer::Renamer;

#[derive(Default)]
pub struct Duplicator {
    /// For each value that has copies, and for each copy, the value that they all stem from.
    originals: SecondaryMap<Value, PackedOption<Value>>,
    is_used: bool,
}

/// An `asm` may define labels, so it is never copied.
pub fn can_copy(function: &Function, block: Block) -> bool {
    block != function.entry() && function[block].body.iter().all(|&value| !matches!(function[value].op, Op::Asm(_)))
}

/// Leads the edges that the copies of a region still have to its `first` block to the copy of that block.
pub fn close_region(function: &mut Function, first: Block, copies: &[Block]) {
    for &copy in copies {
        function[copy].edges.iter_mut().filter(|edge| edge.target == first).for_each(|edge| edge.target = copies[0]);
    }
}

enum Use {
    Operand(Value, usize),
    Exit(usize),
    Argument(usize, usize),
}

impl Duplicator {
    /// Copies a block, which takes `weight` away from the original. Nothing leads to the copy yet.
    pub fn copy(&mut self, function: &mut Function, block: Block, weight: f32) -> Block {
        self.is_used = true;
        let mut data = function[block].clone();
        let mut copies = FxHashMap::default();
        for value in data.parameters.iter_mut().chain(&mut data.body) {
            let mut instruction = function[*value].clone();
            instruction.operands.iter_mut().for_each(|used| *used = copies.get(used).copied().unwrap_or(*used));
            let (copy, original) =
                (function.values.push(instruction), self.originals[*value].expand().unwrap_or(*value));
            (self.originals[*value], self.originals[copy]) = (original.into(), original.into());
            copies.insert(std::mem::replace(value, copy), copy);
        }
        data.exit_uses_mut().for_each(|used| *used = copies.get(used).copied().unwrap_or(*used));
        data.weight = weight.min(function[block].weight);
        function[block].weight = (function[block].weight - weight).max(1e-4 * function[block].weight);
        let copy = function.add_block(0.0);
        function[copy] = data;
        copy
    }

    /// Gives an edge a copy of its target.
    pub fn copy_for(&mut self, function: &mut Function, edge: EdgeRef) -> Block {
        let copy = self.copy(function, function[edge].target, function[edge.from].edge_weight(edge.index));
        function[edge].target = copy;
        copy
    }

    /// Copies blocks with the edges among them, except those to the first. The copies take `share` of the weights.
    pub fn copy_region(&mut self, function: &mut Function, blocks: &[Block], share: f32) -> Vec<Block> {
        let copies: Vec<Block> =
            blocks.iter().map(|&block| self.copy(function, block, share * function[block].weight)).collect();
        for &copy in &copies {
            for edge in &mut function[copy].edges {
                edge.target = blocks[1..]
                    .iter()
                    .position(|&block| block == edge.target)
                    .map_or(edge.target, |index| copies[index + 1]);
            }
        }
        copies
    }

    /// Restores SSA form. Returns whether anything was copied.
    pub fn finish(self, function: &mut Function) -> bool {
        if !self.is_used {
            return false;
        }
        function.remove_unreachable_blocks();
        let homes = function.defining_blocks();
        let (mut definitions, mut uses) = (Vec::new(), Vec::new());
        for &block in &function.layout {
            let data = &function[block];
            definitions.extend(data.values().filter_map(|value| Some((self.originals[value].expand()?, block, value))));
            let mut note = |used: Value, place: Use| {
                uses.extend(
                    self.originals[used]
                        .expand()
                        .filter(|_| homes[used] != block.into())
                        .map(|original| (original, block, place)),
                );
            };
            for &value in &data.body {
                function[value]
                    .operands
                    .iter()
                    .enumerate()
                    .for_each(|(index, &used)| note(used, Use::Operand(value, index)));
            }
            data.exit.operands().iter().enumerate().for_each(|(index, &used)| note(used, Use::Exit(index)));
            for (number, edge) in data.edges.iter().enumerate() {
                edge.arguments.iter().enumerate().for_each(|(index, &used)| note(used, Use::Argument(number, index)));
            }
        }
        definitions.sort_by_key(|definition| definition.0);
        uses.sort_by_key(|used| used.0);
        let mut renamer = Renamer::new(function);
        for family in uses.chunk_by(|a, b| a.0 == b.0) {
            let original = family[0].0;
            let members = definitions[definitions.partition_point(|member| member.0 < original)..]
                .iter()
                .take_while(|member| member.0 == original);
            renamer.define(
                function.undefined(function[original].ty),
                &members.map(|&(_, block, value)| (block, value)).collect::<Vec<_>>(),
            );
            for &(_, block, ref place) in family {
                let reaching = renamer.value_at_start(function, block);
                match *place {
                    Use::Operand(value, index) => function[value].operands[index] = reaching,
                    Use::Exit(index) => function[block].exit.operands_mut()[index] = reaching,
                    Use::Argument(edge, index) => function[block].edges[edge].arguments[index] = reaching,
                }
            }
        }
        true
    }
}
