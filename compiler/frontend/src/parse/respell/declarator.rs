//! Respells declarators, with their lists of parameters, and type names.

use super::{Meaning, Piece, Respeller};
use crate::attribute::Attribute;
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::name::Name;
use crate::punct::Punct;
use crate::token::TokenKind;

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    Required,
    Optional,
    Abstract,
}

#[derive(Default)]
pub struct Declarator {
    pub name: Option<Name>,
    /// Whether a pointer, array or function has been derived from the name yet.
    is_derived: bool,
    /// If the name is that of a function, what its parameter list declares.
    pub parameters: Option<Parameters>,
}

pub struct Parameters {
    pub names: Vec<Name>,
    pub is_old_style: bool,
}

impl Respeller<'_, '_> {
    pub(super) fn type_name(&mut self) -> Checked<()> {
        if !self.starts_type(0) && !self.peek().is_identifier() {
            return Err(self.expected("a type"));
        }
        if !self.starts_type(0) {
            // The checker will say that this names no type.
            self.write("int");
            while self.sees_qualifier() {
                self.write("const");
            }
            return self.declarator(Naming::Abstract, &mut Vec::new()).map(drop);
        }
        self.specified_declarator(Naming::Abstract).map(drop)
    }

    fn specified_declarator(&mut self, naming: Naming) -> Checked<Option<Name>> {
        let (specifiers, mut attributes) = (self.specifiers()?, Vec::new());
        let declarator = self.declarator(naming, &mut attributes)?;
        self.add_to_specifiers(&specifiers, attributes);
        Ok(declarator.name)
    }

    fn sees_qualifier(&self) -> bool {
        matches!(self.peek().kind, TokenKind::Keyword(keyword) if keyword.is_qualifier())
    }

    /// Attributes anywhere in the declarator are moved to `attributes`.
    pub(super) fn declarator(&mut self, naming: Naming, attributes: &mut Vec<Piece>) -> Checked<Declarator> {
        let mut is_pointer = false;
        self.attributes(attributes)?;
        while self.sees(Punct::Star) || (is_pointer && self.sees_qualifier()) {
            self.write(if self.sees(Punct::Star) { "*" } else { "const" });
            self.lengthen_chain()?;
            self.attributes(attributes)?;
            is_pointer = true;
        }
        let mut declarator = if self.sees(Punct::OpenParen) && self.sees_inner_declarator(naming) {
            self.parenthesized(|this| this.inner_declarator(naming, attributes))?
        } else if naming == Naming::Required || (naming == Naming::Optional && self.peek().is_identifier()) {
            Declarator { name: Some(self.name()?), ..Declarator::default() }
        } else {
            Declarator::default()
        };
        loop {
            self.attributes(attributes)?;
            if self.sees(Punct::OpenParen) {
                let parameters = self.parenthesized(|this| this.scoped(Self::parameters))?;
                declarator.parameters = declarator.parameters.or((!declarator.is_derived).then_some(parameters));
            } else if self.copy_if(Punct::OpenBracket) {
                self.nested(Self::array_length)?;
                self.copy(Punct::CloseBracket)?;
            } else {
                declarator.is_derived |= is_pointer;
                return Ok(declarator);
            }
            declarator.is_derived = true;
            self.lengthen_chain()?;
        }
    }

    fn inner_declarator(&mut self, naming: Naming, attributes: &mut Vec<Piece>) -> Checked<Declarator> {
        // Before a star they are about the function that is pointed to, and must not be taken for the name's.
        if self.ahead(self.past_attributes(0)).is(Punct::Star) {
            self.attributes_except(Attribute::describes_calls, attributes)?;
        }
        self.declarator(naming, attributes)
    }

    /// Tells `(declarator)` from `(parameters)`.
    fn sees_inner_declarator(&self, naming: Naming) -> bool {
        let next = self.ahead(self.past_attributes(1));
        naming == Naming::Required || !(next.is(Punct::CloseParen) || next.is(Punct::Ellipsis) || self.starts_type(1))
    }

    fn array_length(&mut self) -> Checked<()> {
        let mut is_static = false;
        while self.sees_qualifier() || self.peek().is_keyword(Keyword::Static) {
            is_static |= !self.sees_qualifier();
            if self.sees_qualifier() { self.write("const") } else { self.skip() }
        }
        if self.sees(Punct::Star) && self.ahead(1).is(Punct::CloseBracket) {
            self.write("*");
        } else if is_static || !self.sees(Punct::CloseBracket) {
            self.assignment()?;
        }
        Ok(())
    }

    fn parameters(&mut self) -> Checked<Parameters> {
        let mut names = Vec::new();
        let next = self.ahead(1);
        let is_old_style = self.peek().is_identifier()
            && !self.starts_type(0)
            && (next.is(Punct::Comma) || next.is(Punct::CloseParen));
        if self.sees(Punct::Ellipsis) {
            self.insert("int,");
        }
        while !self.sees(Punct::CloseParen) && !self.copy_if(Punct::Ellipsis) {
            let name = match is_old_style {
                true => Some(self.name()?),
                false if self.sees_declaration() || self.past_attributes(0) > 0 => {
                    self.side_by_side(|this| this.specified_declarator(Naming::Optional))?
                }
                false if self.peek().is_identifier() => self.type_name().map(|()| None)?,
                false => return Err(self.expected("a parameter")),
            };
            name.iter().for_each(|&name| self.declare(name, Meaning::Other));
            names.extend(name);
            if !self.copy_if(Punct::Comma) {
                break;
            } else if self.sees(Punct::CloseParen) {
                return Err(self.expected("a parameter"));
            }
        }
        Ok(Parameters { names, is_old_style })
    }
}
