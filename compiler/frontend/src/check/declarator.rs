//! Declarators, which derive a type from that of the specifiers and give it a name.

use lang_c::ast::{
    ArrayDeclarator, ArraySize, Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis, FunctionDeclarator,
    ParameterDeclaration, TypeName,
};
use lang_c::span::Node;

use super::attribute::with_type_attributes;
use super::scope::{ClosedScope, Entity};
use super::specifier::{Specified, StorageClass, qualifier};
use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::dialect::Standard;
use crate::ids::LocalId;
use crate::limits;
use crate::name::Name;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Attributes, Expr, Flags};
use crate::types::{FunctionType, Kind, Length, Qualifiers, Type};

pub struct Declared {
    pub name: Option<Token>,
    pub location: Location,
    pub ty: Type,
    pub attributes: Attributes,
    /// Those of the function that the name is declared as.
    pub parameters: Option<Parameters>,
    /// Written in the brackets of an array parameter.
    pub array_qualifiers: Qualifiers,
}

#[derive(Default)]
pub struct Parameters {
    pub locals: Vec<LocalId>,
    /// The list of an old-style definition.
    pub names: Vec<Token>,
    pub scope: ClosedScope,
    /// The lengths of variable arrays in their types, to be computed on entry.
    pub lengths: Vec<Expr>,
}

impl Checker<'_, '_> {
    pub(super) fn type_name(&mut self, node: &Node<TypeName>) -> Checked<Type> {
        let specified = self.specifiers(&node.node.specifiers)?;
        let declared = self.declarator(&specified, node.node.declarator.as_ref(), self.at(node))?;
        Ok(with_type_attributes(declared.ty, &declared.attributes))
    }

    /// The name that a declarator declares.
    pub(super) fn declared_name(&self, mut node: &Node<Declarator>) -> Option<Token> {
        loop {
            match &node.node.kind.node {
                DeclaratorKind::Declarator(inner) => node = inner,
                DeclaratorKind::Identifier(name) => return Some(self.token(name)),
                DeclaratorKind::Abstract => return None,
            }
        }
    }

    /// `location` serves if there is no name.
    pub(super) fn declarator(
        &mut self,
        specified: &Specified,
        node: Option<&Node<Declarator>>,
        location: Location,
    ) -> Checked<Declared> {
        let name = node.and_then(|node| self.declared_name(node));
        let mut declared = Declared {
            name,
            location: name.map_or(location, |name| name.location),
            ty: specified.ty.clone(),
            attributes: specified.attributes.clone(),
            parameters: None,
            array_qualifiers: Qualifiers::empty(),
        };
        let levels = || std::iter::successors(node.map(|node| &node.node), |outer| inner_declarator(outer));
        levels().try_for_each(|node| self.attributes(&node.extensions, &mut declared.attributes))?;
        // Wherever it is written, `vector_size` is about the type of the specifiers.
        if let Some(bytes) = declared.attributes.vector_size {
            let element = self.apply_mode(declared.ty, &declared.attributes, declared.location)?;
            declared.ty = self.vector_of(&element, bytes, declared.location)?;
            declared.attributes.mode = None;
        }
        for node in levels() {
            // Pointers apply from the left, then arrays and functions from the right.
            let pointers =
                node.derived.iter().take_while(|step| matches!(step.node, DerivedDeclarator::Pointer(_))).count();
            let (pointers, suffixes) = node.derived.split_at(pointers);
            pointers.iter().chain(suffixes.iter().rev()).try_for_each(|step| self.derive(&step.node, &mut declared))?;
        }
        declared.ty = self.apply_mode(declared.ty, &declared.attributes, declared.location)?;
        Ok(declared)
    }

