//! The System V calling convention: a value of up to 16 bytes is classified eight bytes at a time.

use icc_codegen::convention::{
    Argument, Assignment, Entry, Piece, Pieces, Place, Side, Variadic, fetch_argument, next_on_stack,
};
use icc_codegen::machine::Convention;
use icc_codegen::register::Reg;
use icc_lcode::{Access, BinaryOp, Builder, Condition, Passed, Signature, Storage, Type, Value};
use smallvec::{SmallVec, smallvec};

use crate::BackEnd;
use crate::registers::{RAX, RCX, RDI, RDX, RSI, X87_SECOND, X87_TOP, xmm};

const INTEGER_ARGUMENTS: [Reg; 6] = [RDI, RSI, RDX, RCX, Reg::physical(8), Reg::physical(9)];
/// How many integer and floating-point registers carry arguments, and the room that each takes in a save area.
const REGISTER_COUNTS: [u32; 2] = [6, 8];
const SAVED_BYTES: [u32; 2] = [8, 16];
const SAVE_AREA_STARTS: [u32; 2] = [0, 48];
/// The members of a `va_list`: how far the saved registers have been read, the next stack argument, the save area.
const READ_SO_FAR: [i32; 2] = [0, 4];
const NEXT_ON_STACK: i32 = 8;
const SAVE_AREA: i32 = 16;

/// A part that wants one register: its offset, its size, and the type that the register holds.
type Part = (u32, u32, Type);

fn bank(ty: Type) -> usize {
    usize::from(ty.is_float())
}

/// `None` for what travels in memory. An `F80` part does so too, except as a result.
fn classify(passed: &Passed) -> Option<SmallVec<[Part; 2]>> {
    let aggregate = match passed {
        Passed::Scalar(Storage::I128) => return Some(smallvec![(0, 8, Type::I64), (8, 8, Type::I64)]),
        Passed::Scalar(storage) => return Some(smallvec![(0, storage.ty().bytes(), storage.ty())]),
        Passed::Aggregate(aggregate) => aggregate,
    };
    let (size, fields) = (aggregate.size.min(64) as u32, &aggregate.fields);
    let all_are = |storage| !fields.is_empty() && fields.iter().all(|field| field.1 == storage);
    if all_are(Storage::F80) && (size == 16 || aggregate.is_complex) {
        return Some((0..size).step_by(16).map(|offset| (offset, 16, Type::F80)).collect());
    }
    if size > 16 || fields.iter().any(|&(offset, storage)| storage == Storage::F80 || offset % storage.bytes() != 0) {
        return None;
    }
    if all_are(Storage::F128) {
        return Some(smallvec![(0, 16, Type::F128)]);
    }
    let part = |start: u32| {
        let inside = fields.iter().filter(|&&(offset, storage)| offset < start + 8 && offset + storage.bytes() > start);
        let is_float = inside.map(|field| field.1.ty().is_float()).reduce(|a, b| a && b)?;
        let bytes = (size - start).min(8);
        Some((
            start,
            bytes,
            if is_float { [Type::F32, Type::F64][usize::from(bytes > 4)] } else { Type::integer(bytes) },
        ))
    };
    Some((0..size).step_by(8).filter_map(part).collect())
}

/// The parts of an argument, and how many registers of each bank they need.
fn argument_parts(passed: &Passed) -> Option<(SmallVec<[Part; 2]>, [u32; 2])> {
    let parts = classify(passed).filter(|parts| parts.iter().all(|part| part.2 != Type::F80))?;
    let needed = [0, 1].map(|wanted| parts.iter().filter(|part| bank(part.2) == wanted).count() as u32);
    Some((parts, needed))
}

fn stack_size_and_align(passed: &Passed) -> (u32, u32) {
    match passed {
        Passed::Scalar(storage) => (storage.ty().bytes(), storage.bytes().max(8)),
        Passed::Aggregate(aggregate) => (aggregate.size as u32, aggregate.align.max(8)),
    }
}

fn in_registers(parts: &[Part], integers: &[Reg], taken: &mut [u32; 2]) -> Pieces {
    let mut piece = |&(offset, bytes, ty): &Part| {
        let number = taken[bank(ty)] as usize;
        taken[bank(ty)] += 1;
        let reg = match ty {
            Type::F80 => [X87_TOP, X87_SECOND][number],
            _ if ty.is_float() => xmm(number as u16),
            _ => integers[number],
        };
        Piece { offset, bytes, place: Place::Register(reg, ty) }
    };
    parts.iter().map(&mut piece).collect()
}

