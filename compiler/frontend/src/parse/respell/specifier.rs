//! Respells declaration specifiers, with the bodies of structs and enums.

use super::declarator::Naming;
use super::{Meaning, Piece, Respeller};
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::punct::Punct;
use crate::token::TokenKind;

#[derive(Default)]
pub struct Specifiers {
    /// Where their pieces begin.
    start: usize,
    pub is_typedef: bool,
    pub is_extern: bool,
    pub is_static: bool,
    pub is_inline: bool,
}

impl Respeller<'_, '_> {
    /// Whether specifiers begin this far ahead.
    pub(super) fn starts_type(&self, distance: usize) -> bool {
        let distance = self.past_attributes(distance);
        self.keyword_ahead(distance).is_some_and(Keyword::is_specifier)
            || self.means(self.ahead(distance), Meaning::Type)
    }

    /// Whether the current name can only be meant as a type, although none of that name is known.
    pub(super) fn sees_unknown_type(&self) -> bool {
        let stars = (1..).take_while(|&distance| self.ahead(distance).is(Punct::Star)).count();
        let next = self.ahead(1 + stars);
        let is_qualifier = matches!(next.kind, TokenKind::Keyword(keyword) if keyword.is_qualifier());
        self.means(self.peek(), Meaning::Undeclared) && (next.is_identifier() || is_qualifier)
    }

    pub(super) fn sees_declaration(&self) -> bool {
        self.starts_type(0) || self.sees_unknown_type()
    }

    pub(super) fn specifiers(&mut self) -> Checked<Specifiers> {
        let mut specifiers = Specifiers { start: self.out.len(), ..Specifiers::default() };
        let (mut attributes, mut has_type) = (Vec::new(), false);
        loop {
            self.attributes(&mut attributes)?;
            let is_declarator = has_type && self.peek().is_identifier();
            match if is_declarator { None } else { self.keyword() } {
                None if !has_type && (self.means(self.peek(), Meaning::Type) || self.sees_unknown_type()) => {
                    self.write("int")
                }
                Some(Keyword::Struct | Keyword::Union | Keyword::Enum) => self.tagged_type()?,
                Some(Keyword::Typeof | Keyword::TypeofUnqualified) => self.type_of()?,
                Some(Keyword::Atomic) if self.ahead(1).is(Punct::OpenParen) => self.type_of()?,
                Some(keyword) if keyword.is_type_specifier() => self.write("int"),
                Some(keyword) if keyword.is_specifier() => {
                    specifiers.is_typedef |= keyword == Keyword::Typedef;
                    specifiers.is_extern |= keyword == Keyword::Extern;
                    specifiers.is_static |= keyword == Keyword::Static;
                    specifiers.is_inline |= keyword == Keyword::Inline;
                    match keyword {
                        Keyword::Alignas => attributes.extend(self.aside(Self::alignas)?),
                        _ => self.write(if keyword.is_qualifier() { "const" } else { "auto" }),
                    }
                    continue;
                }
                _ => break,
            }
            has_type = true;
        }
        if !has_type {
            self.insert("signed");
        }
        self.add_to_specifiers(&specifiers, attributes);
        Ok(specifiers)
    }

    /// Attributes go first, so that those after a closing brace are known to be the type's own.
    pub(super) fn add_to_specifiers(&mut self, specifiers: &Specifiers, attributes: Vec<Piece>) {
        if !attributes.is_empty() {
            self.out.splice(specifiers.start..specifiers.start, attributes);
        }
    }

    fn type_of(&mut self) -> Checked<()> {
        self.write("__typeof");
        self.parenthesized(|this| if this.starts_type(0) { this.type_name() } else { this.expression() })
    }

    fn tagged_type(&mut self) -> Checked<()> {
        let is_enum = self.peek().is_keyword(Keyword::Enum);
        self.write(if is_enum { "enum" } else { "struct" });
        let mut attributes = Vec::new();
        self.attributes(&mut attributes)?;
        let has_base = |this: &Self| is_enum && this.sees(Punct::Colon) && this.starts_type(1);
        if !self.sees(Punct::OpenBrace) && !has_base(self) {
            let tag = self.name()?;
            if self.scope_depth == 0 {
                self.item.declared.push(tag);
            }
        }
        if has_base(self) {
            attributes.extend(self.aside(|this| {
                this.as_attribute(|this| {
                    this.insert("(sizeof(");
                    this.nested(Self::specifiers).map(|_| this.insert("))"))
                })
            })?);
        }
        if self.copy_if(Punct::OpenBrace) {
            self.nested(if is_enum { Self::enumerators } else { Self::members })?;
            self.copy(Punct::CloseBrace)?;
            self.attributes(&mut attributes)?;
            self.out.extend(attributes);
        }
        Ok(())
    }

    fn enumerators(&mut self) -> Checked<()> {
        loop {
            let name = self.name()?;
            self.attributes(&mut Vec::new())?;
            if self.copy_if(Punct::Assign) {
                self.side_by_side(Self::assignment)?;
            }
            self.declare(name, Meaning::Other);
            if !self.copy_if(Punct::Comma) || self.sees(Punct::CloseBrace) {
                return Ok(());
            }
        }
    }

    fn members(&mut self) -> Checked<()> {
        while !self.sees(Punct::CloseBrace) {
            if self.keyword() == Some(Keyword::StaticAssert) {
                self.static_assertion()?;
            } else if !self.skip_if(Punct::Semicolon) {
                self.side_by_side(Self::member)?;
            }
        }
        Ok(())
    }

    fn member(&mut self) -> Checked<()> {
        if !self.sees_declaration() {
            return Err(self.missing("a member or '}'"));
        }
        self.specifiers()?;
        let mut has_more = !self.sees(Punct::Semicolon) && !self.sees(Punct::CloseBrace);
        while has_more {
            let mut attributes = Vec::new();
            if !self.sees(Punct::Colon) {
                self.declarator(Naming::Required, &mut attributes)?;
            }
            if self.copy_if(Punct::Colon) {
                self.assignment()?;
                self.attributes(&mut attributes)?;
            }
            self.out.extend(attributes);
            has_more = self.copy_if(Punct::Comma);
        }
        if self.sees(Punct::CloseBrace) {
            self.insert(";");
            return Ok(());
        }
        self.copy(Punct::Semicolon)
    }
}
