//! The ABI's own library routines: for `long double`, and on V7 for multiplication and division.

use icc_codegen::Context;
use icc_lcode::{BinaryOp, Builder, Condition, Op, Type, UnaryOp, Value};

#[rustfmt::skip]
pub(crate) const NAMES: &[&str] = &[
    ".umul", ".div", ".udiv", ".rem", ".urem",
    "_Q_add", "_Q_sub", "_Q_mul", "_Q_div", "_Q_cmp", "_Q_feq", "_Q_fne", "_Q_flt", "_Q_fle", "_Q_fgt", "_Q_fge",
    "_Q_stoq", "_Q_dtoq", "_Q_itoq", "_Q_utoq", "_Q_lltoq", "_Q_ulltoq",
    "_Q_qtos", "_Q_qtod", "_Q_qtoi", "_Q_qtou", "_Q_qtoll", "_Q_qtoull",
];

/// What `_Q_cmp` returns if an operand is a NaN.
const UNORDERED: i64 = 3;

fn by_steps(op: Op) -> Option<String> {
    let name = match op {
        Op::Binary(BinaryOp::Multiply) => ".umul",
        Op::Binary(BinaryOp::Divide) => ".div",
        Op::Binary(BinaryOp::DivideUnsigned) => ".udiv",
        Op::Binary(BinaryOp::Remainder) => ".rem",
        Op::Binary(BinaryOp::RemainderUnsigned) => ".urem",
        _ => return None,
    };
    Some(name.to_owned())
}

fn in_quad_precision(op: Op, from: Type, to: Type) -> Option<String> {
    use UnaryOp::*;
    let letters = |ty| match (ty, matches!(op, Op::Unary(UnsignedToFloat | FloatToUnsigned))) {
        (Type::F32, _) => "s",
        (Type::F64, _) => "d",
        (Type::I32, false) => "i",
        (Type::I32, true) => "u",
        (Type::I64, false) => "ll",
        (Type::I64, true) => "ull",
        _ => "q",
    };
    Some(match op {
        Op::Binary(op) if op.is_float() => format!("_Q_{}", &op.name()[1..]),
        Op::Compare(Condition::Unordered) => "_Q_cmp".to_owned(),
        Op::Compare(condition) => format!("_Q_f{}", condition.name()),
        Op::Unary(FloatToFloat | SignedToFloat | UnsignedToFloat | FloatToSigned | FloatToUnsigned) => {
            format!("_Q_{}to{}", letters(from), letters(to))
        }
        _ => return None,
    })
}

/// Computes `value` by a call, if one of these routines is for it.
pub(crate) fn call(at: &mut Builder, value: Value, is_v7: bool, context: &Context) -> Option<Value> {
    let (op, to, from) = (at[value].op, at.ty(value), at.ty(*at[value].operands.first()?));
    let name = match (from, to) {
        (Type::F128, _) | (_, Type::F128) => in_quad_precision(op, from, to)?,
        (_, Type::I32) if is_v7 => by_steps(op)?,
        _ => return None,
    };
    let operands = at[value].operands.clone();
    let result = at.call_symbol(context.helper(&name), &operands, to);
    Some(if name == "_Q_cmp" { at.compare_with(Condition::Equal, result, UNORDERED) } else { result })
}
