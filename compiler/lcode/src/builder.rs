//! Appends instructions to a block. A pass that rewrites a block takes its body out and builds it anew.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use smallvec::smallvec;

use crate::{
    Access, BinaryOp, Block, CallSite, Case, Condition, Edge, Exit, Function, Instruction, Op, Position, Signature,
    Storage, Symbol, Type, UnaryOp, Value,
};

pub struct Builder<'f> {
    pub function: &'f mut Function,
    pub block: Block,
    /// Given to each new instruction.
    pub position: Position,
}

impl Deref for Builder<'_> {
    type Target = Function;

    fn deref(&self) -> &Function {
        self.function
    }
}

impl DerefMut for Builder<'_> {
    fn deref_mut(&mut self) -> &mut Function {
        self.function
    }
}

impl<'f> Builder<'f> {
    pub fn new(function: &'f mut Function, block: Block) -> Builder<'f> {
        let position = function[block].exit_position;
        Builder { function, block, position }
    }

    pub fn ty(&self, value: Value) -> Type {
        self[value].ty
    }

    /// Puts an existing instruction at the end of the block.
    pub fn append(&mut self, value: Value) {
        self.function[self.block].body.push(value);
    }

    pub fn emit(&mut self, op: Op, ty: Type, operands: &[Value]) -> Value {
        let instruction = Instruction { position: self.position, ..Instruction::new(op, ty, operands) };
        let value = self.values.push(instruction);
        self.append(value);
        value
    }

    /// A constant of any type, from its bits.
    pub fn wide_constant(&mut self, ty: Type, bits: u128) -> Value {
        if ty.bytes() <= 8 {
            return self.constant(ty, bits as i64);
        }
        let halves = [bits, bits >> 64].map(|half| self.constant(Type::I64, half as i64));
        self.emit(Op::Binary(BinaryOp::Pair), ty, &halves)
    }

    /// A constant of any integer type.
    pub fn integer(&mut self, ty: Type, value: i64) -> Value {
        self.wide_constant(ty, i128::from(value) as u128)
    }

    /// An operation whose result has the type of its operand.
    pub fn unary(&mut self, op: UnaryOp, operand: Value) -> Value {
        self.convert(op, self.ty(operand), operand)
    }

    pub fn convert(&mut self, op: UnaryOp, to: Type, operand: Value) -> Value {
        self.emit(Op::Unary(op), to, &[operand])
    }

    /// Converts between integer types.
    pub fn resize(&mut self, value: Value, to: Type, signed: bool) -> Value {
        match to.bytes().cmp(&self.ty(value).bytes()) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Less => self.convert(UnaryOp::Low, to, value),
            std::cmp::Ordering::Greater if signed => self.convert(UnaryOp::SignExtend, to, value),
            std::cmp::Ordering::Greater => self.convert(UnaryOp::ZeroExtend, to, value),
        }
    }

    pub fn bitcast(&mut self, value: Value, to: Type) -> Value {
        if self.ty(value) == to { value } else { self.convert(UnaryOp::Bitcast, to, value) }
    }

    /// What `value` reads back as after a trip through `storage`.
    pub fn narrow(&mut self, value: Value, storage: Storage) -> Value {
        match storage {
            Storage::S8 => self.unary(UnaryOp::SignExtend8, value),
            Storage::S16 => self.unary(UnaryOp::SignExtend16, value),
            Storage::U8 => self.binary_with(BinaryOp::And, value, 0xff),
            Storage::U16 => self.binary_with(BinaryOp::And, value, 0xffff),
            _ => value,
        }
    }

