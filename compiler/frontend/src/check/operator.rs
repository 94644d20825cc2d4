//! The unary, binary, assignment and conditional operators.

use icc_lcode::{BinaryOp, Condition, UnaryOp};
use lang_c::ast::{
    BinaryOperator, BinaryOperatorExpression, ConditionalExpression, Expression, UnaryOperator, UnaryOperatorExpression,
};
use lang_c::span::Node;

use super::convert::{Purpose, common_real_type, promoted_type};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Reported, Warning};
use crate::keyword::Keyword;

use crate::punct::Punct;
use crate::token::{Token, TokenKind};
use crate::tree::{Expr, ExprKind};
use crate::types::{ComplexPart, Qualifiers, Type};

enum Operation {
    Subscript,
    Arithmetic(BinaryOp),
    Compare(Condition),
    And,
    Or,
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
        Written::LogicalAnd => And,
        Written::LogicalOr => Or,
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
            // `__real__` and `__imag__` are respelled as `+`.
            (_, TokenKind::Keyword(keyword)) if operand.ty.is_arithmetic() => {
                let part = if keyword == Keyword::Real { ComplexPart::Real } else { ComplexPart::Imaginary };
                return self.complex_part(operand, part);
            }
            (operator @ (PreIncrement | PreDecrement | PostIncrement | PostDecrement), _) => {
                let op = if token.is(Punct::Increment) { BinaryOp::Add } else { BinaryOp::Subtract };
                let gives_old = matches!(operator, PostIncrement | PostDecrement);
                return self.modify(token, operand, op, fold::int(1, location), gives_old);
            }
            _ => {}
        }
        let value = self.rvalue(operand)?;
        let result = match node.operator.node {
            Indirection => self.dereference(value, location)?,
            Negate => fold::not(self.truth(value)?),
            Plus if value.ty.is_arithmetic() || value.ty.is_vector() => self.promote(value),
            Minus | Complement if value.ty.is_vector() => self.invert_vector(value, node.operator.node == Minus)?,
            Minus if value.ty.is_complex() => self.negate_complex(value),
            Complement if value.ty.is_complex() => self.conjugate(value),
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
        let operation = operation(&node.operator.node);
        let left = self.expression(&node.lhs);
        let is_decided = matches!(
            (&operation, left.as_ref().ok().and_then(fold::truth)),
            (Operation::And, Some(false)) | (Operation::Or, Some(true))
        );
        let right = self.guarded_value(&node.rhs, is_decided);
        let (left, right) = (left?, right?);
        let left = match operation {
            Operation::Assign | Operation::Modify(_) => left,
            Operation::Subscript if left.ty.is_vector() => self.vector_as_array(left),
            _ => self.rvalue(left)?,
        };
        let result = match operation {
            Operation::Subscript => self.subscript(left, right, token.location)?,
            Operation::Arithmetic(op) => self.arithmetic(token, op, left, right)?,
            Operation::Compare(condition) => self.comparison(token, condition, left, right)?,
            Operation::And => fold::and(self.truth(left)?, self.truth(right)?),
            Operation::Or => fold::or(self.truth(left)?, self.truth(right)?),
            Operation::Modify(op) => self.modify(token, left, op, right, false)?,
            Operation::Assign => {
                self.require_modifiable(&left, token.location)?;
                let value = self.convert_for(Purpose::Assignment, right, &left.ty)?;
                fold::assign(left, value)
            }
        };
        Ok(Expr { location: token.location, ..result })
    }

    /// An operand that `is_dead` may do what would otherwise earn a warning, as in `N ? x / N : 0`.
    fn guarded_value(&mut self, node: &Node<Expression>, is_dead: bool) -> Checked<Expr> {
        let outer = self.is_in_dead_operand;
        self.is_in_dead_operand |= is_dead;
        let value = self.value(node);
        self.is_in_dead_operand = outer;
        value
    }

    pub(super) fn invalid_operands(&mut self, operator: Token, left: &Expr, right: &Expr) -> Reported {
        let (left, right) = (self.spell(&left.ty), self.spell(&right.ty));
        self.error_about(operator, &format!("invalid operands to {{}}: '{left}' and '{right}'"))
    }

    fn arithmetic(&mut self, operator: Token, op: BinaryOp, left: Expr, right: Expr) -> Checked<Expr> {
        use BinaryOp::*;
        let location = operator.location;
        let are_integers = left.ty.is_integer() && right.ty.is_integer();
        let are_numbers = left.ty.is_arithmetic() && right.ty.is_arithmetic();
        match (op, left.ty.pointee(), right.ty.pointee()) {
            _ if left.ty.is_vector() || right.ty.is_vector() => self.vector_arithmetic(operator, op, left, right),
            (Add | Subtract, Some(_), _) if right.ty.is_integer() => self.advance(left, op, right, location),
            (Add, _, Some(_)) if left.ty.is_integer() => self.advance(right, op, left, location),
            (Subtract, Some(a), Some(b)) if a.is_alike(b) => self.distance(left, right, location),
            (ShiftLeft | ShiftRight, ..) if are_integers => {
                Ok(fold::binary(op, self.promote(left), self.convert(right, &Type::int())))
            }
            _ if are_integers || (are_numbers && matches!(op, Add | Subtract | Multiply | Divide)) => {
                let divides_by_zero = are_integers && op.is_division() && right.as_integer() == Some(0);
                if divides_by_zero && location.expansion.is_none() && !self.is_in_dead_operand {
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

    /// A compound assignment, increment or decrement.
    fn modify(
        &mut self,
        operator: Token,
        target: Expr,
        op: BinaryOp,
        mut operand: Expr,
        gives_old: bool,
    ) -> Checked<Expr> {
        let (ty, location) = (target.ty.unqualified(), operator.location);
        self.require_modifiable(&target, location)?;
        // As in GCC, the operand's effects come before the target is read. An atomic update may be tried many times.
        let mut setup = Vec::new();
        let is_needed_early = operand.may_have_effect() || target.ty.is(Qualifiers::ATOMIC);
        if is_needed_early && (operand.ty.is_scalar() || operand.ty.is_vector()) {
            let promoted = self.promote(operand);
            operand = self.save(promoted, &mut setup).get();
        }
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
            let condition = self.condition(&node.condition)?;
            let then = self.guarded_value(&node.then_expression, fold::truth(&condition) == Some(false))?;
            (condition, then)
        };
        let otherwise = self.guarded_value(&node.else_expression, fold::truth(&condition) == Some(true))?;
        let location = self.at(&node.then_expression);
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
