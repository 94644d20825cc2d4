//! The `__atomic` and `__sync` built-in functions. Every memory order is taken to be sequentially consistent.

use icc_lcode::{AtomicOp, BinaryOp, Condition, UnaryOp};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::temporary::Saved;
use super::{Checker, fold};
use crate::builtin::Atomic;
use crate::diagnostic::Checked;
use crate::token::Token;
use crate::tree::{Expr, Intrinsic};
use crate::types::{Integer, Type};

/// The object that an atomic operation is about.
struct Object {
    address: Saved,
    ty: Type,
    /// The unsigned integer of the same size, on which the operation is done.
    bits: Type,
}

impl Object {
    fn apply(&self, op: AtomicOp, operands: impl IntoIterator<Item = Expr>) -> Expr {
        let address = self.address.get();
        let location = address.location;
        let operands = std::iter::once(address).chain(operands).collect();
        fold::intrinsic(Intrinsic::Atomic(op), operands, self.bits.clone(), location)
    }
}

impl Checker<'_, '_> {
    pub(super) fn atomic(
        &mut self,
        atomic: Atomic,
        size: Option<u64>,
        name: Token,
        nodes: &[Node<Expression>],
    ) -> Checked<Expr> {
        let location = name.location;
        let mut setup = Vec::new();
        let arguments: Vec<Saved> = self.values(nodes)?.into_iter().map(|value| self.save(value, &mut setup)).collect();
        let result = match (atomic, &arguments[..]) {
            (Atomic::Fence, _) => fold::intrinsic(Intrinsic::Fence, vec![], Type::void(), location),
            (Atomic::IsLockFree, [size, _]) => {
                let is_free = matches!(size.get().as_integer(), Some(1 | 2 | 4 | 8));
                return Ok(fold::integer(is_free.into(), Integer::BOOL.into(), location));
            }
            (_, [address, operands @ ..]) if let Some(pointee) = address.ty.pointee() => {
                let ty = size.map_or_else(|| pointee.unqualified(), |size| self.unsigned_of_size(size));
                let is_flag = atomic == Atomic::TestAndSet
                    || (atomic == Atomic::Clear && self.text(name.text).contains("atomic"));
                let size = if is_flag { 1 } else { ty.size(&self.layout) };
                if !matches!(size, 1 | 2 | 4 | 8) {
                    return Err(self.type_error(
                        location,
                        "an atomic {} is not supported: its size is not 1, 2, 4 or 8",
                        &ty,
                    ));
                }
                let object = Object { address: address.clone(), ty, bits: self.unsigned_of_size(size) };
                self.atomic_operation(atomic, name, &object, operands, &mut setup)?
            }
            _ => return Err(self.wrong_arguments(name)),
        };
        Ok(fold::sequence(setup, result))
    }

    fn atomic_operation(
        &mut self,
        atomic: Atomic,
        name: Token,
        object: &Object,
        operands: &[Saved],
        setup: &mut Vec<Expr>,
    ) -> Checked<Expr> {
        use Atomic::*;
        let (location, boolean) = (name.location, Type::from(Integer::BOOL));
        let (old, result_type) = match (atomic, operands) {
            (Load { indirect: false }, [_]) => (object.apply(AtomicOp::Load, []), object.ty.clone()),
            (Load { .. }, [result, _]) => {
                (fold::assign(self.bits_at(result, object)?, object.apply(AtomicOp::Load, [])), Type::void())
            }
            (Store { indirect }, [value, _]) => {
                (object.apply(AtomicOp::Exchange, [self.operand_bits(value, indirect, object)?]), Type::void())
            }
            (Exchange { indirect: false }, [value, ..]) => {
                (object.apply(AtomicOp::Exchange, [self.bits_of(value, object)?]), object.ty.clone())
            }
            (Exchange { .. }, [value, result, _]) => {
                let old = object.apply(AtomicOp::Exchange, [fold::load(self.bits_at(value, object)?)]);
                (fold::assign(self.bits_at(result, object)?, old), Type::void())
            }
            (TestAndSet, _) => {
                (object.apply(AtomicOp::Exchange, [fold::integer(1, object.bits.clone(), location)]), boolean)
            }
            (Clear, _) => (object.apply(AtomicOp::Exchange, [fold::zero(object.bits.clone(), location)]), Type::void()),
            (Fetch { op, gives_new }, [value, ..]) => {
                let old = object.apply(op, [self.bits_of(value, object)?]);
                let value = self.bits_of(value, object)?;
                (if gives_new { self.updated(op, old, value) } else { old }, object.ty.clone())
            }
            (CompareAndSwap { gives_success }, [expected, new, ..]) => {
                let old = object
                    .apply(AtomicOp::CompareExchange, [self.bits_of(expected, object)?, self.bits_of(new, object)?]);
                match gives_success {
                    true => (fold::compare(Condition::Equal, old, self.bits_of(expected, object)?), boolean),
                    false => (old, object.ty.clone()),
                }
            }
            (CompareExchange { indirect }, [expected_at, new, _, _, _]) => {
                let expected = fold::load(self.bits_at(expected_at, object)?);
                let expected = self.save(expected, setup);
                let old = object
                    .apply(AtomicOp::CompareExchange, [expected.get(), self.operand_bits(new, indirect, object)?]);
                let old = self.save(old, setup);
                let failure = fold::sequence(
                    vec![fold::assign(self.bits_at(expected_at, object)?, old.get())],
                    fold::int(0, location),
                );
                (fold::or(fold::compare(Condition::Equal, old.get(), expected.get()), failure), boolean)
            }
            _ => return Err(self.wrong_arguments(name)),
        };
        if !(result_type.is_integer() || result_type.is_pointer() || result_type.is_void()) {
            return Err(self.wrong_arguments(name));
        }
        Ok(self.convert(old, &result_type))
    }

    /// The place that a pointer points to, seen as the object's bits.
    fn bits_at(&mut self, pointer: &Saved, object: &Object) -> Checked<Expr> {
        let (ty, pointer) = (Type { may_alias: true, ..object.bits.clone() }, pointer.get());
        let location = pointer.location;
        let pointer = self.cast(pointer, &ty.pointer(), location)?;
        self.dereference(pointer, location)
    }

    fn operand_bits(&mut self, operand: &Saved, is_pointer_to_it: bool, object: &Object) -> Checked<Expr> {
        if is_pointer_to_it { self.bits_at(operand, object).map(fold::load) } else { self.bits_of(operand, object) }
    }

    fn bits_of(&mut self, operand: &Saved, object: &Object) -> Checked<Expr> {
        let value = operand.get();
        let location = value.location;
        self.require(
            object.ty.is_integer() || object.ty.is_pointer(),
            location,
            "this atomic operation needs an integer or a pointer",
        )?;
        let value = self.cast(value, &object.ty, location)?;
        Ok(self.convert(value, &object.bits))
    }

    fn updated(&mut self, op: AtomicOp, old: Expr, operand: Expr) -> Expr {
        let (old, operand) = self.balance(old, operand);
        let ty = old.ty.clone();
        match op {
            AtomicOp::Add => fold::binary(BinaryOp::Add, old, operand),
            AtomicOp::Subtract => fold::binary(BinaryOp::Subtract, old, operand),
            AtomicOp::Or => fold::binary(BinaryOp::Or, old, operand),
            AtomicOp::Xor => fold::binary(BinaryOp::Xor, old, operand),
            AtomicOp::Nand => fold::unary(UnaryOp::Not, fold::binary(BinaryOp::And, old, operand), ty),
            _ => fold::binary(BinaryOp::And, old, operand),
        }
    }
}
