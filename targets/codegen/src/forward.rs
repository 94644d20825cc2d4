//! Cleans up after the allocator: drops the loads, stores and copies of values that are already there, and the
//! copies whose results nothing reads.

use cranelift_entity::SecondaryMap;
use icc_lcode::Block;

use crate::code::{Code, Ending, Inst, Opcode, Operand, Recipe};
use crate::register::{Class, Reg, RegisterFile, RegisterSet};

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Register(Reg),
    Slot(icc_lcode::Slot),
    Constant(Recipe),
}

/// Registers that are known to equal something else.
type Equalities = Vec<(Reg, Source, Option<Class>)>;

pub(crate) fn forward_copies(code: &mut Code, file: &RegisterFile) {
    let cfg = code.cfg();
    let mut at_end: SecondaryMap<Block, Equalities> = SecondaryMap::new();
    for &block in &cfg.order {
        let mut predecessors = cfg.predecessors(block);
        let mut known = predecessors.next().map(|first| at_end[first].clone()).unwrap_or_default();
        predecessors.for_each(|other| known.retain(|fact| at_end[other].contains(fact)));
        code.blocks[block].insts.retain_mut(|inst| forward(inst, &mut known, file));
        at_end[block] = known;
    }
    let live_in = live_on_entry(code, |inst| effects(inst, file));
    for &block in &cfg.order {
        let mut live = code.successors(block).fold(RegisterSet::default(), |live, successor| live | live_in[successor]);
        let insts = &mut code.blocks[block].insts;
        insts.reverse();
        insts.retain(|inst| {
            let (reads, writes) = effects(inst, file);
            let is_dead = is_plain_move(inst, file) && !writes.is_empty() && !writes.intersects(live);
            live = if is_dead { live } else { (live - writes) | reads };
            !is_dead
        });
        insts.reverse();
    }
    hoist_edge_copies(code, &cfg, &live_in, file);
}

fn is_plain_move(inst: &Inst, file: &RegisterFile) -> bool {
    matches!(inst.opcode, Opcode::Copy(_) | Opcode::Constant(_))
        && inst.registers().all(|(reg, _)| file.allocatable.overlaps(reg))
}

/// The registers that an instruction reads, and those that it writes.
pub fn effects(inst: &Inst, file: &RegisterFile) -> (RegisterSet, RegisterSet) {
    let reads = inst.registers().filter(|(_, role)| role.reads()).map(|(reg, _)| reg).collect();
    let writes: RegisterSet = inst.registers().filter(|(_, role)| role.writes()).map(|(reg, _)| reg).collect();
    (reads, writes | inst.clobbers.registers(file))
}

/// The physical registers that are live on entry to each block.
pub fn live_on_entry(
    code: &Code,
    effects: impl Fn(&Inst) -> (RegisterSet, RegisterSet),
) -> SecondaryMap<Block, RegisterSet> {
    let order = code.cfg().order;
    let (mut live_in, mut written) =
        (SecondaryMap::<Block, RegisterSet>::new(), SecondaryMap::<Block, RegisterSet>::new());
    for &block in &order {
        for (reads, writes) in code.blocks[block].insts.iter().map(&effects) {
            live_in[block] = live_in[block] | (reads - written[block]);
            written[block] = written[block] | writes;
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in order.iter().rev() {
            let live =
                code.successors(block).fold(live_in[block], |live, next| live | (live_in[next] - written[block]));
            changed |= std::mem::replace(&mut live_in[block], live) != live;
        }
    }
    live_in
}

/// Improves one instruction by what is known, and updates that. Returns whether the instruction is still needed.
fn forward(inst: &mut Inst, known: &mut Equalities, file: &RegisterFile) -> bool {
    let class = if let Opcode::Copy(class) = inst.opcode { Some(class) } else { None };
    let fact = match (inst.opcode, &inst.operands[..]) {
        _ if !is_plain_move(inst, file) => None,
        (Opcode::Constant(recipe), &[Operand::Reg(to, ..)]) => Some((to, Source::Constant(recipe), class)),
        (_, &[Operand::Reg(to, ..), Operand::Reg(from, ..)]) => Some((to, Source::Register(from), class)),
        (
            _,
            &[Operand::Reg(reg, ..), Operand::Spilled(slot, _)] | &[Operand::Spilled(slot, _), Operand::Reg(reg, ..)],
        ) => Some((reg, Source::Slot(slot), class)),
        _ => None,
    };
    if let Some((reg, source, _)) = fact {
        let is_mirrored =
            matches!(source, Source::Register(from) if known.contains(&(from, Source::Register(reg), class)));
        if is_mirrored || known.contains(&(reg, source, class)) {
            return false;
        }
        if let (Some(Operand::Spilled(..)), Some(holder)) =
            (inst.operands.get(1), known.iter().find(|fact| fact.1 == source))
        {
            inst.operands[1] = Operand::read(holder.0);
        }
    }
    let (_, writes) = effects(inst, file);
    known.retain(|&(reg, source, _)| {
        let is_stale = match source {
            Source::Register(other) => writes.overlaps(other),
            Source::Slot(slot) => inst
                .operands
                .iter()
                .any(|operand| matches!(*operand, Operand::Spilled(of, role) if of == slot && role.writes())),
            Source::Constant(_) => false,
        };
        !is_stale && !writes.overlaps(reg)
    });
    if known.len() >= 24 {
        known.remove(0);
    }
    known.extend(fact);
    true
}

/// A few copies alone on a likely edge cost a jump. They go before the branch if its other path does not mind.
fn hoist_edge_copies(
    code: &mut Code,
    cfg: &icc_lcode::graph::Cfg,
    live_in: &SecondaryMap<Block, RegisterSet>,
    file: &RegisterFile,
) {
    for &block in &cfg.order {
        if code.blocks[block].ending != Ending::Branch {
            continue;
        }
        let [first, second] = [0, 1].map(|index| code.blocks[block].successors[index]);
        let ((likely, probability), (other, _)) = if first.1 >= second.1 { (first, second) } else { (second, first) };
        let edge = &code.blocks[likely];
        let (branch_reads, _) = effects(code.blocks[block].insts.last().expect("a branch is an instruction"), file);
        let is_harmless = |inst: &Inst| {
            let (_, writes) = effects(inst, file);
            is_plain_move(inst, file) && !writes.is_empty() && !writes.intersects(live_in[other] | branch_reads)
        };
        let joins = edge.ending == Ending::Jump
            && cfg.incoming[likely].len() == 1
            && cfg.incoming[edge.successors[0].0].len() > 1;
        if joins && (1.0 - probability) * edge.insts.len() as f32 <= 0.5 && edge.insts.iter().all(is_harmless) {
            let copies = std::mem::take(&mut code.blocks[likely].insts);
            let insts = &mut code.blocks[block].insts;
            let before_branch = insts.len() - 1;
            insts.splice(before_branch..before_branch, copies);
        }
    }
}
