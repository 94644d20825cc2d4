//! Machine code: the same shape for every machine, before and after register allocation. It is not in SSA form.
//!
//! Physical registers may appear from the start, but are then live only within a block.

use cranelift_entity::{PrimaryMap, entity_impl};
use icc_elf::{Modifier, Symbol};
use icc_lcode::graph::Cfg;
use icc_lcode::{AliasClass, AsmId, Block, InlineAsm, Position, Slot, SlotData, Value};
use smallvec::{SmallVec, smallvec};

use crate::register::{Class, Reg, RegisterFile, RegisterSet};

/// The instructions that make a constant in [`Reg::RECEIVER`]. They change nothing else but reserved registers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Recipe(u32);
entity_impl!(Recipe, "recipe");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opcode {
    /// One of the machine's own.
    Machine(u16),
    /// `to, from`
    Copy(Class),
    /// `to`. The allocator may repeat it instead of spilling its result.
    Constant(Recipe),
    /// Instructions that stay together and in order, since one is a short branch. In the recipe, virtual register `n`
    /// stands for operand `n`.
    Bundle(Recipe),
    /// The operands are those of the template.
    Asm(AsmId),
}

impl Opcode {
    pub fn machine(self) -> Option<u16> {
        match self {
            Opcode::Machine(number) => Some(number),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Read,
    Write,
    Update,
    /// Written before the other operands have been read, so it shares a register with none of them.
    EarlyWrite,
}

impl Role {
    pub fn reads(self) -> bool {
        matches!(self, Role::Read | Role::Update)
    }

    pub fn writes(self) -> bool {
        self != Role::Read
    }
}

/// Which of a pair of registers an instruction names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Half {
    Both,
    First,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg, Role, Half),
    /// A register operand that the allocator left in its stack slot.
    Spilled(Slot, Role),
    Immediate(i64),
    Symbol(Symbol, i32, Modifier),
    /// The offset of a place in a slot from [`Code::base_of`] that slot. Building the frame makes it an immediate.
    Slot(Slot, i32),
    /// Starts an operand in memory, on a machine that has those: a displacement follows, then the base register if
    /// there is one, then the index register if the scale is not zero.
    Address {
        has_base: bool,
        scale: u8,
    },
    /// A branch target. Until the blocks are placed it stands for the first successor, whichever block it names.
    Block(Block),
}

impl Operand {
    pub fn read(reg: Reg) -> Operand {
        Operand::Reg(reg, Role::Read, Half::Both)
    }

    pub fn write(reg: Reg) -> Operand {
        Operand::Reg(reg, Role::Write, Half::Both)
    }

    pub fn update(reg: Reg) -> Operand {
        Operand::Reg(reg, Role::Update, Half::Both)
    }

    pub fn target() -> Operand {
        Operand::Block(Block::default())
    }

    /// The register, or after allocation the half of it that is named.
    pub fn reg(self) -> Option<Reg> {
        match self {
            Operand::Reg(reg, _, half) if reg.is_virtual() || half == Half::Both => Some(reg),
            Operand::Reg(reg, _, half) => Some(Reg::physical(reg.number() + u16::from(half == Half::Second))),
            _ => None,
        }
    }
}

/// The allocatable registers that an instruction destroys without naming them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Clobbers {
    #[default]
    Nothing,
    /// Those that a call does not preserve.
    Call,
    /// A call that returns twice: the second time, only the stack is as it was.
    Everything,
}

impl Clobbers {
    pub fn registers(self, file: &RegisterFile) -> RegisterSet {
        match self {
            Clobbers::Nothing => RegisterSet::default(),
            Clobbers::Call => file.allocatable - file.preserved,
            Clobbers::Everything => file.allocatable,
        }
    }
}

/// Where a load or store goes, for telling whether two may change places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    pub base: Base,
    pub offset: i32,
    pub bytes: u8,
    pub class: AliasClass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Pointer(Value),
    Symbol(icc_lcode::Symbol),
    Slot(Slot),
    /// Nothing points into a spill slot.
    Spill(Slot),
}