impl Convention for BackEnd {
    fn assign(&self, signature: &Signature, _side: Side) -> Assignment {
        let mut assignment = Assignment::default();
        let (mut taken, mut end) = ([0, 0], 0u32);
        match signature.result.as_ref().map(classify) {
            Some(Some(parts)) => assignment.result = in_registers(&parts, &[RAX, RDX], &mut [0, 0]),
            Some(None) => {
                assignment.result_address = Some(Place::Register(RDI, Type::I64));
                assignment.result.push(Piece::whole(RAX, Type::I64));
                taken[0] = 1;
            }
            None => {}
        }
        for passed in &signature.parameters {
            let fits = |needed: &[u32; 2]| (0..2).all(|bank| taken[bank] + needed[bank] <= REGISTER_COUNTS[bank]);
            assignment.arguments.push(match argument_parts(passed).filter(|(_, needed)| fits(needed)) {
                Some((parts, _)) => Argument::Direct(in_registers(&parts, &INTEGER_ARGUMENTS, &mut taken)),
                None => {
                    let (bytes, align) = stack_size_and_align(passed);
                    assignment.stack_align = assignment.stack_align.max((align > 16).then_some(align));
                    let start = end.next_multiple_of(align);
                    end = start + bytes.next_multiple_of(8);
                    Argument::single(Piece { offset: 0, bytes, place: Place::Stack(start) })
                }
            });
        }
        assignment.constants.extend(signature.named.map(|_| (RAX, taken[1] as i32)));
        Assignment { stack_bytes: end, registers_taken: taken, ..assignment }
    }

    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value {
        let area = entry.at.add_slot(176, 16);
        for (bank, ty) in [Type::I64, Type::F128].into_iter().enumerate() {
            for number in assignment.registers_taken[bank]..REGISTER_COUNTS[bank] {
                let reg = if bank == 0 { INTEGER_ARGUMENTS[number as usize] } else { xmm(number as u16) };
                entry.save(reg, ty, area, SAVE_AREA_STARTS[bank] + number * SAVED_BYTES[bank]);
            }
        }
        entry.at.slot_address(area, 0)
    }

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic) {
        for bank in 0..2 {
            let read = SAVE_AREA_STARTS[bank] + variadic.assignment.registers_taken[bank] * SAVED_BYTES[bank];
            let read = at.constant(Type::I32, read.into());
            at.store(Access::new(Storage::I32).at(READ_SO_FAR[bank]), list, read);
        }
        let next = at.offset(variadic.stack_area, variadic.assignment.stack_bytes.into());
        at.store(Access::new(Storage::I64).at(NEXT_ON_STACK), list, next);
        at.store(Access::new(Storage::I64).at(SAVE_AREA), list, variadic.saved);
    }

    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value {
        let (size, align) = stack_size_and_align(passed);
        let from_stack = |at: &mut Builder| {
            let cursor = at.offset(list, NEXT_ON_STACK.into());
            next_on_stack(at, cursor, size.into(), align)
        };
        let address = match argument_parts(passed) {
            None => from_stack(at),
            Some((parts, needed)) => {
                let mut fits = at.constant(Type::I32, 1);
                for bank in (0..2).filter(|&bank| needed[bank] > 0) {
                    let read = at.load(Access::new(Storage::I32).at(READ_SO_FAR[bank]), list);
                    let limit = SAVE_AREA_STARTS[bank] + (REGISTER_COUNTS[bank] - needed[bank]) * SAVED_BYTES[bank];
                    let has_room = at.compare_with(Condition::BelowEqual, read, limit.into());
                    fits = at.binary(BinaryOp::And, has_room, fits);
                }
                at.choose(fits, 0.8, |at| from_save_area(at, list, &parts, align), from_stack)
            }
        };
        fetch_argument(at, address, passed)
    }
}

/// The address of the next argument among the saved registers. Its parts are gathered if they do not lie right.
fn from_save_area(at: &mut Builder, list: Value, parts: &[Part], align: u32) -> Value {
    let area = at.load(Access::new(Storage::I64).at(SAVE_AREA), list);
    let next_register = |at: &mut Builder, ty: Type| {
        let access = Access::new(Storage::I32).at(READ_SO_FAR[bank(ty)]);
        let read = at.load(access, list);
        let further = at.binary_with(BinaryOp::Add, read, SAVED_BYTES[bank(ty)].into());
        at.store(access, list, further);
        let offset = at.resize(read, Type::I64, false);
        at.binary(BinaryOp::Add, area, offset)
    };
    if let [(0, _, ty)] = *parts
        && align <= SAVED_BYTES[bank(ty)]
    {
        return next_register(at, ty);
    }
    let slot = at.add_slot(16, 16);
    let gathered = at.slot_address(slot, 0);
    for &(offset, _, ty) in parts {
        let (address, access) = (next_register(at, ty), Access::new(Storage::I64));
        let part = at.load(access, address);
        at.store(access.at(offset as i32), gathered, part);
    }
    gathered
}
