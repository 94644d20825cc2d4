//! Respells expressions and initializers. Operands and operators alternate; their precedence is left to lang-c.

use super::{Meaning, Piece, Respeller};
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::punct::Punct;
use crate::token::{TokenKind, numbers_in_a_row};

impl Respeller<'_, '_> {
    pub(super) fn expression(&mut self) -> Checked<()> {
        loop {
            self.assignment()?;
            if !self.copy_if(Punct::Comma) {
                return Ok(());
            }
        }
    }

    pub(super) fn assignment(&mut self) -> Checked<()> {
        loop {
            self.lengthen_chain()?;
            self.operand()?;
            match self.peek().kind {
                TokenKind::Punct(Punct::Question) => {
                    self.write("?");
                    if self.sees(Punct::Colon) {
                        self.insert("x")
                    } else {
                        self.nested(Self::expression)?
                    }
                    self.copy(Punct::Colon)?;
                }
                TokenKind::Punct(operator) if is_binary(operator) => self.write(operator.spelling()),
                _ => return Ok(()),
            }
        }
    }

    fn operand(&mut self) -> Checked<()> {
        use Punct::*;
        loop {
            self.keyword();
            match self.peek().kind {
                TokenKind::Punct(prefix @ (Plus | Minus | Star | Ampersand | Tilde | Not | Increment | Decrement)) => {
                    self.write(prefix.spelling());
                }
                TokenKind::Keyword(Keyword::Real | Keyword::Imaginary) => self.write("+"),
                TokenKind::Keyword(Keyword::Sizeof | Keyword::Alignof) => {
                    self.write("sizeof");
                    if self.sees(OpenParen) && self.starts_type(1) {
                        let (open, type_name) = (self.at, self.out.len());
                        self.parenthesized(Self::type_name)?;
                        if self.sees(OpenBrace) {
                            // lang-c would take the type alone for the operand.
                            self.out.insert(type_name, Piece { spelling: "(", token: open as u32 });
                            self.initializer()?;
                            self.postfix_operators()?;
                            self.insert(")");
                        }
                        return Ok(());
                    }
                }
                TokenKind::Punct(OpenParen) if self.starts_type(1) => {
                    self.parenthesized(Self::type_name)?;
                    if self.sees(OpenBrace) {
                        break self.initializer()?;
                    }
                }
                _ => break self.primary()?,
            }
            self.lengthen_chain()?;
        }
        self.postfix_operators()
    }

    fn postfix_operators(&mut self) -> Checked<()> {
        loop {
            match self.peek().kind {
                TokenKind::Punct(Punct::OpenParen) => self.arguments()?,
                TokenKind::Punct(Punct::OpenBracket) => {
                    self.write("[");
                    self.nested(Self::expression)?;
                    self.copy(Punct::CloseBracket)?;
                }
                TokenKind::Punct(operator @ (Punct::Dot | Punct::Arrow)) => {
                    self.write(operator.spelling());
                    self.name()?;
                }
                TokenKind::Punct(operator @ (Punct::Increment | Punct::Decrement)) => self.write(operator.spelling()),
                _ => return Ok(()),
            }
            self.lengthen_chain()?;
        }
    }

    pub(super) fn arguments(&mut self) -> Checked<()> {
        self.parenthesized(|this| if this.sees(Punct::CloseParen) { Ok(()) } else { this.expression() })
    }

