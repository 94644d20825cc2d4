//! Declaration specifiers: the base type, the storage class and the attributes that all declarators share.

use lang_c::ast::{DeclarationSpecifier, Extension, SpecifierQualifier, TypeOf, TypeSpecifier};
use lang_c::span::Node;

use super::Checker;
use super::scope::Entity;
use crate::diagnostic::{Checked, Warning};
use crate::dialect::Standard;
use crate::keyword::Keyword;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::{Token, TokenKind};
use crate::tree::{Attributes, Flags};
use crate::types::{FloatRank, Qualifiers, Rank, Type};

/// lang-c has two types for specifiers, depending on where they stand.
pub enum Specifier<'n> {
    Type(&'n Node<TypeSpecifier>),
    Attributes(&'n [Node<Extension>]),
    /// A qualifier, storage class or function specifier: its token says which.
    Word,
}

pub trait AsSpecifier {
    fn as_specifier(&self) -> Specifier<'_>;
}

impl AsSpecifier for DeclarationSpecifier {
    fn as_specifier(&self) -> Specifier<'_> {
        match self {
            DeclarationSpecifier::TypeSpecifier(node) => Specifier::Type(node),
            DeclarationSpecifier::Extension(extensions) => Specifier::Attributes(extensions),
            _ => Specifier::Word,
        }
    }
}

impl AsSpecifier for SpecifierQualifier {
    fn as_specifier(&self) -> Specifier<'_> {
        match self {
            SpecifierQualifier::TypeSpecifier(node) => Specifier::Type(node),
            SpecifierQualifier::Extension(extensions) => Specifier::Attributes(extensions),
            SpecifierQualifier::TypeQualifier(_) => Specifier::Word,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Default)]
pub enum StorageClass {
    #[default]
    None,
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Default)]
pub struct Words {
    pub storage: StorageClass,
    pub is_thread_local: bool,
    pub is_inline: bool,
    pub is_constexpr: bool,
    pub qualifiers: Qualifiers,
}

pub struct Specified {
    pub ty: Type,
    pub words: Words,
    pub attributes: Attributes,
    /// The type is to be that of the initializer.
    pub is_inferred: bool,
}

impl Checker<'_, '_> {
    pub(super) fn specifiers(&mut self, nodes: &[Node<impl AsSpecifier>]) -> Checked<Specified> {
        let location = self.at(&nodes[0]);
        let (mut words, mut attributes) = (Words::default(), Attributes::default());
        let (mut keywords, mut named) = (smallvec::SmallVec::<[Keyword; 4]>::new(), None);
        let mut rest = nodes;
        while let Some(node) = rest.split_off_first() {
            let token = self.token(node);
            let ty = match node.node.as_specifier() {
                Specifier::Attributes(extensions) => self.attributes(extensions, &mut attributes).map(|()| None)?,
                Specifier::Word => self.word(token, &mut words, &mut attributes).map(|()| None)?,
                Specifier::Type(specifier) => match (&specifier.node, token.kind) {
                    // The respelling of an implicit `int`.
                    (TypeSpecifier::Signed, _) => None,
                    (TypeSpecifier::Struct(record), _) => {
                        let is_last = |tag| self.unit.tokens[self.index_of(tag) + 1].is(Punct::Semicolon);
                        let stands_alone = nodes.len() == 1 && record.node.identifier.as_ref().is_some_and(is_last);
                        let own = self.own_attributes(&mut rest)?;
                        Some(self.record_type(record, &own, stands_alone)?)
                    }
                    (TypeSpecifier::Enum(enumeration), _) => {
                        let own = self.own_attributes(&mut rest)?;
                        Some(self.enum_type(enumeration, &own)?)
                    }
                    (TypeSpecifier::TypeOf(operand), _) => Some(self.type_of(token, &operand.node)?),
                    (_, TokenKind::Keyword(keyword)) => {
                        keywords.push(keyword);
                        None
                    }
                    _ => Some(self.typedef_name(token)?),
                },
            };
            let is_second = ty.and_then(|ty| named.replace(ty)).is_some() || (named.is_some() && !keywords.is_empty());
            self.require(!is_second, token.location, "two or more data types in declaration specifiers")?;
        }
        let is_implicit = named.is_none() && keywords.is_empty();
        let is_inferred = keywords[..] == [Keyword::AutoType]
            || (is_implicit && words.storage == StorageClass::Auto && self.options.dialect.standard >= Standard::C23);
        if is_implicit && !is_inferred && self.options.dialect.standard >= Standard::C99 {
            self.warn(Warning::ImplicitInt, location, "type defaults to 'int'");
        }
        let ty = match named {
            Some(ty) => ty,
            None if is_inferred => Type::int(),
            None => self.basic_type(&keywords, location)?,
        };
        Ok(Specified { ty: self.qualify(ty, words.qualifiers, location)?, words, attributes, is_inferred })
    }

