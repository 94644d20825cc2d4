//! Expressions. The value of an aggregate is its address, and a narrow integer is kept extended to 32 bits.

use icc_lcode::{self as lcode, BinaryOp, Condition, Op, UnaryOp, Value};

use super::lowerer::Lowerer;
use super::place::{Path, Place};
use crate::tree::{Expr, ExprKind, Flags, StatementExpression};
use crate::types::Type;

impl Lowerer<'_> {
    /// Evaluates an expression for its effects alone.
    pub fn discard(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Convert(operand) => self.discard(operand),
            ExprKind::Sequence(parts) => parts.iter().for_each(|part| self.discard(part)),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let (undecided, end) = (self.new_block(), self.new_block());
                match expr.kind {
                    ExprKind::And(..) => self.branch(left, undecided, end),
                    _ => self.branch(left, end, undecided),
                }
                self.begin(undecided);
                self.discard(right);
                self.fall_into(end);
            }
            _ if !expr.may_have_effect() => {}
            _ if expr.is_place() => _ = self.place(expr),
            _ => _ = self.value(expr),
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Value {
        let ty = self.register_type(&expr.ty);
        match &expr.kind {
            &ExprKind::Integer(value) => self.code.wide_constant(ty, value as u128),
            &ExprKind::Float(bits) => self.code.wide_constant(ty, bits),
            ExprKind::Load(place) => {
                let (ty, place) = (&place.ty, self.place(place));
                self.read(&place, ty)
            }
            ExprKind::Address(place) => {
                let place = self.place(place);
                self.address(&place)
            }
            ExprKind::Convert(_) if expr.ty.is_void() => {
                self.discard(expr);
                self.no_value()
            }
            ExprKind::Convert(operand) => {
                let value = self.value(operand);
                self.convert(value, &operand.ty, &expr.ty)
            }
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand);
                let result = self.code.convert(*op, ty, operand);
                self.code.no_wrap(result, *op == UnaryOp::Negate && self.cannot_wrap(&expr.ty))
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                let result = self.code.binary(*op, left, right);
                let may_overflow = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply);
                self.code.no_wrap(result, may_overflow && self.cannot_wrap(&expr.ty))
            }
            ExprKind::Compare(condition, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.code.compare(*condition, left, right)
            }
            ExprKind::Not(operand) => {
                let operand = self.value(operand);
                let zero = self.code.wide_constant(self.code.ty(operand), 0);
                self.code.compare(Condition::Equal, operand, zero)
            }
            ExprKind::And(..) | ExprKind::Or(..) => {
                self.choose(expr, ty, |this, holds| this.code.constant(lcode::Type::I32, holds.into()))
            }
            ExprKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let ty = if expr.ty.is_void() { lcode::Type::Void } else { ty };
                self.choose(condition, ty, |this, holds| this.value(if holds { then } else { otherwise }))
            }
            ExprKind::Sequence(parts) => match parts.split_last() {
                Some((last, first)) => {
                    first.iter().for_each(|part| self.discard(part));
                    self.value(last)
                }
                None => self.no_value(),
            },
            ExprKind::Assign(target, value) => {
                let (value, place) = (self.value(value), self.place(target));
                self.write(&place, &target.ty, value)
            }
            ExprKind::Modify { target, update, gives_old } => {
                let (old, new) = self.modify(target, update, *gives_old);
                if *gives_old { old } else { new }
            }
            ExprKind::Current => self.current.expect("only an update refers to the current value"),
            ExprKind::Complex(real, imaginary) => {
                let (parts, whole) = ([self.value(real), self.value(imaginary)], self.temporary(&expr.ty));
                let whole = Place { path: Path::Punned, ..whole };
                self.write(&whole, &real.ty, parts[0]);
                self.write(&whole.advanced(self.size(&real.ty)), &real.ty, parts[1]);
                whole.base
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.location, None),
            ExprKind::Intrinsic(intrinsic, arguments) => self.intrinsic(*intrinsic, arguments, &expr.ty),
            ExprKind::Statements(block) => self.statement_expression(block, &expr.ty),
            _ => unreachable!("the checker reads every lvalue whose value is used"),
        }
    }

    fn statement_expression(&mut self, block: &StatementExpression, ty: &Type) -> Value {
        self.statements(&block.before);
        let mut value = self.value(&block.value);
        let is_aggregate = !ty.is_void() && ty.storage(&self.layout).is_none();
        // A cleanup, or another use of the same macro, may change the variable that the value is in.
        if is_aggregate {
            value = self.snapshot(&Place::at(value, ty.align(&self.layout)), ty);
        }
        self.statements(&block.cleanups);
        value
    }

    fn cannot_wrap(&self, ty: &Type) -> bool {
        ty.is_signed() && !self.session.options.signed_overflow_wraps && !self.flags.contains(Flags::WRAPS)
    }

    /// The value of one of two arms, by a condition.
    fn choose(&mut self, condition: &Expr, ty: lcode::Type, arm: impl Fn(&mut Self, bool) -> Value) -> Value {
        let (if_true, if_false, join) = (self.new_block(), self.new_block(), self.new_block());
        let result = (ty != lcode::Type::Void).then(|| self.code.add_parameter(join, ty));
        self.branch(condition, if_true, if_false);
        for (block, holds) in [(if_true, true), (if_false, false)] {
            self.begin(block);
            let value = arm(self, holds);
            self.code.jump(join, result.map(|_| value).as_slice());
        }
        self.begin(join);
        result.unwrap_or_else(|| self.no_value())
    }

    /// Returns the old value, if it is wanted, and the new one.
    fn modify(&mut self, target: &Expr, update: &Expr, keeps_old: bool) -> (Value, Value) {
        let (ty, place) = (&target.ty, self.place(target));
        if place.is_atomic {
            return self.modify_atomically(&place, ty, update);
        }
        let is_aggregate = ty.storage(&self.layout).is_none();
        let old = if keeps_old && is_aggregate { self.snapshot(&place, ty) } else { self.read(&place, ty) };
        let new = self.updated(old, update);
        (old, self.write(&place, ty, new))
    }

    /// The value of `update`, with `old` for the current value.
    pub fn updated(&mut self, old: Value, update: &Expr) -> Value {
        let outer = self.current.replace(old);
        let new = self.value(update);
        self.current = outer;
        new
    }

    /// Converts between real and pointer types.
    pub fn convert(&mut self, value: Value, from: &Type, to: &Type) -> Value {
        let (Some(source), Some(target)) = (from.storage(&self.layout), to.storage(&self.layout)) else { return value };
        let op = match (from.is_float(), to.is_float()) {
            _ if to.is_bool() => return if from.is_bool() { value } else { self.is_nonzero(value) },
            _ if source == target => return value,
            (true, true) => UnaryOp::FloatToFloat,
            (true, false) if to.is_signed() || target.is_narrow() => UnaryOp::FloatToSigned,
            (true, false) => UnaryOp::FloatToUnsigned,
            (false, true) if from.is_signed() || source.is_narrow() => UnaryOp::SignedToFloat,
            (false, true) => UnaryOp::UnsignedToFloat,
            (false, false) => {
                let is_truth = from.is_bool() || matches!(self.code[value].op, Op::Compare(_));
                let fits = is_truth || (source.bytes() < target.bytes() && (to.is_signed() || !from.is_signed()));
                let resized = self.code.resize(value, target.ty(), from.is_signed() || from.is_pointer());
                return if fits { resized } else { self.code.narrow(resized, target) };
            }
        };
        let converted = self.code.convert(op, target.ty(), value);
        self.code.narrow(converted, target)
    }

    pub fn is_nonzero(&mut self, value: Value) -> Value {
        let ty = self.code.ty(value);
        let zero = self.code.wide_constant(ty, 0);
        self.code.compare(Condition::NotEqual, value, zero)
    }
}
