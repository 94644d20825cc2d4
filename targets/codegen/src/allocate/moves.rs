//! Orders moves that must seem to happen at once.

use icc_lcode::{Slot, SlotData};

use crate::code::{Code, Inst, Opcode, Operand, Recipe, Role};
use crate::register::{Class, Reg, RegisterFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Reg),
    Stack(Slot),
    /// Nowhere: the value is made again when it is needed.
    Constant(Recipe),
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub class: Class,
    pub to: Location,
    pub from: Location,
}

impl Move {
    pub fn inst(self) -> Inst {
        let operand = |location, role| match location {
            Location::Register(reg) => Operand::Reg(reg, role, crate::code::Half::Both),
            Location::Stack(slot) => Operand::Spilled(slot, role),
            Location::Constant(_) => unreachable!("nothing is stored in a constant"),
        };
        match self.from {
            Location::Constant(recipe) => Inst::new(Opcode::Constant(recipe), [operand(self.to, Role::Write)]),
            from => Inst::new(Opcode::Copy(self.class), [operand(self.to, Role::Write), operand(from, Role::Read)]),
        }
    }

    fn overwrites(self, other: Move) -> bool {
        matches!((self.to, other.from), (Location::Register(to), Location::Register(from)) if to.overlaps(from))
    }
}

/// Each variable has its own slot, so only registers can be in each other's way. A cycle goes through the stack.
pub fn sequence(mut moves: Vec<Move>, code: &mut Code, file: &RegisterFile) -> Vec<Inst> {
    let mut insts = Vec::with_capacity(moves.len());
    moves.sort_by_key(|step| !matches!(step.to, Location::Stack(_)));
    while !moves.is_empty() {
        let is_ready = |index: &usize| {
            !moves.iter().enumerate().any(|(other, &step)| other != *index && moves[*index].overwrites(step))
        };
        if let Some(ready) = (0..moves.len()).find(is_ready) {
            insts.push(moves.remove(ready).inst());
            continue;
        }
        let blocking =
            moves.iter_mut().find(|step| matches!(step.from, Location::Register(_))).expect("a cycle is of registers");
        let bytes = file.class(blocking.class).spill_bytes;
        let slot = code.slots.push(SlotData { size: bytes.into(), align: bytes.min(file.stack_align), pinned: false });
        insts.push(Move { to: Location::Stack(slot), ..*blocking }.inst());
        blocking.from = Location::Stack(slot);
    }
    insts
}
