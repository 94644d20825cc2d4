//! Instructions of the RISC machines, and the places of their operands in a word.

use smallvec::SmallVec;

use crate::{Field, Range, Symbol};

/// The index of a row in the machine's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opcode(pub u16);

/// All the registers of a machine are numbered in one sequence.
pub type Register = u16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    /// In the order of the assembly text.
    pub operands: SmallVec<[Operand; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    /// As a relative branch's target, the distance in bytes from the branch.
    Immediate(i64),
    Symbolic {
        modifier: Modifier,
        symbol: Symbol,
        addend: i32,
    },
}

/// The part of an address that an operand takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modifier {
    Whole,
    /// The high bits, to go with a zero-extended low part.
    High,
    /// The high bits, rounded to go with a sign-extended low part.
    HighAdjusted,
    Low,
    /// The distance from the global pointer.
    SmallData,
}

impl Operand {
    /// A branch target.
    pub fn label(symbol: Symbol) -> Self {
        Self::Symbolic { modifier: Modifier::Whole, symbol, addend: 0 }
    }
}

impl Instruction {
    pub fn new(opcode: impl Into<Opcode>, operands: impl IntoIterator<Item = Operand>) -> Self {
        Self { opcode: opcode.into(), operands: operands.into_iter().collect() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    ReadWrite,
}

/// The place of one operand in an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub kind: SlotKind,
    pub field: Field,
    /// The relocation that a symbolic operand gets, for each modifier that is allowed here.
    pub relocations: &'static [(Modifier, u32)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    /// The field counts from register `first`. The operand is `span` registers, starting at a multiple of `span`.
    Register {
        first: Register,
        span: u8,
        access: Access,
    },
    Immediate,
    /// A branch target, as a distance from the point `from` bytes after the branch.
    Relative {
        from: u8,
    },
}

impl Slot {
    /// A register that is read.
    pub const fn register(first: Register, mask: u32) -> Self {
        let kind = SlotKind::Register { first, span: 1, access: Access::Read };
        Self { kind, field: Field::new(mask, Range::Unsigned), relocations: &[] }
    }

    pub const fn immediate(field: Field, relocations: &'static [(Modifier, u32)]) -> Self {
        Self { kind: SlotKind::Immediate, field, relocations }
    }

    pub const fn relative(mask: u32, from: u8, relocations: &'static [(Modifier, u32)]) -> Self {
        Self { kind: SlotKind::Relative { from }, field: Field::new(mask, Range::Signed).scaled(2), relocations }
    }

    pub const fn written(self) -> Self {
        self.accessed(Access::Write)
    }

    pub const fn updated(self) -> Self {
        self.accessed(Access::ReadWrite)
    }

    const fn accessed(mut self, how: Access) -> Self {
        if let SlotKind::Register { access, .. } = &mut self.kind {
            *access = how;
        }
        self
    }

    pub const fn spanning(mut self, registers: u8) -> Self {
        if let SlotKind::Register { span, .. } = &mut self.kind {
            *span = registers;
        }
        self
    }

    pub fn relocation(&self, modifier: Modifier) -> Option<u32> {
        self.relocations.iter().find(|entry| entry.0 == modifier).map(|entry| entry.1)
    }

    /// What the field holds for `operand` (zero if a relocation will fill it), or `None` if it does not fit here.
    pub fn value_of(&self, operand: Operand) -> Option<i64> {
        let value = match (self.kind, operand) {
            (SlotKind::Register { first, span, .. }, Operand::Register(register)) => {
                i64::from(register.checked_sub(first).filter(|number| number.is_multiple_of(span.into()))?)
            }
            (SlotKind::Immediate, Operand::Immediate(value)) => value,
            (SlotKind::Relative { from }, Operand::Immediate(distance)) => distance.wrapping_sub(from.into()),
            (_, Operand::Symbolic { modifier, .. }) => self.relocation(modifier).map(|_| 0)?,
            _ => return None,
        };
        self.field.holds(value).then_some(value)
    }

    pub(crate) fn decode(&self, word: u32) -> Option<Operand> {
        let value = self.field.extract(word);
        let operand = match self.kind {
            SlotKind::Register { first, .. } => Operand::Register(first + value as Register),
            SlotKind::Immediate => Operand::Immediate(value),
            SlotKind::Relative { from } => Operand::Immediate(value + i64::from(from)),
        };
        self.value_of(operand).map(|_| operand)
    }
}
