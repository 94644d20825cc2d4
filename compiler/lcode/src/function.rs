//! A function: a weighted graph of blocks over an arena of instructions.
//!
//! An instruction and its result are one thing, a [`Value`]. Blocks take parameters where other SSA forms have phis.
//! Constants and addresses *float*: they are interned, belong to no block, and may be used anywhere.
//! There are no use lists and no predecessor lists to keep up; a pass computes what it needs.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::named::named_enum;
use crate::{
    AsmId, BinaryOp, Block, BlockData, CallId, CallSite, Condition, InlineAsm, Instruction, Op, Passed, Position,
    ShapeId, Signature, Slot, Symbol, Type, UnaryOp, Value,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotData {
    pub size: u64,
    pub align: u32,
    /// Other code can reach the slot without being given its address, as it can the stack's argument areas.
    pub pinned: bool,
}

named_enum! {
    /// Where a function's weights come from.
    pub enum Weights {
        /// Nothing has weighed the blocks yet.
        Unknown = "unweighted",
        /// Guessed, for one call.
        Estimated = "estimated",
        /// Counted, over all training runs.
        Measured = "measured",
    }
}

named_enum! {
    pub enum Inlining {
        Never = "noinline",
        Allowed = "may_inline",
        /// Declared `inline`.
        Hinted = "inline_hint",
        Always = "always_inline",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionAttributes {
    pub inlining: Inlining,
    /// Zero leaves the choice to the back end.
    pub align: u32,
    /// The indices of the entry block's parameters that are `restrict` pointers.
    pub restrict: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: Symbol,
    pub signature: Arc<Signature>,
    pub attributes: FunctionAttributes,
    pub position: Position,
    /// The type of pointers.
    pub pointer: Type,
    pub weights: Weights,
    /// The blocks in use, in the order of the final code. The first is the entry, and no edge leads to it.
    pub layout: Vec<Block>,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub values: PrimaryMap<Value, Instruction>,
    pub slots: PrimaryMap<Slot, SlotData>,
    pub calls: PrimaryMap<CallId, CallSite>,
    pub asms: PrimaryMap<AsmId, InlineAsm>,
    pub shapes: PrimaryMap<ShapeId, Passed>,
    pub(crate) interned: FxHashMap<(Op, Type), Value>,
}

impl Function {
    /// A function with an entry block that has its parameters and nothing else.
    pub fn new(symbol: Symbol, signature: Arc<Signature>, pointer: Type) -> Function {
        let mut function = Function {
            symbol,
            signature: signature.clone(),
            attributes: FunctionAttributes { inlining: Inlining::Allowed, align: 0, restrict: Vec::new() },
            position: Position::default(),
            pointer,
            weights: Weights::Unknown,
            layout: Vec::new(),
            blocks: PrimaryMap::new(),
            values: PrimaryMap::new(),
            slots: PrimaryMap::new(),
            calls: PrimaryMap::new(),
            asms: PrimaryMap::new(),
            shapes: PrimaryMap::new(),
            interned: FxHashMap::default(),
        };
        let entry = function.add_block(1.0);
        for ty in signature.argument_types(pointer) {
            function.add_parameter(entry, ty);
        }
        function
    }

    pub fn entry(&self) -> Block {
        self.layout[0]
    }

    /// Adds a block at the end of the layout.
    pub fn add_block(&mut self, weight: f32) -> Block {
        let block = self.blocks.push(BlockData { weight, ..BlockData::default() });
        self.layout.push(block);
        block
    }

    pub fn add_parameter(&mut self, block: Block, ty: Type) -> Value {
        let parameter = self.values.push(Instruction::new(Op::Parameter, ty, &[]));
        self[block].parameters.push(parameter);
        parameter
    }

    pub fn add_slot(&mut self, size: u64, align: u32) -> Slot {
        self.slots.push(SlotData { size, align, pinned: false })
    }

    pub fn floating(&mut self, op: Op, ty: Type) -> Value {
        debug_assert!(op.is_floating());
        *self.interned.entry((op, ty)).or_insert_with(|| self.values.push(Instruction::new(op, ty, &[])))
    }

    /// An integer, or the bits of a float, of a type of at most 64 bits.
    pub fn constant(&mut self, ty: Type, value: i64) -> Value {
        debug_assert!(ty.bytes() <= 8);
        self.floating(Op::Constant(ty.wrap(value)), ty)
    }

    pub fn address(&mut self, symbol: Symbol, offset: i64) -> Value {
        self.floating(Op::Address(symbol, self.pointer.wrap(offset)), self.pointer)
    }

    pub fn slot_address(&mut self, slot: Slot, offset: i64) -> Value {
        self.floating(Op::SlotAddress(slot, self.pointer.wrap(offset)), self.pointer)
    }

    pub fn undefined(&mut self, ty: Type) -> Value {
        self.floating(Op::Undefined, ty)
    }

    /// The instructions of all blocks, in layout order.
    pub fn instructions(&self) -> impl Iterator<Item = Value> {
        self.layout.iter().flat_map(|&block| self[block].body.iter().copied())
    }

    /// Calls `visit` for each use of a value, by an instruction, an exit or an edge.
    pub fn for_each_use(&self, mut visit: impl FnMut(Value)) {
        for &block in &self.layout {
            self[block].body.iter().flat_map(|&value| &self[value].operands).for_each(|&used| visit(used));
            self[block].exit_uses().for_each(&mut visit);
        }
    }

    /// The bits of `value`, if it is a constant of any type.
    pub fn as_constant(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// The operand of `value`, if it is the result of `op`.
    pub fn as_unary(&self, value: Value, op: UnaryOp) -> Option<Value> {
        (self[value].op == Op::Unary(op)).then(|| self[value].operands[0])
    }

    /// The operands of `value`, if it is the result of `op`.
    pub fn as_binary(&self, value: Value, op: BinaryOp) -> Option<(Value, Value)> {
        (self[value].op == Op::Binary(op)).then(|| (self[value].operands[0], self[value].operands[1]))
    }

    /// The operands of `value`, if it is the result of `op` with a constant on the right.
    pub fn as_binary_with_constant(&self, value: Value, op: BinaryOp) -> Option<(Value, i64)> {
        let (left, right) = self.as_binary(value, op)?;
        Some((left, self.as_constant(right)?))
    }

    pub fn as_compare(&self, value: Value) -> Option<(Condition, Value, Value)> {
        match self[value].op {
            Op::Compare(condition) => Some((condition, self[value].operands[0], self[value].operands[1])),
            _ => None,
        }
    }

    /// The function that `value` calls, if it is a direct call.
    pub fn direct_callee(&self, value: Value) -> Option<Symbol> {
        let Op::Call(_) = self[value].op else { return None };
        match self[self[value].operands[0]].op {
            Op::Address(symbol, 0) => Some(symbol),
            _ => None,
        }
    }
}

macro_rules! index_by {
    ($($key:ty => $field:ident: $data:ty),*) => {$(
        impl Index<$key> for Function {
            type Output = $data;

            #[inline]
            fn index(&self, key: $key) -> &$data {
                &self.$field[key]
            }
        }

        impl IndexMut<$key> for Function {
            #[inline]
            fn index_mut(&mut self, key: $key) -> &mut $data {
                &mut self.$field[key]
            }
        }
    )*};
}
index_by!(Value => values: Instruction, Block => blocks: BlockData);
