//! IEEE arithmetic whose results do not depend on the host: it fixes the bits of NaNs and rounds in any mode.

use std::ops::{Add, Div, Mul, Sub};

use rustc_apfloat::ieee::{Double, Single};
use rustc_apfloat::{Float as _, FloatConvert, Round};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    TowardZero,
    Up,
    Down,
}

impl Rounding {
    fn for_software(self) -> Round {
        match self {
            Self::Nearest => Round::NearestTiesToEven,
            Self::TowardZero => Round::TowardZero,
            Self::Up => Round::TowardPositive,
            Self::Down => Round::TowardNegative,
        }
    }

    /// `value` as an integer, or `None` if that takes more than 32 signed bits.
    pub fn to_integer(self, value: f64) -> Option<i32> {
        let whole = self.to_whole(value);
        (f64::from(whole as i32) == whole).then_some(whole as i32)
    }

    pub fn to_whole(self, value: f64) -> f64 {
        match self {
            Self::Nearest => value.round_ties_even(),
            Self::TowardZero => value.trunc(),
            Self::Up => value.ceil(),
            Self::Down => value.floor(),
        }
    }
}

/// The NaN that an invalid operation makes, as a double. Its top fraction bit is the one that means "quiet".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum NanStyle {
    Plain = 0x7ff8_0000_0000_0000,
    Mips = 0x7ff7_ffff_ffff_ffff,
    Sparc = 0x7fff_ffff_ffff_ffff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// `f32` or `f64`.
pub trait Float:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    type Software: rustc_apfloat::Float;

    fn bits(self) -> u64;
    fn with_bits(bits: u64) -> Self;
    fn is_nan(self) -> bool;
    fn root(self) -> Self;
    /// The bits of the double with this NaN's sign and payload.
    fn nan_as_double(self) -> u64;
    fn nan_from_double(bits: u64) -> Self;
}

impl Float for f32 {
    type Software = Single;

    fn bits(self) -> u64 {
        self.to_bits().into()
    }

    fn with_bits(bits: u64) -> Self {
        Self::from_bits(bits as u32)
    }

    fn is_nan(self) -> bool {
        self.is_nan()
    }

    fn root(self) -> Self {
        self.sqrt()
    }

    fn nan_as_double(self) -> u64 {
        self.bits() >> 31 << 63 | 0x7ff << 52 | (self.bits() & 0x7f_ffff) << 29
    }

    fn nan_from_double(bits: u64) -> Self {
        Self::with_bits(bits >> 63 << 31 | 0xff << 23 | (bits >> 29 & 0x7f_ffff).max(1))
    }
}

impl Float for f64 {
    type Software = Double;

    fn bits(self) -> u64 {
        self.to_bits()
    }

    fn with_bits(bits: u64) -> Self {
        Self::from_bits(bits)
    }

    fn is_nan(self) -> bool {
        self.is_nan()
    }

    fn root(self) -> Self {
        self.sqrt()
    }

    fn nan_as_double(self) -> u64 {
        self.to_bits()
    }

    fn nan_from_double(bits: u64) -> Self {
        Self::from_bits(bits)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FloatUnit {
    pub rounding: Rounding,
    pub nans: NanStyle,
}

impl FloatUnit {
    #[inline(always)]
    pub fn compute<F: Float>(self, operation: Arithmetic, left: F, right: F) -> F {
        let result = match operation {
            _ if self.rounding != Rounding::Nearest => self.compute_directed(operation, left, right),
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
        };
        if result.is_nan() { self.nan_from(&[left, right]) } else { result }
    }

    #[cold]
    fn compute_directed<F: Float>(self, operation: Arithmetic, left: F, right: F) -> F {
        let [left, right] = [left, right].map(|operand| F::Software::from_bits(operand.bits().into()));
        let round = self.rounding.for_software();
        let result = match operation {
            Arithmetic::Add => left.add_r(right, round),
            Arithmetic::Subtract => left.sub_r(right, round),
            Arithmetic::Multiply => left.mul_r(right, round),
            Arithmetic::Divide => left.div_r(right, round),
        };
        F::with_bits(result.value.to_bits() as u64)
    }

    /// Always rounded to nearest.
    pub fn square_root<F: Float>(self, value: F) -> F {
        if value.root().is_nan() { self.nan_from(&[value]) } else { value.root() }
    }

    pub fn widen(self, value: f32) -> f64 {
        if value.is_nan() { self.nan_from(&[value]) } else { value.into() }
    }

    pub fn narrow(self, value: f64) -> f32 {
        match self.rounding {
            _ if value.is_nan() => self.nan_from(&[value]),
            Rounding::Nearest => value as f32,
            directed => {
                let wide = Double::from_bits(value.to_bits().into());
                let narrow: Single = wide.convert_r(directed.for_software(), &mut false).value;
                f32::from_bits(narrow.to_bits() as u32)
            }
        }
    }

    /// The first NaN among the operands, made quiet, or else the machine's own NaN.
    #[cold]
    fn nan_from<From: Float, To: Float>(self, operands: &[From]) -> To {
        const QUIET: u64 = 1 << 51;
        let operand = operands.iter().find(|operand| operand.is_nan()).map(|nan| nan.nan_as_double());
        To::nan_from_double(match (operand, self.nans) {
            (Some(bits), NanStyle::Mips) if bits & QUIET == 0 => bits,
            (Some(bits), NanStyle::Plain | NanStyle::Sparc) => bits | QUIET,
            (_, style) => style as u64,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_follows_the_mode() {
        let third = |rounding| FloatUnit { rounding, nans: NanStyle::Plain }.compute(Arithmetic::Divide, 1f32, 3.0);
        assert_eq!(third(Rounding::Up), third(Rounding::Nearest));
        assert_eq!(third(Rounding::Down), third(Rounding::Up).next_down());
    }

    #[test]
    fn an_invalid_operation_gives_the_machine_s_nan() {
        let unit = FloatUnit { rounding: Rounding::Nearest, nans: NanStyle::Mips };
        assert_eq!(unit.compute(Arithmetic::Divide, 0f32, 0.0).to_bits(), 0x7fbf_ffff);
        assert_eq!(unit.square_root(-1f64).to_bits(), 0x7ff7_ffff_ffff_ffff);
    }
}
