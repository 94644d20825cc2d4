//! Which operations may run where the program did not ask for them.

use icc_lcode::{BinaryOp, Function, Op, Value};

/// Whether an operation with this right operand may trap.
pub fn can_fault(function: &Function, op: BinaryOp, right: Value) -> bool {
    op.is_division() && function.as_constant(right).is_none_or(|divisor| divisor == 0 || divisor == -1)
}

pub fn can_speculate(function: &Function, value: Value) -> bool {
    match function[value].op {
        Op::Binary(op) => !can_fault(function, op, function[value].operands[1]),
        op => op.is_arithmetic(),
    }
}