    fn derive(&mut self, step: &DerivedDeclarator, declared: &mut Declared) -> Checked<()> {
        let (ty, location) = (declared.ty.clone(), declared.location);
        if std::iter::successors(Some(&ty), derived_from).nth(limits::TYPE_DEPTH).is_some() {
            return Err(self.past_limit(location, "derivations in a type", limits::TYPE_DEPTH));
        }
        declared.parameters = None;
        declared.array_qualifiers = Qualifiers::empty();
        declared.ty = match step {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                ty.pointer().qualified(qualifiers.iter().map(|node| qualifier(self.token(node))).collect())
            }
            DerivedDeclarator::Array(array) => {
                declared.array_qualifiers =
                    array.node.qualifiers.iter().map(|node| qualifier(self.token(node))).collect();
                self.array_of(ty, &array.node, location)?
            }
            _ if ty.is_array() || ty.is_function() => {
                return Err(self.type_error(location, "a function cannot return {}", &ty));
            }
            DerivedDeclarator::Function(list) => {
                let (function, parameters) = self.prototype(ty.unqualified(), &list.node)?;
                declared.parameters = Some(parameters);
                function.into()
            }
            DerivedDeclarator::KRFunction(names) => {
                let names: Vec<Token> = names.iter().map(|name| self.token(name)).collect();
                let has_prototype = names.is_empty() && self.options.dialect.standard >= Standard::C23;
                declared.parameters = Some(Parameters { names, ..Parameters::default() });
                FunctionType { result: ty.unqualified(), parameters: Vec::new(), is_variadic: false, has_prototype }
                    .into()
            }
        };
        Ok(())
    }

    fn array_of(&mut self, element: Type, node: &ArrayDeclarator, location: Location) -> Checked<Type> {
        if !element.is_complete() {
            return Err(self.type_error(location, "an array cannot have elements of the incomplete type {}", &element));
        }
        let size = match &node.size {
            ArraySize::Unknown => return Ok(element.array(Length::Unknown)),
            ArraySize::VariableUnknown => {
                return Ok(element.array(Length::Variable(self.temporary(self.size_type(), location))));
            }
            ArraySize::VariableExpression(size) | ArraySize::StaticExpression(size) => self.value(size)?,
        };
        self.require(size.ty.is_integer(), size.location, "the size of an array must be an integer")?;
        let Some(length) = size.as_integer() else {
            let length = self.temporary(self.size_type(), location);
            let size = self.convert(size, &self.size_type());
            self.pending_lengths.push(fold::assign(self.local(length, location), size));
            return Ok(element.array(Length::Variable(length)));
        };
        self.require(length >= 0, size.location, "the size of the array is negative")?;
        self.fixed_array(element, length.try_into().unwrap_or(u64::MAX), location)
    }

    pub(super) fn fixed_array(&mut self, element: Type, length: u64, location: Location) -> Checked<Type> {
        let array = element.array(Length::Fixed(length));
        if array.size(&self.layout).max(length) > self.largest_object() {
            return Err(self.past_limit(location, "bytes in an object", self.largest_object()));
        }
        Ok(array)
    }

    /// Also returns the lengths of variable arrays that `inside` leaves to be computed.
    pub(super) fn with_own_lengths<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Vec<Expr>) {
        let outer = std::mem::take(&mut self.pending_lengths);
        let result = inside(self);
        (result, std::mem::replace(&mut self.pending_lengths, outer))
    }

    fn prototype(&mut self, result: Type, node: &FunctionDeclarator) -> Checked<(FunctionType, Parameters)> {
        self.scopes.open();
        let (locals, lengths): (Vec<_>, _) =
            self.with_own_lengths(|this| node.parameters.iter().map(|parameter| this.parameter(parameter)).collect());
        let scope = self.scopes.close();
        let mut locals = locals.into_iter().collect::<Checked<Vec<LocalId>>>()?;

        let is_variadic = node.ellipsis == Ellipsis::Some;
        if let Some(void) = locals.iter().map(|&local| &self.body.locals[local]).find(|local| local.ty.is_void()) {
            let is_alone = locals.len() == 1 && (!is_variadic || self.token(&node.parameters[0]).is(Punct::Ellipsis));
            self.require(
                is_alone && void.name == Name::EMPTY && void.ty.qualifiers.is_empty(),
                void.location,
                "'void' must be the only parameter, without a name or a qualifier",
            )?;
            locals.clear();
        }
        let parameters = locals.iter().map(|&local| self.body.locals[local].ty.unqualified()).collect();
        // Where there is no name, lang-c reads `()` as a prototype.
        let has_prototype = !node.parameters.is_empty() || self.options.dialect.standard >= Standard::C23;
        let function = FunctionType { result, parameters, is_variadic, has_prototype };
        Ok((function, Parameters { locals, names: Vec::new(), scope, lengths }))
    }

    fn parameter(&mut self, node: &Node<ParameterDeclaration>) -> Checked<LocalId> {
        let specified = self.specifiers(&node.node.specifiers)?;
        let declared = self.declarator(&specified, node.node.declarator.as_ref(), self.at(node))?;
        self.declare_parameter(&specified, declared)
    }

    pub(super) fn declare_parameter(&mut self, specified: &Specified, declared: Declared) -> Checked<LocalId> {
        let is_register = specified.words.storage == StorageClass::Register;
        let is_plain = specified.words.storage == StorageClass::None && !declared.attributes.has(Flags::ALIGNAS);
        self.require(
            is_register || is_plain,
            declared.location,
            "a parameter cannot have this storage class or alignment",
        )?;
        let ty = match &declared.ty.kind {
            Kind::Array(element, _) => Type::clone(element).pointer().qualified(declared.array_qualifiers),
            Kind::Function(_) => declared.ty.pointer(),
            _ => declared.ty,
        };
        let local = self.temporary(ty, declared.location);
        self.body.locals[local].is_register = is_register;
        if let Some(name) = declared.name {
            self.body.locals[local].name = name.text;
            self.declare(name, Entity::Local(local))?;
        }
        Ok(local)
    }
}

fn inner_declarator(outer: &Declarator) -> Option<&Declarator> {
    if let DeclaratorKind::Declarator(inner) = &outer.kind.node { Some(&inner.node) } else { None }
}

fn derived_from<'t>(ty: &&'t Type) -> Option<&'t Type> {
    ty.pointee().or(ty.element()).or(ty.as_function().map(|function| &function.result))
}
