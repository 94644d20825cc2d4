//! Instruction selection: walks a legal function backward, and has the machine emit each instruction that is needed.
//!
//! An instruction without effects is emitted only if something has asked for its register, so a machine folds an
//! operand into its user simply by not asking. Block parameters become copies on the edges.

mod asm;
mod blocks;
mod calls;
mod operation;
mod patterns;
mod twins;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use icc_lcode::graph::{Cfg, Dominators, Loops};
use icc_lcode::{Access, BinaryOp, Block, Function, Op, Position, Slot, Type, Value};
use rustc_hash::FxHashMap;

pub use asm::{Constraint, expand_template};
pub(crate) use blocks::select;
pub use calls::Call;
pub use operation::{Constant, Operation};
pub use patterns::{Address, by_type};
pub use twins::TwinResults;

use crate::Context;
use crate::code::{Base, Code, Inst, Memory, Opcode, Operand, PoolEntry, Recipe};
use crate::legalize::Interface;
use crate::register::{Class, Reg};

pub struct Selector<'a> {
    pub function: &'a Function,
    pub context: &'a Context<'a>,
    pub interface: &'a Interface,
    pub code: Code,
    /// The instruction that is being selected.
    pub current: Value,
    /// What has been emitted for the current instruction.
    out: Vec<Inst>,
    block: Block,
    position: Position,
    memory: Option<Memory>,
    registers: SecondaryMap<Value, Option<Reg>>,
    use_counts: SecondaryMap<Value, u32>,
    defining_blocks: SecondaryMap<Value, PackedOption<Block>>,
    /// How many writes to memory come before each instruction in its block.
    epochs: SecondaryMap<Value, u32>,
    epoch: u32,
    twins: FxHashMap<Value, (Value, bool)>,
    scratch: Option<Slot>,
    constants: Constants,
}

/// Constants get one register for each loop nest that uses them, set before the loops. The allocator makes them
/// again nearer their uses if registers run short.
#[derive(Default)]
struct Constants {
    homes: SecondaryMap<Block, Block>,
    recipes: FxHashMap<Vec<Inst>, Recipe>,
    of_values: FxHashMap<Value, Recipe>,
    /// The class tells undefined values apart, which all have the empty recipe.
    registers: FxHashMap<(Recipe, Class, Block), Reg>,
    /// What each block must set.
    definitions: SecondaryMap<Block, Vec<Inst>>,
}

impl Constants {
    fn new(function: &Function, cfg: &Cfg, hoist: bool) -> Constants {
        let mut homes = SecondaryMap::new();
        cfg.order.iter().for_each(|&block| homes[block] = block);
        if hoist {
            let dominators = Dominators::new(cfg);
            let loops = Loops::new(cfg, &dominators);
            for &block in &cfg.order {
                for before in loops.enclosing(block).filter_map(|id| dominators.parent(loops[id].header)) {
                    if 1.5 * function[before].weight < function[homes[block]].weight {
                        homes[block] = before;
                    }
                }
            }
        }
        Constants { homes, ..Constants::default() }
    }
}

