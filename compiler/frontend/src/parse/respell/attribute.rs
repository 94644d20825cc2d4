//! Respells attributes. Those without a meaning for icc are left out.

use super::{Piece, Respeller};
use crate::attribute::Attribute;
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::punct::Punct;
use crate::token::{TokenKind, closing_bracket};

impl Respeller<'_, '_> {
    fn is_standard_attribute(&self, index: usize) -> bool {
        self.tokens[index].is(Punct::OpenBracket) && self.tokens[index + 1].is(Punct::OpenBracket)
    }

    /// How far ahead the first token is that follows the attributes, if any, which begin `distance` ahead.
    pub(super) fn past_attributes(&self, distance: usize) -> usize {
        let mut index = (self.at + distance).min(self.tokens.len() - 1);
        while self.tokens[index].is_keyword(Keyword::Attribute) || self.is_standard_attribute(index) {
            let open = index + usize::from(!self.tokens[index].opens_bracket());
            index = (closing_bracket(self.tokens, open) + 1).min(self.tokens.len() - 1);
        }
        index - self.at
    }

    /// Reads any attributes here, and adds their pieces to `found`.
    pub(super) fn attributes(&mut self, found: &mut Vec<Piece>) -> Checked<()> {
        self.attributes_except(|_| false, found)
    }

    pub(super) fn attributes_except(
        &mut self,
        is_left_out: fn(Attribute) -> bool,
        found: &mut Vec<Piece>,
    ) -> Checked<()> {
        loop {
            let (open, close) = if self.peek().is_keyword(Keyword::Attribute) {
                self.skip();
                (Punct::OpenParen, Punct::CloseParen)
            } else if self.is_standard_attribute(self.at) {
                (Punct::OpenBracket, Punct::CloseBracket)
            } else {
                return Ok(());
            };
            self.discard(open)?;
            self.discard(open)?;
            while !self.skip_if(close) {
                if !self.skip_if(Punct::Comma) {
                    found.extend(self.aside(|this| this.attribute(is_left_out))?);
                }
            }
            self.discard(close)?;
        }
    }

    fn attribute(&mut self, is_left_out: fn(Attribute) -> bool) -> Checked<()> {
        if self.ahead(1).is(Punct::Colon) && self.ahead(2).is(Punct::Colon) {
            self.at += 3;
        }
        let token = self.peek();
        if !matches!(token.kind, TokenKind::Identifier | TokenKind::Keyword(_)) {
            return Err(self.expected("an attribute"));
        }
        let name = self.session.names.text(token.text);
        let attribute = Attribute::named(&name);
        if attribute.is_none() {
            self.warn(Warning::Attributes, format!("'{name}' attribute ignored"));
        }
        if attribute.is_none_or(|known| known == Attribute::Ignored || is_left_out(known)) {
            self.skip();
            if self.sees(Punct::OpenParen) {
                self.at = closing_bracket(self.tokens, self.at);
                self.skip();
            }
            return Ok(());
        }
        self.item.matters_unused |= matches!(
            attribute,
            Some(Attribute::Used | Attribute::Constructor | Attribute::Destructor | Attribute::Alias)
        );
        self.item.says_gnu_inline |= attribute == Some(Attribute::GnuInline);
        self.as_attribute(|this| if this.sees(Punct::OpenParen) { this.arguments() } else { Ok(()) })
    }

    /// Writes an attribute that is named by the current token.
    pub(super) fn as_attribute(&mut self, arguments: impl FnOnce(&mut Self) -> Checked<()>) -> Checked<()> {
        self.write("__attribute__((x");
        arguments(self).map(|()| self.insert("))"))
    }

    /// `_Alignas(T)` means `_Alignas(_Alignof(T))`.
    pub(super) fn alignas(&mut self) -> Checked<()> {
        if !self.starts_type(2) {
            return self.as_attribute(|this| this.parenthesized(Self::assignment));
        }
        self.insert("__attribute__((x(");
        self.write("sizeof");
        self.parenthesized(Self::type_name).map(|()| self.insert(")))"))
    }
}
