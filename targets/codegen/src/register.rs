//! Registers, virtual and physical, and what the allocator knows of a machine's.

use std::ops::Range;

use icc_elf::Register;
use icc_lcode::Type;

/// A virtual register, a physical one, or a pair of physical ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(u32);

impl Reg {
    const PAIR: u32 = 512;
    const FIRST_VIRTUAL: u32 = 1024;

    /// In the recipe for a constant, the register that receives it.
    pub const RECEIVER: Reg = Reg(u32::MAX);

    pub const fn physical(number: Register) -> Reg {
        Reg(number as u32)
    }

    /// Registers `first` and `first + 1`.
    pub const fn pair(first: Register) -> Reg {
        Reg(first as u32 | Reg::PAIR)
    }

    /// On a machine whose registers have 32 bits: the one, or the pair, that holds a `ty` from `first` on.
    pub fn holding(ty: Type, first: Register) -> Reg {
        if ty == Type::F64 { Reg::pair(first) } else { Reg::physical(first) }
    }

    pub(crate) fn from_index(index: usize) -> Reg {
        Reg(index as u32 + Reg::FIRST_VIRTUAL)
    }

    pub fn is_virtual(self) -> bool {
        self.0 >= Reg::FIRST_VIRTUAL
    }

    /// The index of a virtual register.
    pub(crate) fn index(self) -> usize {
        (self.0 - Reg::FIRST_VIRTUAL) as usize
    }

    /// The number of a physical register, or of the first of a pair.
    pub const fn number(self) -> Register {
        (self.0 % Reg::PAIR) as Register
    }

    /// The physical registers that this one covers.
    pub fn units(self) -> Range<Register> {
        debug_assert!(!self.is_virtual());
        self.number()..self.number() + 1 + (self.0 / Reg::PAIR) as Register
    }

    pub fn overlaps(self, other: Reg) -> bool {
        self.units().any(|unit| other.units().contains(&unit))
    }
}

impl std::fmt::Debug for Reg {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.is_virtual() { write!(formatter, "v{}", self.index()) } else { write!(formatter, "r{}", self.number()) }
    }
}

/// An index into [`RegisterFile::classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Class(pub u8);

#[derive(Clone, Debug)]
pub struct ClassData {
    /// The registers that may be allocated, the most welcome first. Classes may share registers.
    pub order: Vec<Reg>,
    pub spill_bytes: u32,
}

#[derive(Clone, Debug)]
pub struct RegisterFile {
    pub classes: Vec<ClassData>,
    pub allocatable: RegisterSet,
    /// The allocatable registers that a call keeps.
    pub preserved: RegisterSet,
    /// What using one more of the preserved registers costs on each call of the function, counted in loads.
    pub save_cost: f32,
    pub stack_pointer: Reg,
    /// If it is allocatable, then only in functions that need no frame pointer.
    pub frame_pointer: Reg,
    pub stack_align: u32,
}

impl RegisterFile {
    /// A file whose preserved registers are saved on the stack.
    pub fn new(classes: Vec<ClassData>, preserved: RegisterSet, [stack, frame]: [Reg; 2], stack_align: u32) -> Self {
        let allocatable = classes.iter().flat_map(|class| class.order.iter().copied()).collect();
        Self {
            classes,
            allocatable,
            preserved,
            save_cost: 2.0,
            stack_pointer: stack,
            frame_pointer: frame,
            stack_align,
        }
    }

    pub fn class(&self, class: Class) -> &ClassData {
        &self.classes[usize::from(class.0)]
    }
}

/// A set of physical registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterSet([u64; RegisterSet::CAPACITY / 64]);

impl RegisterSet {
    pub const CAPACITY: usize = 320;

    pub fn contains(&self, unit: Register) -> bool {
        self.0[usize::from(unit / 64)] >> (unit % 64) & 1 != 0
    }

    pub fn overlaps(&self, reg: Reg) -> bool {
        reg.units().any(|unit| self.contains(unit))
    }

    pub fn insert(&mut self, reg: Reg) {
        reg.units().for_each(|unit| self.0[usize::from(unit / 64)] |= 1 << (unit % 64));
    }

    pub fn is_empty(&self) -> bool {
        *self == RegisterSet::default()
    }

    pub fn intersects(self, other: RegisterSet) -> bool {
        !(self & other).is_empty()
    }

    pub fn units(self) -> impl Iterator<Item = Register> {
        (0..).zip(self.0).flat_map(|(word, bits): (Register, u64)| {
            let remaining = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining.take_while(|&bits| bits != 0).map(move |bits| 64 * word + bits.trailing_zeros() as Register)
        })
    }

    fn combine(self, other: RegisterSet, combine: impl Fn(u64, u64) -> u64) -> RegisterSet {
        RegisterSet(std::array::from_fn(|index| combine(self.0[index], other.0[index])))
    }
}

impl FromIterator<Reg> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> RegisterSet {
        let mut set = RegisterSet::default();
        regs.into_iter().for_each(|reg| set.insert(reg));
        set
    }
}

impl std::ops::BitOr for RegisterSet {
    type Output = RegisterSet;

    fn bitor(self, other: RegisterSet) -> RegisterSet {
        self.combine(other, |a, b| a | b)
    }
}

impl std::ops::BitAnd for RegisterSet {
    type Output = RegisterSet;

    fn bitand(self, other: RegisterSet) -> RegisterSet {
        self.combine(other, |a, b| a & b)
    }
}

impl std::ops::Sub for RegisterSet {
    type Output = RegisterSet;

    fn sub(self, other: RegisterSet) -> RegisterSet {
        self.combine(other, |a, b| a & !b)
    }
}
