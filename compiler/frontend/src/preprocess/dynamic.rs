//! The names whose replacement is computed: `defined`, `__LINE__`, `__has_include` and their like.

use super::Preprocessor;
use super::macros::Dynamic;
use crate::diagnostic::Checked;
use crate::punct::Punct;
use crate::token::{Token, TokenKind};
use crate::{attribute, builtin, literal};

impl Preprocessor<'_> {
    pub(super) fn defined_operator(&mut self, operator: Token) -> Checked<Token> {
        let mut name = self.next_unexpanded()?;
        let is_parenthesized = name.is(Punct::OpenParen);
        if is_parenthesized {
            name = self.next_unexpanded()?;
        }
        if !name.is_identifier() {
            return Err(self.error(operator.location, "operator 'defined' requires an identifier"));
        }
        if is_parenthesized && !self.next_unexpanded()?.is(Punct::CloseParen) {
            return Err(self.error(operator.location, "missing ')' after 'defined'"));
        }
        Ok(self.number(self.lookup(name.text).is_some().into(), operator))
    }

    /// The token that a computed macro stands for. A `_Pragma` may leave none.
    pub(super) fn dynamic_macro(&mut self, dynamic: Dynamic, name: Token) -> Checked<Option<Token>> {
        let place = self.sources.root_place(name.location);
        let value = match dynamic {
            Dynamic::File => return Ok(Some(self.string(&place.name.clone(), name))),
            Dynamic::FileName => return Ok(place.name.clone().rsplit('/').next().map(|last| self.string(last, name))),
            Dynamic::BaseFile => return Ok(Some(self.string(&self.sources.place(0).name.clone(), name))),
            Dynamic::Pragma => return self.pragma_operator(name),
            Dynamic::Line => place.line,
            Dynamic::IncludeLevel => self.files.len() as u32 - 1,
            Dynamic::Counter => {
                self.counter += 1;
                self.counter - 1
            }
            Dynamic::HasInclude | Dynamic::HasIncludeNext => {
                let operand = self.operand(name)?;
                let header = self.header_from_tokens(operand, name.location)?;
                self.find_header(&header, dynamic == Dynamic::HasIncludeNext, name.location)?.is_some().into()
            }
            Dynamic::HasAttribute => attribute::is_known(&self.operand_text(name)?).into(),
            Dynamic::HasStandardAttribute => attribute::standard_version(&self.operand_text(name)?),
            Dynamic::HasBuiltin => builtin::exists(&self.operand_text(name)?).into(),
        };
        Ok(Some(self.number(value, name)))
    }

    /// The tokens in the parentheses after an operator such as `__has_include`.
    pub(super) fn operand(&mut self, operator: Token) -> Checked<Vec<Token>> {
        if !self.next_unexpanded()?.is(Punct::OpenParen) {
            return Err(
                self.error(operator.location, format!("missing '(' after '{}'", self.names.text(operator.text)))
            );
        }
        Ok(self.read_arguments(operator, 1)?.swap_remove(0).tokens)
    }

    fn operand_text(&mut self, operator: Token) -> Checked<String> {
        let operand = self.operand(operator)?;
        let operand = self.expand_operand(operand)?;
        Ok(self.spell_lossily(&operand))
    }

    fn number(&mut self, value: u32, at: Token) -> Token {
        Token::new(TokenKind::Number, self.names.intern(value.to_string()), at.location)
    }

    fn string(&mut self, text: &str, at: Token) -> Token {
        Token::new(TokenKind::String, self.names.intern(literal::quote(text)), at.location)
    }
}