impl Memory {
    pub fn may_overlap(self, other: Memory) -> bool {
        if self.base == other.base {
            let distance = i64::from(other.offset) - i64::from(self.offset);
            return -i64::from(other.bytes) < distance && distance < self.bytes.into();
        }
        match (self.base, other.base) {
            (Base::Spill(_), _) | (_, Base::Spill(_)) => false,
            (Base::Pointer(_), _) | (_, Base::Pointer(_)) => self.class.may_overlap(other.class),
            // Two symbols may be names for one variable.
            (Base::Symbol(_), Base::Symbol(_)) => self.offset.abs_diff(other.offset) < 16,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inst {
    pub opcode: Opcode,
    /// Registers that the instruction uses without naming them, such as a call's arguments, come last.
    pub operands: SmallVec<[Operand; 4]>,
    pub clobbers: Clobbers,
    /// `None` for a volatile or unknown access.
    pub memory: Option<Memory>,
    pub position: Position,
}

impl Inst {
    pub fn new(opcode: Opcode, operands: impl IntoIterator<Item = Operand>) -> Inst {
        let operands = operands.into_iter().collect();
        Inst { opcode, operands, clobbers: Clobbers::Nothing, memory: None, position: Position::default() }
    }

    pub fn copy(class: Class, to: Reg, from: Reg) -> Inst {
        Inst::new(Opcode::Copy(class), [Operand::write(to), Operand::read(from)])
    }

    /// The row of the machine's table, if the instruction is one of its own.
    pub fn op<Op: From<icc_elf::Opcode>>(&self) -> Option<Op> {
        self.opcode.machine().map(|number| icc_elf::Opcode(number).into())
    }

    /// The destination and source of a copy between registers.
    pub fn as_copy(&self) -> Option<(Reg, Reg)> {
        let Opcode::Copy(_) = self.opcode else { return None };
        Some((self.operands[0].reg()?, self.operands[1].reg()?))
    }

    pub fn registers(&self) -> impl Iterator<Item = (Reg, Role)> + Clone {
        self.operands.iter().filter_map(|&operand| match operand {
            Operand::Reg(_, role, _) => Some((operand.reg()?, role)),
            _ => None,
        })
    }

    pub fn map_registers(&mut self, mut map: impl FnMut(Reg) -> Reg) {
        for operand in &mut self.operands {
            if let Operand::Reg(reg, ..) = operand {
                *reg = map(*reg);
            }
        }
    }

    pub fn target(&self) -> Option<Block> {
        self.operands.iter().find_map(|operand| if let Operand::Block(block) = operand { Some(*block) } else { None })
    }

    pub fn set_target(&mut self, target: Block) {
        for operand in self.operands.iter_mut().filter(|operand| matches!(operand, Operand::Block(_))) {
            *operand = Operand::Block(target);
        }
    }
}

/// How a block ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// It goes on to its only successor. Placing the blocks adds a jump if one is needed.
    Jump,
    /// Its last instruction goes to the first successor; otherwise it goes on to the second.
    Branch,
    /// Its last instruction jumps through this entry of the pool.
    Table(usize),
    /// Its last instruction is a return or a tail call.
    Return,
    #[default]
    Unreachable,
}

#[derive(Clone, Debug, Default)]
pub struct CodeBlock {
    pub insts: Vec<Inst>,
    pub ending: Ending,
    /// With the probability of each. A table's are distinct.
    pub successors: SmallVec<[(Block, f32); 2]>,
    /// Runs per call of the function.
    pub weight: f32,
    /// Whether the function's frame exists on entry to the block.
    pub has_frame: bool,
}

/// Read-only data that belongs to a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PoolEntry {
    /// Aligned to its size.
    Bytes(Vec<u8>),
    Table(Vec<Block>),
}

#[derive(Clone, Debug)]
pub struct Code {
    pub symbol: icc_lcode::Symbol,
    pub position: Position,
    pub blocks: PrimaryMap<Block, CodeBlock>,
    /// The blocks in use, the entry first.
    pub order: Vec<Block>,
    /// The class of each virtual register.
    pub classes: Vec<Class>,
    pub recipes: PrimaryMap<Recipe, Vec<Inst>>,
    pub slots: PrimaryMap<Slot, SlotData>,
    /// The stack arguments of this function, and those of its calls.
    pub incoming: Slot,
    pub outgoing: Slot,
    /// The registers in which arguments arrive.
    pub parameters: RegisterSet,
    pub pool: Vec<PoolEntry>,
    pub asms: PrimaryMap<AsmId, InlineAsm>,
    pub uses_frame_pointer: bool,
    pub returns_twice: bool,
    /// Whether the weights were counted and not guessed.
    pub is_measured: bool,
    /// Whether the function is declared cold, or training never called it.
    pub is_cold: bool,
    /// The weight below which a block never ran in training, or zero.
    pub unreached_weight: f32,
    /// The first of the blocks at the end of the order that go into the section of cold code.
    pub cold_part: Option<Block>,
}

impl Code {
    /// The instructions that make a constant in `receiver`.
    pub fn steps(&self, recipe: Recipe, receiver: Reg) -> impl Iterator<Item = Inst> {
        self.recipes[recipe].iter().cloned().map(move |mut step| {
            step.map_registers(|reg| if reg == Reg::RECEIVER { receiver } else { reg });
            step
        })
    }

