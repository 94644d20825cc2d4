//! The calling convention of GCC's port. The arguments are a row of words without padding: sixteen in the caller's
//! `lr2` and up, the rest on the memory stack.

use icc_codegen::convention::{
    Argument, Assignment, Entry, Piece, Pieces, Place, Side, Variadic, fetch_argument, next_on_stack,
};
use icc_codegen::machine::Convention;
use icc_codegen::register::Reg;
use icc_lcode::{Access, Builder, Passed, Signature, Storage, Type, Value};

use crate::BackEnd;
use crate::machine::{INCOMING, OUTGOING, UNNAMED};
use crate::registers::{GR96, LRP};

const REGISTER_WORDS: u32 = 16;
/// A callee's area of arguments starts this far below those on the stack, where a variadic one stores the others.
pub(crate) const REGISTER_BYTES: u32 = 4 * REGISTER_WORDS;

fn place(word: u32, side: Side) -> Place {
    match (word < REGISTER_WORDS, side) {
        (true, Side::Caller) => Place::Register(Reg::physical(OUTGOING.start + word as u16), Type::I32),
        (true, Side::Callee) => Place::Register(Reg::physical(INCOMING.start + word as u16), Type::I32),
        (false, Side::Caller) => Place::Stack(4 * word - REGISTER_BYTES),
        (false, Side::Callee) => Place::Stack(4 * word),
    }
}

/// In memory, something narrower than a word lies at the word's lowest address.
fn pieces(first: u32, size: u32, side: Side) -> Pieces {
    let in_registers = REGISTER_WORDS.saturating_sub(first).min(size.div_ceil(4));
    let piece = |word: u32, bytes| Piece { offset: 4 * word, bytes, place: place(first + word, side) };
    let rest = (size > 4 * in_registers).then(|| piece(in_registers, size - 4 * in_registers));
    (0..in_registers).map(|word| piece(word, 4)).chain(rest).collect()
}

fn is_by_reference(passed: &Passed) -> bool {
    passed.size() > 2 && !passed.size().is_multiple_of(4)
}

impl Convention for BackEnd {
    fn assign(&self, signature: &Signature, side: Side) -> Assignment {
        let mut assignment = Assignment::default();
        let result_word =
            |word: u32| Piece { offset: 4 * word, ..Piece::whole(Reg::physical(GR96 + word as u16), Type::I32) };
        match signature.result {
            Some(Passed::Aggregate(_)) => {
                assignment.result_address = Some(Place::Register(Reg::physical(LRP), Type::I32));
                assignment.result.push(result_word(0));
            }
            Some(Passed::Scalar(Storage::F64)) => assignment.result.push(Piece::whole(Reg::pair(GR96), Type::F64)),
            Some(Passed::Scalar(storage)) => assignment.result.extend((0..storage.ty().bytes() / 4).map(result_word)),
            None => {}
        }
        let mut next = 0;
        for (index, passed) in (0..).zip(&signature.parameters) {
            // `va_arg` cannot tell a saved register from a word on the stack, so an unnamed argument fills its word.
            let is_unnamed = signature.named.is_some_and(|named| index >= named);
            let size = if is_by_reference(passed) { 4 } else { passed.size() as u32 };
            assignment.arguments.push(match passed {
                _ if is_by_reference(passed) => Argument::Reference(place(next, side)),
                Passed::Aggregate(_) if matches!(size, 1 | 2) => {
                    Argument::AsInteger(pieces(next, if is_unnamed { 4 } else { size }, side)[0])
                }
                _ => Argument::Direct(pieces(next, size, side)),
            });
            next += size.div_ceil(4);
        }
        Assignment { stack_bytes: (4 * next).saturating_sub(REGISTER_BYTES), registers_taken: [next, 0], ..assignment }
    }

    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value {
        let first = assignment.registers_taken[0];
        for word in first..REGISTER_WORDS {
            entry.save(Reg::physical(UNNAMED.start + word as u16), Type::I32, entry.incoming, 4 * word);
        }
        entry.at.slot_address(entry.incoming, (4 * first).into())
    }

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic) {
        at.store(Access::new(Storage::I32), list, variadic.saved);
    }

    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value {
        if is_by_reference(passed) {
            let address = next_on_stack(at, list, 4, 4);
            return at.load(Access::new(Storage::I32), address);
        }
        let address = next_on_stack(at, list, passed.size(), 4);
        match passed {
            Passed::Aggregate(small) if matches!(small.size, 1 | 2) => at.offset(address, 4 - small.size as i64),
            _ => fetch_argument(at, address, passed),
        }
    }
}
