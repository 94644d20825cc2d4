//! `__builtin_add_overflow` and its kin. The exact result is computed in two unsigned words; it has overflowed
//! unless its value in the result's type extends to the same two words.

use icc_lcode::{BinaryOp, Condition};

use super::temporary::Saved;
use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::token::Token;
use crate::tree::Expr;
use crate::types::{Integer, Type};

impl Checker<'_, '_> {
    /// Whether the operation overflows `ty`. The wrapped value is stored in `result`, if there is one.
    pub(super) fn overflow(
        &mut self,
        name: Token,
        op: BinaryOp,
        operands: [Expr; 2],
        ty: Type,
        result: Option<Expr>,
    ) -> Checked<Expr> {
        use BinaryOp::*;
        let types = [&operands[0].ty, &operands[1].ty, &ty];
        let bytes = types.iter().map(|ty| ty.size(&self.layout)).fold(4, u64::max);
        if !types.iter().all(|ty| ty.is_integer()) || ty.is_bool() {
            return Err(self.wrong_arguments(name));
        }
        let word = self.unsigned_of_size(bytes);
        let mut setup = Vec::new();
        let [left, right] = operands.map(|operand| self.save(operand, &mut setup));
        let [(a, a_high), (b, b_high)] = [left, right].map(|operand| self.two_words(&operand, &word, &mut setup));
        let low = self.save(fold::binary(op, a.get(), b.get()), &mut setup);
        let high = if op == Multiply {
            let corrections = fold::binary(Add, fold::binary(And, a_high, b.get()), fold::binary(And, b_high, a.get()));
            fold::binary(Subtract, self.high_product(&a, &b, &mut setup), corrections)
        } else {
            let (smaller, larger) = if op == Add { (&low, &a) } else { (&a, &b) };
            let carry = self.convert(fold::compare(Condition::Less, smaller.get(), larger.get()), &word);
            fold::binary(op, fold::binary(op, a_high, b_high), carry)
        };
        let narrowed = self.convert(low.get(), &ty);
        let narrowed = self.save(narrowed, &mut setup);
        let (kept_low, kept_high) = self.two_words(&narrowed, &word, &mut setup);
        setup.extend(result.map(|result| fold::assign(result, narrowed.get())));
        let lost = fold::binary(Or, fold::binary(Xor, kept_low.get(), low.get()), fold::binary(Xor, kept_high, high));
        Ok(fold::sequence(setup, self.convert(lost, &Integer::BOOL.into())))
    }

    /// The upper word of an unsigned product. Beyond the machine's word, it is done in halves.
    fn high_product(&mut self, a: &Saved, b: &Saved, setup: &mut Vec<Expr>) -> Expr {
        let bytes = a.ty.size(&self.layout);
        if bytes <= self.layout.pointer.bytes().into() {
            return fold::binary(BinaryOp::MultiplyHighUnsigned, a.get(), b.get());
        }
        let low = |value: &Saved| fold::binary_with(BinaryOp::And, value.get(), (1 << (4 * bytes)) - 1);
        let high = |value: &Saved| fold::binary_with(BinaryOp::ShiftRight, value.get(), (4 * bytes).into());
        let multiply_add = |x, y, z| fold::binary(BinaryOp::Add, fold::binary(BinaryOp::Multiply, x, y), z);
        let first = self.save(fold::binary(BinaryOp::Multiply, low(a), low(b)), setup);
        let second = self.save(multiply_add(high(a), low(b), high(&first)), setup);
        let third = self.save(multiply_add(low(a), high(b), low(&second)), setup);
        multiply_add(high(a), high(b), fold::binary(BinaryOp::Add, high(&second), high(&third)))
    }

    /// The low and high words of an integer that is extended to twice the width of `word`.
    fn two_words(&mut self, value: &Saved, word: &Type, setup: &mut Vec<Expr>) -> (Saved, Expr) {
        let (low, promoted) = (self.convert(value.get(), word), self.promote(value.get()));
        let high = match promoted.ty.as_integer().filter(|_| value.ty.is_signed()) {
            Some(integer) => fold::binary_with(BinaryOp::ShiftRight, promoted, (integer.bits() - 1).into()),
            None => fold::int(0, low.location),
        };
        (self.save(low, setup), self.convert(high, word))
    }
}
