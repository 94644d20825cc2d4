//! Edits to a function that many passes share.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, packed_option::PackedOption};
use smallvec::smallvec;

use crate::{Block, BlockData, Edge, Exit, Function, Instruction, Op, Value};

impl Function {
    /// Turns `value` into a copy of `by`. Its uses change at the next [`Function::forward_copies`].
    pub fn replace(&mut self, value: Value, by: Value) {
        debug_assert!(self.resolve(by) != value && !self[value].op.is_floating());
        let instruction = &mut self[value];
        instruction.op = Op::Copy;
        instruction.no_wrap = false;
        instruction.operands = smallvec![by];
    }

    /// Follows copies back to the original.
    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while matches!(self[value].op, Op::Copy) {
            value = self[value].operands[0];
        }
        value
    }

    /// Makes the operands of one instruction refer to originals.
    #[inline]
    pub fn resolve_operands(&mut self, value: Value) {
        for index in 0..self[value].operands.len() {
            self[value].operands[index] = self.resolve(self[value].operands[index]);
        }
    }

    /// Makes the exit and the edges of one block refer to originals.
    pub fn resolve_exit(&mut self, block: Block) {
        for used in self.blocks[block].exit_uses_mut() {
            while matches!(self.values[*used].op, Op::Copy) {
                *used = self.values[*used].operands[0];
            }
        }
    }

    /// Copy propagation: makes every use refer to an original, and takes the copies out of their blocks.
    pub fn forward_copies(&mut self) {
        for index in 0..self.layout.len() {
            let block = self.layout[index];
            let mut body = std::mem::take(&mut self[block].body);
            body.retain(|&value| {
                self.resolve_operands(value);
                !matches!(self[value].op, Op::Copy)
            });
            self[block].body = body;
            self.resolve_exit(block);
        }
    }

    /// Replaces every use of a value.
    pub fn map_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        for &block in &self.layout {
            let block = &mut self.blocks[block];
            for &value in &block.body {
                self.values[value].operands.iter_mut().for_each(|used| *used = map(*used));
            }
            block.exit_uses_mut().for_each(|used| *used = map(*used));
        }
    }

    /// Changes the floating values in place.
    pub fn map_floating(&mut self, map: impl Fn(Op) -> Op) {
        self.interned.clear();
        for (value, instruction) in self.values.iter_mut().filter(|(_, instruction)| instruction.op.is_floating()) {
            instruction.op = map(instruction.op);
            self.interned.entry((instruction.op, instruction.ty)).or_insert(value);
        }
    }

    /// Renumbers the files in all positions.
    pub fn map_files(&mut self, map: impl Fn(u32) -> u32) {
        let of_values = self.values.values_mut().map(|instruction| &mut instruction.position);
        let of_exits = self.blocks.values_mut().map(|block| &mut block.exit_position);
        of_values.chain(of_exits).chain([&mut self.position]).for_each(|position| position.file = map(position.file));
    }

    /// Puts a new, empty block on an edge.
    pub fn split_edge(&mut self, from: Block, edge: usize) -> Block {
        let middle = self.add_block(self[from].edge_weight(edge));
        let old = &mut self[from].edges[edge];
        let onward = Edge { target: old.target, arguments: std::mem::take(&mut old.arguments), probability: 1.0 };
        old.target = middle;
        self[middle].exit = Exit::Jump;
        self[middle].edges.push(onward);
        middle
    }

    /// Moves the instructions from index `at` on, and the exit, to a new block. The old block is left without an exit.
    pub fn split_block(&mut self, block: Block, at: usize) -> Block {
        let tail = self.add_block(self[block].weight);
        self[tail].body = self[block].body.split_off(at);
        self[tail].exit = std::mem::take(&mut self[block].exit);
        self[tail].edges = std::mem::take(&mut self[block].edges);
        self[tail].exit_position = self[block].exit_position;
        tail
    }

    /// Turns the exit of `block` into a jump along one of its edges.
    pub fn keep_only_edge(&mut self, block: Block, edge: usize) {
        let kept = self[block].edges.swap_remove(edge);
        self[block].exit = Exit::Jump;
        self[block].edges = smallvec![Edge { probability: 1.0, ..kept }];
    }

    /// Returns whether there were any.
    pub fn remove_unreachable_blocks(&mut self) -> bool {
        let mut reached = EntitySet::with_capacity(self.blocks.len());
        let mut pending = vec![self.entry()];
        reached.insert(self.entry());
        while let Some(block) = pending.pop() {
            pending.extend(self[block].successors().filter(|&successor| reached.insert(successor)));
        }
        let before = self.layout.len();
        self.layout.retain(|&block| reached.contains(block));
        self.layout.len() != before
    }

    /// The block that defines each value. Floating values have none.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, PackedOption<Block>> {
        let mut blocks = SecondaryMap::with_capacity(self.values.len());
        blocks.resize(self.values.len());
        for &block in &self.layout {
            self[block].values().for_each(|value| blocks[value] = block.into());
        }
        blocks
    }

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::new();
        counts.resize(self.values.len());
        self.for_each_use(|value| counts[value] += 1);
        counts
    }

    /// Renumbers blocks and values in layout order, and frees those no longer in use. No copies may be pending.
    pub fn compact(&mut self) {
        let mut old_values = std::mem::take(&mut self.values);
        let mut old_blocks = std::mem::take(&mut self.blocks);
        let mut new_value: SecondaryMap<Value, PackedOption<Value>> = SecondaryMap::new();
        let mut new_block: SecondaryMap<Block, Block> = SecondaryMap::new();
        new_value.resize(old_values.len());
        let count = self.layout.iter().map(|&block| old_blocks[block].body.len() + old_blocks[block].parameters.len());
        self.values = PrimaryMap::with_capacity(count.sum::<usize>() + self.interned.len());
        self.interned.clear();
        for block in &mut self.layout {
            let mut data: BlockData = std::mem::take(&mut old_blocks[*block]);
            for value in data.parameters.iter_mut().chain(&mut data.body) {
                let old = &mut old_values[*value];
                let moved = self.values.push(Instruction { operands: std::mem::take(&mut old.operands), ..*old });
                new_value[*value] = moved.into();
                *value = moved;
            }
            new_block[*block] = self.blocks.push(data);
            *block = new_block[*block];
        }
        for edge in self.blocks.values_mut().flat_map(|block| &mut block.edges) {
            edge.target = new_block[edge.target];
        }
        let mut used_floating = Vec::new();
        let placed = self.values.len();
        self.map_uses(|old| {
            new_value[old].expand().unwrap_or_else(|| {
                let new = Value::from_u32((placed + used_floating.len()) as u32);
                used_floating.push(old);
                new_value[old] = new.into();
                new
            })
        });
        for old in used_floating {
            let instruction = &old_values[old];
            assert!(instruction.op.is_floating(), "{old} is used but belongs to no block");
            self.interned.insert((instruction.op, instruction.ty), self.values.push(instruction.clone()));
        }
    }
}