    /// An operation whose result has the type of its left operand.
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.emit(Op::Binary(op), self.ty(left), &[left, right])
    }

    /// An integer operation with a constant on the right.
    pub fn binary_with(&mut self, op: BinaryOp, left: Value, right: i64) -> Value {
        let right = self.integer(if op.is_shift() { Type::I32 } else { self.ty(left) }, right);
        self.binary(op, left, right)
    }

    /// Sets the no-wrap flag of a value just built.
    pub fn no_wrap(&mut self, value: Value, no_wrap: bool) -> Value {
        self[value].no_wrap = no_wrap;
        value
    }

    /// Adds a constant to an address.
    pub fn offset(&mut self, address: Value, offset: i64) -> Value {
        match self[address].op {
            _ if offset == 0 => address,
            Op::Address(symbol, base) => self.address(symbol, base.wrapping_add(offset)),
            Op::SlotAddress(slot, base) => self.slot_address(slot, base.wrapping_add(offset)),
            _ => self.binary_with(BinaryOp::Add, address, offset),
        }
    }

    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(condition), Type::I32, &[left, right])
    }

    pub fn compare_with(&mut self, condition: Condition, left: Value, right: i64) -> Value {
        let right = self.integer(self.ty(left), right);
        self.compare(condition, left, right)
    }

    pub fn select(&mut self, condition: Value, if_nonzero: Value, if_zero: Value) -> Value {
        self.emit(Op::Select, self.ty(if_nonzero), &[condition, if_nonzero, if_zero])
    }

    pub fn load(&mut self, access: Access, address: Value) -> Value {
        self.emit(Op::Load(access), access.storage.ty(), &[address])
    }

    pub fn store(&mut self, access: Access, address: Value, value: Value) -> Value {
        self.emit(Op::Store(access), Type::Void, &[address, value])
    }

    pub fn copy_memory(&mut self, destination: Value, source: Value, length: u64, align: u32) {
        let length = self.function.constant(self.function.pointer, length as i64);
        self.emit(Op::CopyMemory { align }, Type::Void, &[destination, source, length]);
    }

    pub fn zero_memory(&mut self, destination: Value, length: u64, align: u32) {
        let length = self.function.constant(self.function.pointer, length as i64);
        let zero = self.constant(Type::I32, 0);
        self.emit(Op::FillMemory { align }, Type::Void, &[destination, zero, length]);
    }

    pub fn call(&mut self, signature: Arc<Signature>, callee: Value, arguments: &[Value]) -> Value {
        let ty = signature.result_type();
        let site = self.calls.push(CallSite { signature, likely_target: None });
        let call = self.emit(Op::Call(site), ty, &[callee]);
        self[call].operands.extend_from_slice(arguments);
        call
    }

    /// Calls a function that takes and returns scalars.
    pub fn call_symbol(&mut self, callee: Symbol, arguments: &[Value], result: Type) -> Value {
        let signature = Signature::of_scalars(arguments.iter().map(|&argument| self.ty(argument)), result);
        let callee = self.address(callee, 0);
        self.call(Arc::new(signature), callee, arguments)
    }

    /// Ends the block. The edges keep the probabilities that they come with.
    pub fn exit(&mut self, exit: Exit, edges: impl IntoIterator<Item = Edge>) {
        let block = &mut self.function[self.block];
        block.exit = exit;
        block.exit_position = self.position;
        block.edges = edges.into_iter().collect();
    }

    pub fn jump(&mut self, target: Block, arguments: &[Value]) {
        self.exit(Exit::Jump, [Edge::new(target, arguments)]);
    }

    pub fn branch(&mut self, condition: Value, if_nonzero: Block, if_zero: Block) {
        self.branch_along(condition, Edge::new(if_nonzero, &[]), Edge::new(if_zero, &[]), 0.5);
    }

    /// Branches along `if_nonzero` with the given probability.
    pub fn branch_along(&mut self, condition: Value, if_nonzero: Edge, if_zero: Edge, probability: f32) {
        let edges = [Edge { probability, ..if_nonzero }, Edge { probability: 1.0 - probability, ..if_zero }];
        self.exit(Exit::Branch(condition), edges);
    }

    /// Builds `if condition { then } else { otherwise }` and gives the value of the arm that ran.
    pub fn choose(
        &mut self,
        condition: Value,
        probability: f32,
        then: impl FnOnce(&mut Builder) -> Value,
        otherwise: impl FnOnce(&mut Builder) -> Value,
    ) -> Value {
        let weight = self.function[self.block].weight;
        let [first, second, join] = [probability, 1.0 - probability, 1.0].map(|share| self.add_block(weight * share));
        self.branch_along(condition, Edge::new(first, &[]), Edge::new(second, &[]), probability);
        self.block = first;
        let value = then(self);
        self.jump(join, &[value]);
        self.block = second;
        let value = otherwise(self);
        self.jump(join, &[value]);
        self.block = join;
        let ty = self.ty(value);
        self.add_parameter(join, ty)
    }

    /// Takes disjoint ranges `(low, high, target)` in any order, and gives each its own edge in that order.
    /// A range of unsigned values may run past the largest signed one.
    pub fn switch(&mut self, value: Value, default: Block, ranges: &[(i64, i64, Block)]) {
        let ty = self.ty(value);
        let mut cases = Vec::with_capacity(ranges.len());
        for (&(low, high, _), edge) in ranges.iter().zip(1..) {
            let (low, high) = (ty.wrap(low), ty.wrap(high));
            if low <= high {
                cases.push(Case { low, high, edge });
            } else {
                cases.extend([Case { low, high: ty.max_signed(), edge }, Case { low: ty.min_signed(), high, edge }]);
            }
        }
        cases.sort_by_key(|case| case.low);
        let probability = 1.0 / (ranges.len() + 1) as f32;
        let targets = std::iter::once(default).chain(ranges.iter().map(|range| range.2));
        self.exit(Exit::Switch(value, cases), targets.map(|target| Edge { probability, ..Edge::new(target, &[]) }));
    }

    pub fn ret(&mut self, value: Option<Value>) {
        self.exit(Exit::Return(value.map_or(smallvec![], |value| smallvec![value])), []);
    }
}
