//! GCC's vector types. An operation on vectors is rewritten as one on each element.

use std::sync::Arc;

use icc_lcode::{BinaryOp, Condition, UnaryOp};
use lang_c::ast::Expression;
use lang_c::span::Node;

use super::temporary::Saved;
use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::limits;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Content, Expr, ExprKind, Initializer, Part};
use crate::types::{Length, Member, Type};

/// The element type and the length of a type that is known to be a vector.
fn shape(vector: &Type) -> (Type, u64) {
    vector.as_vector().map(|(element, length)| (element.clone(), length)).expect("the caller has seen a vector")
}

impl Checker<'_, '_> {
    /// Applies `vector_size`.
    pub(super) fn vector_of(&mut self, element: &Type, bytes: i128, location: Location) -> Checked<Type> {
        self.require(self.options.is_64_bit(), location, "vector types are not supported on this target")?;
        let size = i128::from(element.size(&self.layout));
        if !element.is_real() || element.is_bool() || size > 8 {
            return Err(self.type_error(location, "a vector of {} is not supported", element));
        }
        // GCC passes a lone floating element in memory, unlike any other vector.
        let least = if element.is_float() { 2 * size } else { size };
        let is_valid = (least..=limits::VECTOR_BYTES).contains(&bytes) && bytes.count_ones() == 1;
        let message =
            format!("a vector's size must be a power of 2 from {least} to the limit of {}", limits::VECTOR_BYTES);
        self.require(is_valid, location, &message)?;
        Ok(element.unqualified().vector((bytes / size) as u64).qualified(element.qualifiers))
    }

    /// The array that lies where a vector does, for subscripts.
    pub(super) fn vector_as_array(&mut self, vector: Expr) -> Expr {
        let (element, length) = shape(&vector.ty);
        let array = element.qualified(vector.ty.qualifiers).array(Length::Fixed(length));
        let mut setup = Vec::new();
        let place = if vector.is_lvalue() {
            vector
        } else {
            let value = if vector.is_place() { fold::load(vector) } else { vector };
            self.spill(value, &mut setup)
        };
        let view = self.viewed_as(place, array);
        fold::sequence(setup, self.decay(view))
    }

    fn viewed_as(&self, place: Expr, ty: Type) -> Expr {
        let (align, location) = (place.ty.align(&self.layout), place.location);
        let member = Member { name: None, ty: ty.clone(), offset: 0, align, bits: None, alias_key: None };
        Expr::new(ExprKind::Member(Box::new(place), Arc::new(member)), ty, location)
    }

    /// A cast that keeps the bytes. One side is a vector, and the other a vector or an integer.
    pub(super) fn reinterpret(&mut self, value: Expr, to: &Type) -> Expr {
        let storage = value.ty.storage(&self.layout);
        if storage.is_some() && storage == to.storage(&self.layout) && !matches!(value.kind, ExprKind::Integer(_)) {
            let location = value.location;
            return Expr::new(ExprKind::Convert(Box::new(value)), to.unqualified(), location);
        }
        let mut setup = Vec::new();
        let place = self.spill(value, &mut setup);
        fold::sequence(setup, fold::load(self.viewed_as(place, to.unqualified())))
    }

    /// A scalar stands for a vector that is full of it.
    fn element_at(&mut self, operand: &Saved, index: Expr) -> Checked<Expr> {
        if operand.ty.as_vector().is_none() {
            return Ok(operand.get());
        }
        let (array, location) = (self.vector_as_array(operand.place()), index.location);
        self.subscript(array, index, location).map(fold::load)
    }

    /// The vector of what `element` gives for each index.
    fn build_vector(
        &mut self,
        ty: Type,
        setup: Vec<Expr>,
        location: Location,
        mut element: impl FnMut(&mut Self, Expr) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let ((element_type, length), mut parts) = (shape(&ty), Vec::new());
        for index in 0..length {
            let value = element(self, fold::int(index, location))?;
            let content = Content::Value(self.convert(value, &element_type));
            parts.push(Part { offset: index * element_type.size(&self.layout), content });
        }
        let literal = ExprKind::CompoundLiteral(self.temporary(ty.clone(), location), Initializer { parts });
        Ok(fold::sequence(setup, fold::load(Expr::new(literal, ty, location))))
    }

    /// The type in which two operands meet, of which at least one is a vector.
    fn common_vector(&self, left: &Type, right: &Type) -> Option<Type> {
        let (vector, other) = if left.as_vector().is_some() { (left, right) } else { (right, left) };
        let (element, length) = vector.as_vector()?;
        let suits = match other.as_vector() {
            Some((its, count)) => {
                count == length
                    && its.is_float() == element.is_float()
                    && its.size(&self.layout) == element.size(&self.layout)
            }
            None => other.is_integer() || (other.is_float() && element.is_float()),
        };
        suits.then(|| element.clone().vector(length))
    }

    /// Applies `combine` to each pair of elements, promoted. `result` gives the result's type from the operands'.
    fn pairwise(
        &mut self,
        operator: Token,
        operands: [Expr; 2],
        result: impl FnOnce(&Self, Type) -> Option<Type>,
        combine: impl Fn(&mut Self, Expr, Expr) -> Expr,
    ) -> Checked<Expr> {
        let common = self.common_vector(&operands[0].ty, &operands[1].ty);
        let Some((ty, common)) = common.and_then(|common| Some((result(self, common.clone())?, common))) else {
            return Err(self.invalid_operands(operator, &operands[0], &operands[1]));
        };
        let element = shape(&common).0;
        let mut setup = Vec::new();
        let [left, right] = operands.map(|operand| self.save(operand, &mut setup));
        self.build_vector(ty, setup, operator.location, |this, index| {
            let again = fold::int(index.as_integer().unwrap_or_default(), index.location);
            let [a, b] = [this.element_at(&left, index)?, this.element_at(&right, again)?].map(|value| {
                let value = this.convert(value, &element);
                this.promote(value)
            });
            Ok(combine(this, a, b))
        })
    }

