//! Joins the two halves of an access to a `long long` into one `ldd` or `std`, which saves a cycle or two.
//!
//! Those need an even and odd register, so the halves' virtual registers become the halves of one pair. That is free
//! only for registers that one instruction sets and that no copy names.

use icc_codegen::code::{Code, Half, Inst, Opcode, Operand, Role};
use icc_codegen::register::Reg;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::inst;
use crate::instructions::Op;
use crate::machine::PAIR;

/// Follows the operands of a word's load or store if its address is a multiple of eight.
pub(crate) const ALIGNED: Operand = Operand::Immediate(8);

struct Joiner {
    /// The virtual registers that may still become a half.
    free: FxHashSet<Reg>,
    halves: FxHashMap<Reg, (Reg, Half)>,
    /// The half that is set second, which must leave the other as it is.
    updates: FxHashSet<Reg>,
}

pub(crate) fn join(code: &mut Code) {
    let all = || code.blocks.values().flat_map(|block| &block.insts);
    if !all().any(is_aligned) {
        return;
    }
    let (mut free, mut bound) = (FxHashSet::default(), FxHashSet::default());
    for inst in all() {
        for (reg, role) in inst.registers().filter(|(reg, _)| reg.is_virtual()) {
            if inst.opcode.machine().is_none() || (role.writes() && !free.insert(reg)) {
                bound.insert(reg);
            }
        }
    }
    let mut joiner = Joiner { free: &free - &bound, halves: FxHashMap::default(), updates: FxHashSet::default() };
    for op in [Op::LdI, Op::StI] {
        for block in code.order.clone() {
            let mut insts = Vec::new();
            for next in std::mem::take(&mut code.blocks[block].insts) {
                let is_candidate = next.op() == Some(op) && is_aligned(&next);
                let joined = is_candidate.then(|| joiner.join_with_last(&insts, &next, code)).flatten();
                insts.truncate(insts.len() - usize::from(joined.is_some()));
                insts.push(joined.unwrap_or(next));
            }
            code.blocks[block].insts = insts;
        }
    }
    for operand in code.blocks.values_mut().flat_map(|block| &mut block.insts).flat_map(|inst| &mut inst.operands) {
        if let Operand::Reg(reg, role, _) = *operand
            && let Some(&(pair, half)) = joiner.halves.get(&reg)
        {
            let role = if role.writes() && joiner.updates.contains(&reg) { Role::Update } else { role };
            *operand = Operand::Reg(pair, role, half);
        }
    }
}

fn is_aligned(inst: &Inst) -> bool {
    matches!(inst.op(), Some(Op::LdI | Op::StI)) && inst.operands.get(3) == Some(&ALIGNED)
}

/// The data, base and offset of a load or store.
fn parts(access: &Inst) -> Option<(Reg, Operand, Operand)> {
    match (access.op()?, &access.operands[..]) {
        (Op::LdI, &[base, offset, data, ..]) | (Op::StI, &[data, base, offset, ..]) => {
            Some((data.reg()?, base, offset))
        }
        _ => None,
    }
}

impl Joiner {
    /// One access for `upper` and the last of `earlier`, if that is to the next word.
    fn join_with_last(&mut self, earlier: &[Inst], upper: &Inst, code: &mut Code) -> Option<Inst> {
        let lower = earlier.last().filter(|lower| lower.opcode == upper.opcode)?;
        let ((high, base, offset), (low, other_base, other_offset)) = (parts(upper)?, parts(lower)?);
        let next_word = match offset {
            Operand::Immediate(offset) => Operand::Immediate(offset + 4),
            Operand::Slot(slot, offset) => Operand::Slot(slot, offset + 4),
            _ => return None,
        };
        let mut memory = upper.memory.filter(|_| (other_base, other_offset) == (base, next_word))?;
        (memory.bytes, memory.class) = (8, memory.class.union(lower.memory?.class));
        let joined = if upper.opcode == Opcode::Machine(Op::LdI as u16) {
            inst(Op::LddI, [base, offset, self.new_pair(high, low, code)?.into()])
        } else {
            inst(Op::StdI, [self.pair_to_store(high, low, earlier, code)?.into(), base, offset])
        };
        Some(Inst { memory: Some(memory), position: upper.position, ..joined })
    }

    fn new_pair(&mut self, high: Reg, low: Reg, code: &mut Code) -> Option<Reg> {
        if high == low || !self.free.contains(&high) || !self.free.contains(&low) {
            return None;
        }
        let pair = code.new_register(PAIR);
        for (reg, half) in [(high, Half::First), (low, Half::Second)] {
            self.free.remove(&reg);
            self.halves.insert(reg, (pair, half));
        }
        Some(pair)
    }

    /// The pair that the two form already, or a new one if both are set among `earlier`.
    fn pair_to_store(&mut self, high: Reg, low: Reg, earlier: &[Inst], code: &mut Code) -> Option<Reg> {
        if let Some(&(pair, Half::First)) = self.halves.get(&high) {
            return (self.halves.get(&low) == Some(&(pair, Half::Second))).then_some(pair);
        }
        const FARTHEST_SETTER: usize = 32;
        let written = earlier.iter().rev().take(FARTHEST_SETTER).flat_map(Inst::registers);
        let mut setters = written.filter(|&(reg, role)| role.writes() && (reg == high || reg == low));
        let ((second, _), _first) = (setters.next()?, setters.next()?);
        self.new_pair(high, low, code).inspect(|_| _ = self.updates.insert(second))
    }
}
