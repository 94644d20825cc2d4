//! Multiplication and division by constants, with shifts, additions and the upper half of a product
//! (Granlund and Montgomery). This runs late, since the plain operations are easier for other passes to understand.

use icc_lcode::BinaryOp::*;
use icc_lcode::{BinaryOp, Builder, Condition, Function, Op, Rewrite, Value};

use crate::analysis::bits::possible_bits;
use crate::context::Context;

pub fn run(function: &mut Function, context: &mut Context) {
    function.rewrite(|at, value| {
        let (Op::Binary(op), ty) = (at[value].op, at.ty(value)) else { return Rewrite::Keep };
        let Some((operand, constant)) = at.as_binary_with_constant(value, op).filter(|_| ty.is_plain_integer()) else {
            return Rewrite::Keep;
        };
        let is_native = ty.bytes() <= at.pointer.bytes();
        let is_worthwhile = is_native && !context.is_cold(at, at.block);
        let may_multiply = is_worthwhile
            && context.machine.has_multiply_high
            && context.machine.divide_cost > context.machine.multiply_cost + 6;
        let multiply = |at: &mut Builder, operand, factor| {
            let most_steps = if is_worthwhile { context.machine.multiply_cost - 1 } else { 3 };
            multiply_by_shifts(at, operand, factor, most_steps, context.machine.index_scales.len() > 1)
        };
        let (result, rule) = match op {
            Multiply if is_native => (multiply(at, operand, constant), "multiplication by a constant"),
            Divide | DivideUnsigned => (divide(at, op, operand, constant, may_multiply), "division by a constant"),
            Remainder | RemainderUnsigned => {
                let quotient =
                    divide(at, if op == Remainder { Divide } else { DivideUnsigned }, operand, constant, may_multiply);
                let remainder = quotient.map(|quotient| {
                    let product = multiply(at, quotient, constant)
                        .unwrap_or_else(|| at.binary_with(Multiply, quotient, constant));
                    at.binary(Subtract, operand, product)
                });
                (remainder, "remainder by a constant")
            }
            _ => return Rewrite::Keep,
        };
        result.inspect(|_| context.fired(rule)).into()
    });
}

/// The factor as a sum of powers of two, each added or subtracted, with no two neighbours. The highest comes first.
fn signed_digits(factor: i64) -> Vec<(u32, BinaryOp)> {
    let (mut rest, mut digits) = (i128::from(factor), Vec::new());
    while rest != 0 {
        let position = rest.trailing_zeros();
        let is_added = rest >> position & 3 == 1;
        digits.push((position, if is_added { Add } else { Subtract }));
        rest -= if is_added { 1 << position } else { -1 << position };
    }
    digits.reverse();
    digits
}

fn multiply_by_shifts(
    at: &mut Builder,
    operand: Value,
    factor: i64,
    most_steps: u32,
    can_add_scaled: bool,
) -> Option<Value> {
    if factor < 0 {
        let product = multiply_by_shifts(at, operand, factor.checked_neg()?, most_steps - 1, can_add_scaled)?;
        return Some(at.unary(icc_lcode::UnaryOp::Negate, product));
    }
    let zeros = factor.trailing_zeros().min(63);
    let digits = if factor >> zeros == 3 { vec![(zeros + 1, Add), (zeros, Add)] } else { signed_digits(factor) };
    let &(top, Add) = digits.first().filter(|first| first.0 < at.ty(operand).bits())? else { return None };
    let is_one_step = |pair: &[(u32, BinaryOp)]| can_add_scaled && pair[1].1 == Add && pair[0].0 - pair[1].0 <= 3;
    let steps = digits.windows(2).map(|pair| if is_one_step(pair) { 1 } else { 2 }).sum::<u32>() + u32::from(zeros > 0);
    if steps > most_steps {
        return None;
    }
    let (mut product, mut position) = (operand, top);
    for &(next, op) in &digits[1..] {
        let shifted = at.binary_with(ShiftLeft, product, (position - next).into());
        (product, position) = (at.binary(op, shifted, operand), next);
    }
    Some(at.binary_with(ShiftLeft, product, position.into()))
}

