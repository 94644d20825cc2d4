//! The unary, binary, assignment and conditional operators.

use icc_lcode::{BinaryOp, Condition, UnaryOp};
use lang_c::ast::{
    BinaryOperator, BinaryOperatorExpression, ConditionalExpression, UnaryOperator, UnaryOperatorExpression,
};

use super::convert::{Purpose, common_real_type, is_null_pointer, promoted_type};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Reported, Warning};
use crate::keyword::Keyword;
use crate::source::Location;
use crate::token::{Punct, Token, TokenKind};
use crate::tree::{Expr, ExprKind};
use crate::types::{Qualifiers, Type};

enum Operation {
    Subscript,
    Arithmetic(BinaryOp),
    Compare(Condition),
    /// With the value of the left operand that decides the result.
    Logical(bool),
    Assign,
    Modify(BinaryOp),
}

fn operation(operator: &BinaryOperator) -> Operation {
    use {BinaryOperator as Written, Operation::*};
    match operator {
        Written::Index => Subscript,
        Written::Multiply => Arithmetic(BinaryOp::Multiply),
        Written::Divide => Arithmetic(BinaryOp::Divide),
        Written::Modulo => Arithmetic(BinaryOp::Remainder),
        Written::Plus => Arithmetic(BinaryOp::Add),
        Written::Minus => Arithmetic(BinaryOp::Subtract),
        Written::ShiftLeft => Arithmetic(BinaryOp::ShiftLeft),
        Written::ShiftRight => Arithmetic(BinaryOp::ShiftRight),
        Written::BitwiseAnd => Arithmetic(BinaryOp::And),
        Written::BitwiseXor => Arithmetic(BinaryOp::Xor),
        Written::BitwiseOr => Arithmetic(BinaryOp::Or),
        Written::Less => Compare(Condition::Less),
        Written::Greater => Compare(Condition::Greater),
        Written::LessOrEqual => Compare(Condition::LessEqual),
        Written::GreaterOrEqual => Compare(Condition::GreaterEqual),
        Written::Equals => Compare(Condition::Equal),
        Written::NotEquals => Compare(Condition::NotEqual),
        Written::LogicalAnd => Logical(false),
        Written::LogicalOr => Logical(true),
        Written::Assign => Assign,
        Written::AssignMultiply => Modify(BinaryOp::Multiply),
        Written::AssignDivide => Modify(BinaryOp::Divide),
        Written::AssignModulo => Modify(BinaryOp::Remainder),
        Written::AssignPlus => Modify(BinaryOp::Add),
        Written::AssignMinus => Modify(BinaryOp::Subtract),
        Written::AssignShiftLeft => Modify(BinaryOp::ShiftLeft),
        Written::AssignShiftRight => Modify(BinaryOp::ShiftRight),
        Written::AssignBitwiseAnd => Modify(BinaryOp::And),
        Written::AssignBitwiseXor => Modify(BinaryOp::Xor),
        Written::AssignBitwiseOr => Modify(BinaryOp::Or),
    }
}

impl Checker<'_, '_> {
    pub(super) fn unary_operator(&mut self, node: &UnaryOperatorExpression) -> Checked<Expr> {
        use UnaryOperator::*;
        let (token, operand) = (self.token(&node.operator), self.expression(&node.operand)?);
        let location = token.location;
        match (&node.operator.node, token.kind) {
            (Address, _) => return self.address_of(operand, location),
            (_, TokenKind::Keyword(part)) if operand.ty.is_arithmetic() => {
                return self.complex_part(operand, part == Keyword::Imaginary);
            }
            (operator @ (PreIncrement | PreDecrement | PostIncrement | PostDecrement), _) => {
                let op = if token.is(Punct::Increment) { BinaryOp::Add } else { BinaryOp::Subtract };
                return self.modify(
                    token,
                    operand,
                    op,
                    fold::int(1, location),
                    matches!(operator, PostIncrement | PostDecrement),
                );
            }
            _ => {}
        }
        let value = self.rvalue(operand)?;
        let result = match node.operator.node {
            Indirection => self.dereference(value, location)?,
            Negate => fold::not(self.truth(value)?),
            Plus if value.ty.is_arithmetic() || value.ty.is_vector() => self.promote(value),
            Minus | Complement if value.ty.is_vector() => self.invert_vector(value, node.operator.node == Minus)?,
            Minus | Complement if value.ty.is_complex() => self.negate_parts(value, node.operator.node == Minus),
            Minus if value.ty.is_real() => fold::negate(self.promote(value)),
            Complement if value.ty.is_integer() => {
                let ty = promoted_type(&value);
                fold::unary(UnaryOp::Not, self.promote(value), ty)
            }
            _ => {
                return Err(self.type_error(
                    location,
                    &format!("invalid operand {{}} for '{}'", self.text(token.text)),
                    &value.ty,
                ));
            }
        };
        Ok(Expr { location, ..result })
    }

