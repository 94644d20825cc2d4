//! Expressions that designate objects: variables, members, elements and what pointers point to.

use icc_lcode::{BinaryOp, Symbol};
use lang_c::ast::{OffsetMember, OffsetOfExpression};

use super::{Checker, fold};
use crate::diagnostic::{Checked, suggestion};
use crate::ids::LocalId;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Expr, ExprKind, Flags, Origin};
use crate::types::{Kind, Length, Qualifiers, Type};

impl Checker<'_, '_> {
    pub(super) fn local(&self, local: LocalId, location: Location) -> Expr {
        let data = &self.body.locals[local];
        let variable = Expr::new(ExprKind::Local(local), data.ty.clone(), location);
        match data.ty.pointee().filter(|_| data.is_indirect) {
            Some(array) => Expr::new(ExprKind::Dereference(Box::new(fold::load(variable))), array.clone(), location),
            None => variable,
        }
    }

    pub(super) fn global(&self, symbol: Symbol, location: Location) -> Expr {
        Expr::new(ExprKind::Global(symbol), self.program.globals[symbol].ty.clone(), location)
    }

    pub(super) fn address(&mut self, place: Expr) -> Expr {
        let (ty, location) = (place.ty.clone().pointer(), place.location);
        match place.kind {
            // The classic `offsetof` takes the address of a member of a null pointer.
            _ if let Some(address) = absolute_address(&place) => fold::integer(address, ty, location),
            ExprKind::Dereference(pointer) => Expr { ty, ..*pointer },
            _ => Expr::new(ExprKind::Address(Box::new(place)), ty, location),
        }
    }

    /// `&operand`
    pub(super) fn address_of(&mut self, operand: Expr, location: Location) -> Checked<Expr> {
        self.require(operand.is_lvalue(), location, "the operand of '&' must be an lvalue")?;
        self.require(!operand.is_bit_field(), location, "cannot take the address of a bit-field")?;
        let is_register = matches!(operand.kind, ExprKind::Local(local) if self.body.locals[local].is_register);
        self.require(!is_register, location, "cannot take the address of a register variable")?;
        Ok(Expr { location, ..self.address(operand) })
    }

    pub(super) fn is_never_null(&self, place: &Expr) -> bool {
        let ExprKind::Global(symbol) = place.kind else { return false };
        let global = &self.program.globals[symbol];
        let may_be_weak =
            self.pragmas.may_weaken || global.attributes.flags.intersects(Flags::WEAK | Flags::WEAK_REFERENCE);
        global.origin == Origin::StringLiteral || !may_be_weak
    }

    pub(super) fn dereference(&mut self, pointer: Expr, location: Location) -> Checked<Expr> {
        let Some(ty) = pointer.ty.pointee().cloned() else {
            return Err(self.type_error(location, "{} is not a pointer, and cannot be dereferenced", &pointer.ty));
        };
        let is_array = |address: &Expr| match &address.kind {
            ExprKind::Address(array) => array.ty.element().is_some_and(|element| element.is_alike(&ty)),
            _ => false,
        };
        let element = |address: Expr, offset| match address.kind {
            ExprKind::Address(array) => ExprKind::Element(array, offset),
            _ => unreachable!("the address is that of an array"),
        };
        let kind = match pointer.kind {
            _ if is_array(&pointer) => element(pointer, Box::new(fold::zero(self.ptrdiff_type(), location))),
            ExprKind::Binary(BinaryOp::Add, base, offset) if is_array(&base) => element(*base, offset),
            ExprKind::Address(place) if place.ty.is_function() && ty.is_function() => place.kind,
            _ => ExprKind::Dereference(Box::new(pointer)),
        };
        Ok(Expr::new(kind, ty, location))
    }

    pub(super) fn member(&mut self, mut whole: Expr, name: Token) -> Checked<Expr> {
        let path = self.path_to_member(&whole.ty, name)?;
        for index in path {
            let member = whole.ty.as_record().expect("a path leads through records").members()[index].clone();
            let ty = member.ty.clone().qualified(whole.ty.qualifiers - Qualifiers::ATOMIC);
            whole = Expr::new(ExprKind::Member(Box::new(whole), member), ty, name.location);
        }
        Ok(whole)
    }

    pub(super) fn path_to_member(&mut self, ty: &Type, name: Token) -> Checked<smallvec::SmallVec<[usize; 4]>> {
        let text = self.text(name.text);
        let message = match ty.as_record().map(|record| (record.path_to(name.text), record.body.get())) {
            Some((Some(path), _)) => return Ok(path),
            Some((_, Some(body))) => {
                format!(
                    "{{}} has no member named '{text}'{}",
                    suggestion(&text, body.by_name.keys().map(|&name| self.text(name)))
                )
            }
            Some((_, None)) => "invalid use of the incomplete type {}".to_owned(),
            None if ty.pointee().is_some_and(Type::is_record) => {
                "{} is a pointer; did you mean to use '->'?".to_owned()
            }
            None => format!("{{}} is not a struct or union, so it has no member '{text}'"),
        };
        Err(self.type_error(name.location, &message, ty))
    }

