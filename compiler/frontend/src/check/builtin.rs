//! Calls of GCC's built-in functions. The larger families have modules of their own.

use icc_lcode::{BinaryOp, Condition, UnaryOp};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::convert::Purpose;

use super::{Checker, fold};
use crate::builtin::{BitQuery, Builtin};
use crate::diagnostic::{Checked, Reported};
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Expr, Intrinsic};
use crate::types::{Integer, Kind, Rank, Type};

impl Checker<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        use Builtin::*;
        let (location, pointer) = (name.location, Type::void().pointer());
        Ok(match (builtin, nodes) {
            (Alloca, [size]) => {
                self.keep_stack_until_return();
                fold::intrinsic(Intrinsic::Allocate, vec![self.argument(size, &self.size_type())?], pointer, location)
            }
            (VaStart, [list, rest @ ..]) if rest.len() <= 1 => {
                self.values(rest)?;
                self.va_start(list, location)?
            }
            (VaEnd, [list]) => self.va_end(list, location)?,
            (VaCopy, [to, from]) => self.va_copy(to, from, location)?,
            (VaArgPack, []) => {
                self.state(location)?.forwards_arguments = Some(location);
                fold::intrinsic(Intrinsic::Unreachable, vec![], Type::int(), location)
            }
            (Expect, [value, expected, ..]) => self.expect(value, expected, location)?,
            (ConstantP, [value]) => {
                let value = self.value(value)?;
                fold::int(fold::bits(&value).is_some() || self.pointed_string(&value).is_some(), location)
            }
            (ChooseExpr, [condition, then, otherwise]) => {
                let condition = self.integer_constant(condition)?;
                let (then, otherwise) = (self.expression(then)?, self.expression(otherwise)?);
                if condition != 0 { then } else { otherwise }
            }
            (ClassifyType, [value]) => fold::int(type_class(&self.value(value)?.ty), location),
            (ObjectSize, [object, kind]) => {
                // "Unknown" is always a correct answer: the largest size for an upper bound, zero for a lower one.
                self.value(object)?;
                let is_lower_bound = self.integer_constant(kind)? & 2 != 0;
                fold::integer(if is_lower_bound { 0 } else { -1 }, self.size_type(), location)
            }
            (PointerHint, [address, hints @ ..]) => {
                let (address, hints) = (self.value(address)?, self.values(hints)?);
                let address = self.cast(address, &pointer, location)?;
                fold::sequence(hints.into_iter().filter(Expr::may_have_effect).collect(), address)
            }
            (Hint, _) => fold::sequence(self.values(nodes)?, fold::nothing(location)),
            (ProcessorQuery, _) => fold::int(0, location),
            (Trap, []) => fold::intrinsic(Intrinsic::Trap, vec![], Type::void(), location),
            (Unreachable, []) => fold::intrinsic(Intrinsic::Unreachable, vec![], Type::void(), location),
            (FrameAddress | ReturnAddress, [level]) => match self.integer_constant(level)? {
                0 if builtin == FrameAddress => fold::intrinsic(Intrinsic::FrameAddress, vec![], pointer, location),
                0 => fold::intrinsic(Intrinsic::ReturnAddress, vec![], pointer, location),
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
                let value = self.argument(value, &self.unsigned(rank))?;
                self.query_bits(query, value)
            }
            (ByteSwap(bytes), [value]) => {
                if bytes == 16 {
                    self.require_128_bits(location)?;
                }
                let value = self.argument(value, &self.unsigned_of_size(bytes.into()))?;
                self.swap_bytes(value)
            }
            (Abs(rank), [value]) => {
                let value = self.argument(value, &self.signed(rank))?;
                self.absolute(value, rank)
            }
            (Overflow { op, operands }, [left, right, result]) => {
                let operands = match operands.map(|(rank, is_signed)| self.integer(rank, is_signed)) {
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
            (Atomic(atomic, size), _) => self.atomic(atomic, size, name, nodes)?,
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

    fn expect(&mut self, value: &Node<Expression>, expected: &Node<Expression>, location: Location) -> Checked<Expr> {
        let long = self.signed(Rank::Long);
        let (value, expected) = (self.argument(value, &long)?, self.argument(expected, &long)?);
        Ok(match (value.as_integer(), expected.as_integer()) {
            (_, None) => fold::sequence(vec![expected], value),
            (Some(_), _) => value,
            _ => fold::intrinsic(Intrinsic::Expect, vec![value, expected], long, location),
        })
    }

    /// Lcode has no type of two bytes, so those are swapped as four and shifted back.
    fn swap_bytes(&mut self, value: Expr) -> Expr {
        let ty = value.ty.clone();
        if ty.size(&self.layout) > 2 {
            return fold::unary(UnaryOp::ByteSwap, value, ty);
        }
        let word = Type::from(Integer::UNSIGNED);
        let swapped = fold::unary(UnaryOp::ByteSwap, self.convert(value, &word), word);
        self.convert(fold::binary_with(BinaryOp::ShiftRight, swapped, 16), &ty)
    }

    /// Negates as unsigned, so that the lowest number stays as it is.
    fn absolute(&mut self, value: Expr, rank: Rank) -> Expr {
        let mut setup = Vec::new();
        let value = self.save(value, &mut setup);
        let negated = fold::negate(self.convert(value.get(), &self.unsigned(rank)));
        let negated = self.convert(negated, &value.ty);
        let is_negative = fold::compare_with_zero(Condition::Less, value.get());
        fold::sequence(setup, fold::conditional(is_negative, negated, value.get()))
    }

    /// `value` is unsigned.
    fn query_bits(&mut self, query: BitQuery, value: Expr) -> Expr {
        let (ty, location) = (value.ty.clone(), value.location);
        let mut setup = Vec::new();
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