impl Selector<'_> {
    pub fn class_of(&self, ty: Type) -> Class {
        self.context.machine.class_of(ty).unwrap_or_else(|| panic!("{ty} has been legalized away"))
    }

    pub fn temporary(&mut self, class: Class) -> Reg {
        self.code.new_register(class)
    }

    /// The register that holds `value`, or is to receive it.
    pub fn reg(&mut self, value: Value) -> Reg {
        let (op, ty) = (self.function[value].op, self.function[value].ty);
        let class = self.class_of(ty);
        if !op.is_floating() {
            return *self.registers[value].get_or_insert_with(|| self.code.new_register(class));
        }
        if let (Op::Constant(0), true, Some(zero)) = (op, ty.is_integer(), self.context.machine.zero_register()) {
            return zero;
        }
        let recipe = self.recipe_of(value);
        self.hoisted(recipe, class)
    }

    /// A register that holds the constant which `build` emits into [`Reg::RECEIVER`].
    pub fn constant(&mut self, class: Class, build: impl FnOnce(&mut Self)) -> Reg {
        let recipe = self.record(build);
        self.hoisted(recipe, class)
    }

    fn hoisted(&mut self, recipe: Recipe, class: Class) -> Reg {
        if self.changes_with_the_stack(recipe) {
            let reg = self.code.new_register(class);
            let steps: Vec<Inst> = self.code.steps(recipe, reg).collect();
            self.emit_all(steps);
            return reg;
        }
        let home = self.constants.homes[self.block];
        *self.constants.registers.entry((recipe, class, home)).or_insert_with(|| {
            let reg = self.code.new_register(class);
            self.constants.definitions[home].push(Inst::new(Opcode::Constant(recipe), [Operand::write(reg)]));
            reg
        })
    }

    /// The address of an outgoing argument is no constant in a function that moves its stack pointer.
    fn changes_with_the_stack(&self, recipe: Recipe) -> bool {
        let stack_pointer = self.context.machine.registers().stack_pointer;
        self.code.uses_frame_pointer
            && self.code.recipes[recipe].iter().flat_map(Inst::registers).any(|(reg, _)| reg == stack_pointer)
    }

    fn record(&mut self, build: impl FnOnce(&mut Self)) -> Recipe {
        let state = (std::mem::take(&mut self.out), std::mem::take(&mut self.position), self.memory.take());
        build(self);
        let insts = std::mem::take(&mut self.out);
        (self.out, self.position, self.memory) = state;
        *self.constants.recipes.entry(insts).or_insert_with_key(|insts| self.code.recipes.push(insts.clone()))
    }

    fn recipe_of(&mut self, value: Value) -> Recipe {
        if let Some(&recipe) = self.constants.of_values.get(&value) {
            return recipe;
        }
        let recipe = self.record(|selector| selector.materialize(value));
        self.constants.of_values.insert(value, recipe);
        recipe
    }

    pub fn emit(&mut self, inst: Inst) {
        self.out.push(Inst { position: self.position, memory: self.memory, ..inst });
    }

    pub fn emit_all(&mut self, insts: impl IntoIterator<Item = Inst>) {
        insts.into_iter().for_each(|inst| self.emit(inst));
    }

    pub fn copy(&mut self, class: Class, to: Reg, from: Reg) {
        self.emit(Inst::copy(class, to, from));
    }

    /// Puts `value` in `to`. A constant is made right there.
    pub fn copy_value(&mut self, to: Reg, value: Value) {
        let is_allocatable = to.is_virtual() || self.context.machine.registers().allocatable.overlaps(to);
        if self.function[value].op.is_floating() && is_allocatable {
            let recipe = self.recipe_of(value);
            self.emit(Inst::new(Opcode::Constant(recipe), [Operand::write(to)]));
        } else {
            let from = self.reg(value);
            self.copy(self.class_of(self.function[value].ty), to, from);
        }
    }

    pub fn has_one_use(&self, value: Value) -> bool {
        self.use_counts[value] == 1
    }

    /// Whether `value` is computed in the current block, so that repeating it here keeps nothing alive much longer.
    pub fn is_local(&self, value: Value) -> bool {
        self.defining_blocks[value].expand() == Some(self.block)
    }

    /// Whether `value` is computed at least about as often as the current block runs, and not before a loop.
    pub fn is_near(&self, value: Value) -> bool {
        let weight = |block: Block| self.function[block].weight;
        self.defining_blocks[value].expand().is_some_and(|block| 1.1 * weight(block) >= weight(self.block))
    }

    /// The access and address of `value`, if it is a load that its only user may do instead.
    pub fn foldable_load(&self, value: Value) -> Option<(Access, Value)> {
        let Op::Load(access) = self.function[value].op else { return None };
        let can_move = self.is_local(value) && self.epochs[value] == self.epoch && !access.volatile;
        (can_move && self.has_one_use(value)).then(|| (access, self.function[value].operands[0]))
    }

    /// Whether `value` is passed along an edge of the current block to `parameter`.
    pub fn flows_into(&self, value: Value, parameter: Value) -> bool {
        self.function[self.block].edges.iter().take(2).any(|edge| {
            edge.arguments.iter().zip(&self.function[edge.target].parameters).any(|pair| pair == (&value, &parameter))
        })
    }

    /// The base register and the offset of a place in a slot.
    pub fn slot(&self, slot: Slot, offset: i64) -> (Reg, Operand) {
        (self.code.base_of(slot, self.context.machine.registers()), Operand::Slot(slot, offset as i32))
    }

    /// The label of these bytes among the function's read-only data.
    pub fn pool(&mut self, bytes: &[u8]) -> icc_elf::Symbol {
        let entry = PoolEntry::Bytes(bytes.to_vec());
        let recent = self.code.pool.len().saturating_sub(64)..self.code.pool.len();
        let index = recent.rev().find(|&index| self.code.pool[index] == entry).unwrap_or_else(|| {
            self.code.pool.push(entry);
            self.code.pool.len() - 1
        });
        self.code.pool_label(index)
    }

    fn memory_of(&self, value: Value) -> Option<Memory> {
        let (Op::Load(access) | Op::Store(access)) = self.function[value].op else { return None };
        let address = self.function[value].operands[0];
        let (base, offset) = match self.function[address].op {
            Op::Address(symbol, offset) => (Base::Symbol(symbol), offset),
            Op::SlotAddress(slot, offset) => (Base::Slot(slot), offset),
            _ => match self.function.as_binary_with_constant(address, BinaryOp::Add) {
                Some((pointer, offset)) if !self.function[pointer].op.is_floating() => (Base::Pointer(pointer), offset),
                _ => (Base::Pointer(address), 0),
            },
        };
        let offset = i32::try_from(offset.checked_add(access.offset.into())?).ok().filter(|_| !access.volatile)?;
        Some(Memory { base, offset, bytes: access.storage.bytes() as u8, class: access.class })
    }
}
