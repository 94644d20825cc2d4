//! Declarations of structs, unions and enums.

use std::hash::{Hash, Hasher};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use lang_c::ast::{EnumType, Expression, StructDeclaration, StructField, StructType};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::Checker;
use super::scope::Entity;
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Attributes, Flags};
use crate::types::{Enumeration, Field, Integer, Kind, Member, Rank, Record, RecordBody, Type};

impl Checker<'_, '_> {
    /// The type that a tag already has. A definition looks only in the current scope.
    fn tagged(&mut self, tag: Option<Token>, declares: bool, fresh: Type) -> Checked<Type> {
        let Some(tag) = tag else { return Ok(fresh) };
        let tags = &mut self.scopes.tags;
        let Some(old) = (if declares { tags.in_this_scope(tag.text) } else { tags.get(tag.text) }) else {
            tags.bind(tag.text, tag.location, fresh.clone());
            return Ok(fresh);
        };
        let kind = |ty: &Type| ty.as_record().map(|record| record.is_union);
        if kind(&old.meaning) != kind(&fresh) {
            let earlier = old.location;
            return Err(self.conflict(tag, "{} is defined as another kind of tag", earlier));
        }
        Ok(old.meaning.clone())
    }

    pub(super) fn record_type(
        &mut self,
        node: &Node<StructType>,
        attributes: &Attributes,
        stands_alone: bool,
    ) -> Checked<Type> {
        let (keyword, tag) = (self.token(node), node.node.identifier.as_ref().map(|tag| self.token(tag)));
        let fresh = Kind::Record(Record::new(tag.map(|tag| tag.text), keyword.is_keyword(Keyword::Union)));
        let ty = self.tagged(tag, stands_alone || node.node.declarations.is_some(), fresh.into())?;
        let (Some(declarations), Some(record)) = (&node.node.declarations, ty.as_record()) else { return Ok(ty) };
        let (mut fields, mut names) = (Vec::new(), FxHashSet::default());
        for declaration in declarations {
            // A wrong member is left out, so that uses of the others can be checked.
            let _ = match &declaration.node {
                StructDeclaration::Field(field) => self.fields(&field.node, &mut fields, &mut names),
                StructDeclaration::StaticAssert(assertion) => self.static_assertion(assertion),
            };
        }
        let location = tag.unwrap_or(keyword).location;
        if ty.is_complete() {
            return Err(self.type_error(location, "redefinition of {}", &ty));
        }
        if let Some(index) = fields.iter().position(|field| field.ty.is_unsized_array()) {
            let is_valid = index + 1 == fields.len() && index > 0 && !record.is_union;
            self.require(is_valid, location, "a flexible array member must end a struct that has other members")?;
        }
        self.obey_pragmas_before(self.last_index_of(node));
        self.complete_record(record, fields, attributes);
        self.require(
            ty.size(&self.layout) <= self.largest_object(),
            location,
            "the type is past the limit of an object's size",
        )?;
        Ok(ty)
    }

    fn fields(&mut self, node: &StructField, fields: &mut Vec<Field>, names: &mut FxHashSet<Name>) -> Checked<()> {
        let (specified, location) = (self.specifiers(&node.specifiers)?, self.at(&node.specifiers[0]));
        let mut add = |this: &mut Self, field: Field, location| {
            let repeated = member_names(field.name, &field.ty).into_iter().find(|&name| !names.insert(name));
            if let Some(name) = repeated {
                return Err(this.error(location, format!("duplicate member '{}'", this.text(name))));
            }
            fields.push(field);
            Ok(())
        };
        if node.declarators.is_empty() {
            let is_nameless = specified.ty.as_record().is_some_and(|record| record.tag.is_none())
                && specified.ty.typedef == Name::EMPTY;
            if is_nameless || (self.options.ms_extensions && specified.ty.is_record() && specified.ty.is_complete()) {
                let packing = specified.attributes.packing();
                return add(self, Field { name: None, ty: specified.ty, width: None, packing }, location);
            }
            self.warn(Warning::MissingDeclarations, location, "declaration does not declare anything");
        }
        for declarator in &node.declarators {
            let declared = self.declarator(&specified, declarator.node.declarator.as_ref(), location)?;
            let (ty, location) = (declared.ty, declared.location);
            if !ty.is_complete() && !ty.is_unsized_array() {
                return Err(self.type_error(location, "a member cannot have the incomplete type {}", &ty));
            }
            self.require(!ty.is_variably_modified(), location, "a member of variable size is not supported")?;
            let width = declarator
                .node
                .bit_width
                .as_ref()
                .map(|width| self.bit_width(width, &ty, declared.name))
                .transpose()?;
            let name = declared.name.map(|name| name.text);
            add(self, Field { name, ty, width, packing: declared.attributes.packing() }, location)?;
        }
        Ok(())
    }

