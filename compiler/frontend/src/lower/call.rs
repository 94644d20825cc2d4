//! Calls, their signatures, and the intrinsics.

use std::sync::Arc;

use icc_lcode::{self as lcode, Aggregate, DataLayout, Op, Passed, Signature, Storage, Value};

use super::function::Lowerer;
use super::place::Place;
use crate::source::Location;
use crate::tree::{Definition, Expr, ExprKind, Flags, Intrinsic};
use crate::types::{Kind, Length, Type};

pub fn signature_of<'t>(
    result: &Type,
    parameters: impl IntoIterator<Item = &'t Type>,
    named: Option<usize>,
    layout: &DataLayout,
) -> Signature {
    Signature {
        parameters: parameters.into_iter().map(|ty| shape_of(ty, layout)).collect(),
        result: (!result.is_void()).then(|| shape_of(result, layout)),
        named: named.map(|count| count as u32),
    }
}

fn shape_of(ty: &Type, layout: &DataLayout) -> Passed {
    ty.storage(layout).map(Passed::Scalar).unwrap_or_else(|| {
        let (size, mut fields) = (ty.size(layout), Vec::new());
        if size <= Aggregate::LARGEST_WITH_FIELDS {
            add_fields(ty, 0, layout, &mut fields);
        }
        Passed::Aggregate(Aggregate { size, align: ty.align(layout), fields, is_complex: ty.is_complex() })
    })
}

fn add_fields(ty: &Type, offset: u64, layout: &DataLayout, fields: &mut Vec<(u32, Storage)>) {
    let mut add_several = |element: &Type, count: u64| {
        (0..count).for_each(|index| add_fields(element, offset + index * element.size(layout), layout, fields));
    };
    match &ty.kind {
        _ if ty.size(layout) == 0 => {}
        Kind::Complex(part) => add_several(part, 2),
        Kind::Array(element, Length::Fixed(length)) => add_several(element, *length),
        Kind::Record(record) => {
            for member in record.members() {
                let start = offset + member.offset;
                match member.bits {
                    Some(bits) => fields.extend(
                        (0..(bits.skip + bits.width).div_ceil(8)).map(|byte| (start as u32 + byte, Storage::U8)),
                    ),
                    None => add_fields(&member.ty, start, layout, fields),
                }
            }
        }
        _ => fields.extend(ty.storage(layout).map(|storage| (offset as u32, storage))),
    }
}

impl Lowerer<'_> {
    /// Computes an aggregate in a place that nothing else can reach yet.
    pub fn build_in(&mut self, place: &Place, expr: &Expr) {
        if let ExprKind::Call(callee, arguments) = &expr.kind {
            self.call(callee, arguments, expr.location, Some(place.base));
        } else {
            let value = self.value(expr);
            self.write(place, &expr.ty, value);
        }
    }

    pub fn call(
        &mut self,
        callee: &Expr,
        arguments: &[Expr],
        location: Location,
        result_address: Option<Value>,
    ) -> Value {
        let function = callee.ty.pointee().and_then(Type::as_function).expect("only functions are called");
        let global = callee.as_function().map(|symbol| &self.program.globals[symbol]);
        let is_defined_plainly = global.is_some_and(|global| {
            matches!(global.definition, Definition::Function)
                && global.ty.as_function().is_some_and(|own| !own.is_variadic)
        });
        let named = match function.has_prototype {
            true => function.is_variadic.then_some(function.parameters.len()),
            false => (!is_defined_plainly).then_some(arguments.len()),
        };
        let signature =
            signature_of(&function.result, arguments.iter().map(|argument| &argument.ty), named, &self.layout);

        // From right to left, as GCC goes on the host: programs come to depend on it without knowing.
        let target = self.value(callee);
        let mut values: Vec<Value> = arguments.iter().rev().map(|argument| self.value(argument)).collect();
        let result_address = signature
            .returns_aggregate()
            .then(|| result_address.unwrap_or_else(|| self.temporary(&function.result).base));
        values.extend(result_address);
        values.reverse();
        self.at(location);
        let call = self.code.call(Arc::new(signature), target, &values);
        if global.is_some_and(|global| global.attributes.flags.contains(Flags::NO_RETURN)) {
            self.dead_end();
        }
        result_address.unwrap_or_else(|| if function.result.is_void() { self.no_value() } else { call })
    }

    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Expr], ty: &Type) -> Value {
        let operands: Vec<Value> = arguments.iter().map(|argument| self.value(argument)).collect();
        let op = match intrinsic {
            Intrinsic::Allocate => Op::Allocate,
            Intrinsic::SaveStack => Op::SaveStack,
            Intrinsic::RestoreStack => Op::RestoreStack,
            Intrinsic::VaStart => Op::VaStart,
            Intrinsic::VaArg => Op::VaArg(self.code.shapes.push(shape_of(ty, &self.layout))),
            Intrinsic::Expect => Op::Expect,
            Intrinsic::Atomic(op) => Op::Atomic(op, Storage::integer(self.size(ty) as u32, false)),
            Intrinsic::Fence => Op::Fence,
            Intrinsic::FrameAddress => Op::FrameAddress,
            Intrinsic::ReturnAddress => Op::ReturnAddress,
            Intrinsic::CopyMemory | Intrinsic::FillMemory => {
                let op = if intrinsic == Intrinsic::CopyMemory {
                    Op::CopyMemory { align: 1 }
                } else {
                    Op::FillMemory { align: 1 }
                };
                self.code.emit(op, lcode::Type::Void, &operands);
                return operands[0];
            }
            Intrinsic::Trap | Intrinsic::Unreachable => {
                if intrinsic == Intrinsic::Trap {
                    self.code.emit(Op::Trap, lcode::Type::Void, &[]);
                }
                self.dead_end();
                let ty = self.register_type(ty);
                return self.code.undefined(ty);
            }
        };
        if ty.is_void() {
            self.code.emit(op, lcode::Type::Void, &operands);
            return self.no_value();
        }
        let register = self.register_type(ty);
        let value = self.code.emit(op, register, &operands);
        match ty.storage(&self.layout) {
            Some(_) => value,
            // The argument area need not have the alignment of the type, and the next argument may reuse the memory.
            None => self.snapshot(&Place::at(value, ty.align(&self.layout).min(4)), ty),
        }
    }
}