    pub(super) fn binary_operator(&mut self, node: &BinaryOperatorExpression) -> Checked<Expr> {
        let token = self.token(&node.operator);
        let (left, right) = (self.expression(&node.lhs), self.value(&node.rhs));
        let (operation, left, right) = (operation(&node.operator.node), left?, right?);
        let left = match operation {
            Operation::Assign | Operation::Modify(_) => left,
            Operation::Subscript if left.ty.is_vector() => self.vector_as_array(left),
            _ => self.rvalue(left)?,
        };
        let result = match operation {
            Operation::Subscript => self.subscript(left, right, token.location)?,
            Operation::Arithmetic(op) => self.arithmetic(token, op, left, right)?,
            Operation::Compare(condition) => self.comparison(token, condition, left, right)?,
            Operation::Logical(decisive) => fold::logical(decisive, self.truth(left)?, self.truth(right)?),
            Operation::Modify(op) => self.modify(token, left, op, right, false)?,
            Operation::Assign => {
                self.require_modifiable(&left, token.location)?;
                let value = self.convert_for(Purpose::Assignment, right, &left.ty)?;
                fold::assign(left, value)
            }
        };
        Ok(Expr { location: token.location, ..result })
    }

    pub(super) fn invalid_operands(&mut self, operator: Token, left: &Expr, right: &Expr) -> Reported {
        let (left, right) = (self.spell(&left.ty), self.spell(&right.ty));
        self.error_about(operator, &format!("invalid operands to {{}}: '{left}' and '{right}'"))
    }

