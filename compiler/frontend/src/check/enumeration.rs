//! Declarations of enums. As in GCC, one is `unsigned int` unless its values or its attributes ask for another type.

use std::sync::{Arc, OnceLock};

use lang_c::ast::EnumType;
use lang_c::span::Node;

use super::Checker;
use super::scope::Entity;
use crate::diagnostic::Checked;
use crate::name::Name;
use crate::source::Location;
use crate::tree::{Attributes, Flags};
use crate::types::{Enumeration, Integer, Kind, Rank, Type};

impl Checker<'_, '_> {
    pub(super) fn enum_type(&mut self, node: &Node<EnumType>, attributes: &Attributes) -> Checked<Type> {
        let (location, tag) = (self.at(node), node.node.identifier.as_ref().map(|tag| self.token(tag)));
        let fresh =
            Enumeration { tag: tag.map(|tag| tag.text), underlying: OnceLock::new(), enumerators: OnceLock::new() };
        let ty = self.tagged(tag, !node.node.enumerators.is_empty(), Kind::Enum(Arc::new(fresh)).into())?;
        let Kind::Enum(enumeration) = &ty.kind else { return Ok(ty) };
        if node.node.enumerators.is_empty() {
            return Ok(ty);
        } else if ty.is_complete() {
            return Err(self.type_error(location, "redefinition of {}", &ty));
        }
        let fixed = match &attributes.underlying {
            Some(base) if !base.is_integer() => {
                return Err(self.type_error(location, "an enum cannot be based on {}", base));
            }
            base => base.as_ref().and_then(Type::as_integer),
        };
        let (mut enumerators, mut next) = (Vec::new(), (0, None));
        for enumerator in &node.node.enumerators {
            let name = self.token(&enumerator.node.identifier);
            let given = enumerator.node.expression.as_ref().and_then(|value| self.typed_integer_constant(value).ok());
            let (value, own) = given.map_or(next, |(value, ty)| (value, ty.as_integer()));
            // Up to the closing brace, a value that is too large for `int` keeps the type that it came with.
            let own = own.filter(|own| own.holds(value) && !Integer::INT.holds(value) && own.rank <= Rank::LongLong);
            let integer = fixed.or(own).unwrap_or_else(|| self.integer_for(value, value, 4, true));
            self.require(integer.holds(value), name.location, "the value is out of the enum's range")?;
            let _ = self.declare(name, Entity::Constant(value, integer.into()));
            enumerators.push((name.text, value));
            next = (value.wrapping_add(1), Some(integer));
        }
        let underlying = match fixed {
            Some(fixed) => fixed,
            None => self.underlying_type(&enumerators, attributes, location)?,
        };
        enumeration.underlying.get_or_init(|| underlying);
        for &(name, value) in enumerators.iter().filter(|&&(_, value)| fixed.is_some() || !Integer::INT.holds(value)) {
            self.scopes.names.bind(name, location, Entity::Constant(value, ty.clone()));
        }
        enumeration.enumerators.get_or_init(|| enumerators);
        Ok(ty)
    }

    fn underlying_type(
        &mut self,
        enumerators: &[(Name, i128)],
        attributes: &Attributes,
        location: Location,
    ) -> Checked<Integer> {
        let (low, high) = enumerators.iter().fold((0, 0), |(low, high), &(_, value)| (value.min(low), value.max(high)));
        let is_short = attributes.has(Flags::PACKED) || self.options.short_enums;
        let integer = self.integer_for(low, high, if is_short { 1 } else { 4 }, false);
        Ok(self.apply_mode(integer.into(), attributes, location)?.as_integer().unwrap_or(integer))
    }

    /// The smallest type of at least `bytes` bytes that holds both values.
    fn integer_for(&self, low: i128, high: i128, bytes: u64, prefers_signed: bool) -> Integer {
        let sizes = [1, 2, 4, 8].into_iter().filter(|&size| size >= bytes);
        let mut types = sizes
            .flat_map(|size| [prefers_signed, !prefers_signed].map(|sign| Integer::of_size(size, sign, &self.layout)));
        let fitting = types.find(|integer| integer.holds(low) && integer.holds(high));
        fitting.unwrap_or(Integer::new(Rank::LongLong, true, &self.layout))
    }
}
