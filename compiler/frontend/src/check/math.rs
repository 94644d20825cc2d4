//! The built-in functions behind `<math.h>`, `<complex.h>` and `<tgmath.h>`.

use icc_lcode::{BinaryOp, Condition, UnaryOp, evaluate};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::temporary::Saved;
use super::{Checker, complex, fold};
use crate::builtin::{FloatTest, Math};
use crate::diagnostic::Checked;
use crate::literal::{self, Number};
use crate::source::Location;
use crate::token::Token;
use crate::tree::Expr;
use crate::types::{FloatRank, Type};

fn magnitude(value: &Saved) -> Expr {
    fold::unary(UnaryOp::FloatAbs, value.get(), value.ty.clone())
}

/// Compares the magnitude of a value with a constant that depends on its format.
fn magnitude_is(value: &Saved, condition: Condition, bound: fn(icc_lcode::Type) -> u128) -> Expr {
    let magnitude = magnitude(value);
    let bound = fold::from_bits(bound(fold::format(&value.ty)), value.ty.clone(), magnitude.location);
    fold::compare(condition, magnitude, bound)
}

fn is_nan(value: &Saved) -> Expr {
    fold::compare(Condition::Unordered, value.get(), value.get())
}

fn is_infinite(value: &Saved) -> Expr {
    magnitude_is(value, Condition::Equal, evaluate::infinity)
}

fn is_finite(value: &Saved) -> Expr {
    magnitude_is(value, Condition::Less, evaluate::infinity)
}

/// Normal or infinite.
fn is_large(value: &Saved) -> Expr {
    magnitude_is(value, Condition::GreaterEqual, evaluate::smallest_normal)
}

impl Checker<'_, '_> {
    pub(super) fn math(&mut self, math: Math, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        let mut setup = Vec::new();
        let result = match (math, nodes) {
            (Math::Infinity(rank), []) => {
                let ty = self.float(rank);
                fold::from_bits(evaluate::infinity(fold::format(&ty)), ty, name.location)
            }
            (Math::QuietNan(rank) | Math::SignalingNan(rank), [tag]) => {
                let (ty, payload) = (self.float(rank), self.nan_payload(name, tag)?);
                let is_quiet = matches!(math, Math::QuietNan(_));
                fold::from_bits(evaluate::nan(fold::format(&ty), is_quiet, payload), ty, name.location)
            }
            (Math::Abs(rank), [value]) => {
                let ty = self.float(rank);
                fold::unary(UnaryOp::FloatAbs, self.argument(value, &ty)?, ty)
            }
            (Math::CopySign(rank), [value, sign]) => {
                let ty = self.float(rank);
                let operands = [self.argument(value, &ty)?, self.argument(sign, &ty)?];
                let [value, sign] = operands.map(|operand| self.save(operand, &mut setup));
                fold::conditional(self.sign_bit(sign.get()), fold::negate(magnitude(&value)), magnitude(&value))
            }
            (Math::Part(rank, part), [value]) => {
                let value = self.argument(value, &self.float(rank).complex())?;
                let part = self.complex_part(value, part)?;
                self.rvalue(part)?
            }
            (Math::Conjugate(rank), [value]) => {
                let value = self.argument(value, &self.float(rank).complex())?;
                self.conjugate(value)
            }
            (Math::Complex, [real, imaginary]) => {
                let [real, imaginary] = self.two_floats(name, [real, imaginary], &mut setup)?;
                complex::from_parts(real.get(), imaginary.get())
            }
            (Math::Compare(condition), [left, right]) => {
                let [left, right] = self.two_floats(name, [left, right], &mut setup)?;
                fold::compare(condition, left.get(), right.get())
            }
            (Math::LessOrGreater, [left, right]) => {
                let [left, right] = self.two_floats(name, [left, right], &mut setup)?;
                let compare = |condition| fold::compare(condition, left.get(), right.get());
                fold::or(compare(Condition::Less), compare(Condition::Greater))
            }
            (Math::Classify, [nan, infinite, normal, subnormal, zero, value]) => {
                let value = self.one_float(name, value, &mut setup)?;
                let tests = [
                    (is_nan(&value), nan),
                    (is_infinite(&value), infinite),
                    (is_large(&value), normal),
                    (value.get(), subnormal),
                ];
                let mut class = self.argument(zero, &Type::int())?;
                for (test, answer) in tests.into_iter().rev() {
                    class = fold::conditional(test, self.argument(answer, &Type::int())?, class);
                }
                class
            }
            (Math::Test(test), [value]) => {
                let value = self.one_float(name, value, &mut setup)?;
                self.test_float(test, &value, name.location)
            }
            _ => return Err(self.wrong_arguments(name)),
        };
        Ok(fold::sequence(setup, result))
    }

