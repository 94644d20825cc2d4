//! The calling convention of GCC's System V port.
//!
//! Words travel in `r16` to `r27`; floats, doubles and `long long`s in `f8` to `f15`; structs, and what is left over,
//! in an area of memory whose address is passed in `r28`.

use icc_codegen::convention::{
    Argument, Assignment, Entry, Piece, Place, Side, Variadic, fetch_argument, next_on_stack,
};
use icc_codegen::machine::Convention;
use icc_codegen::register::Reg;
use icc_lcode::{Access, BinaryOp, Builder, Condition, Passed, Signature, Storage, Type, Value};

use crate::BackEnd;
use crate::registers::{F0, R16, R28};

/// One sequence of argument registers.
struct Bank {
    first: u16,
    count: u32,
    /// Where a variadic function saves them, and where a `va_list` counts them.
    saved_at: u32,
    counted_at: i32,
}

const BANKS: [Bank; 2] = [
    Bank { first: R16, count: 12, saved_at: 32, counted_at: 0 },
    Bank { first: F0 + 8, count: 8, saved_at: 0, counted_at: 4 },
];
const SAVED_BYTES: u64 = 80;
/// The other two words of a `va_list`.
const SAVED_AREA: i32 = 8;
const NEXT_IN_MEMORY: i64 = 12;

fn bank_of(ty: Type) -> usize {
    (ty != Type::I32).into()
}

fn in_register(ty: Type, index: u32) -> Piece {
    let number = BANKS[bank_of(ty)].first + index as u16;
    if ty.bytes() == 8 { Piece::whole(Reg::pair(number), Type::F64) } else { Piece::whole(Reg::physical(number), ty) }
}

fn size_and_align(passed: &Passed) -> (u32, u32) {
    match passed {
        Passed::Scalar(storage) => (storage.bytes(), storage.ty().bytes()),
        Passed::Aggregate(aggregate) => (aggregate.size as u32, aggregate.align.clamp(4, 16)),
    }
}

impl Convention for BackEnd {
    fn assign(&self, signature: &Signature, side: Side) -> Assignment {
        let mut assignment = Assignment::default();
        match signature.result {
            Some(Passed::Aggregate(_)) => {
                assignment.result.push(in_register(Type::I32, 0));
                assignment.result_address = Some(assignment.result[0].place);
                assignment.registers_taken[0] = 1;
            }
            Some(Passed::Scalar(Storage::I64)) => {
                assignment.result.extend([0, 1].map(|word| Piece { offset: 4 * word, ..in_register(Type::I32, word) }));
            }
            Some(Passed::Scalar(storage)) => assignment.result.push(in_register(storage.ty(), 0)),
            None => {}
        }
        for passed in &signature.parameters {
            if let Passed::Scalar(storage) = passed {
                let (bank, words) = (bank_of(storage.ty()), storage.ty().bytes() / 4);
                let index = assignment.registers_taken[bank].next_multiple_of(words);
                assignment.registers_taken[bank] = (index + words).min(BANKS[bank].count);
                if index < BANKS[bank].count {
                    assignment.arguments.push(Argument::single(in_register(storage.ty(), index)));
                    continue;
                }
            }
            // A caller may write only the bytes of a narrow argument; ours write the whole word.
            let (size, align) = size_and_align(passed);
            let bytes = if side == Side::Caller && matches!(passed, Passed::Scalar(_)) { size.max(4) } else { size };
            let start = assignment.stack_bytes.next_multiple_of(align);
            assignment.stack_bytes = start + size.next_multiple_of(4);
            assignment.arguments.push(Argument::single(Piece { offset: 0, bytes, place: Place::Stack(start) }));
        }
        let uses_memory = assignment.stack_bytes > 0 || (side == Side::Callee && signature.named.is_some());
        Assignment { stack_area_register: uses_memory.then_some(Reg::physical(R28)), ..assignment }
    }

    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value {
        let slot = entry.at.add_slot(SAVED_BYTES, 8);
        for ((bank, taken), ty) in BANKS.iter().zip(assignment.registers_taken).zip([Type::I32, Type::F32]) {
            for index in taken..bank.count {
                entry.save(Reg::physical(bank.first + index as u16), ty, slot, bank.saved_at + 4 * index);
            }
        }
        entry.at.slot_address(slot, 0)
    }

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic) {
        let [integers, floats] = variadic.assignment.registers_taken.map(|taken| at.constant(Type::I32, taken.into()));
        let memory = at.offset(variadic.stack_area, variadic.assignment.stack_bytes.into());
        for (word, offset) in [integers, floats, variadic.saved, memory].into_iter().zip((0..).step_by(4)) {
            at.store(Access::new(Storage::I32).at(offset), list, word);
        }
    }

    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value {
        let (word, (size, align)) = (Access::new(Storage::I32), size_and_align(passed));
        let from_memory = |at: &mut Builder| {
            let cursor = at.offset(list, NEXT_IN_MEMORY);
            next_on_stack(at, cursor, size.into(), align)
        };
        let Passed::Scalar(storage) = passed else { return from_memory(at) };
        let (bank, words) = (&BANKS[bank_of(storage.ty())], i64::from(align / 4));
        let taken = at.load(word.at(bank.counted_at), list);
        let raised = at.binary_with(BinaryOp::Add, taken, words - 1);
        let index = at.binary_with(BinaryOp::And, raised, -words);
        let from_register = |at: &mut Builder| {
            let (next, saved) = (at.binary_with(BinaryOp::Add, index, words), at.load(word.at(SAVED_AREA), list));
            at.store(word.at(bank.counted_at), list, next);
            let (start, distance) =
                (at.offset(saved, bank.saved_at.into()), at.binary_with(BinaryOp::ShiftLeft, index, 2));
            at.binary(BinaryOp::Add, start, distance)
        };
        let is_in_register = at.compare_with(Condition::Less, index, bank.count.into());
        let address = at.choose(is_in_register, 0.9, from_register, from_memory);
        fetch_argument(at, address, passed)
    }
}