    /// The attributes that follow the closing brace of a struct or enum.
    fn own_attributes(&mut self, rest: &mut &[Node<impl AsSpecifier>]) -> Checked<Attributes> {
        let mut own = Attributes::default();
        while let Some(Specifier::Attributes(extensions)) = rest.first().map(|node| node.node.as_specifier()) {
            self.attributes(extensions, &mut own)?;
            *rest = &rest[1..];
        }
        Ok(own)
    }

    fn word(&mut self, token: Token, words: &mut Words, attributes: &mut Attributes) -> Checked<()> {
        let mut storage = None;
        match token.kind {
            TokenKind::Keyword(Keyword::Typedef) => storage = Some(StorageClass::Typedef),
            TokenKind::Keyword(Keyword::Extern) => storage = Some(StorageClass::Extern),
            TokenKind::Keyword(Keyword::Static) => storage = Some(StorageClass::Static),
            TokenKind::Keyword(Keyword::Auto) => storage = Some(StorageClass::Auto),
            TokenKind::Keyword(Keyword::Register) => storage = Some(StorageClass::Register),
            TokenKind::Keyword(Keyword::ThreadLocal) => words.is_thread_local = true,
            TokenKind::Keyword(Keyword::Inline) => words.is_inline = true,
            TokenKind::Keyword(Keyword::Noreturn) => attributes.flags |= Flags::NO_RETURN,
            TokenKind::Keyword(Keyword::Constexpr) => {
                words.is_constexpr = true;
                words.qualifiers |= Qualifiers::CONST;
            }
            _ => words.qualifiers |= qualifier(token),
        }
        let is_second =
            storage.is_some_and(|storage| std::mem::replace(&mut words.storage, storage) != StorageClass::None);
        self.require(!is_second, token.location, "multiple storage classes in declaration specifiers")
    }

    pub(super) fn qualify(&mut self, ty: Type, qualifiers: Qualifiers, location: Location) -> Checked<Type> {
        let scalar = std::iter::successors(Some(&ty), |ty| ty.element()).last().unwrap_or(&ty);
        if qualifiers.contains(Qualifiers::RESTRICT) && !scalar.is_pointer() {
            return Err(self.type_error(location, "{} is not a pointer, and cannot be 'restrict'", &ty));
        }
        if qualifiers.contains(Qualifiers::ATOMIC) {
            self.require(!ty.is_array() && !ty.is_function(), location, "an array or function cannot be '_Atomic'")?;
            if !matches!(ty.size(&self.layout), 0 | 1 | 2 | 4 | 8) {
                return Err(self.type_error(
                    location,
                    "an atomic {} is not supported: its size is not 1, 2, 4 or 8",
                    &ty,
                ));
            }
        }
        Ok(if ty.is_function() { ty } else { ty.qualified(qualifiers) })
    }