fn divide(at: &mut Builder, op: BinaryOp, dividend: Value, divisor: i64, may_multiply: bool) -> Option<Value> {
    let ty = at.ty(dividend);
    if op == DivideUnsigned {
        if divisor < 0 {
            let fits = at.compare_with(Condition::AboveEqual, dividend, divisor);
            return Some(at.resize(fits, ty, false));
        }
        return (may_multiply && divisor > 2).then(|| divide_unsigned(at, dividend, divisor as u64));
    }
    let size = divisor.unsigned_abs();
    let quotient = match size {
        0 | 1 => return None,
        _ if size.is_power_of_two() => divide_by_power_of_two(at, dividend, size.ilog2()),
        _ => may_multiply.then(|| divide_signed(at, dividend, size))?,
    };
    Some(if divisor < 0 { at.unary(icc_lcode::UnaryOp::Negate, quotient) } else { quotient })
}

/// A negative dividend is biased first, since C rounds toward zero.
fn divide_by_power_of_two(at: &mut Builder, dividend: Value, shift: u32) -> Value {
    let width = i64::from(at.ty(dividend).bits());
    let sign = if shift == 1 { dividend } else { at.binary_with(ShiftRightSigned, dividend, width - 1) };
    let bias = at.binary_with(ShiftRight, sign, width - i64::from(shift));
    let biased = at.binary(Add, dividend, bias);
    at.binary_with(ShiftRightSigned, biased, shift.into())
}

/// The least `shift`, and the multiplier near `2^(width + shift) / divisor`, that divide every number of `bits` bits.
fn reciprocal(divisor: u64, width: u32, bits: u32) -> (u128, u32) {
    let divisor = u128::from(divisor);
    let with_shift = |shift: u32| {
        let multiplier = (1u128 << (width + shift)).div_ceil(divisor);
        (multiplier * divisor - (1 << (width + shift)) <= 1 << (width + shift - bits)).then_some((multiplier, shift))
    };
    (0..width).find_map(with_shift).expect("a shift of the divisor's length always does")
}

/// The upper half of a product, shifted right. A wide machine does a 32-bit one with an ordinary multiplication.
fn multiply_high(at: &mut Builder, op: BinaryOp, operand: Value, multiplier: u128, shift: u32) -> Value {
    let (ty, is_signed) = (at.ty(operand), op == MultiplyHigh);
    let down = if is_signed { ShiftRightSigned } else { ShiftRight };
    if ty != at.pointer {
        let wide = at.resize(operand, at.pointer, is_signed);
        let product = at.binary_with(Multiply, wide, multiplier as i64);
        let high = at.binary_with(down, product, (32 + shift).into());
        return at.resize(high, ty, false);
    }
    let mut high = at.binary_with(op, operand, multiplier as i64);
    if is_signed && ty.wrap(multiplier as i64) < 0 {
        high = at.binary(Add, high, operand);
    }
    at.binary_with(down, high, shift.into())
}

fn divide_unsigned(at: &mut Builder, dividend: Value, divisor: u64) -> Value {
    let width = at.ty(dividend).bits();
    let (multiplier, shift) = reciprocal(divisor, width, 64 - possible_bits(at, dividend).leading_zeros());
    if multiplier >> width == 0 {
        return multiply_high(at, MultiplyHighUnsigned, dividend, multiplier, shift);
    }
    // The multiplier has one bit too many, so the dividend is added once more, in a way that cannot overflow.
    let high = multiply_high(at, MultiplyHighUnsigned, dividend, multiplier - (1 << width), 0);
    let difference = at.binary(Subtract, dividend, high);
    let half = at.binary_with(ShiftRight, difference, 1);
    let sum = at.binary(Add, half, high);
    at.binary_with(ShiftRight, sum, i64::from(shift) - 1)
}

fn divide_signed(at: &mut Builder, dividend: Value, divisor: u64) -> Value {
    let width = at.ty(dividend).bits();
    let (multiplier, shift) = reciprocal(divisor, width, width - 1);
    let rounded_down = multiply_high(at, MultiplyHigh, dividend, multiplier, shift);
    let sign = at.binary_with(ShiftRightSigned, dividend, i64::from(width) - 1);
    at.binary(Subtract, rounded_down, sign)
}
