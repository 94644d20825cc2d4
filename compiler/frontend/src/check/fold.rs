//! Builds expressions whose operands already have the right types, and folds those that are constant.

use icc_lcode::{self as lcode, BinaryOp, Condition, UnaryOp, evaluate};

use crate::source::Location;
use crate::tree::{Expr, ExprKind, Intrinsic};
use crate::types::{Kind, Type};

pub fn integer(value: i128, ty: Type, location: Location) -> Expr {
    Expr::new(ExprKind::Integer(ty.as_integer().map_or(value, |integer| integer.wrap(value))), ty, location)
}

pub fn int(value: impl Into<i128>, location: Location) -> Expr {
    integer(value.into(), Type::int(), location)
}

/// The expression of type `void` that does nothing.
pub fn nothing(location: Location) -> Expr {
    Expr::new(ExprKind::Sequence(Vec::new()), Type::void(), location)
}

/// Zero, of a real or pointer type.
pub fn zero(ty: Type, location: Location) -> Expr {
    from_bits(0, ty, location)
}

pub fn from_bits(bits: u128, ty: Type, location: Location) -> Expr {
    if ty.is_float() { Expr::new(ExprKind::Float(bits), ty, location) } else { integer(bits as i128, ty, location) }
}

pub fn bits(expr: &Expr) -> Option<u128> {
    match expr.kind {
        ExprKind::Integer(value) => Some(value as u128),
        ExprKind::Float(bits) => Some(bits),
        _ => None,
    }
}

/// The type in which constants are computed. A pointer constant is a small number, so any wide type serves.
pub fn format(ty: &Type) -> lcode::Type {
    match ty.kind {
        Kind::Float(float) => float.format,
        _ => ty.as_integer().map_or(lcode::Type::I64, |integer| integer.storage().ty()),
    }
}

/// Whether a constant differs from zero.
pub fn truth(expr: &Expr) -> Option<bool> {
    bits(expr).map(|bits| evaluate::compare(Condition::NotEqual, format(&expr.ty), bits, 0))
}

pub fn unary(op: UnaryOp, operand: Expr, ty: Type) -> Expr {
    let location = operand.location;
    match bits(&operand).and_then(|bits| evaluate::unary(op, format(&operand.ty), format(&ty), bits)) {
        Some(bits) => from_bits(bits, ty, location),
        None => Expr::new(ExprKind::Unary(op, Box::new(operand)), ty, location),
    }
}

pub fn negate(operand: Expr) -> Expr {
    let ty = operand.ty.clone();
    unary(if ty.is_float() { UnaryOp::FloatNegate } else { UnaryOp::Negate }, operand, ty)
}

/// The result has the type of the left operand. Signed and floating operations are chosen by that type.
pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    use BinaryOp::*;
    let op = match (op, left.ty.is_float(), left.ty.is_signed()) {
        (Add, true, _) => FloatAdd,
        (Subtract, true, _) => FloatSubtract,
        (Multiply, true, _) => FloatMultiply,
        (Divide, true, _) => FloatDivide,
        (Divide, _, false) => DivideUnsigned,
        (Remainder, _, false) => RemainderUnsigned,
        (ShiftRight, _, true) => ShiftRightSigned,
        _ => op,
    };
    let (ty, location) = (left.ty.clone(), left.location);
    let is_identity = match (op, right.as_integer()) {
        (Add | Subtract, Some(0)) | (Multiply | Divide, Some(1)) => true,
        (And, Some(mask)) => ty.as_integer().is_some_and(|integer| mask == integer.wrap(-1)),
        _ => false,
    };
    match bits(&left).zip(bits(&right)).and_then(|(a, b)| evaluate::binary(op, format(&ty), a, b)) {
        Some(bits) => from_bits(bits, ty, location),
        None if is_identity => left,
        None => Expr::new(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, location),
    }
}

pub fn binary_with(op: BinaryOp, left: Expr, right: i128) -> Expr {
    let right = integer(right, if op.is_shift() { Type::int() } else { left.ty.clone() }, left.location);
    binary(op, left, right)
}

/// Takes the signed condition, and makes it unsigned if the operands are.
pub fn compare(condition: Condition, left: Expr, right: Expr) -> Expr {
    let condition = if left.ty.is_signed() || left.ty.is_float() { condition } else { condition.unsigned() };
    let location = left.location;
    match bits(&left).zip(bits(&right)) {
        Some((a, b)) => int(evaluate::compare(condition, format(&left.ty), a, b), location),
        None => Expr::new(ExprKind::Compare(condition, Box::new(left), Box::new(right)), Type::int(), location),
    }
}

pub fn compare_with_zero(condition: Condition, operand: Expr) -> Expr {
    let zero = zero(operand.ty.clone(), operand.location);
    compare(condition, operand, zero)
}

pub fn not(operand: Expr) -> Expr {
    let location = operand.location;
    match truth(&operand) {
        Some(holds) => int(!holds, location),
        None => Expr::new(ExprKind::Not(Box::new(operand)), Type::int(), location),
    }
}

pub fn and(left: Expr, right: Expr) -> Expr {
    short_circuit(ExprKind::And, false, left, right)
}

pub fn or(left: Expr, right: Expr) -> Expr {
    short_circuit(ExprKind::Or, true, left, right)
}

/// `decisive` is the truth of `left` that settles the result.
fn short_circuit(make: fn(Box<Expr>, Box<Expr>) -> ExprKind, decisive: bool, left: Expr, right: Expr) -> Expr {
    let location = left.location;
    match truth(&left) {
        Some(holds) if holds == decisive => int(decisive, location),
        Some(_) if let Some(holds) = truth(&right) => int(holds, location),
        _ => Expr::new(make(Box::new(left), Box::new(right)), Type::int(), location),
    }
}

pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let (ty, location) = (then.ty.clone(), condition.location);
    match truth(&condition) {
        Some(true) => then,
        Some(false) => otherwise,
        None => Expr::new(ExprKind::Conditional(Box::new([condition, then, otherwise])), ty, location),
    }
}

pub fn sequence(mut first: Vec<Expr>, last: Expr) -> Expr {
    let Some(location) = first.first().map(|first| first.location) else { return last };
    let ty = last.ty.clone();
    first.push(last);
    Expr::new(ExprKind::Sequence(first), ty, location)
}

pub fn assign(place: Expr, value: Expr) -> Expr {
    let (ty, location) = (place.ty.unqualified(), place.location);
    Expr::new(ExprKind::Assign(Box::new(place), Box::new(value)), ty, location)
}

pub fn load(place: Expr) -> Expr {
    let (ty, location) = (place.ty.unqualified(), place.location);
    Expr::new(ExprKind::Load(Box::new(place)), ty, location)
}

pub fn intrinsic(which: Intrinsic, arguments: Vec<Expr>, ty: Type, location: Location) -> Expr {
    Expr::new(ExprKind::Intrinsic(which, arguments), ty, location)
}
