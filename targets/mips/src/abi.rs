//! The o32 calling convention. The arguments lie as in a struct, whose first four words travel in `$a0` to `$a3`.

use icc_codegen::convention::{
    Argument, Assignment, Entry, Piece, Pieces, Place, Side, Variadic, fetch_argument, next_on_stack,
};
use icc_codegen::machine::Convention;
use icc_codegen::register::Reg;
use icc_lcode::{Access, Builder, Passed, Signature, Storage, Type, Value};

use crate::BackEnd;
use crate::registers::{A0, F0, V0};

const REGISTER_BYTES: u32 = 16;

fn argument_register(offset: u32) -> Reg {
    Reg::physical(A0 + (offset / 4) as u16)
}

fn float_register(number: u16, ty: Type) -> Reg {
    Reg::holding(ty, F0 + number)
}

fn size_and_align(passed: &Passed) -> (u32, u32) {
    match passed {
        Passed::Scalar(storage) => (storage.ty().bytes(), storage.ty().bytes()),
        Passed::Aggregate(aggregate) => (aggregate.size as u32, aggregate.align.clamp(4, 8)),
    }
}

fn words(start: u32, size: u32) -> Pieces {
    let in_registers = REGISTER_BYTES.saturating_sub(start).min(size);
    let register = |offset: u32| Piece {
        offset,
        bytes: (size - offset).min(4),
        place: Place::Register(argument_register(start + offset), Type::I32),
    };
    let rest = Piece { offset: in_registers, bytes: size - in_registers, place: Place::Stack(start + in_registers) };
    (0..in_registers).step_by(4).map(register).chain((rest.bytes > 0).then_some(rest)).collect()
}

impl BackEnd {
    fn float_type(&self, passed: &Passed) -> Option<Type> {
        match passed {
            Passed::Scalar(storage) if self.has_float && storage.ty().is_float() => Some(storage.ty()),
            _ => None,
        }
    }

    /// `None` if the result goes through memory.
    fn result_pieces(&self, passed: &Passed) -> Option<Pieces> {
        let word = |offset: u32| Piece {
            offset,
            bytes: 4,
            place: Place::Register(Reg::physical(V0 + offset as u16 / 4), Type::I32),
        };
        match (passed, self.float_type(passed)) {
            (_, Some(ty)) => Some([Piece::whole(float_register(0, ty), ty)].into_iter().collect()),
            (Passed::Scalar(storage), _) => Some((0..storage.bytes()).step_by(4).map(word).collect()),
            (Passed::Aggregate(aggregate), _) if !aggregate.is_complex => None,
            (Passed::Aggregate(complex), _) => match self.float_type(&Passed::Scalar(complex.fields[0].1)) {
                Some(ty) => Some(
                    [0, 1]
                        .map(|part| Piece {
                            offset: u32::from(part) * ty.bytes(),
                            ..Piece::whole(float_register(2 * part, ty), ty)
                        })
                        .into(),
                ),
                None => Some(
                    (0..complex.size as u32)
                        .step_by(4)
                        .map(|offset| Piece { bytes: 4.min(complex.size as u32), ..word(offset) })
                        .collect(),
                ),
            },
        }
    }
}

impl Convention for BackEnd {
    fn assign(&self, signature: &Signature, side: Side) -> Assignment {
        let mut assignment = Assignment::default();
        let mut end: u32 = 0;
        match signature.result.as_ref().map(|passed| self.result_pieces(passed)) {
            Some(Some(pieces)) => assignment.result = pieces,
            Some(None) => {
                assignment.result_address = Some(Place::Register(argument_register(0), Type::I32));
                assignment.result.push(Piece::whole(Reg::physical(V0), Type::I32));
                end = 4;
            }
            None => {}
        }
        // A call without a prototype may reach either kind of function, so it passes leading floats both ways.
        let may_be_plain =
            signature.named.is_none_or(|named| side == Side::Caller && named as usize == signature.parameters.len());
        let mut only_floats = end == 0 && may_be_plain;
        for (passed, index) in signature.parameters.iter().zip(0u32..) {
            let (size, align) = size_and_align(passed);
            let start = end.next_multiple_of(align);
            end = start + size.next_multiple_of(4);
            let mut pieces = words(start, size);
            let float = self.float_type(passed).filter(|_| only_floats && index < 2);
            only_floats = float.is_some();
            if let Some(ty) = float {
                pieces.retain(|_| signature.named.is_some());
                pieces.push(Piece::whole(float_register(12 + 2 * index as u16, ty), ty));
            }
            assignment.arguments.push(Argument::Direct(pieces));
        }
        Assignment { stack_bytes: end.max(REGISTER_BYTES), registers_taken: [end / 4, 0], ..assignment }
    }

    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value {
        let first = 4 * assignment.registers_taken[0];
        (first..REGISTER_BYTES)
            .step_by(4)
            .for_each(|offset| entry.save(argument_register(offset), Type::I32, entry.incoming, offset));
        entry.at.slot_address(entry.incoming, first.into())
    }

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic) {
        at.store(Access::new(Storage::I32), list, variadic.saved);
    }

    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value {
        let (size, align) = size_and_align(passed);
        let address = next_on_stack(at, list, size.into(), align);
        fetch_argument(at, address, passed)
    }
}