    fn arithmetic(&mut self, operator: Token, op: BinaryOp, left: Expr, right: Expr) -> Checked<Expr> {
        use BinaryOp::*;
        let (location, are_integers) = (operator.location, left.ty.is_integer() && right.ty.is_integer());
        match (op, left.ty.pointee(), right.ty.pointee()) {
            _ if left.ty.is_vector() || right.ty.is_vector() => self.vector_arithmetic(operator, op, left, right),
            (Add | Subtract, Some(_), _) if right.ty.is_integer() => self.advance(left, op, right, location),
            (Add, _, Some(_)) if left.ty.is_integer() => self.advance(right, op, left, location),
            (Subtract, Some(a), Some(b)) if a.is_alike(b) => self.distance(left, right, location),
            (ShiftLeft | ShiftRight, ..) if are_integers => {
                Ok(fold::binary(op, self.promote(left), self.convert(right, &Type::int())))
            }
            _ if are_integers
                || (matches!(op, Add | Subtract | Multiply | Divide)
                    && left.ty.is_arithmetic()
                    && right.ty.is_arithmetic()) =>
            {
                if are_integers && op.is_division() && right.as_integer() == Some(0) && location.expansion.is_none() {
                    self.warn(Warning::DivisionByZero, location, "division by zero");
                }
                let (left, right) = self.balance(left, right);
                Ok(if left.ty.is_real() && right.ty.is_real() {
                    fold::binary(op, left, right)
                } else {
                    self.complex_arithmetic(op, left, right)
                })
            }
            _ => Err(self.invalid_operands(operator, &left, &right)),
        }
    }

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
        Ok(match offset.as_integer() {
            Some(_) if op == BinaryOp::Subtract => fold::binary(BinaryOp::Add, pointer, fold::negate(offset)),
            _ => fold::binary(op, pointer, offset),
        })
    }

    fn distance(&mut self, left: Expr, right: Expr, location: Location) -> Checked<Expr> {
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
        let inverse = (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i128.wrapping_sub(odd.wrapping_mul(guess))));
        let product = fold::binary_with(BinaryOp::Multiply, self.convert(shifted, &self.size_type()), inverse);
        Ok(self.convert(product, &self.ptrdiff_type()))
    }

    fn comparison(&mut self, operator: Token, condition: Condition, left: Expr, right: Expr) -> Checked<Expr> {
        if left.ty.is_real() && right.ty.is_real() {
            let (left, right) = self.balance(left, right);
            return Ok(fold::compare(condition, left, right));
        } else if left.ty.is_arithmetic() && right.ty.is_arithmetic() && condition.is_equality() {
            return Ok(self.compare_complex(condition, left, right));
        } else if left.ty.is_vector() || right.ty.is_vector() {
            return self.compare_vectors(operator, condition, left, right);
        }
        let ty = self.common_pointer(&left, &right, "comparison", operator.location);
        let ty = ty.ok_or_else(|| self.invalid_operands(operator, &left, &right))?;
        if let (ExprKind::Address(place), Some(0)) = (&left.kind, right.as_integer())
            && condition.is_equality()
            && self.is_never_null(place)
        {
            return Ok(fold::int(condition == Condition::NotEqual, operator.location));
        }
        Ok(fold::compare(condition, self.convert(left, &ty), self.convert(right, &ty)))
    }

    /// The type in which a pointer meets another, or an integer.
    fn common_pointer(&mut self, left: &Expr, right: &Expr, what: &str, location: Location) -> Option<Type> {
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

    /// A compound assignment, increment or decrement.
    fn modify(&mut self, operator: Token, target: Expr, op: BinaryOp, operand: Expr, gives_old: bool) -> Checked<Expr> {
        let (ty, location) = (target.ty.unqualified(), operator.location);
        self.require_modifiable(&target, location)?;
        // As in GCC, the operand's effects come before the target is read. An atomic update may be tried many times.
        let mut setup = Vec::new();
        let operand = match (operand.ty.is_scalar() || operand.ty.is_vector())
            && (operand.may_have_effect() || target.ty.is(Qualifiers::ATOMIC))
        {
            true => {
                let operand = self.promote(operand);
                self.save(operand, &mut setup).get()
            }
            false => operand,
        };
        let current = self.convert(Expr::new(ExprKind::Current, ty.clone(), location), &promoted_type(&target));
        let update = Expr { location, ..self.arithmetic(operator, op, current, operand)? };
        let update = Box::new(self.convert_for(Purpose::Assignment, update, &ty)?);
        Ok(fold::sequence(
            setup,
            Expr::new(ExprKind::Modify { target: Box::new(target), update, gives_old }, ty, location),
        ))
    }

    pub(super) fn conditional(&mut self, node: &ConditionalExpression) -> Checked<Expr> {
        let mut setup = Vec::new();
        let (condition, then) = if self.token(&node.then_expression).is(Punct::Colon) {
            let value = self.value(&node.condition)?;
            let value = self.promote(value);
            let saved = self.save(value, &mut setup);
            (self.truth(saved.get())?, saved.get())
        } else {
            (self.condition(&node.condition)?, self.value(&node.then_expression)?)
        };
        let (otherwise, location) = (self.value(&node.else_expression)?, self.at(&node.then_expression));
        let ty = if then.ty.is_arithmetic() && otherwise.ty.is_arithmetic() {
            let common = common_real_type(&then, &otherwise);
            if then.ty.is_complex() || otherwise.ty.is_complex() { common.complex() } else { common }
        } else if then.ty.is_void() || otherwise.ty.is_void() {
            Type::void()
        } else if (then.ty.is_record() || then.ty.is_vector()) && then.ty.is_alike(&otherwise.ty) {
            then.ty.clone()
        } else {
            self.common_pointer(&then, &otherwise, "conditional expression", location).ok_or_else(|| {
                let (a, b) = (self.spell(&then.ty), self.spell(&otherwise.ty));
                self.error(location, format!("the branches of '?:' have the incompatible types '{a}' and '{b}'"))
            })?
        };
        Ok(fold::sequence(setup, fold::conditional(condition, self.convert(then, &ty), self.convert(otherwise, &ty))))
    }
}
