//! The rows of a machine's instruction table.
//!
//! Every instruction is one 32-bit word. Its [`Row`] says how it is spelled and encoded, which registers it touches
//! and how long it takes, so the assembler, the back end and the simulator cannot disagree.

use crate::{Access, Instruction, Opcode, Operand, Register, Slot, SlotKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Touches only its registers.
    Compute,
    Load,
    Store,
    /// A conditional transfer of control.
    Branch,
    Jump,
    Call,
    /// May trap or change the state of the machine, so nothing moves across it.
    System,
}

impl Class {
    pub fn transfers_control(self) -> bool {
        matches!(self, Self::Branch | Self::Jump | Self::Call)
    }
}

/// When the instruction after a transfer of control runs as its delay slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DelaySlot {
    None,
    Always,
    /// It is skipped unless the branch is taken.
    IfTaken,
}

/// One form of one instruction.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub mnemonic: &'static str,
    /// The text after the mnemonic, with `_` for each operand.
    pub syntax: &'static str,
    /// The word with all operands zero.
    pub bits: u32,
    pub slots: &'static [Slot],
    pub class: Class,
    pub delay_slot: DelaySlot,
    /// Registers that are read or written without being named.
    pub implicit_reads: &'static [Register],
    pub implicit_writes: &'static [Register],
    /// Cycles until the next instruction can start.
    pub cycles: u8,
    /// Cycles from the start until a reader of the result can start.
    pub latency: u8,
    /// Cycles more for the implicit results, such as a condition code.
    pub implicit_lag: u8,
    /// If false the chip does not wait for the result: a reader must be `latency` instructions away.
    pub interlocked: bool,
}

impl Row {
    pub const fn new(mnemonic: &'static str, bits: u32, (syntax, slots): (&'static str, &'static [Slot])) -> Self {
        Self {
            mnemonic,
            syntax,
            bits,
            slots,
            class: Class::Compute,
            delay_slot: DelaySlot::None,
            implicit_reads: &[],
            implicit_writes: &[],
            cycles: 1,
            latency: 1,
            implicit_lag: 0,
            interlocked: true,
        }
    }

    pub const fn class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    pub const fn delayed(self, delay_slot: DelaySlot) -> Self {
        Self { delay_slot, ..self }
    }

    pub const fn reading(self, implicit_reads: &'static [Register]) -> Self {
        Self { implicit_reads, ..self }
    }

    pub const fn writing(self, implicit_writes: &'static [Register]) -> Self {
        Self { implicit_writes, ..self }
    }

    /// An instruction that holds up the pipeline until it is done.
    pub const fn cycles(self, cycles: u8) -> Self {
        Self { cycles, latency: cycles, ..self }
    }

    pub const fn latency(self, latency: u8) -> Self {
        Self { latency, ..self }
    }

    pub const fn lagging(self, implicit_lag: u8) -> Self {
        Self { implicit_lag, ..self }
    }

    /// A latency that the program must respect by itself.
    pub const fn exposed_latency(self, latency: u8) -> Self {
        Self { latency, interlocked: false, ..self }
    }

    /// The word for these operands, with zeros for symbolic ones, or `None` if they do not fit.
    pub fn encode(&self, operands: &[Operand]) -> Option<u32> {
        if operands.len() != self.slots.len() {
            return None;
        }
        let mut fields = self.slots.iter().zip(operands);
        fields.try_fold(self.bits, |word, (slot, &operand)| Some(slot.field.insert(word, slot.value_of(operand)?)))
    }

    /// Every register that is read, implicit ones and both halves of pairs included.
    pub fn reads<'a>(&'a self, operands: &'a [Operand]) -> impl Iterator<Item = Register> + 'a {
        self.named_registers(operands, |access| access != Access::Write).chain(self.implicit_reads.iter().copied())
    }

    /// Every register that is written, implicit ones and both halves of pairs included.
    pub fn writes<'a>(&'a self, operands: &'a [Operand]) -> impl Iterator<Item = Register> + 'a {
        self.named_registers(operands, |access| access != Access::Read).chain(self.implicit_writes.iter().copied())
    }

    /// The registers that must be ready at the start. A load that merges into a register (MIPS's `lwl`) takes the
    /// old value from the bypass, so that one is not among them.
    pub fn awaited<'a>(&'a self, operands: &'a [Operand]) -> impl Iterator<Item = Register> + 'a {
        let merges = self.class == Class::Load && !self.interlocked;
        let is_awaited = move |access| access == Access::Read || (access == Access::ReadWrite && !merges);
        self.named_registers(operands, is_awaited).chain(self.implicit_reads.iter().copied())
    }

    /// The cycles until `register`, which the instruction writes, can be read.
    pub fn latency_of(&self, operands: &[Operand], register: Register) -> u8 {
        let is_updated = || self.named_registers(operands, |it| it == Access::ReadWrite).any(|it| it == register);
        match self.class {
            _ if self.implicit_writes.contains(&register) => self.latency + self.implicit_lag,
            // An auto-incremented address does not wait for memory.
            Class::Load | Class::Store if self.interlocked && is_updated() => self.cycles,
            _ => self.latency,
        }
    }

    fn named_registers<'a>(
        &'a self,
        operands: &'a [Operand],
        is_wanted: impl Fn(Access) -> bool + 'a,
    ) -> impl Iterator<Item = Register> + 'a {
        self.slots.iter().zip(operands).flat_map(move |(slot, operand)| match (slot.kind, *operand) {
            (SlotKind::Register { span, access, .. }, Operand::Register(register)) if is_wanted(access) => {
                register..register + Register::from(span)
            }
            _ => 0..0,
        })
    }
}

/// Reads `word` by the first row that matches it, so a table lists an alias such as `nop` before the general form.
pub fn decode(table: &[Row], word: u32) -> Option<Instruction> {
    table.iter().enumerate().filter(|(_, row)| word & row.bits == row.bits).find_map(|(index, row)| {
        if row.slots.iter().fold(word, |rest, slot| rest & !slot.field.mask) != row.bits {
            return None;
        }
        let operands = row.slots.iter().map(|slot| slot.decode(word)).collect::<Option<_>>()?;
        Some(Instruction { opcode: Opcode(index as u16), operands })
    })
}

/// Whether `next` would read a result of `recent` (latest last) that is not ready and that the chip does not wait
/// for. `next` is `None` where unknown code follows.
pub(crate) fn reads_too_early(table: &[Row], recent: &[Instruction], next: Option<&Instruction>) -> bool {
    let row_of = |instruction: &Instruction| &table[usize::from(instruction.opcode.0)];
    let is_awaited = |register| next.is_none_or(|next| row_of(next).awaited(&next.operands).any(|it| it == register));
    recent.iter().rev().zip(1..).any(|(earlier, distance): (_, usize)| {
        let row = row_of(earlier);
        !row.interlocked && distance < row.latency.into() && row.writes(&earlier.operands).any(is_awaited)
    })
}
