//! What the machines with an instruction table share: scheduling, delay slots, hazards and emission.

mod delay_slots;
mod emit;
mod frames;
mod schedule;
mod speculate;

use icc_elf::{Access, Row, SlotKind};
use icc_lcode::AliasClass;

pub use emit::{asm_operand, emit};
pub use frames::{SavesRegisters, rename_for_window};

use crate::code::{Code, Inst, Memory, Opcode, Operand, Role};
use crate::register::{Reg, RegisterSet};
use crate::{Context, Machine};

/// The quirks of a pipeline that its instruction table does not tell.
pub trait Pipeline: Machine {
    fn nop(&self) -> Inst;

    /// How many of the instructions after this one can be affected by a hazard.
    fn shadow(&self, inst: &Inst) -> u8 {
        exposed_latency(self, inst)
    }

    /// Whether `later` must keep out of the shadow of `earlier`.
    fn is_hazard(&self, earlier: &Inst, later: &Inst) -> bool {
        touches_result(self, earlier, later)
    }

    /// Whether this part of an epilogue is meant for the delay slot of the jump that follows it.
    fn belongs_in_slot(&self, _inst: &Inst) -> bool {
        false
    }

    /// The form of a branch whose delay slot runs only if it is taken.
    fn annulled(&self, _branch: Opcode) -> Option<Opcode> {
        None
    }

    /// The form of a branch that has no delay slot.
    fn undelayed(&self, _branch: Opcode) -> Option<Opcode> {
        None
    }

    /// Improves optimized code once its delay slots are filled.
    fn after_filling(&self, _code: &mut Code) {}
}

pub fn schedule_before_allocation(code: &mut Code, context: &Context) {
    if code.is_measured {
        speculate::run(code, context.machine);
    }
    schedule::run(code, context, 6);
}

pub fn schedule_after_allocation(code: &mut Code, context: &Context) {
    schedule::run(code, context, 16);
}

/// An instruction whose register operands take their roles from its row, unless they come with another than `Read`.
pub fn inst(opcode: impl Into<icc_elf::Opcode>, table: &[Row], operands: impl IntoIterator<Item = Operand>) -> Inst {
    let opcode = opcode.into().0;
    let mut inst = Inst::new(Opcode::Machine(opcode), operands);
    for (operand, slot) in inst.operands.iter_mut().zip(table[usize::from(opcode)].slots) {
        if let (Operand::Reg(_, role @ Role::Read, _), SlotKind::Register { access, .. }) = (operand, slot.kind) {
            *role = match access {
                Access::Read => Role::Read,
                Access::Write => Role::Write,
                Access::ReadWrite => Role::Update,
            };
        }
    }
    inst
}

/// Makes a branch test the opposite, given the pairs of opposites.
pub fn invert<Op: Copy + PartialEq + From<icc_elf::Opcode> + Into<icc_elf::Opcode>>(
    branch: &mut Inst,
    pairs: &[(Op, Op)],
) {
    let mut both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let (_, opposite) = both_ways.find(|pair| Some(pair.0) == branch.op()).expect("only branches are inverted");
    branch.opcode = Opcode::Machine(opposite.into().0);
}

fn row<M: Machine + ?Sized>(machine: &M, inst: &Inst) -> Option<&'static Row> {
    inst.opcode.machine().map(|opcode| machine.instruction_set().row(icc_elf::Opcode(opcode)))
}

/// How many instructions must pass before the result may be used, since the chip does not wait for it.
pub fn exposed_latency<M: Machine + ?Sized>(machine: &M, inst: &Inst) -> u8 {
    row(machine, inst).filter(|row| !row.interlocked).map_or(0, |row| row.latency - 1)
}

/// The registers that the chip itself reads and writes for an allocated instruction: not a call's arguments.
fn own_effects<M: Machine + ?Sized>(machine: &M, inst: &Inst) -> (RegisterSet, RegisterSet) {
    let Some(row) = row(machine, inst) else { return crate::forward::effects(inst, machine.registers()) };
    let set = |units: &[icc_elf::Register]| units.iter().copied().map(Reg::physical).collect::<RegisterSet>();
    let (mut reads, mut writes) = (set(row.implicit_reads), set(row.implicit_writes));
    for (operand, slot) in inst.operands.iter().zip(row.slots) {
        if let (Some(reg), SlotKind::Register { access, span, .. }) = (operand.reg(), slot.kind) {
            let reg = if span == 2 { Reg::pair(reg.number()) } else { reg };
            if access != Access::Write {
                reads.insert(reg);
            }
            if access != Access::Read && Some(reg) != machine.zero_register() {
                writes.insert(reg);
            }
        }
    }
    (reads, writes)
}

/// Whether `later` reads or writes what `earlier` writes.
pub fn touches_result<M: Machine + ?Sized>(machine: &M, earlier: &Inst, later: &Inst) -> bool {
    let (reads, writes) = own_effects(machine, later);
    own_effects(machine, earlier).1.intersects(reads | writes)
}

/// Whether it matters to memory that `first` comes before `second`.
fn conflict_in_memory<M: Machine + ?Sized>(machine: &M, first: &Inst, second: &Inst) -> bool {
    use icc_elf::Class::{Load, Store};
    let stack_pointer = machine.registers().stack_pointer;
    let moves_stack = |inst: &Inst| inst.registers().any(|(reg, role)| reg == stack_pointer && role.writes());
    let class = |inst| row(machine, inst).map(|row| row.class).filter(|class| matches!(class, Load | Store));
    match (class(first), class(second)) {
        (Some(Load), Some(Load)) => first.memory.is_none() && second.memory.is_none(),
        // A store may give memory a new type, so types tell only that a load does not read what came before it.
        (Some(_), Some(later)) => first.memory.zip(second.memory).is_none_or(|(earlier, memory)| {
            earlier.may_overlap(if later == Store { Memory { class: AliasClass::ANY, ..memory } } else { memory })
        }),
        (Some(_), None) => moves_stack(second),
        (None, Some(_)) => moves_stack(first),
        (None, None) => false,
    }
}

/// Whether the instruction may change places with its neighbours.
fn is_movable<M: Machine + ?Sized>(machine: &M, inst: &Inst) -> bool {
    use icc_elf::Class::{Compute, Load, Store};
    row(machine, inst).is_some_and(|row| matches!(row.class, Compute | Load | Store)) && !machine.moves_window(inst)
}
