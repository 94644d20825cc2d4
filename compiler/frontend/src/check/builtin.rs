//! GCC's built-in functions, other than those for floating point and atomics.

use icc_lcode::{BinaryOp, Condition, UnaryOp};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::convert::Purpose;
use super::temporary::Saved;
use super::{Checker, fold};
use crate::builtin::{BitQuery, Builtin};
use crate::diagnostic::{Checked, Reported};
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Expr, ExprKind, Intrinsic};
use crate::types::{Integer, Kind, Rank, Type};

pub fn intrinsic(which: Intrinsic, arguments: Vec<Expr>, ty: Type, location: Location) -> Expr {
    Expr::new(ExprKind::Intrinsic(which, arguments), ty, location)
}

impl Checker<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        use Builtin::*;
        let (location, pointer) = (name.location, Type::void().pointer());
        Ok(match (builtin, nodes) {
            (Alloca, [size]) => {
                self.keep_stack_until_return();
                intrinsic(Intrinsic::Allocate, vec![self.argument(size, &self.size_type())?], pointer, location)
            }
            (VaStart, [list, rest @ ..]) if rest.len() <= 1 => {
                self.values(rest)?;
                let is_variadic = self.state(location)?.is_variadic;
                self.require(is_variadic, location, "'va_start' is used in a function with fixed arguments")?;
                intrinsic(Intrinsic::VaStart, vec![self.va_list_address(list)?], Type::void(), location)
            }
            (VaEnd, [list]) => fold::sequence(vec![self.va_list_address(list)?], fold::nothing(location)),
            (VaCopy, [to, from]) => {
                let (to, from) = (self.va_list_address(to)?, self.va_list_address(from)?);
                let copy = fold::assign(self.dereference(to, location)?, fold::load(self.dereference(from, location)?));
                fold::sequence(vec![copy], fold::nothing(location))
            }
            (VaArgPack, []) => {
                self.state(location)?.forwards_arguments = Some(location);
                intrinsic(Intrinsic::Unreachable, vec![], Type::int(), location)
            }
            (Expect, [value, expected, ..]) => {
                let long = self.integer(Rank::Long, true);
                match (self.argument(value, &long)?, self.argument(expected, &long)?) {
                    (value, expected) if expected.as_integer().is_none() => fold::sequence(vec![expected], value),
                    (value, _) if value.as_integer().is_some() => value,
                    (value, expected) => intrinsic(Intrinsic::Expect, vec![value, expected], long, location),
                }
            }
            (ConstantP, [value]) => {
                let value = self.value(value)?;
                fold::int(fold::bits(&value).is_some() || self.pointed_string(&value).is_some(), location)
            }
            (ChooseExpr, [condition, then, otherwise]) => {
                let (condition, then, otherwise) =
                    (self.integer_constant(condition)?, self.expression(then)?, self.expression(otherwise)?);
                if condition != 0 { then } else { otherwise }
            }
            (ClassifyType, [value]) => fold::int(type_class(&self.value(value)?.ty), location),
            (ObjectSize, [object, kind]) => {
                // "Unknown" is always a correct answer: the largest size for an upper bound, zero for a lower one.
                self.value(object)?;
                fold::integer(if self.integer_constant(kind)? & 2 == 0 { -1 } else { 0 }, self.size_type(), location)
            }
            (PointerHint, [address, hints @ ..]) => {
                let (address, hints) = (self.value(address)?, self.values(hints)?);
                let address = self.cast(address, &pointer, location)?;
                fold::sequence(hints.into_iter().filter(Expr::may_have_effect).collect(), address)
            }
            (Hint, _) => fold::sequence(self.values(nodes)?, fold::nothing(location)),
            (ProcessorQuery, _) => fold::int(0, location),
            (Trap, []) => intrinsic(Intrinsic::Trap, vec![], Type::void(), location),
            (Unreachable, []) => intrinsic(Intrinsic::Unreachable, vec![], Type::void(), location),
            (FrameAddress | ReturnAddress, [level]) => match self.integer_constant(level)? {
                0 if builtin == FrameAddress => intrinsic(Intrinsic::FrameAddress, vec![], pointer, location),
                0 => intrinsic(Intrinsic::ReturnAddress, vec![], pointer, location),
                // As GCC does where it cannot walk the stack.
                _ => fold::zero(pointer, location),
            },
            (Line, []) => fold::int(self.session.sources.root_place(location).line, location),
            (File, []) => {
                let file =
                    self.narrow_string(self.session.sources.root_place(location).name.as_bytes().to_vec(), location);
                self.decay(file)
            }
            (Function, []) => {
                let function = self.function_name(location);
                self.decay(function)
            }
            (Bits(query, rank), [value]) => {
                let value = self.argument(value, &self.integer(rank, false))?;
                self.query_bits(query, value)
            }
            (ByteSwap(16), _) if !self.options.is_64_bit() => {
                return Err(self.error(location, "128-bit types are not supported on this target"));
            }
            (ByteSwap(bytes), [value]) => {
                let ty = Type::from(Integer::of_size(bytes.into(), false, &self.layout));
                let value = self.argument(value, &ty)?;
                let wide = if bytes == 2 { Integer::UNSIGNED.into() } else { ty.clone() };
                let swapped = fold::unary(UnaryOp::ByteSwap, self.convert(value, &wide), wide);
                self.convert(
                    if bytes == 2 { fold::binary_with(BinaryOp::ShiftRight, swapped, 16) } else { swapped },
                    &ty,
                )
            }
            (Abs(rank), [value]) => {
                let (value, mut setup) = (self.argument(value, &self.integer(rank, true))?, Vec::new());
                let value = self.save(value, &mut setup);
                let negated = fold::negate(self.convert(value.get(), &self.integer(rank, false)));
                let negated = self.convert(negated, &value.ty);
                fold::sequence(
                    setup,
                    fold::conditional(fold::compare_with_zero(Condition::Less, value.get()), negated, value.get()),
                )
            }
            (Overflow(op, fixed), [left, right, result]) => {
                let operands = match fixed.map(|(rank, is_signed)| self.integer(rank, is_signed)) {
                    Some(ty) => [self.argument(left, &ty)?, self.argument(right, &ty)?],
                    None => [self.value(left)?, self.value(right)?],
                };
                let result = self.value(result)?;
                let result = self.dereference(result, location)?;
                self.require_modifiable(&result, location)?;
                self.overflow(name, op, operands, result.ty.unqualified(), Some(result))?
            }
            (OverflowP(op), [left, right, model]) => {
                let (operands, model) = ([self.value(left)?, self.value(right)?], self.value(model)?);
                let overflows = self.overflow(name, op, operands, model.ty.clone(), None)?;
                fold::sequence(Some(model).into_iter().filter(Expr::may_have_effect).collect(), overflows)
            }
            (Shuffle, _) => self.shuffle(name, nodes)?,
            (ShuffleByConstants, _) => self.shuffle_by_constants(name, nodes)?,
            (TypeGeneric, _) => self.type_generic(name, nodes)?,
            (Math(math), _) => self.math(math, name, nodes)?,
            (Atomic(atomic), _) => self.atomic(atomic, name, nodes)?,
            _ => return Err(self.wrong_arguments(name)),
        })
    }

    pub(super) fn wrong_arguments(&mut self, name: Token) -> Reported {
        self.error_about(name, "wrong number or types of arguments to {}")
    }

    pub(super) fn values(&mut self, nodes: &[Node<Expression>]) -> Checked<Vec<Expr>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    pub(super) fn argument(&mut self, node: &Node<Expression>, ty: &Type) -> Checked<Expr> {
        let value = self.value(node)?;
        self.convert_for(Purpose::Initialization, value, ty)
    }

    /// The operands have been respelled as `sizeof(type)`.
    pub(super) fn types_compatible(&mut self, nodes: &[Node<Expression>], location: Location) -> Checked<Expr> {
        let mut types = Vec::new();
        for node in nodes {
            if let Expression::SizeOfTy(operand) = &node.node {
                types.push(self.type_name(&operand.node.0)?);
            }
        }
        Ok(fold::int(matches!(&types[..], [a, b] if a.is_alike(b)), location))
    }

    fn va_list_address(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        let list = self.expression(node)?;
        let address = if self.va_list.is_array() { self.rvalue(list)? } else { self.address_of(list, self.at(node))? };
        let wanted = self.va_list.element().unwrap_or(&self.va_list);
        let is_list =
            address.ty.pointee().is_some_and(|ty| ty.is_alike(wanted) || (ty.is_pointer() && wanted.is_pointer()));
        self.require(is_list, self.at(node), "the argument is not a 'va_list'").map(|()| address)
    }

    pub(super) fn va_arg(&mut self, list: &Node<Expression>, ty: Type) -> Checked<Expr> {
        let address = self.va_list_address(list)?;
        let location = address.location;
        if !ty.is_complete() || ty.is_array() {
            return Err(self.type_error(location, "an argument cannot have the type {}", &ty));
        }
        Ok(self.convert(intrinsic(Intrinsic::VaArg, vec![address], ty.promoted_argument(), location), &ty))
    }

    /// `value` is unsigned.
    fn query_bits(&mut self, query: BitQuery, value: Expr) -> Expr {
        let (ty, location, mut setup) = (value.ty.clone(), value.location, Vec::new());
        let count = |op, value| fold::unary(op, value, ty.clone());
        let result = match query {
            BitQuery::Count(op) => count(op, value),
            BitQuery::Parity => fold::binary_with(BinaryOp::And, count(UnaryOp::CountOnes, value), 1),
            BitQuery::FirstSet => {
                let value = self.save(value, &mut setup);
                let position = fold::binary_with(BinaryOp::Add, count(UnaryOp::TrailingZeros, value.get()), 1);
                fold::conditional(value.get(), position, fold::zero(ty.clone(), location))
            }
            BitQuery::RedundantSignBits => {
                let value = self.save(value, &mut setup);
                let changes =
                    fold::binary(BinaryOp::Xor, value.get(), fold::binary_with(BinaryOp::ShiftLeft, value.get(), 1));
                count(UnaryOp::LeadingZeros, fold::binary_with(BinaryOp::Or, changes, 1))
            }
        };
        fold::sequence(setup, self.convert(result, &Type::int()))
    }

    /// Computes the exact result in two unsigned words, and checks that `ty` gives the same two words back.
    fn overflow(
        &mut self,
        name: Token,
        op: BinaryOp,
        operands: [Expr; 2],
        ty: Type,
        result: Option<Expr>,
    ) -> Checked<Expr> {
        use BinaryOp::*;
        let types = [&operands[0].ty, &operands[1].ty, &ty];
        let bytes = types.iter().map(|ty| ty.size(&self.layout)).fold(4, u64::max);
        if !types.iter().all(|ty| ty.is_integer()) || ty.is_bool() {
            return Err(self.wrong_arguments(name));
        }
        let (word, mut setup) = (Type::from(Integer::of_size(bytes, false, &self.layout)), Vec::new());
        let [left, right] = operands.map(|operand| self.save(operand, &mut setup));
        let [(a, a_high), (b, b_high)] = [left, right].map(|operand| self.two_words(&operand, &word, &mut setup));
        let low = self.save(fold::binary(op, a.get(), b.get()), &mut setup);
        let high = if op == Multiply {
            let corrections = fold::binary(Add, fold::binary(And, a_high, b.get()), fold::binary(And, b_high, a.get()));
            fold::binary(Subtract, self.high_product(&a, &b, &mut setup), corrections)
        } else {
            let (smaller, larger) = if op == Add { (&low, &a) } else { (&a, &b) };
            let carry = self.convert(fold::compare(Condition::Less, smaller.get(), larger.get()), &word);
            fold::binary(op, fold::binary(op, a_high, b_high), carry)
        };
        let narrowed = self.convert(low.get(), &ty);
        let narrowed = self.save(narrowed, &mut setup);
        let (kept_low, kept_high) = self.two_words(&narrowed, &word, &mut setup);
        setup.extend(result.map(|result| fold::assign(result, narrowed.get())));
        let lost = fold::binary(Or, fold::binary(Xor, kept_low.get(), low.get()), fold::binary(Xor, kept_high, high));
        Ok(fold::sequence(setup, self.convert(lost, &Integer::BOOL.into())))
    }

    /// The upper word of an unsigned product. Beyond the machine's word, it is done in halves.
    fn high_product(&mut self, a: &Saved, b: &Saved, setup: &mut Vec<Expr>) -> Expr {
        let bytes = a.ty.size(&self.layout);
        if bytes <= self.layout.pointer.bytes().into() {
            return fold::binary(BinaryOp::MultiplyHighUnsigned, a.get(), b.get());
        }
        let low = |value: &Saved| fold::binary_with(BinaryOp::And, value.get(), (1 << (4 * bytes)) - 1);
        let high = |value: &Saved| fold::binary_with(BinaryOp::ShiftRight, value.get(), (4 * bytes).into());
        let multiply_add = |x, y, z| fold::binary(BinaryOp::Add, fold::binary(BinaryOp::Multiply, x, y), z);
        let first = self.save(fold::binary(BinaryOp::Multiply, low(a), low(b)), setup);
        let second = self.save(multiply_add(high(a), low(b), high(&first)), setup);
        let third = self.save(multiply_add(low(a), high(b), low(&second)), setup);
        multiply_add(high(a), high(b), fold::binary(BinaryOp::Add, high(&second), high(&third)))
    }

    /// The low and high words of an integer that is extended to twice the width of `word`.
    fn two_words(&mut self, value: &Saved, word: &Type, setup: &mut Vec<Expr>) -> (Saved, Expr) {
        let (low, promoted) = (self.convert(value.get(), word), self.promote(value.get()));
        let high = match promoted.ty.as_integer().filter(|_| value.ty.is_signed()) {
            Some(integer) => fold::binary_with(BinaryOp::ShiftRight, promoted, (integer.bits() - 1).into()),
            None => fold::int(0, low.location),
        };
        (self.save(low, setup), self.convert(high, word))
    }
}

/// GCC's numbers for the kinds of type.
fn type_class(ty: &Type) -> i32 {
    match &ty.kind {
        Kind::Vector(..) => -1,
        Kind::Void => 0,
        Kind::Integer(_) | Kind::Enum(_) => 1,
        Kind::Pointer(_) | Kind::Array(..) | Kind::Function(_) => 5,
        Kind::Float(_) => 8,
        Kind::Complex(_) => 9,
        Kind::Record(record) => 12 + i32::from(record.is_union),
    }
}
