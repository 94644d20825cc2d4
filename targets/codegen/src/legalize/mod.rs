//! Rewrites Lcode until every operation is one that the machine can select.

mod calls;
pub(crate) mod helpers;
mod memory;
mod operations;
mod pieces;
mod selects;
mod switches;
mod wide;

use icc_lcode::{Function, Op, SymbolKind};

pub use calls::{CallRegisters, Interface};

use crate::convention::align_address;
use crate::{Context, Error, Result};

/// The largest frame whose offsets fit the operands of machine code, with room for spills.
const LARGEST_FRAME: u64 = (1 << 31) - (1 << 24);

pub(crate) fn legalize(function: &mut Function, context: &Context) -> Result<Interface> {
    function.remove_unreachable_blocks();
    function.forward_copies();
    check_frame_size(function)?;
    switches::lower(function, context);
    operations::expand(function, context);
    call_for_thread_locals(function, context);
    let mut interface = calls::lower_entry_and_returns(function, context);
    calls::lower_calls(function, &mut interface, context);
    if context.options.optimize {
        icc_optimizer::promote_temporaries(function, context.module, &context.machine.description());
    }
    // Moving aggregates may take unaligned accesses and calls of `memcpy`.
    if operations::expand(function, context) {
        calls::lower_calls(function, &mut interface, context);
    }
    wide::split(function, &mut interface.aligned_halves, context)?;
    realign_slots(function, context);
    if context.options.optimize {
        let description = context.machine.description();
        let has_separated = memory::separate_offsets(function, &description);
        icc_optimizer::tidy(function, context.module, &description);
        if has_separated {
            icc_optimizer::hoist_addresses(function, context.module, &description);
        }
    }
    separate_far_offsets(function);
    selects::lower(function, context);
    Ok(interface)
}

fn check_frame_size(function: &Function) -> Result<()> {
    let total = function.slots.values().fold(0u64, |sum, slot| sum.saturating_add(slot.size + u64::from(slot.align)));
    if total > LARGEST_FRAME {
        let message = format!("the local variables of this function take {total} bytes; the limit is {LARGEST_FRAME}");
        return Err(Error { position: function.position, message });
    }
    Ok(())
}

/// A slot that needs more alignment than the stack has becomes an aligned address inside a larger slot.
fn realign_slots(function: &mut Function, context: &Context) {
    let stack_align = context.machine.registers().stack_align;
    let slots: Vec<_> = function.slots.keys().filter(|&slot| function.slots[slot].align > stack_align).collect();
    for slot in slots {
        let old = function.slots[slot];
        let larger = function.add_slot(old.size + u64::from(old.align), stack_align);
        replace_at_entry(
            function,
            |op| matches!(op, Op::SlotAddress(of, _) if of == slot),
            |at, op| {
                let Op::SlotAddress(_, offset) = op else { unreachable!("only slot addresses are replaced") };
                let start = at.slot_address(larger, 0);
                let aligned = align_address(at, start, old.align);
                at.offset(aligned, offset)
            },
        );
    }
}

/// No instruction holds an offset of much more than a gigabyte.
fn separate_far_offsets(function: &mut Function) {
    let is_far =
        |op| matches!(op, Op::Address(_, offset) | Op::SlotAddress(_, offset) if offset.unsigned_abs() > 1 << 30);
    replace_at_entry(function, is_far, |at, op| {
        let (start, offset) = match op {
            Op::Address(symbol, offset) => (at.address(symbol, 0), offset),
            Op::SlotAddress(slot, offset) => (at.slot_address(slot, 0), offset),
            _ => unreachable!("only addresses are replaced"),
        };
        at.binary_with(icc_lcode::BinaryOp::Add, start, offset)
    });
}

/// Only the dynamic linker knows where a thread's variable lies if a shared library is involved. Asking for it is
/// written here as a call of the variable itself.
fn call_for_thread_locals(function: &mut Function, context: &Context) {
    let is_far = |symbol| context.options.shared_library || !context.binds_locally(symbol);
    let is_thread_local =
        |op| matches!(op, Op::Address(of, _) if context.symbol(of).kind == SymbolKind::ThreadLocal && is_far(of));
    replace_at_entry(function, is_thread_local, |at, op| {
        let Op::Address(symbol, offset) = op else { unreachable!("only addresses are replaced") };
        let address = at.call_symbol(symbol, &[], at.pointer);
        at.offset(address, offset)
    });
}

/// Replaces the floating values that `select` picks by values that `build` computes at the start of the function.
fn replace_at_entry(
    function: &mut Function,
    select: impl Fn(Op) -> bool,
    build: impl Fn(&mut icc_lcode::Builder, Op) -> icc_lcode::Value,
) {
    if !function.values.values().any(|instruction| select(instruction.op)) {
        return;
    }
    let mut replacements = std::collections::BTreeMap::new();
    function.for_each_use(|value| replacements.extend(select(function[value].op).then_some((value, value))));
    let entry = function.entry();
    let body = std::mem::take(&mut function[entry].body);
    let mut at = icc_lcode::Builder::new(function, entry);
    for (&old, new) in &mut replacements {
        let op = at[old].op;
        *new = build(&mut at, op);
    }
    let mut added = std::mem::replace(&mut function[entry].body, body);
    function.map_uses(|value| replacements.get(&value).copied().unwrap_or(value));
    added.append(&mut function[entry].body);
    function[entry].body = added;
}
