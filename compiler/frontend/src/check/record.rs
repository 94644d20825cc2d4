//! Declarations of structs and unions.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use lang_c::ast::{Expression, StructDeclaration, StructField, StructType};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::Checker;
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::token::Token;
use crate::tree::{Attributes, Flags};
use crate::types::{Field, Kind, Member, Record, RecordBody, Type};

impl Checker<'_, '_> {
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
                // As in GCC, attributes in front of it have no declarator to apply to.
                let has_alignas = specified.attributes.has(Flags::ALIGNAS);
                let packing =
                    if has_alignas { specified.attributes.packing() } else { Attributes::default().packing() };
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
            let width = match &declarator.node.bit_width {
                Some(width) => Some(self.bit_width(width, &ty, declared.name)?),
                None => None,
            };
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
        let member_qualifiers = members.iter().map(|member| member.ty.qualifiers_of_parts()).collect();
        let (members, may_alias) = (members.into_iter().map(Arc::new).collect(), attributes.has(Flags::MAY_ALIAS));
        record.is_transparent.store(attributes.has(Flags::TRANSPARENT_UNION), Ordering::Relaxed);
        record.body.get_or_init(|| RecordBody { members, by_name, size, align, member_qualifiers, may_alias });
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
}

/// The names that a member brings into its record: its own, or those inside it if it is anonymous.
fn member_names(name: Option<Name>, ty: &Type) -> smallvec::SmallVec<[Name; 1]> {
    let inner = ty.as_record().and_then(|record| record.body.get()).filter(|_| name.is_none());
    name.into_iter().chain(inner.into_iter().flat_map(|body| body.by_name.keys().copied())).collect()
}
