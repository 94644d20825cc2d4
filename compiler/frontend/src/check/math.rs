//! The built-in functions behind `<math.h>`, `<complex.h>` and `<tgmath.h>`.

use icc_lcode::{BinaryOp, Condition, UnaryOp, evaluate};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::temporary::Saved;
use super::{Checker, complex, fold};
use crate::builtin::Math;
use crate::diagnostic::Checked;
use crate::literal::{self, Number};
use crate::token::Token;
use crate::tree::Expr;
use crate::types::{Float, FloatRank, Integer, Type};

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

impl Checker<'_, '_> {
    pub(super) fn math(&mut self, math: Math, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        use Condition::{Equal, Greater, GreaterEqual, Less};
        let (location, layout, mut setup) = (name.location, self.layout, Vec::new());
        let float = |rank| Type::from(Float::new(rank, &layout));
        let result = match (math, nodes) {
            (Math::Infinity(rank), []) => {
                fold::from_bits(evaluate::infinity(fold::format(&float(rank))), float(rank), location)
            }
            (Math::Nan(rank, is_quiet), [tag]) => {
                let tag = self.value(tag)?;
                let payload =
                    match self.pointed_string(&tag).map(|text| (!text.is_empty()).then(|| literal::number(text))) {
                        Some(Some(Ok(Number::Integer(payload)))) => Some(payload.value.into()),
                        Some(_) => None,
                        None => return Err(self.wrong_arguments(name)),
                    };
                fold::from_bits(evaluate::nan(fold::format(&float(rank)), is_quiet, payload), float(rank), location)
            }
            (Math::Abs(rank), [value]) => {
                fold::unary(UnaryOp::FloatAbs, self.argument(value, &float(rank))?, float(rank))
            }
            (Math::CopySign(rank), [value, sign]) => {
                let operands = [self.argument(value, &float(rank))?, self.argument(sign, &float(rank))?];
                let [value, sign] = operands.map(|operand| self.save(operand, &mut setup));
                fold::conditional(self.sign_bit(sign.get()), fold::negate(magnitude(&value)), magnitude(&value))
            }
            (Math::Part(rank, index), [value]) => {
                let value = self.argument(value, &float(rank).complex())?;
                let part = self.complex_part(value, index == 1)?;
                self.rvalue(part)?
            }
            (Math::Conjugate(rank), [value]) => {
                let value = self.argument(value, &float(rank).complex())?;
                self.negate_parts(value, false)
            }
            (Math::Complex | Math::Compare(_) | Math::LessOrGreater, [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                if !(left.ty.is_real() && right.ty.is_real() && (left.ty.is_float() || right.ty.is_float())) {
                    return Err(self.wrong_arguments(name));
                }
                let [a, b] = <[Expr; 2]>::from(self.balance(left, right)).map(|operand| self.save(operand, &mut setup));
                match math {
                    Math::Complex => complex::from_parts(a.get(), b.get()),
                    Math::Compare(condition) => fold::compare(condition, a.get(), b.get()),
                    _ => fold::logical(
                        true,
                        fold::compare(Less, a.get(), b.get()),
                        fold::compare(Greater, a.get(), b.get()),
                    ),
                }
            }
            (_, [classes @ .., value]) if classes.len() == if math == Math::Classify { 5 } else { 0 } => {
                let value = Some(self.value(value)?)
                    .filter(|value| value.ty.is_float())
                    .ok_or_else(|| self.wrong_arguments(name))?;
                let value = self.save(value, &mut setup);
                let is_infinite = || magnitude_is(&value, Equal, evaluate::infinity);
                let is_finite = || magnitude_is(&value, Less, evaluate::infinity);
                let is_large = || magnitude_is(&value, GreaterEqual, evaluate::smallest_normal);
                match math {
                    Math::SignBit => self.sign_bit(value.get()),
                    Math::IsNan => is_nan(&value),
                    Math::IsInfinite => is_infinite(),
                    Math::IsFinite => is_finite(),
                    Math::IsNormal => fold::logical(false, is_finite(), is_large()),
                    Math::InfinitySign => {
                        let sign = fold::conditional(
                            self.sign_bit(value.get()),
                            fold::int(-1, location),
                            fold::int(1, location),
                        );
                        fold::conditional(is_infinite(), sign, fold::int(0, location))
                    }
                    Math::Classify => {
                        let mut classes = classes
                            .iter()
                            .map(|class| self.argument(class, &Type::int()))
                            .collect::<Checked<Vec<_>>>()?;
                        let zero = classes.pop().expect("there are five classes");
                        let tests = [is_nan(&value), is_infinite(), is_large(), value.get()].into_iter().zip(classes);
                        tests.rfold(zero, |otherwise, (test, class)| fold::conditional(test, class, otherwise))
                    }
                    _ => return Err(self.wrong_arguments(name)),
                }
            }
            _ => return Err(self.wrong_arguments(name)),
        };
        Ok(fold::sequence(setup, result))
    }

    fn sign_bit(&mut self, value: Expr) -> Expr {
        let format = fold::format(&value.ty);
        let (op, bytes) = if format.bytes() == 4 { (UnaryOp::Bitcast, 4) } else { (UnaryOp::High, format.bytes() / 2) };
        let word = fold::unary(op, value, Integer::of_size(bytes.into(), false, &self.layout).into());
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
