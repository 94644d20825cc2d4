//! Removes a store if memory already holds its value, or if every path overwrites or abandons it unread.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Exit, Function, Op, Value};
use smallvec::SmallVec;

use crate::analysis::alias::{Aliases, Object, Target, may_leave, memory_operations};
use crate::analysis::place::{Base, Place};
use crate::context::Context;

/// How far a search goes, in blocks and in operations.
const MOST_BLOCKS: usize = 24;
const MOST_OPERATIONS: usize = 100;

pub fn global(function: &mut Function, context: &mut Context) {
    run(function, MOST_BLOCKS, context);
}

pub fn local(function: &mut Function, context: &mut Context) {
    run(function, 0, context);
}

struct Search<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    aliases: &'a Aliases<'a>,
    operations: SecondaryMap<Block, Vec<Value>>,
    homes: SecondaryMap<Value, cranelift_entity::packed_option::PackedOption<Block>>,
    removed: EntitySet<Value>,
    most_blocks: usize,
}

fn run(function: &mut Function, most_blocks: usize, context: &mut Context) {
    let cfg = Cfg::of(function);
    let aliases = Aliases::new(function, &cfg, context.world);
    let (operations, homes) = (memory_operations(function), function.defining_blocks());
    let mut search =
        Search { function, cfg: &cfg, aliases: &aliases, operations, homes, removed: EntitySet::new(), most_blocks };
    let read: rustc_hash::FxHashSet<_> =
        function.instructions().filter_map(|value| aliases.private_object(Place::read_by(function, value)?)).collect();
    for &block in &cfg.order {
        for index in 0..search.operations[block].len() {
            let store = search.operations[block][index];
            let is_volatile = matches!(function[store].op, Op::Store(access) if access.volatile);
            let Some(place) = Place::written_by(function, store).filter(|_| !is_volatile) else { continue };
            let rule = match aliases.private_object(place) {
                Some(object @ Object::Slot(_)) if !read.contains(&object) => "store never read",
                _ if search.is_already_there(block, index, place) => "store of what is there",
                _ if search.is_unseen(block, index, place) => "redundant store elimination",
                _ => continue,
            };
            context.fired(rule);
            search.removed.insert(store);
        }
    }
    let removed = search.removed;
    if !removed.is_empty() {
        function.blocks.values_mut().for_each(|block| block.body.retain(|&value| !removed.contains(value)));
    }
}

impl Search<'_> {
    fn is_already_there(&self, block: Block, index: usize, place: Place) -> bool {
        let (function, store) = (self.function, self.operations[block][index]);
        let (Op::Store(_), Some(&stored)) = (function[store].op, function[store].operands.get(1)) else { return false };
        let only_predecessor =
            |&block: &Block| if let [edge] = self.cfg.incoming[block] { Some(edge.from) } else { None };
        let above = std::iter::successors(only_predecessor(&block), only_predecessor).take(self.most_blocks.min(4));
        let earlier = self.operations[block][..index]
            .iter()
            .rev()
            .chain(above.flat_map(|block| self.operations[block].iter().rev()));
        // Through a pointer, a store of the same bits may still give the memory a new type.
        let keeps_type = |other: Place| other.class == place.class || !matches!(place.base, Base::Value(_));
        let is_same = |other: Option<Place>| {
            other.is_some_and(|other| other.covers(place) && other.bytes == place.bytes && keeps_type(other))
        };
        for &value in earlier.take(MOST_OPERATIONS / 4).filter(|&&value| !self.removed.contains(value)) {
            match function[value].op {
                Op::Load(_) if value == stored && is_same(Place::read_by(function, value)) => return true,
                Op::Store(_)
                    if function[value].operands[1] == stored && is_same(Place::written_by(function, value)) =>
                {
                    return true;
                }
                _ if self.aliases.may_write(function, value, place.of_any_type()) => return false,
                _ => {}
            }
        }
        false
    }

    fn is_unseen(&self, block: Block, index: usize, place: Place) -> bool {
        let function = self.function;
        let dies_with_frame =
            matches!(self.aliases.target_of(place), Target::Object(Object::Slot(slot)) if !function.slots[slot].pinned);
        let is_frame_only = dies_with_frame && self.aliases.private_object(place).is_some();
        let mut visited = SmallVec::<[Block; 8]>::new();
        let (mut pending, mut effort) = (vec![(block, index + 1)], MOST_OPERATIONS);
        'paths: while let Some((block, start)) = pending.pop() {
            for &value in self.operations[block][start..].iter().filter(|&&value| !self.removed.contains(value)) {
                effort -= 1;
                let may_be_seen =
                    self.aliases.may_read(function, value, place) || (!is_frame_only && may_leave(function[value].op));
                if effort == 0 || may_be_seen {
                    return false;
                }
                if Place::written_by(function, value).is_some_and(|later| later.covers(place)) {
                    continue 'paths;
                }
            }
            if matches!(function[block].exit, Exit::Return(_) | Exit::Unreachable) && !dies_with_frame {
                return false;
            }
            for next in function[block].successors() {
                // Round a loop, the same base may be another address. An endless loop may be all that others see.
                let is_new_round = matches!(place.base, Base::Value(base) if self.homes[base] == next.into());
                if is_new_round
                    || (self.cfg.rank(next) <= self.cfg.rank(block) && !dies_with_frame)
                    || visited.len() >= self.most_blocks
                {
                    return false;
                }
                if !visited.contains(&next) {
                    visited.push(next);
                    pending.push((next, 0));
                }
            }
        }
        true
    }
}