    pub fn new_register(&mut self, class: Class) -> Reg {
        self.classes.push(class);
        Reg::from_index(self.classes.len() - 1)
    }

    pub fn add_block(&mut self, block: CodeBlock) -> Block {
        let block = self.blocks.push(block);
        self.order.push(block);
        block
    }

    /// The register that a slot's offset counts from.
    pub fn base_of(&self, slot: Slot, file: &RegisterFile) -> Reg {
        if self.uses_frame_pointer && slot != self.outgoing { file.frame_pointer } else { file.stack_pointer }
    }

    pub fn makes_calls(&self) -> bool {
        self.order.iter().flat_map(|&block| &self.blocks[block].insts).any(|inst| inst.clobbers != Clobbers::Nothing)
    }

    pub fn cfg(&self) -> Cfg {
        Cfg::new(self.blocks.len(), self.order[0], |block| self.successors(block))
    }

    pub fn successors(&self, block: Block) -> impl Iterator<Item = Block> + Clone {
        self.blocks[block].successors.iter().map(|&(successor, _)| successor)
    }

    pub fn edge_weight(&self, from: Block, index: usize) -> f32 {
        self.blocks[from].weight * self.blocks[from].successors[index].1
    }

    pub fn redirect(&mut self, from: Block, index: usize, to: Block) {
        let old = std::mem::replace(&mut self.blocks[from].successors[index].0, to);
        if let Ending::Table(table) = self.blocks[from].ending
            && let PoolEntry::Table(targets) = &mut self.pool[table]
        {
            targets.iter_mut().filter(|target| **target == old).for_each(|target| *target = to);
        }
    }

    /// Puts a new block of these instructions on an edge.
    pub fn split_edge(&mut self, from: Block, index: usize, insts: Vec<Inst>) -> Block {
        let successors = smallvec![(self.blocks[from].successors[index].0, 1.0)];
        let weight = self.edge_weight(from, index);
        let middle = self.add_block(CodeBlock { insts, ending: Ending::Jump, successors, weight, has_frame: false });
        self.redirect(from, index, middle);
        middle
    }

    pub fn block_label(&self, block: Block) -> Symbol {
        self.label(3 * block.as_u32())
    }

    pub fn pool_label(&self, index: usize) -> Symbol {
        self.label(3 * index as u32 + 1)
    }

    /// A label for any other use. Number 0 marks the end of the function.
    pub fn extra_label(&self, number: u32) -> Symbol {
        self.label(3 * number + 2)
    }

    fn label(&self, number: u32) -> Symbol {
        Symbol::Local { scope: self.symbol.as_u32(), number }
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::read(reg)
    }
}

impl From<i64> for Operand {
    fn from(value: i64) -> Operand {
        Operand::Immediate(value)
    }
}