    /// The number that the string in `__builtin_nan("1")` spells, if it spells one.
    fn nan_payload(&mut self, name: Token, tag: &Node<Expression>) -> Checked<Option<u128>> {
        let tag = self.value(tag)?;
        match self.pointed_string(&tag) {
            Some([]) => Ok(None),
            Some(text) if let Ok(Number::Integer(payload)) = literal::number(text) => Ok(Some(payload.value.into())),
            Some(_) => Ok(None),
            None => Err(self.wrong_arguments(name)),
        }
    }

    fn one_float(&mut self, name: Token, node: &Node<Expression>, setup: &mut Vec<Expr>) -> Checked<Saved> {
        let value = self.value(node)?;
        if value.ty.is_float() { Ok(self.save(value, setup)) } else { Err(self.wrong_arguments(name)) }
    }

    /// Brings two operands to one floating type. One of them may be an integer.
    fn two_floats(
        &mut self,
        name: Token,
        [left, right]: [&Node<Expression>; 2],
        setup: &mut Vec<Expr>,
    ) -> Checked<[Saved; 2]> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        if !(left.ty.is_real() && right.ty.is_real() && (left.ty.is_float() || right.ty.is_float())) {
            return Err(self.wrong_arguments(name));
        }
        let (left, right) = self.balance(left, right);
        Ok([self.save(left, setup), self.save(right, setup)])
    }

    fn test_float(&mut self, test: FloatTest, value: &Saved, location: Location) -> Expr {
        let int = |number: i32| fold::int(number, location);
        match test {
            FloatTest::SignBit => self.sign_bit(value.get()),
            FloatTest::IsNan => is_nan(value),
            FloatTest::IsInfinite => is_infinite(value),
            FloatTest::IsFinite => is_finite(value),
            FloatTest::IsNormal => fold::and(is_finite(value), is_large(value)),
            FloatTest::InfinitySign => {
                let sign = fold::conditional(self.sign_bit(value.get()), int(-1), int(1));
                fold::conditional(is_infinite(value), sign, int(0))
            }
        }
    }

    fn sign_bit(&mut self, value: Expr) -> Expr {
        let format = fold::format(&value.ty);
        let (op, bytes) = if format.bytes() == 4 { (UnaryOp::Bitcast, 4) } else { (UnaryOp::High, format.bytes() / 2) };
        let word = fold::unary(op, value, self.unsigned_of_size(bytes.into()));
        let sign =
            fold::binary_with(BinaryOp::ShiftRight, word, (evaluate::sign_bit(format).ilog2() % (8 * bytes)).into());
        self.convert(fold::binary_with(BinaryOp::And, sign, 1), &Type::int())
    }

    /// `__builtin_tgmath(functions..., arguments...)` calls the function whose parameters suit the arguments.
    pub(super) fn type_generic(&mut self, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        let mut functions = self.values(nodes)?;
        let parameters_of = |function: &Expr| Some(function.ty.pointee()?.as_function()?.parameters.clone());
        let lists: Vec<Vec<Type>> = functions.iter().map_while(parameters_of).collect();
        let arguments = functions.split_off(lists.len());
        if lists.is_empty() || lists.iter().any(|list| list.len() != arguments.len()) {
            return Err(self.wrong_arguments(name));
        }
        let generic: Vec<usize> = (0..arguments.len())
            .filter(|&index| lists.iter().any(|list| !list[index].is_alike(&lists[0][index])))
            .collect();
        let needs = |ty: &Type| (ty.is_complex(), ty.real().as_float().map_or(FloatRank::Double, |float| float.rank));
        let suits = |list: &Vec<Type>, index: usize| {
            let ((is_complex, rank), (takes_complex, takes)) = (needs(&arguments[index].ty), needs(&list[index]));
            takes_complex >= is_complex && takes >= rank
        };
        let fitting = lists.iter().zip(functions).filter(|(list, _)| generic.iter().all(|&index| suits(list, index)));
        let best = fitting.min_by_key(|(list, _)| generic.first().map(|&index| needs(&list[index])));
        let (_, function) = best.ok_or_else(|| self.wrong_arguments(name))?;
        self.call_with(function, arguments, name.location)
    }
}