    fn primary(&mut self) -> Checked<()> {
        match self.peek().kind {
            TokenKind::Identifier if self.means(self.peek(), Meaning::Type) => {
                return Err(self.expected("an expression"));
            }
            TokenKind::Identifier | TokenKind::Keyword(Keyword::True | Keyword::False | Keyword::Nullptr) => {
                self.write("x")
            }
            TokenKind::Number | TokenKind::Character => self.write("0"),
            TokenKind::String => self.strings()?,
            TokenKind::Punct(Punct::AndAnd) if self.ahead(1).is_identifier() => {
                self.write("x");
                self.skip();
            }
            TokenKind::Punct(Punct::OpenParen) if self.ahead(1).is(Punct::OpenBrace) => {
                self.parenthesized(Self::block)?
            }
            TokenKind::Punct(Punct::OpenParen) => self.grouping()?,
            TokenKind::Keyword(Keyword::Generic) => {
                self.write("_Generic");
                self.parenthesized(Self::associations)?;
            }
            TokenKind::Keyword(Keyword::VaArg | Keyword::ConvertVector) => {
                self.special_form("__builtin_va_arg", Self::assignment, Self::type_name)?
            }
            TokenKind::Keyword(Keyword::Offsetof) => {
                self.special_form("__builtin_offsetof", Self::type_name, |this| {
                    this.name().and_then(|_| this.postfix_operators())
                })?;
            }
            TokenKind::Keyword(Keyword::TypesCompatible) => {
                self.special_form("x", Self::type_as_operand, Self::type_as_operand)?
            }
            _ => return Err(self.expected("an expression")),
        }
        Ok(())
    }

    /// Macros wrap nearly everything in parentheses, and lang-c pays dearly for each pair. Those around a lone name
    /// or number are left out.
    fn grouping(&mut self) -> Checked<()> {
        if matches!(self.ahead(1).kind, TokenKind::Identifier | TokenKind::Number)
            && self.ahead(2).is(Punct::CloseParen)
        {
            self.skip();
            return self.primary().map(|()| self.skip());
        }
        self.parenthesized(Self::expression)
    }

    fn special_form(
        &mut self,
        name: &'static str,
        first: impl FnOnce(&mut Self) -> Checked<()>,
        second: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        self.write(name);
        self.parenthesized(|this| first(this).and_then(|()| this.copy(Punct::Comma)).and_then(|()| second(this)))
    }

    fn type_as_operand(&mut self) -> Checked<()> {
        self.insert("sizeof(");
        self.type_name().map(|()| self.insert(")"))
    }

    fn associations(&mut self) -> Checked<()> {
        self.assignment()?;
        while self.copy_if(Punct::Comma) {
            if self.peek().is_keyword(Keyword::Default) {
                self.write("default")
            } else {
                self.type_name()?
            }
            self.copy(Punct::Colon)?;
            self.assignment()?;
        }
        Ok(())
    }

    pub(super) fn initializer(&mut self) -> Checked<()> {
        if !self.copy_if(Punct::OpenBrace) {
            return self.assignment();
        }
        if self.sees(Punct::CloseBrace) {
            self.insert("x");
        }
        while !self.sees(Punct::CloseBrace) {
            self.nested(|this| this.side_by_side(Self::list_item))?;
            if !self.copy_if(Punct::Comma) {
                break;
            }
        }
        self.copy(Punct::CloseBrace)
    }

    fn list_item(&mut self) -> Checked<()> {
        let start = self.at;
        if self.peek().is_identifier() && self.ahead(1).is(Punct::Colon) {
            self.insert(".");
            self.write("x");
            self.skip();
        }
        while self.sees(Punct::Dot) || self.sees(Punct::OpenBracket) {
            if self.copy_if(Punct::Dot) {
                self.name()?;
            } else {
                self.write("[");
                self.assignment()?;
                if self.copy_if(Punct::Ellipsis) {
                    self.assignment()?;
                }
                self.copy(Punct::CloseBracket)?;
            }
        }
        if self.at > start && !self.copy_if(Punct::Assign) {
            self.insert("=");
        }
        match numbers_in_a_row(&self.tokens[self.at..]) {
            // A table of numbers needs no parser: one piece stands for the whole run.
            count @ 2.. if self.at == start => {
                self.insert("x");
                self.at += 2 * count - 1;
                Ok(())
            }
            _ => self.initializer(),
        }
    }
}

/// The operators come last among the punctuators, from `Plus` on.
fn is_binary(operator: Punct) -> bool {
    use Punct::*;
    operator as u8 >= Plus as u8 && !matches!(operator, Increment | Decrement | Tilde | Not)
}
