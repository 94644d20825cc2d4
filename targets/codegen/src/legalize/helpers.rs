//! The routines of libgcc, which stand in for the operations that a machine lacks.

use icc_lcode::{BinaryOp, Builder, Condition, Op, Type, UnaryOp, Value};

use crate::Context;

const INTEGERS: [Type; 3] = [Type::I32, Type::I64, Type::I128];
const FLOATS: [Type; 4] = [Type::F32, Type::F64, Type::F80, Type::F128];

/// Every name that [`call`] or the copying of memory may ask for.
pub(crate) fn names() -> impl Iterator<Item = String> {
    use {BinaryOp::*, Condition::*, UnaryOp::*};
    let mut operations = Vec::new();
    for integer in INTEGERS {
        let binary = [Multiply, Divide, DivideUnsigned, Remainder, RemainderUnsigned].map(Op::Binary);
        let unary = [LeadingZeros, TrailingZeros, CountOnes].map(Op::Unary);
        operations.extend(binary.into_iter().chain(unary).map(|op| (op, integer, integer)));
    }
    for float in FLOATS {
        let binary = [FloatAdd, FloatSubtract, FloatMultiply, FloatDivide].map(Op::Binary);
        let compare = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Unordered].map(Op::Compare);
        operations.extend(binary.into_iter().chain(compare).map(|op| (op, float, float)));
        operations.extend(FLOATS.map(|other| (Op::Unary(FloatToFloat), float, other)));
        for integer in INTEGERS {
            operations.extend([SignedToFloat, UnsignedToFloat].map(|op| (Op::Unary(op), integer, float)));
            operations.extend([FloatToSigned, FloatToUnsigned].map(|op| (Op::Unary(op), float, integer)));
        }
    }
    operations.into_iter().filter_map(|(op, from, to)| name(op, from, to)).chain(["memcpy".into(), "memset".into()])
}

fn mode(ty: Type) -> &'static str {
    match ty {
        Type::Void | Type::I32 => "si",
        Type::I64 => "di",
        Type::I128 => "ti",
        Type::F32 => "sf",
        Type::F64 => "df",
        Type::F80 => "xf",
        Type::F128 => "tf",
    }
}

fn name(op: Op, from: Type, to: Type) -> Option<String> {
    let widens = (from.bytes(), from) < (to.bytes(), to);
    let (stem, suffix) = match op {
        Op::Binary(BinaryOp::FloatAdd) => ("add", "3"),
        Op::Binary(BinaryOp::FloatSubtract) => ("sub", "3"),
        Op::Binary(BinaryOp::Multiply | BinaryOp::FloatMultiply) => ("mul", "3"),
        Op::Binary(BinaryOp::Divide | BinaryOp::FloatDivide) => ("div", "3"),
        Op::Binary(BinaryOp::DivideUnsigned) => ("udiv", "3"),
        Op::Binary(BinaryOp::Remainder) => ("mod", "3"),
        Op::Binary(BinaryOp::RemainderUnsigned) => ("umod", "3"),
        Op::Unary(UnaryOp::LeadingZeros) => ("clz", "2"),
        Op::Unary(UnaryOp::TrailingZeros) => ("ctz", "2"),
        Op::Unary(UnaryOp::CountOnes) => ("popcount", "2"),
        Op::Unary(UnaryOp::SignedToFloat) => ("float", mode(to)),
        Op::Unary(UnaryOp::UnsignedToFloat) => ("floatun", mode(to)),
        Op::Unary(UnaryOp::FloatToSigned) => ("fix", mode(to)),
        Op::Unary(UnaryOp::FloatToUnsigned) => ("fixuns", mode(to)),
        Op::Unary(UnaryOp::FloatToFloat) => {
            return Some(format!("__{}{}{}2", if widens { "extend" } else { "trunc" }, mode(from), mode(to)));
        }
        Op::Compare(Condition::Unordered) => ("unord", "2"),
        Op::Compare(condition) if from.is_float() => (condition.name(), "2"),
        _ => return None,
    };
    Some(format!("__{stem}{}{suffix}", mode(from)))
}

/// Computes `value` by a call, if there is a routine for it.
pub(crate) fn call(at: &mut Builder, value: Value, context: &Context) -> Option<Value> {
    let (op, ty, operands) = (at[value].op, at[value].ty, at[value].operands.clone());
    let routine = context.helper(&name(op, at.ty(operands[0]), ty)?);
    Some(match op {
        Op::Compare(condition) => {
            let order = at.call_symbol(routine, &operands, Type::I32);
            at.compare_with(if condition == Condition::Unordered { Condition::NotEqual } else { condition }, order, 0)
        }
        Op::Unary(UnaryOp::LeadingZeros | UnaryOp::TrailingZeros | UnaryOp::CountOnes) => {
            let count = at.call_symbol(routine, &operands, Type::I32);
            at.resize(count, ty, false)
        }
        _ => at.call_symbol(routine, &operands, ty),
    })
}
