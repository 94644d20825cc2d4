//! Turns stack slots into SSA values. A slot qualifies if its address is used only to access it at constant offsets.
//! It is cut into fields where no access crosses, so the members of a struct become separate values.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Access, Block, Builder, Function, Op, Rewrite, Slot, Storage, Type, Value};

use crate::context::Context;
use crate::edit::reinterpret::{extract, insert};
use crate::edit::renamer::Renamer;

/// A longer block move keeps its slots in memory.
const LONGEST_MOVE: i64 = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Field {
    offset: u32,
    storage: Storage,
}

impl Field {
    fn end(self) -> u32 {
        self.offset + self.storage.bytes()
    }
}

/// For each slot that qualifies, its fields in order.
type Fields = SecondaryMap<Slot, Option<Vec<Field>>>;

fn slot_of(function: &Function, address: Value) -> Option<(Slot, i64)> {
    if let Op::SlotAddress(slot, offset) = function[address].op { Some((slot, offset)) } else { None }
}

pub fn run(function: &mut Function, context: &mut Context) {
    if function.slots.is_empty() {
        return;
    }
    let (mut fields, has_moves) = find_fields(function);
    if has_moves {
        function.rewrite(|at, value| expand_move(at, value, &fields, context));
        fields = find_fields(function).0;
    }
    rename(function, &fields, context);
}

/// Also tells whether any slot that qualifies takes part in a block move.
fn find_fields(function: &Function) -> (Fields, bool) {
    let mut fields: Fields = SecondaryMap::new();
    function.slots.iter().for_each(|(slot, data)| fields[slot] = (!data.pinned && data.size < 1 << 16).then(Vec::new));
    let mut moved = Vec::new();
    for value in function.instructions() {
        let operands = &function[value].operands;
        for (index, (slot, offset)) in
            operands.iter().enumerate().filter_map(|(index, &used)| Some((index, slot_of(function, used)?)))
        {
            let fits = |offset: i64, bytes: i64| {
                offset >= 0 && offset.saturating_add(bytes) <= function.slots[slot].size as i64
            };
            let is_short = || {
                function
                    .as_constant(operands[2])
                    .is_some_and(|bytes| (0..=LONGEST_MOVE).contains(&bytes) && fits(offset, bytes))
            };
            match (function[value].op, index, &mut fields[slot]) {
                (Op::Load(access) | Op::Store(access), 0, Some(fields))
                    if !access.volatile
                        && fits(offset.saturating_add(access.offset.into()), access.storage.bytes().into()) =>
                {
                    let field = Field { offset: (offset + i64::from(access.offset)) as u32, storage: access.storage };
                    fields.extend((fields.last() != Some(&field)).then_some(field));
                }
                (Op::CopyMemory { .. }, 0 | 1, _) if is_short() => moved.push(slot),
                (Op::FillMemory { .. }, 0, _) if is_short() && function.as_constant(operands[1]).is_some() => {
                    moved.push(slot)
                }
                (.., fields) => *fields = None,
            }
        }
    }
    let passed_on = function.layout.iter().flat_map(|&block| function[block].exit_uses());
    passed_on.filter_map(|used| slot_of(function, used)).for_each(|(slot, _)| fields[slot] = None);
    fields.values_mut().for_each(|fields| *fields = fields.take().and_then(join_overlapping));
    let has_moves = moved.iter().any(|&slot| fields[slot].is_some());
    (fields, has_moves)
}

/// Accesses that overlap share one integer, if they lie within one that is not too wide.
fn join_overlapping(mut accesses: Vec<Field>) -> Option<Vec<Field>> {
    accesses.sort_unstable_by_key(|field| (field.offset, std::cmp::Reverse(field.end()), field.storage));
    accesses.dedup();
    let mut fields: Vec<Field> = Vec::new();
    for access in accesses {
        let Some(last) = fields.last_mut().filter(|last| access.offset < last.end()) else {
            fields.push(access);
            continue;
        };
        let is_same_size = access.storage.bytes() == last.storage.bytes();
        if access.end() > last.end() || last.storage.bytes() > 8 {
            return None;
        }
        if !is_same_size {
            last.storage = Storage::integer(last.storage.bytes(), false);
        }
    }
    Some(fields)
}

