//! Calls, and the intrinsics.

use std::sync::Arc;

use icc_lcode::{self as lcode, Op, Passed, Storage, Value};

use super::lowerer::Lowerer;
use super::place::{Path, Place};
use super::signature::{passed_as, shape_of, signature_of};
use crate::source::Location;
use crate::tree::{Definition, Expr, ExprKind, Flags, Intrinsic};
use crate::types::Type;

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
        let pairs = arguments.iter().zip(&signature.parameters).rev();
        let mut values: Vec<Value> = pairs.map(|(argument, shape)| self.argument(argument, shape)).collect();
        let result_address = signature
            .returns_aggregate()
            .then(|| result_address.unwrap_or_else(|| self.temporary(&function.result).base));
        values.extend(result_address);
        values.reverse();
        self.at(location);
        let call = self.code.call(Arc::new(signature), target, &values);
        if global.is_some_and(|global| global.attributes.has(Flags::NO_RETURN)) {
            self.dead_end();
        }
        result_address.unwrap_or_else(|| if function.result.is_void() { self.no_value() } else { call })
    }

    fn argument(&mut self, argument: &Expr, shape: &Passed) -> Value {
        let (value, layout) = (self.value(argument), self.layout);
        if !argument.ty.is_record() || matches!(shape, Passed::Aggregate(_)) {
            return value;
        }
        let union = Place { path: Path::Punned, ..Place::at(value, argument.ty.align(&layout)) };
        self.read(&union, passed_as(&argument.ty, &layout))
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