    fn typedef_name(&mut self, name: Token) -> Checked<Type> {
        match self.scopes.names.get(name.text).map(|binding| &binding.meaning) {
            Some(Entity::Typedef(ty)) => Ok(ty.clone()),
            Some(&Entity::Erroneous(reported)) => Err(reported),
            _ if name.is(Punct::Ellipsis) => Ok(Type::void()),
            _ => {
                let hint = match self.scopes.tags.get(name.text) {
                    Some(tag) => format!("; did you mean '{}'?", self.spell(&tag.meaning)),
                    None => self.suggest_type(name.text),
                };
                Err(self.error_about(name, &format!("unknown type name {{}}{hint}")))
            }
        }
    }

    fn type_of(&mut self, keyword: Token, operand: &TypeOf) -> Checked<Type> {
        let ty = match operand {
            TypeOf::Type(name) => self.type_name(name)?,
            TypeOf::Expression(expression) => {
                let operand = self.expression(expression)?;
                self.require(
                    !operand.is_bit_field(),
                    keyword.location,
                    "a bit-field has no type that 'typeof' can name",
                )?;
                let ty = operand.ty.clone();
                if ty.is_variably_modified() {
                    self.pending_lengths.push(operand);
                }
                ty
            }
        };
        match keyword.kind {
            TokenKind::Keyword(Keyword::Atomic) => self.qualify(ty, Qualifiers::ATOMIC, keyword.location),
            TokenKind::Keyword(Keyword::TypeofUnqualified) => Ok(ty.unqualified()),
            _ => Ok(ty),
        }
    }

    fn basic_type(&mut self, keywords: &[Keyword], location: Location) -> Checked<Type> {
        use Keyword::*;
        let count = |wanted| keywords.iter().filter(|&&keyword| keyword == wanted).count();
        let signs = count(Signed) + count(Unsigned);
        let is_signed = count(Unsigned) == 0;
        let is_complex = count(Complex) > 0;
        let mut core: smallvec::SmallVec<[Keyword; 4]> = keywords.into();
        core.retain(|keyword| !matches!(keyword, Signed | Unsigned | Complex));
        core.sort();
        if let [Int128 | Float128] = core[..] {
            self.require_128_bits(location)?;
        }
        let ty = match (&core[..], signs) {
            ([Void], 0) if !is_complex => Type::void(),
            ([Bool], 0) if !is_complex => self.unsigned(Rank::Bool),
            ([], 0) if is_complex => self.float(FloatRank::Double),
            ([Char], 0) => self.char_type(),
            ([Char], 1) => self.integer(Rank::Char, is_signed),
            ([Short] | [Short, Int], 0 | 1) => self.integer(Rank::Short, is_signed),
            ([] | [Int], 0 | 1) => self.integer(Rank::Int, is_signed),
            ([Long] | [Int, Long], 0 | 1) => self.integer(Rank::Long, is_signed),
            ([Long, Long] | [Int, Long, Long], 0 | 1) => self.integer(Rank::LongLong, is_signed),
            ([Int128], 0 | 1) => self.integer(Rank::Int128, is_signed),
            ([Float], 0) => self.float(FloatRank::Float),
            ([Double], 0) => self.float(FloatRank::Double),
            ([Long, Double] | [Float64x], 0) => self.float(FloatRank::LongDouble),
            ([Float128], 0) => self.float(FloatRank::Float128),
            _ => return Err(self.error(location, "invalid combination of type specifiers")),
        };
        Ok(if is_complex { ty.complex() } else { ty })
    }
}

pub fn qualifier(token: Token) -> Qualifiers {
    match token.kind {
        TokenKind::Keyword(Keyword::Const) => Qualifiers::CONST,
        TokenKind::Keyword(Keyword::Volatile) => Qualifiers::VOLATILE,
        TokenKind::Keyword(Keyword::Restrict) => Qualifiers::RESTRICT,
        TokenKind::Keyword(Keyword::Atomic) => Qualifiers::ATOMIC,
        _ => Qualifiers::empty(),
    }
}
