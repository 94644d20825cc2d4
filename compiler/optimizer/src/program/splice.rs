//! Puts a copy of a callee's body in the place of a call.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Block, Builder, Exit, Function, Op, Passed, Slot, Type, Value};

/// Inlines the call at `index` in `block`. Its result is left as a pending copy.
pub fn splice(caller: &mut Function, block: Block, index: usize, callee: &Function) {
    let rest = caller.split_block(block, index + 1);
    let call = caller[block].body.pop().expect("the call ends the block now");
    let arguments = copy_aggregates(caller, block, call, callee);
    let scale = caller[block].weight / callee[callee.entry()].weight.max(f32::MIN_POSITIVE);
    let mut blocks = SecondaryMap::new();
    callee.layout.iter().for_each(|&old| blocks[old] = caller.add_block((callee[old].weight * scale).min(1e18)));
    let values = copy_values(caller, callee);
    for &old in &callee.layout {
        let mut data = callee[old].clone();
        data.weight = caller[blocks[old]].weight;
        data.parameters.iter_mut().chain(&mut data.body).for_each(|value| *value = values[*value]);
        data.exit_uses_mut().for_each(|used| *used = values[*used]);
        data.edges.iter_mut().for_each(|edge| edge.target = blocks[edge.target]);
        caller[blocks[old]] = data;
        if let Exit::Return(results) = caller[blocks[old]].exit.clone() {
            Builder::new(caller, blocks[old]).jump(rest, &results);
        }
    }
    Builder::new(caller, block).jump(blocks[callee.entry()], &arguments);
    if caller[call].ty != Type::Void {
        let result = caller.add_parameter(rest, caller[call].ty);
        caller.replace(call, result);
    }
}

/// The arguments, with a copy of each aggregate, since the callee may change it.
fn copy_aggregates(caller: &mut Function, block: Block, call: Value, callee: &Function) -> Vec<Value> {
    let mut arguments = caller[call].operands[1..].to_vec();
    let mut at = Builder::new(caller, block);
    at.position = at[call].position;
    for (argument, passed) in arguments.iter_mut().rev().zip(callee.signature.parameters.iter().rev()) {
        if let Passed::Aggregate(aggregate) = passed {
            let slot = at.add_slot(aggregate.size, aggregate.align);
            let copy = at.slot_address(slot, 0);
            at.copy_memory(copy, std::mem::replace(argument, copy), aggregate.size, aggregate.align);
        }
    }
    arguments
}

/// The callee has been compacted, so all its values are in use.
fn copy_values(caller: &mut Function, callee: &Function) -> SecondaryMap<Value, Value> {
    let (mut values, mut slots) = (SecondaryMap::new(), SecondaryMap::<Slot, Option<Slot>>::new());
    for (old, instruction) in callee.values.iter() {
        let op = match instruction.op {
            Op::SlotAddress(slot, offset) => {
                Op::SlotAddress(*slots[slot].get_or_insert_with(|| caller.slots.push(callee.slots[slot])), offset)
            }
            Op::Call(site) => Op::Call(caller.calls.push(callee.calls[site].clone())),
            Op::Asm(asm) => Op::Asm(caller.asms.push(callee.asms[asm].clone())),
            Op::VaArg(shape) => Op::VaArg(caller.shapes.push(callee.shapes[shape].clone())),
            op => op,
        };
        values[old] = if op.is_floating() {
            caller.floating(op, instruction.ty)
        } else {
            caller.values.push(icc_lcode::Instruction { op, ..instruction.clone() })
        };
    }
    for old in callee.instructions() {
        caller[values[old]].operands.iter_mut().for_each(|used| *used = values[*used]);
    }
    values
}