    fn bit_width(&mut self, node: &Node<Expression>, ty: &Type, name: Option<Token>) -> Checked<u32> {
        let (width, location) = (self.integer_constant(node)?, self.at(node));
        let integer =
            ty.as_integer().ok_or_else(|| self.type_error(location, "a bit-field cannot have the type {}", ty))?;
        let widest = if ty.is_bool() { 1 } else { integer.bits() };
        self.require(
            (0..=widest.into()).contains(&width),
            location,
            "the width of the bit-field is negative or exceeds its type",
        )?;
        self.require(width > 0 || name.is_none(), location, "a named bit-field cannot have zero width")
            .map(|()| width as u32)
    }

    pub(super) fn complete_record(&mut self, record: &Record, fields: Vec<Field>, attributes: &Attributes) {
        let (mut members, size, align) = record.lay_out(fields, attributes.packing(), self.pragmas.pack, &self.layout);
        let mut by_name = FxHashMap::default();
        for (index, member) in members.iter_mut().enumerate() {
            by_name.extend(member_names(member.name, &member.ty).into_iter().map(|name| (name, index)));
            member.alias_key = (!record.is_union).then(|| self.alias_key(record, member));
        }
        let has_const_member = members.iter().any(|member| member.ty.has_const_part());
        let (members, may_alias) = (members.into_iter().map(Arc::new).collect(), attributes.has(Flags::MAY_ALIAS));
        record.is_transparent.store(attributes.has(Flags::TRANSPARENT_UNION), Ordering::Relaxed);
        record.body.get_or_init(|| RecordBody { members, by_name, size, align, has_const_member, may_alias });
    }

    /// Programs read a header of bytes through any struct that begins with it, and GCC lets them. So a character
    /// member is known only by its offset. Bit-fields share their bytes, so those of one struct share a key.
    fn alias_key(&self, record: &Record, member: &Member) -> u32 {
        let spelling = |name: Option<Name>| self.session.names.bytes(name.unwrap_or(Name::EMPTY));
        let mut hasher = FxHasher::default();
        match member.bits {
            Some(_) => spelling(record.tag).hash(&mut hasher),
            None if member.ty.is_character() => member.offset.hash(&mut hasher),
            None => (spelling(record.tag), spelling(member.name)).hash(&mut hasher),
        }
        hasher.finish() as u32 | 1
    }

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
        let fixed = attributes.underlying.as_ref().map(|base| base.as_integer().ok_or(base));
        let fixed =
            fixed.transpose().map_err(|base| self.type_error(location, "an enum cannot be based on {}", base))?;
        let (mut enumerators, mut next) = (Vec::new(), 0);
        for enumerator in &node.node.enumerators {
            let name = self.token(&enumerator.node.identifier);
            let given = enumerator.node.expression.as_ref().and_then(|value| self.integer_constant(value).ok());
            let value = given.unwrap_or(next);
            let integer = fixed.unwrap_or_else(|| self.integer_for(value, value, 4, true));
            self.require(integer.holds(value), name.location, "the value is out of the enum's range")?;
            let _ = self.declare(name, Entity::Constant(value, integer.into()));
            enumerators.push((name.text, value));
            next = value.wrapping_add(1);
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
        types.find(|integer| integer.holds(low) && integer.holds(high)).unwrap_or(Integer::new(
            Rank::LongLong,
            true,
            &self.layout,
        ))
    }
}

/// The names that a member brings into its record: its own, or those inside it if it is anonymous.
fn member_names(name: Option<Name>, ty: &Type) -> smallvec::SmallVec<[Name; 1]> {
    let inner = ty.as_record().and_then(|record| record.body.get()).filter(|_| name.is_none());
    name.into_iter().chain(inner.into_iter().flat_map(|body| body.by_name.keys().copied())).collect()
}