/// Turns a block move of a slot that qualifies into loads and stores, cut as the slots' fields are.
fn expand_move(at: &mut Builder, value: Value, fields: &Fields, context: &mut Context) -> Rewrite {
    let (Op::CopyMemory { align } | Op::FillMemory { align }) = at[value].op else { return Rewrite::Keep };
    let operands = at[value].operands.clone();
    let sides: Vec<_> = operands[..2]
        .iter()
        .filter_map(|&side| slot_of(at, side))
        .filter_map(|(slot, start)| Some((fields[slot].as_ref()?, start)))
        .collect();
    let Some(length) = at.as_constant(operands[2]).filter(|_| !sides.is_empty()) else { return Rewrite::Keep };
    let known = || {
        sides.iter().flat_map(|&(fields, start)| {
            fields.iter().map(move |field| (i64::from(field.offset) - start, field.storage))
        })
    };
    let (mut accesses, mut offset) = (Vec::new(), 0);
    while offset < length {
        let room = known().map(|field| field.0).filter(|&start| start > offset).fold(length, i64::min) - offset;
        let filler = (1 << room.ilog2()).min(at.pointer.bytes()).min(1 << (offset | 64).trailing_zeros());
        let field = known().find(|&(start, storage)| start == offset && start + i64::from(storage.bytes()) <= length);
        let storage = field.map_or(Storage::integer(filler, false), |field| field.1);
        let needed = context.module.layout.align_of(storage.bytes());
        accesses.push(Access {
            unaligned: align < needed || offset % i64::from(needed) != 0,
            ..Access::new(storage).at(offset as i32)
        });
        offset += i64::from(storage.bytes());
    }
    let fill = at.as_constant(operands[1]).filter(|_| matches!(at[value].op, Op::FillMemory { .. }));
    for access in accesses {
        let part = match fill {
            Some(byte) => at.wide_constant(access.storage.ty(), u128::from_le_bytes([byte as u8; 16])),
            None => at.load(access, operands[1]),
        };
        at.store(access, operands[0], part);
    }
    context.fired("struct split into scalars");
    Rewrite::Remove
}

/// One field, as the blocks are gone through.
#[derive(Clone, Default)]
struct Variable {
    /// Its value so far in the last block that touched it.
    latest: Option<(Block, Value)>,
    definitions: Vec<(Block, Value)>,
    /// Stand-ins for its value at the start of a block.
    wanted: Vec<(Block, Value)>,
}

impl Variable {
    fn read(&mut self, at: &mut Builder, ty: Type) -> Value {
        if let Some((_, value)) = self.latest.filter(|latest| latest.0 == at.block) {
            return value;
        }
        let stand_in = at.values.push(icc_lcode::Instruction::new(Op::Parameter, ty, &[]));
        self.latest = Some((at.block, stand_in));
        self.wanted.push((at.block, stand_in));
        stand_in
    }

    fn write(&mut self, block: Block, value: Value) {
        self.definitions.pop_if(|last| last.0 == block);
        self.definitions.push((block, value));
        self.latest = Some((block, value));
    }
}

fn rename(function: &mut Function, fields: &Fields, context: &mut Context) {
    let mut firsts = SecondaryMap::<Slot, usize>::new();
    let count = fields.iter().fold(0, |count, (slot, fields)| {
        firsts[slot] = count;
        count + fields.as_ref().map_or(0, Vec::len)
    });
    if count == 0 {
        return;
    }
    let mut variables = vec![Variable::default(); count];
    let layout = context.module.layout;
    let rule = |at: &mut Builder, value: Value| {
        let (Op::Load(access) | Op::Store(access)) = at[value].op else { return Rewrite::Keep };
        let Some((slot, offset)) = slot_of(at, at[value].operands[0]) else { return Rewrite::Keep };
        let Some(fields) = &fields[slot] else { return Rewrite::Keep };
        let offset = (offset + i64::from(access.offset)) as u32;
        let index = fields.partition_point(|field| field.end() <= offset);
        let (field, variable, part) = (fields[index], &mut variables[firsts[slot] + index], access.storage);
        let (ty, shift) =
            (field.storage.ty(), layout.shift_of(offset - field.offset, part.bytes(), field.storage.bytes()));
        let Some(&stored) = at[value].operands.get(1) else {
            let whole = variable.read(at, ty);
            return Rewrite::Replace(if part == field.storage { whole } else { extract(at, whole, shift, part) });
        };
        let whole = if part.bytes() == field.storage.bytes() {
            extract(at, stored, 0, field.storage)
        } else {
            let old = variable.read(at, ty);
            insert(at, old, shift, part, stored)
        };
        variable.write(at.block, whole);
        Rewrite::Remove
    };
    function.rewrite(rule);
    let mut renamer = variables.iter().any(|variable| !variable.wanted.is_empty()).then(|| Renamer::new(function));
    for (variable, field) in variables.iter().zip(fields.values().flatten().flatten()) {
        context.fired("variable promoted");
        let Some(renamer) = renamer.as_mut().filter(|_| !variable.wanted.is_empty()) else { continue };
        // Even before it is set, a narrow field must be properly extended.
        let ty = field.storage.ty();
        let initial = if field.storage.is_narrow() { function.constant(ty, 0) } else { function.undefined(ty) };
        renamer.define(initial, &variable.definitions);
        for &(block, stand_in) in &variable.wanted {
            let value = renamer.value_at_start(function, block);
            function.replace(stand_in, value);
        }
    }
    function.forward_copies();
}
