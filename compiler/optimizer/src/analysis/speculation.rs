//! Which operations may run where the program did not ask for them.

use icc_lcode::{Function, Op, UnaryOp, Value};

/// Whether the operation may trap, or raise a floating-point exception other than "inexact".
pub fn can_fault(function: &Function, op: Op, operands: &[Value]) -> bool {
    let may_be_zero_or_overflow = |divisor| function.as_constant(divisor).is_none_or(|it| it == 0 || it == -1);
    match op {
        Op::Binary(op) => op.is_float() || (op.is_division() && may_be_zero_or_overflow(operands[1])),
        Op::Unary(op) => matches!(op, UnaryOp::FloatToSigned | UnaryOp::FloatToUnsigned | UnaryOp::FloatToFloat),
        _ => false,
    }
}

pub fn can_speculate(function: &Function, value: Value) -> bool {
    let instruction = &function[value];
    instruction.op.is_arithmetic() && !can_fault(function, instruction.op, &instruction.operands)
}
