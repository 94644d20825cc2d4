//! What arithmetic means, on the bits of its operands. Constant folding and the interpreter share it.
//!
//! Bits above a type's width are ignored in operands and zero in results. `None` is an undefined result.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Status};

use crate::{BinaryOp, Condition, Type, UnaryOp};

/// Evaluates `$body` with `$name` standing for the floating-point format of `$ty`.
macro_rules! with_format {
    ($ty:expr, $name:ident => $body:expr) => {
        match $ty {
            Type::F32 => with_format!(@as Single, $name, $body),
            Type::F64 => with_format!(@as Double, $name, $body),
            Type::F80 => with_format!(@as X87DoubleExtended, $name, $body),
            _ => with_format!(@as Quad, $name, $body),
        }
    };
    (@as $format:ty, $name:ident, $body:expr) => {{
        type $name = $format;
        $body
    }};
}

pub fn unsigned(ty: Type, bits: u128) -> u128 {
    let width = if ty == Type::F80 { 80 } else { ty.bits() };
    bits & (u128::MAX >> (128 - width))
}

pub fn signed(ty: Type, bits: u128) -> i128 {
    (bits << (128 - ty.bits())) as i128 >> (128 - ty.bits())
}

/// The mask of a floating-point type's sign.
pub fn sign_bit(ty: Type) -> u128 {
    if ty == Type::F80 { 1 << 79 } else { 1 << (ty.bits() - 1) }
}

pub fn unary(op: UnaryOp, from: Type, to: Type, bits: u128) -> Option<u128> {
    let bits = unsigned(from, bits);
    let unused = 128 - from.bits();
    let result = match op {
        UnaryOp::Negate => bits.wrapping_neg(),
        UnaryOp::Not => !bits,
        UnaryOp::SignExtend8 => bits as i8 as u128,
        UnaryOp::SignExtend16 => bits as i16 as u128,
        UnaryOp::SignExtend => signed(from, bits) as u128,
        UnaryOp::ZeroExtend | UnaryOp::Low | UnaryOp::Bitcast => bits,
        UnaryOp::High => bits >> (from.bits() / 2),
        UnaryOp::LeadingZeros | UnaryOp::TrailingZeros if bits == 0 => return None,
        UnaryOp::LeadingZeros => (bits.leading_zeros() - unused).into(),
        UnaryOp::TrailingZeros => bits.trailing_zeros().into(),
        UnaryOp::CountOnes => bits.count_ones().into(),
        UnaryOp::ByteSwap => bits.swap_bytes() >> unused,
        UnaryOp::FloatNegate => bits ^ sign_bit(from),
        UnaryOp::FloatAbs => bits & !sign_bit(from),
        UnaryOp::SignedToFloat => with_format!(to, F => F::from_i128(signed(from, bits)).value.to_bits()),
        UnaryOp::UnsignedToFloat => with_format!(to, F => F::from_u128(bits).value.to_bits()),
        UnaryOp::FloatToSigned => {
            let converted = with_format!(from, F => F::from_bits(bits).to_i128(to.bits() as usize));
            (!converted.status.contains(Status::INVALID_OP)).then_some(converted.value as u128)?
        }
        UnaryOp::FloatToUnsigned => {
            let converted = with_format!(from, F => F::from_bits(bits).to_u128(to.bits() as usize));
            (!converted.status.contains(Status::INVALID_OP)).then_some(converted.value)?
        }
        UnaryOp::FloatToFloat => with_format!(from, F => with_format!(to, T => {
            FloatConvert::<T>::convert(F::from_bits(bits), &mut false).value.to_bits()
        })),
    };
    Some(unsigned(to, result))
}

/// `ty` is the type of the result.
pub fn binary(op: BinaryOp, ty: Type, left: u128, right: u128) -> Option<u128> {
    use BinaryOp::*;
    let width = ty.bits();
    let (a, b) = (unsigned(ty, left), unsigned(ty, right));
    let (signed_a, signed_b) = (signed(ty, left), signed(ty, right));
    let count = right as u32 % width;
    let overflows = signed_b == -1 && a == 1 << (width - 1);
    let result = match op {
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        MultiplyHigh => signed_a.wrapping_mul(signed_b).checked_shr(width)? as u128,
        MultiplyHighUnsigned => a.wrapping_mul(b).checked_shr(width)?,
        Divide | Remainder if overflows => return None,
        Divide => signed_a.checked_div(signed_b)? as u128,
        Remainder => signed_a.checked_rem(signed_b)? as u128,
        DivideUnsigned => a.checked_div(b)?,
        RemainderUnsigned => a.checked_rem(b)?,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftLeft => a << count,
        ShiftRight => a >> count,
        ShiftRightSigned => (signed_a >> count) as u128,
        RotateLeft => a << count | a >> ((width - count) % width),
        Pair => unsigned(ty.half(), left) | right << (width / 2),
        FloatAdd => with_format!(ty, F => (F::from_bits(a) + F::from_bits(b)).value.to_bits()),
        FloatSubtract => with_format!(ty, F => (F::from_bits(a) - F::from_bits(b)).value.to_bits()),
        FloatMultiply => with_format!(ty, F => (F::from_bits(a) * F::from_bits(b)).value.to_bits()),
        FloatDivide => with_format!(ty, F => (F::from_bits(a) / F::from_bits(b)).value.to_bits()),
    };
    Some(unsigned(ty, result))
}

/// `ty` is the type of the operands.
pub fn compare(condition: Condition, ty: Type, left: u128, right: u128) -> bool {
    let (a, b) = (unsigned(ty, left), unsigned(ty, right));
    let order = if ty.is_float() {
        with_format!(ty, F => F::from_bits(a).partial_cmp(&F::from_bits(b)))
    } else if condition.is_unsigned() {
        Some(a.cmp(&b))
    } else {
        Some(signed(ty, a).cmp(&signed(ty, b)))
    };
    match condition {
        Condition::Equal => order == Some(Ordering::Equal),
        Condition::NotEqual => order != Some(Ordering::Equal),
        Condition::Less | Condition::Below => order.is_some_and(Ordering::is_lt),
        Condition::LessEqual | Condition::BelowEqual => order.is_some_and(Ordering::is_le),
        Condition::Greater | Condition::Above => order.is_some_and(Ordering::is_gt),
        Condition::GreaterEqual | Condition::AboveEqual => order.is_some_and(Ordering::is_ge),
        Condition::Unordered => order.is_none(),
    }
}

pub fn is_nan(ty: Type, bits: u128) -> bool {
    ty.is_float() && compare(Condition::Unordered, ty, bits, bits)
}

/// The bits of the value nearest to a decimal or hexadecimal numeral.
pub fn parse_float(ty: Type, numeral: &str) -> Option<u128> {
    match (ty, numeral.parse::<f64>()) {
        (Type::F64, Ok(value)) => Some(value.to_bits().into()),
        _ => with_format!(ty, F => numeral.parse::<F>().ok().map(F::to_bits)),
    }
}

pub fn infinity(ty: Type) -> u128 {
    with_format!(ty, F => F::INFINITY.to_bits())
}

pub fn smallest_normal(ty: Type) -> u128 {
    with_format!(ty, F => F::smallest_normalized().to_bits())
}

pub fn nan(ty: Type, is_quiet: bool, payload: Option<u128>) -> u128 {
    with_format!(ty, F => if is_quiet { F::qnan(payload) } else { F::snan(payload) }.to_bits())
}
