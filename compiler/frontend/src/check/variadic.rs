//! The built-in functions behind `<stdarg.h>`. Each works on the address of a `va_list`.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::source::Location;
use crate::tree::{Expr, Intrinsic};
use crate::types::Type;

impl Checker<'_, '_> {
    pub(super) fn va_start(&mut self, list: &Node<Expression>, location: Location) -> Checked<Expr> {
        let is_variadic = self.state(location)?.is_variadic;
        self.require(is_variadic, location, "'va_start' is used in a function with fixed arguments")?;
        Ok(fold::intrinsic(Intrinsic::VaStart, vec![self.va_list_address(list)?], Type::void(), location))
    }

    pub(super) fn va_arg(&mut self, list: &Node<Expression>, ty: Type) -> Checked<Expr> {
        let address = self.va_list_address(list)?;
        let location = address.location;
        if !ty.is_complete() || ty.is_array() {
            return Err(self.type_error(location, "an argument cannot have the type {}", &ty));
        }
        Ok(self.convert(fold::intrinsic(Intrinsic::VaArg, vec![address], ty.promoted_argument(), location), &ty))
    }

    pub(super) fn va_copy(
        &mut self,
        to: &Node<Expression>,
        from: &Node<Expression>,
        location: Location,
    ) -> Checked<Expr> {
        let (to, from) = (self.va_list_address(to)?, self.va_list_address(from)?);
        let copy = fold::assign(self.dereference(to, location)?, fold::load(self.dereference(from, location)?));
        Ok(fold::sequence(vec![copy], fold::nothing(location)))
    }

    pub(super) fn va_end(&mut self, list: &Node<Expression>, location: Location) -> Checked<Expr> {
        Ok(fold::sequence(vec![self.va_list_address(list)?], fold::nothing(location)))
    }

    fn va_list_address(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        let list = self.expression(node)?;
        let address = if self.va_list.is_array() { self.rvalue(list)? } else { self.address_of(list, self.at(node))? };
        let wanted = self.va_list.element().unwrap_or(&self.va_list);
        let is_list =
            address.ty.pointee().is_some_and(|ty| ty.is_alike(wanted) || (ty.is_pointer() && wanted.is_pointer()));
        self.require(is_list, self.at(node), "the argument is not a 'va_list'").map(|()| address)
    }
}
