//! Global variable migration: a place that a loop stores to lives in a register, and is stored when the loop ends
//! and before the rare calls that may look at it. The accesses move to a new slot, which is then promoted.
//!
//! A store must not appear on a path that had none, unless no other thread can be using the object.

use icc_lcode::graph::{EdgeRef, LoopId};
use icc_lcode::{Access, Block, Builder, Function, Op, Rewrite, SymbolKind, Value};

use crate::analysis::alias::{Aliases, may_leave};
use crate::analysis::induction::Nest;
use crate::analysis::place::{Base, Place};
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

const LARGEST_LOOP: usize = 300;
const MOST_PER_LOOP: usize = 6;

/// A place, as one of the loop's stores names it, and the slot that stands in for it.
#[derive(Clone, Copy)]
struct Migrant {
    access: Access,
    address: Value,
    slot: Value,
}

impl Migrant {
    fn fetch(self, at: &mut Builder) {
        let value = at.load(self.access, self.address);
        at.store(Access::new(self.access.storage), self.slot, value);
    }

    fn put_back(self, at: &mut Builder) {
        let value = at.load(Access::new(self.access.storage), self.slot);
        at.store(self.access, self.address, value);
    }
}

/// What a loop does with one place.
#[derive(Default)]
struct Usage {
    accesses: Vec<Value>,
    storing: Vec<Block>,
    is_loaded: bool,
    calls: Vec<(Value, Block)>,
}

pub fn run(function: &mut Function, context: &mut Context) {
    let nest = nest_with_preheaders(function, context);
    if nest.loops.all.is_empty() {
        return;
    }
    let aliases = Aliases::new(function, &nest.cfg, context.world);
    let mut at_exits: Vec<(EdgeRef, Migrant)> = Vec::new();
    let old_slots = function.slots.len();
    for (id, data) in nest.loops.all.iter().rev() {
        let operations: Vec<Value> =
            data.blocks.iter().flat_map(|&block| &function[block].body).copied().take(LARGEST_LOOP + 1).collect();
        let Some(entry) = nest.entry(function, id).filter(|_| operations.len() <= LARGEST_LOOP) else { continue };
        let (exits, mut left) = (nest.loops.exits(id, &nest.cfg), MOST_PER_LOOP);
        for store in operations {
            let (Op::Store(access @ Access { volatile: false, .. }), Some(&address)) =
                (function[store].op, function[store].operands.first())
            else {
                continue;
            };
            let place = Place::of(function, access, address);
            let is_migrant = matches!(place.base, Base::Slot(slot) if slot.as_u32() as usize >= old_slots);
            let is_candidate = left > 0 && !is_migrant && !exits.is_empty() && nest.is_invariant(function, id, address);
            let Some(usage) = is_candidate.then(|| survey(function, &nest, id, &aliases, place, access)).flatten()
            else {
                continue;
            };
            if is_allowed(function, &nest, &usage, &exits, place, &aliases, context)
                && is_profitable(function, &usage, &exits)
            {
                let slot = function.add_slot(place.bytes, place.bytes as u32);
                let migrant = Migrant { access, address, slot: function.slot_address(slot, 0) };
                if place.is_always_valid(function, context) {
                    migrant.fetch(&mut Builder::new(function, entry.from));
                }
                redirect(function, &usage, migrant);
                at_exits.extend(exits.iter().map(|&exit| (exit, migrant)));
                context.fired("global variable migration");
                context.remark(function, function[store].position, || {
                    "variable kept in a register during its loop".into()
                });
                left -= 1;
            }
        }
    }
    for &(exit, migrant) in &at_exits {
        let block = function.split_edge(exit.from, exit.index);
        migrant.put_back(&mut Builder::new(function, block));
    }
    if !at_exits.is_empty() {
        crate::memory::promote::run(function, context);
    }
}

/// `None` if anything but a call may touch the place under another name.
fn survey(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    aliases: &Aliases,
    place: Place,
    model: Access,
) -> Option<Usage> {
    // What a pointer leads to has no declared type, and is still there if a call leaves the loop by `longjmp`.
    let is_indirect = matches!(place.base, Base::Value(_));
    let is_concerned = |value: Value| {
        aliases.may_read(function, value, place)
            || aliases.may_write(function, value, if is_indirect { place.of_any_type() } else { place })
            || (is_indirect && may_leave(function[value].op))
    };
    let mut usage = Usage::default();
    for &block in &nest.loops[id].blocks {
        for &value in &function[block].body {
            match function[value].op {
                Op::Load(access) | Op::Store(access)
                    if !access.volatile
                        && access.storage.ty() == model.storage.ty()
                        && Place::of(function, access, function[value].operands[0]) == place =>
                {
                    usage.accesses.push(value);
                    usage.is_loaded |= matches!(function[value].op, Op::Load(_));
                    usage.storing.extend(matches!(function[value].op, Op::Store(_)).then_some(block));
                }
                _ if !is_concerned(value) => {}
                Op::Call(_) => usage.calls.push((value, block)),
                _ => return None,
            }
        }
    }
    Some(usage)
}

fn is_allowed(
    function: &Function,
    nest: &Nest,
    usage: &Usage,
    exits: &[EdgeRef],
    place: Place,
    aliases: &Aliases,
    context: &Context,
) -> bool {
    let follows_store = |block: Block| usage.storing.iter().any(|&storing| nest.dominators.dominates(storing, block));
    let was_stored_anyway = usage.calls.is_empty() && exits.iter().all(|exit| follows_store(exit.from));
    if !place.is_always_valid(function, context) {
        return was_stored_anyway && !usage.is_loaded;
    }
    let is_ours = match place.base {
        Base::Symbol(symbol) => match context.symbol(symbol).kind {
            SymbolKind::Variable => !context.machine.has_threads && context.symbol(symbol).section.is_none(),
            kind => kind == SymbolKind::ThreadLocal && !context.machine.has_threads,
        },
        _ => !context.machine.has_threads || aliases.private_object(place).is_some(),
    };
    was_stored_anyway || is_ours
}

fn is_profitable(function: &Function, usage: &Usage, exits: &[EdgeRef]) -> bool {
    let saved: f32 = usage.storing.iter().map(|&block| function[block].weight).sum();
    let around_calls: f32 = usage.calls.iter().map(|&(_, block)| 2.0 * function[block].weight).sum();
    exits.len() + usage.calls.len() <= 8
        && saved
            > 1.5 * (around_calls + exits.iter().map(|exit| function[exit.from].edge_weight(exit.index)).sum::<f32>())
}

fn redirect(function: &mut Function, usage: &Usage, migrant: Migrant) {
    for &value in &usage.accesses {
        if let Op::Load(access) | Op::Store(access) = &mut function[value].op {
            *access = Access::new(access.storage);
        }
        function[value].operands[0] = migrant.slot;
    }
    for &(call, block) in &usage.calls {
        function.rewrite_block(block, |at, value| {
            if value != call {
                return Rewrite::Keep;
            }
            migrant.put_back(at);
            at.append(call);
            migrant.fetch(at);
            Rewrite::Remove
        });
    }
}
