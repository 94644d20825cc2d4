//! Checks an allocation by running it symbolically: each register and slot holds the set of original registers whose
//! value it surely has, and every instruction must find its operands there. It trusts nothing of the allocator.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use icc_lcode::{Block, Slot};

use super::rewrite::Origins;
use crate::code::{Code, Half, Inst, Opcode, Operand, Recipe, Role};
use crate::register::{Reg, RegisterFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Register(Reg),
    Stack(Slot),
    /// What making this constant again would give.
    Recipe(u32),
    /// A virtual register that was left in a coalesced copy or an unneeded constant.
    Nowhere,
}

/// The facts "this place holds the value of that original register", kept in both orders.
#[derive(Clone, Default, PartialEq)]
struct State {
    by_place: BTreeSet<(Place, Reg)>,
    by_value: BTreeSet<(Reg, Place)>,
}

impl State {
    fn values_in(&self, place: Place) -> Vec<Reg> {
        self.by_place.range((place, Reg::physical(0))..=(place, Reg::RECEIVER)).map(|fact| fact.1).collect()
    }

    fn places_of(&self, value: Reg) -> Vec<Place> {
        self.by_value
            .range((value, Place::Register(Reg::physical(0)))..=(value, Place::Nowhere))
            .map(|fact| fact.1)
            .collect()
    }

    fn add(&mut self, place: Place, value: Reg) {
        self.by_place.insert((place, value));
        self.by_value.insert((value, place));
    }

    fn remove(&mut self, place: Place, value: Reg) {
        self.by_place.remove(&(place, value));
        self.by_value.remove(&(value, place));
    }

    fn forget(&mut self, value: Reg) {
        self.places_of(value).into_iter().for_each(|place| self.remove(place, value));
    }

    fn overwrite(&mut self, place: Place) {
        let mut places = vec![place];
        if let Place::Register(reg) = place {
            let pairs = (reg.number().saturating_sub(1)..reg.units().end).map(Reg::pair);
            places = reg.units().map(Reg::physical).chain(pairs).map(Place::Register).collect();
        }
        places
            .into_iter()
            .for_each(|place| self.values_in(place).into_iter().for_each(|value| self.remove(place, value)));
    }

    fn transfer(&mut self, to: Place, from: Place) {
        let values = self.values_in(from);
        if to != from && to != Place::Nowhere {
            self.overwrite(to);
            values.into_iter().for_each(|value| self.add(to, value));
        }
    }

    /// Keeps the facts that `other` has too. Returns whether any were lost.
    fn meet(&mut self, other: &State) -> bool {
        let lost: Vec<_> = self.by_place.difference(&other.by_place).copied().collect();
        lost.iter().for_each(|&(place, value)| self.remove(place, value));
        !lost.is_empty()
    }
}

fn place_of(operand: Operand) -> Place {
    match operand {
        Operand::Reg(reg, ..) if !reg.is_virtual() => Place::Register(reg),
        Operand::Spilled(slot, _) => Place::Stack(slot),
        _ => Place::Nowhere,
    }
}

fn recipe_place(recipe: Recipe) -> Place {
    Place::Recipe(recipe.as_u32())
}

pub(super) fn check(original: &Code, code: &Code, origins: &Origins, file: &RegisterFile) -> Result<(), String> {
    let (cfg, crosses_blocks) = (code.cfg(), registers_that_cross_blocks(original));
    let mut states: SecondaryMap<Block, Option<State>> = SecondaryMap::new();
    let mut entry = State::default();
    for unit in file.allocatable.units() {
        [Reg::physical(unit), Reg::pair(unit)].into_iter().for_each(|reg| entry.add(Place::Register(reg), reg));
    }
    states[code.order[0]] = Some(entry);
    let mut pending = BTreeSet::from([0]);
    while let Some(rank) = pending.pop_first() {
        let block = cfg.order[rank as usize];
        let mut state = states[block].clone().expect("a block is queued when it gets a state");
        for (inst, origin) in code.blocks[block].insts.iter().zip(&origins[block]) {
            let before = origin.map(|index| &original.blocks[block].insts[index as usize]);
            step(&mut state, inst, before, file)
                .map_err(|fault| format!("{fault} in {block} at {inst:?}, once {before:?}"))?;
        }
        let local: Vec<_> =
            state.by_value.iter().map(|fact| fact.0).filter(|value| !crosses_blocks.contains(value)).collect();
        local.into_iter().for_each(|value| state.forget(value));
        for successor in code.successors(block) {
            if states[successor].as_mut().is_none_or(|known| known.meet(&state)) {
                states[successor].get_or_insert_with(|| state.clone());
                pending.insert(cfg.rank(successor));
            }
        }
    }
    Ok(())
}

fn registers_that_cross_blocks(code: &Code) -> BTreeSet<Reg> {
    let mut crossing = BTreeSet::new();
    for block in code.blocks.values() {
        let mut written = BTreeSet::new();
        for inst in &block.insts {
            let read = inst.registers().filter(|(reg, role)| reg.is_virtual() && role.reads());
            crossing.extend(read.map(|(reg, _)| reg).filter(|reg| !written.contains(reg)));
            written.extend(inst.registers().filter(|(_, role)| role.writes()).map(|(reg, _)| reg));
        }
    }
    crossing
}

fn step(state: &mut State, inst: &Inst, before: Option<&Inst>, file: &RegisterFile) -> Result<(), String> {
    let Some(before) = before else {
        let from =
            if let Opcode::Constant(recipe) = inst.opcode { recipe_place(recipe) } else { place_of(inst.operands[1]) };
        state.transfer(place_of(inst.operands[0]), from);
        return Ok(());
    };
    let is_tracked = |reg: Reg| reg.is_virtual() || file.allocatable.overlaps(reg);
    if let Some((to, from)) = before.as_copy().filter(|(_, from)| is_tracked(*from)) {
        state.transfer(place_of(inst.operands[0]), place_of(inst.operands[1]));
        let places = state.places_of(from);
        state.forget(to);
        places.into_iter().for_each(|place| state.add(place, to));
        return Ok(());
    }
    let operands = || {
        before.operands.iter().zip(&inst.operands).filter_map(|(&old, &new)| match old {
            Operand::Reg(reg, role, half) if is_tracked(reg) && (reg.is_virtual() || half == Half::Both) => {
                Some((reg, role, place_of(new)))
            }
            _ => None,
        })
    };
    operands().filter(|operand| operand.1 == Role::EarlyWrite).for_each(|(_, _, place)| state.overwrite(place));
    let is_frame_pointer = |reg: Reg| reg == file.frame_pointer;
    for (reg, _, place) in operands().filter(|operand| operand.1.reads() && !is_frame_pointer(operand.0)) {
        if !state.by_place.contains(&(place, reg)) {
            return Err(format!("{place:?} does not hold {reg:?}"));
        }
    }
    inst.clobbers.registers(file).units().for_each(|unit| state.overwrite(Place::Register(Reg::physical(unit))));
    for (reg, _, place) in operands().filter(|operand| operand.1.writes()) {
        state.forget(reg);
        if place != Place::Nowhere {
            state.overwrite(place);
            state.add(place, reg);
        }
        if let Opcode::Constant(recipe) = inst.opcode {
            state.add(recipe_place(recipe), reg);
        }
    }
    Ok(())
}
