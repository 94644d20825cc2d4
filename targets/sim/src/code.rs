//! The program's instructions, decoded once before the run.

use std::cell::Cell;
use std::collections::HashMap;

use icc_elf::{
    Access, Class, DelaySlot, Instruction, InstructionSet, Opcode, Operand, Register, Row, SlotKind, decode,
};

use crate::cache::Resident;
use crate::pipeline::Timing;
use crate::registers::{NO_RESULT, NO_SOURCE};
use crate::{Decoded, Processor, Stall};

/// One word of the program's code.
#[derive(Clone)]
pub(crate) struct Entry<Op> {
    pub decoded: Decoded<Op>,
    pub timing: Timing,
    pub row: &'static Row,
    pub cycles: u8,
    /// Whether it must take the engine's slow path: it is illegal, or a reader could come before its result.
    pub is_watched: bool,
    pub illegal: Option<Illegal>,
    pub tally: Tally,
}

/// What is known of the stretches of consecutive instructions that have run.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    /// How many started here, and how many ended here. The executions of every instruction follow from these.
    pub starts: Cell<u64>,
    pub ends: Cell<u64>,
    pub fetched: Cell<Resident>,
}

/// The entries that have run, each with its index and how often.
pub(crate) fn executed<Op>(code: &[Entry<Op>]) -> impl Iterator<Item = (u32, &Entry<Op>, u64)> {
    let counted = code.iter().zip(0..).scan(0, |running, (entry, index)| {
        let count = *running + entry.tally.starts.get();
        *running = count - entry.tally.ends.get();
        Some((index, entry, count))
    });
    counted.filter(|&(.., count)| count > 0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Illegal {
    Unknown,
    TransferInDelaySlot,
}

pub(crate) fn decode_all<P: Processor>(machine: &InstructionSet, start: u32, words: &[u32]) -> Vec<Entry<P::Op>> {
    let mut known = HashMap::new();
    let addresses = (0..).map(|index: u32| start.wrapping_add(4 * index));
    let decode_at = |(&word, address)| {
        let instruction = known.entry(word).or_insert_with(|| decode(machine.table, word));
        entry::<P>(machine, instruction.as_ref(), word, address)
    };
    let mut entries: Vec<_> = words.iter().zip(addresses).map(decode_at).collect();
    for index in 0..entries.len() {
        let slot = entries.get(index + 1).filter(|_| entries[index].row.delay_slot != DelaySlot::None);
        if !P::MODEL.allows_transfer_in_delay_slot && slot.is_some_and(|slot| slot.row.class.transfers_control()) {
            entries[index].illegal = Some(Illegal::TransferInDelaySlot);
        }
        entries[index].cycles += certain_stall(&entries, index);
        entries[index].is_watched = entries[index].illegal.is_some() || may_be_read_early(&entries, index);
    }
    entries
}

fn entry<P: Processor>(
    machine: &InstructionSet,
    instruction: Option<&Instruction>,
    word: u32,
    address: u32,
) -> Entry<P::Op> {
    let (opcode, operands) = instruction.map_or((Opcode(0), &[][..]), |it| (it.opcode, &it.operands));
    let row = machine.row(opcode);
    let mut decoded =
        Decoded { op: P::representative(opcode.into()), registers: [NO_SOURCE; 4], constants: [0; 4], word };
    for (position, (slot, operand)) in row.slots.iter().zip(operands).enumerate().take(4) {
        match (slot.kind, *operand) {
            (
                SlotKind::Register { span: 1, access: Access::Write | Access::ReadWrite, .. },
                Operand::Register(register),
            ) if P::MODEL.zero_registers.contains(&register) => decoded.registers[position] = NO_RESULT,
            (_, Operand::Register(register)) => decoded.registers[position] = register,
            (SlotKind::Relative { .. }, Operand::Immediate(distance)) => {
                decoded.constants[position] = address.wrapping_add(distance as u32);
            }
            (_, Operand::Immediate(value)) => decoded.constants[position] = value as u32,
            (_, Operand::Symbolic { .. }) => unreachable!("a word holds no symbols"),
        }
    }
    let cause = match row.class {
        Class::Load => Stall::Load,
        Class::Store => Stall::Store,
        Class::Branch | Class::Jump | Class::Call => Stall::Branch,
        Class::Compute | Class::System => P::stall_cause(decoded.op),
    };
    let is_variable = |register: &Register| !P::MODEL.zero_registers.contains(register);
    let mut awaited = row.awaited(operands).filter(is_variable).collect::<Vec<_>>().into_iter().rev();
    let mut results = row.writes(operands).filter(is_variable).map(|it| (it, row.latency_of(operands, it)));
    let timing = Timing {
        awaited: std::array::from_fn(|_| awaited.next().unwrap_or(NO_SOURCE)),
        results: std::array::from_fn(|_| results.next().unwrap_or((NO_RESULT, 0))),
        is_interlocked: row.interlocked,
        cause,
    };
    let illegal = instruction.is_none().then_some(Illegal::Unknown);
    Entry { decoded, timing, row, cycles: row.cycles, is_watched: false, illegal, tally: Tally::default() }
}

/// Whether something other than the next entry may run after this one.
fn leaves_after<Op>(entries: &[Entry<Op>], index: usize) -> bool {
    let (row, previous) = (entries[index].row, index.checked_sub(1).map(|previous| entries[previous].row));
    (row.class.transfers_control() && row.delay_slot != DelaySlot::Always)
        || previous.is_some_and(|previous| previous.delay_slot != DelaySlot::None)
}

/// How long the very next instruction is sure to wait for this one. That may as well count as this one's own time.
fn certain_stall<Op>(entries: &[Entry<Op>], index: usize) -> u8 {
    let producer = &entries[index];
    let reader = entries.get(index + 1).filter(|_| producer.timing.is_interlocked && !leaves_after(entries, index));
    let awaited =
        producer.timing.results.iter().filter(|result| reader.is_some_and(|it| it.timing.awaited.contains(&result.0)));
    awaited.map(|&(_, latency)| latency.saturating_sub(producer.cycles)).max().unwrap_or(0)
}

/// False if straight-line code follows, and none of it reads a result of this instruction before it is ready.
fn may_be_read_early<Op>(entries: &[Entry<Op>], index: usize) -> bool {
    let producer = &entries[index];
    producer.timing.results.iter().any(|&(register, latency)| {
        let shadow = usize::from(latency.saturating_sub(producer.cycles));
        let reads = |index: usize| entries.get(index).is_none_or(|reader| reader.timing.awaited.contains(&register));
        (index..index + shadow).any(|earlier| leaves_after(entries, earlier) || reads(earlier + 1))
    })
}
