//! Arithmetic on pointers, which becomes arithmetic on bytes, and the type in which two of them meet.

use icc_lcode::BinaryOp;

use super::convert::is_null_pointer;
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::source::Location;
use crate::tree::Expr;
use crate::types::Type;

impl Checker<'_, '_> {
    fn stride(&mut self, pointer: &Type, location: Location) -> Checked<Expr> {
        let pointee = pointer.pointee().unwrap_or(pointer);
        self.require_size(pointee, location)?;
        let size = self.size_of(pointee, location);
        Ok(self.convert(size, &self.ptrdiff_type()))
    }

    /// Adds an integer to a pointer, or subtracts it.
    pub(super) fn advance(&mut self, pointer: Expr, op: BinaryOp, count: Expr, location: Location) -> Checked<Expr> {
        let (count, stride) = (self.convert(count, &self.ptrdiff_type()), self.stride(&pointer.ty, location)?);
        let offset = fold::binary(BinaryOp::Multiply, count, stride);
        let sum = match offset.as_integer() {
            Some(_) if op == BinaryOp::Subtract => fold::binary(BinaryOp::Add, pointer, fold::negate(offset)),
            _ => fold::binary(op, pointer, offset),
        };
        let Some(address) = sum.as_integer() else { return Ok(sum) };
        Ok(self.convert(fold::integer(address, self.size_type(), location), &sum.ty))
    }

    pub(super) fn distance(&mut self, left: Expr, right: Expr, location: Location) -> Checked<Expr> {
        let stride = self.stride(&left.ty, location)?;
        let bytes = match self.constant_distance(&left, &right) {
            Some(bytes) => fold::integer(bytes, self.ptrdiff_type(), location),
            None => {
                let size_type = self.size_type();
                let bytes =
                    fold::binary(BinaryOp::Subtract, self.convert(left, &size_type), self.convert(right, &size_type));
                self.convert(bytes, &self.ptrdiff_type())
            }
        };
        // The division is exact, so it is a shift and a multiplication by the inverse of the odd factor.
        let Some(size) = stride.as_integer().filter(|&size| size > 0) else {
            return Ok(fold::binary(BinaryOp::Divide, bytes, stride));
        };
        let (shift, odd) = (size.trailing_zeros(), size >> size.trailing_zeros());
        let shifted = if shift == 0 { bytes } else { fold::binary_with(BinaryOp::ShiftRight, bytes, shift.into()) };
        if odd == 1 {
            return Ok(shifted);
        }
        let product =
            fold::binary_with(BinaryOp::Multiply, self.convert(shifted, &self.size_type()), inverse_of_odd(odd));
        Ok(self.convert(product, &self.ptrdiff_type()))
    }

    /// The type in which a pointer meets another, or an integer.
    pub(super) fn common_pointer(&mut self, left: &Expr, right: &Expr, what: &str, location: Location) -> Option<Type> {
        let (warning, ty) = match (left.ty.pointee(), right.ty.pointee()) {
            (Some(_), _) if is_null_pointer(right) => return Some(left.ty.clone()),
            (_, Some(_)) if is_null_pointer(left) => return Some(right.ty.clone()),
            (Some(a), Some(b)) if a.is_alike(b) => return Some(a.composite(b).qualified(b.qualifiers).pointer()),
            (Some(a), Some(b)) if a.is_void() || b.is_void() => {
                return Some(Type::void().qualified(a.qualifiers | b.qualifiers).pointer());
            }
            (Some(_), Some(_)) => (Warning::IncompatiblePointerTypes, Type::void().pointer()),
            (Some(_), None) if right.ty.is_integer() => (Warning::IntConversion, left.ty.clone()),
            (None, Some(_)) if left.ty.is_integer() => (Warning::IntConversion, right.ty.clone()),
            _ => return None,
        };
        self.warn(
            warning,
            location,
            format!("{what} of the mismatched types '{}' and '{}'", self.spell(&left.ty), self.spell(&right.ty)),
        );
        Some(ty)
    }
}

/// Modulo 2^64, by Newton's method. An odd number is its own inverse in three bits, and each step doubles that.
fn inverse_of_odd(odd: i128) -> i128 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i128.wrapping_sub(odd.wrapping_mul(guess))))
}
