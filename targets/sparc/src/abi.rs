//! The System V calling convention. The arguments are a row of words, of which six travel in `%o0` to `%o5`.
//!
//! The area of stack arguments starts at `%sp + 64` with the address for a result in memory, and has room for all
//! the words. A struct, union or `long double` is passed as the address of a copy, and returned through memory.

use icc_codegen::convention::{
    Argument, Assignment, Entry, Piece, Pieces, Place, Side, Variadic, fetch_argument, next_on_stack,
};
use icc_codegen::machine::Convention;
use icc_codegen::register::Reg;
use icc_lcode::{Access, BinaryOp, Builder, Op, Passed, Signature, Storage, Type, Value};

use crate::BackEnd;
use crate::registers::{F0, I0, O0};

const REGISTER_WORDS: u32 = 6;

fn register(word: u32, side: Side) -> Reg {
    Reg::physical(if side == Side::Caller { O0 } else { I0 } + word as u16)
}

fn stack_offset(word: u32) -> u32 {
    4 + 4 * word
}

fn place(word: u32, side: Side) -> Place {
    if word < REGISTER_WORDS {
        Place::Register(register(word, side), Type::I32)
    } else {
        Place::Stack(stack_offset(word))
    }
}

fn words(first: u32, storage: Storage, side: Side) -> Pieces {
    (0..storage.ty().bytes() / 4)
        .map(|word| Piece { offset: 4 * word, bytes: 4, place: place(first + word, side) })
        .collect()
}

/// The storage of a scalar that is passed by value.
fn by_value(passed: &Passed) -> Option<Storage> {
    match *passed {
        Passed::Scalar(storage) if storage != Storage::F128 => Some(storage),
        _ => None,
    }
}

impl BackEnd {
    /// `None` if the result goes through memory.
    fn result_pieces(&self, passed: &Passed, side: Side) -> Option<Pieces> {
        let (storage, parts) = match passed {
            Passed::Aggregate(complex) if complex.is_complex => (complex.fields[0].1, 2),
            _ => (by_value(passed)?, 1),
        };
        let unit = if storage == Storage::F32 { Type::F32 } else { Type::F64 };
        let float = |offset: u32| {
            let number = F0 + offset as u16 / 4;
            Piece { offset, ..Piece::whole(Reg::holding(unit, number), unit) }
        };
        let size = parts * storage.bytes();
        match size {
            _ if self.has_float && storage.ty().is_float() => {
                Some((0..size).step_by(unit.bytes() as usize).map(float).collect())
            }
            _ if parts == 1 => Some(words(0, storage, side)),
            8 | 16 => Some(words(0, Storage::integer(size, false), side)),
            _ => None,
        }
    }

    /// The size of a result in memory. The caller puts it in an `unimp` after the call, which the callee skips.
    pub(crate) fn size_of_result_in_memory(&self, signature: &Signature) -> Option<u64> {
        signature.result.as_ref().filter(|passed| self.result_pieces(passed, Side::Caller).is_none()).map(Passed::size)
    }
}

impl Convention for BackEnd {
    fn assign(&self, signature: &Signature, side: Side) -> Assignment {
        let mut assignment = Assignment::default();
        match signature.result.as_ref().map(|passed| self.result_pieces(passed, side)) {
            Some(Some(pieces)) => assignment.result = pieces,
            Some(None) => {
                (assignment.result_address, assignment.result) = (Some(Place::Stack(0)), words(0, Storage::I32, side))
            }
            None => {}
        }
        let mut next = 0;
        for storage in signature.parameters.iter().map(by_value) {
            assignment.arguments.push(match storage {
                Some(storage) => Argument::Direct(words(next, storage, side)),
                None => Argument::Reference(place(next, side)),
            });
            next += storage.map_or(1, |storage| storage.ty().bytes() / 4);
        }
        Assignment { stack_bytes: stack_offset(next.max(REGISTER_WORDS)), registers_taken: [next, 0], ..assignment }
    }

    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value {
        let first = assignment.registers_taken[0];
        for word in first..REGISTER_WORDS {
            entry.save(register(word, Side::Callee), Type::I32, entry.incoming, stack_offset(word));
        }
        entry.at.slot_address(entry.incoming, stack_offset(first).into())
    }

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic) {
        at.store(Access::new(Storage::I32), list, variadic.saved);
    }

    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value {
        let word = Access::new(Storage::I32);
        let bytes = by_value(passed).map_or(4, |storage| storage.ty().bytes());
        let address = next_on_stack(at, list, bytes.into(), 4);
        match by_value(passed) {
            // It may not be aligned well enough to be loaded at once.
            Some(storage) if bytes == 8 => {
                let halves = [4, 0].map(|offset| at.load(word.at(offset), address));
                at.emit(Op::Binary(BinaryOp::Pair), storage.ty(), &halves)
            }
            Some(_) => fetch_argument(at, address, passed),
            None => {
                let copy = at.load(word, address);
                fetch_argument(at, copy, passed)
            }
        }
    }
}