    pub(super) fn offset_of(&mut self, node: &OffsetOfExpression, location: Location) -> Checked<Expr> {
        let null = fold::zero(self.type_name(&node.type_name)?.pointer(), location);
        let whole = self.dereference(null, location)?;
        let mut place = self.member(whole, self.token(&node.designator.node.base))?;
        for step in &node.designator.node.members {
            place = match &step.node {
                OffsetMember::IndirectMember(name) => {
                    let pointer = self.rvalue(place)?;
                    let first = self.dereference(pointer, location)?;
                    self.member(first, self.token(name))?
                }
                OffsetMember::Member(name) => self.member(place, self.token(name))?,
                OffsetMember::Index(index) => {
                    let (array, index) = (self.rvalue(place)?, self.value(index)?);
                    self.subscript(array, index, location)?
                }
            };
        }
        let address = self.address_of(place, location)?;
        Ok(self.convert(address, &self.size_type()))
    }

    pub(super) fn subscript(&mut self, left: Expr, right: Expr, location: Location) -> Checked<Expr> {
        let (pointer, index) = if right.ty.is_pointer() { (right, left) } else { (left, right) };
        if pointer.ty.pointee().is_none_or(Type::is_function) {
            return Err(self.type_error(location, "{} is neither an array nor a pointer to an object", &pointer.ty));
        }
        self.require(index.ty.is_integer(), index.location, "an array subscript must be an integer")?;
        let address = self.advance(pointer, BinaryOp::Add, index, location)?;
        self.dereference(address, location)
    }

    /// The size of a complete type. As in GCC, `void` and functions have size 1.
    pub(super) fn size_of(&mut self, ty: &Type, location: Location) -> Expr {
        let constant = |size: u64| fold::integer(size.into(), self.size_type(), location);
        match &ty.kind {
            Kind::Array(element, length) if ty.has_variable_size() => {
                let length = match *length {
                    Length::Variable(local) => fold::load(self.local(local, location)),
                    Length::Fixed(length) => constant(length),
                    Length::Unknown => constant(0),
                };
                fold::binary(BinaryOp::Multiply, length, self.size_of(element, location))
            }
            Kind::Void | Kind::Function(_) => constant(1),
            _ => constant(ty.size(&self.layout)),
        }
    }

    pub(super) fn require_size(&mut self, ty: &Type, location: Location) -> Checked<()> {
        let has_size = ty.is_complete() || ty.is_void() || ty.is_function();
        if has_size { Ok(()) } else { Err(self.type_error(location, "the incomplete type {} has no size", ty)) }
    }

    /// The alignment of a variable or member, which may exceed that of its type.
    pub(super) fn align_of(&self, operand: &Expr) -> u32 {
        let natural = operand.ty.align(&self.layout);
        match &operand.kind {
            ExprKind::Local(local) => self.body.locals[*local].align,
            ExprKind::Global(symbol) => self.program.globals[*symbol].attributes.align.unwrap_or(natural),
            ExprKind::Member(_, member) => member.align,
            _ => natural,
        }
    }

    pub(super) fn require_modifiable(&mut self, place: &Expr, location: Location) -> Checked<()> {
        let message = match place.kind {
            _ if !place.is_lvalue() || place.ty.is_function() => {
                "only an lvalue can be assigned to, not this {}".to_owned()
            }
            _ if place.ty.is_array() => "the array {} cannot be assigned to".to_owned(),
            _ if !place.ty.is_complete() => "invalid use of the incomplete type {}".to_owned(),
            _ if !place.ty.has_part(Qualifiers::CONST) => return Ok(()),
            ExprKind::Local(local) => {
                format!("assignment of the read-only variable '{}'", self.text(self.body.locals[local].name))
            }
            ExprKind::Global(symbol) => {
                format!("assignment of the read-only variable '{}'", self.text(self.program.globals[symbol].name))
            }
            _ => "assignment of a read-only location of type {}".to_owned(),
        };
        Err(self.type_error(location, &message, &place.ty))
    }
}

fn absolute_address(place: &Expr) -> Option<i128> {
    match &place.kind {
        ExprKind::Dereference(pointer) => pointer.as_integer(),
        ExprKind::Member(whole, member) => Some(absolute_address(whole)?.wrapping_add(member.offset.into())),
        ExprKind::Element(array, offset) => Some(absolute_address(array)?.wrapping_add(offset.as_integer()?)),
        _ => None,
    }
}