    pub(super) fn vector_arithmetic(
        &mut self,
        operator: Token,
        op: BinaryOp,
        left: Expr,
        right: Expr,
    ) -> Checked<Expr> {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let takes_floats = matches!(op, Add | Subtract | Multiply | Divide);
        let result = |_: &Self, ty: Type| (takes_floats || shape(&ty).0.is_integer()).then_some(ty);
        self.pairwise(operator, [left, right], result, |this, a, b| {
            fold::binary(op, a, if op.is_shift() { this.convert(b, &Type::int()) } else { b })
        })
    }

    /// An element of the result is all ones where the condition holds.
    pub(super) fn compare_vectors(
        &mut self,
        operator: Token,
        condition: Condition,
        left: Expr,
        right: Expr,
    ) -> Checked<Expr> {
        let result = |this: &Self, ty: Type| {
            let (element, length) = shape(&ty);
            Some(this.signed_of_size(element.size(&this.layout)).vector(length))
        };
        self.pairwise(operator, [left, right], result, |_, a, b| fold::negate(fold::compare(condition, a, b)))
    }

    /// `-vector`, or else `~vector`.
    pub(super) fn invert_vector(&mut self, vector: Expr, negates: bool) -> Checked<Expr> {
        let (ty, location) = (vector.ty.clone(), vector.location);
        let mut setup = Vec::new();
        self.require(negates || shape(&ty).0.is_integer(), location, "'~' needs a vector of integers")?;
        let vector = self.save(vector, &mut setup);
        self.build_vector(ty, setup, location, |this, index| {
            let value = this.element_at(&vector, index)?;
            let (ty, value) = (value.ty.promoted_integer(), this.promote(value));
            Ok(if negates { fold::negate(value) } else { fold::unary(UnaryOp::Not, value, ty) })
        })
    }

    /// `__builtin_shuffle(a, mask)` or `__builtin_shuffle(a, b, mask)`
    pub(super) fn shuffle(&mut self, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        let mut setup = Vec::new();
        let operands: Vec<Saved> = self.values(nodes)?.into_iter().map(|value| self.save(value, &mut setup)).collect();
        let ([first @ second, mask] | [first, second, mask]) = &operands[..] else {
            return Err(self.wrong_arguments(name));
        };
        let length = match (first.ty.as_vector(), mask.ty.as_vector()) {
            (Some((_, a)), Some((index, b))) if a == b && index.is_integer() && first.ty.is_alike(&second.ty) => a,
            _ => return Err(self.wrong_arguments(name)),
        };
        self.build_vector(first.ty.clone(), setup, name.location, |this, index| {
            let chosen = this.element_at(mask, index)?;
            let mut setup = Vec::new();
            let chosen = this.convert(chosen, &Type::int());
            let chosen = this.save(chosen, &mut setup);
            let masked = |bits: u64| fold::binary_with(BinaryOp::And, chosen.get(), bits.into());
            let (a, b) = (this.element_at(first, masked(length - 1))?, this.element_at(second, masked(length - 1))?);
            Ok(fold::sequence(setup, fold::conditional(masked(length), b, a)))
        })
    }

    /// `__builtin_shufflevector(a, b, index...)`, where -1 means any element.
    pub(super) fn shuffle_by_constants(&mut self, name: Token, nodes: &[Node<Expression>]) -> Checked<Expr> {
        let [first, second, indices @ ..] = nodes else { return Err(self.wrong_arguments(name)) };
        let mut setup = Vec::new();
        let [first, second] = [self.value(first)?, self.value(second)?].map(|value| self.save(value, &mut setup));
        let (element, split, total) = match (first.ty.as_vector(), second.ty.as_vector()) {
            (Some((a, split)), Some((b, rest))) if a.is_alike(b) => (a, i128::from(split), i128::from(split + rest)),
            _ => return Err(self.wrong_arguments(name)),
        };
        let ty =
            self.vector_of(element, indices.len() as i128 * i128::from(element.size(&self.layout)), name.location)?;
        let mut indices = indices.iter();
        self.build_vector(ty, setup, name.location, |this, _| {
            let index = indices.next().map_or(Ok(0), |node| this.integer_constant(node))?;
            this.require((-1..total).contains(&index), name.location, "the index is outside the vectors")?;
            let (source, index) = if index < split { (&first, index.max(0)) } else { (&second, index - split) };
            this.element_at(source, fold::int(index, name.location))
        })
    }

    /// `__builtin_convertvector(vector, type)`
    pub(super) fn convert_elements(&mut self, vector: &Node<Expression>, ty: Type) -> Checked<Expr> {
        let vector = self.value(vector)?;
        let mut setup = Vec::new();
        let location = vector.location;
        let length = |ty: &Type| ty.as_vector().map(|(_, length)| length);
        let agree = length(&ty).is_some() && length(&ty) == length(&vector.ty);
        self.require(agree, location, "two vectors of one length are required")?;
        let vector = self.save(vector, &mut setup);
        self.build_vector(ty.unqualified(), setup, location, |this, index| this.element_at(&vector, index))
    }
}
