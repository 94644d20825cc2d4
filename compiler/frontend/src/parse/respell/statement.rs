//! Respells statements.

use super::Respeller;
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::punct::Punct;
use crate::token::TokenKind;

impl Respeller<'_, '_> {
    pub(super) fn block(&mut self) -> Checked<()> {
        self.copy(Punct::OpenBrace)?;
        self.scoped(|this| {
            while !this.sees(Punct::CloseBrace) && !this.peek().is_end() {
                this.nested(|this| this.side_by_side(Self::block_item))?;
            }
            this.copy(Punct::CloseBrace)
        })
    }

    fn block_item(&mut self) -> Checked<()> {
        if self.label()? {
            // With a statement of its own, a label may come before a declaration or a brace, and labels do not nest.
            self.insert(";");
            return Ok(());
        }
        match self.keyword() {
            Some(Keyword::StaticAssert) => self.static_assertion(),
            Some(Keyword::Label) => {
                self.write("x(");
                self.name()?;
                while self.copy_if(Punct::Comma) {
                    self.name()?;
                }
                self.insert(")");
                self.copy(Punct::Semicolon)
            }
            _ if self.sees_declaration() => self.declaration(),
            _ => self.statement(),
        }
    }

    /// Reads a label, if there is one.
    fn label(&mut self) -> Checked<bool> {
        match self.peek().kind {
            TokenKind::Identifier if self.ahead(1).is(Punct::Colon) => self.write("x"),
            TokenKind::Keyword(Keyword::Default) => self.write("default"),
            TokenKind::Keyword(Keyword::Case) => {
                self.write("case");
                self.assignment()?;
                if self.copy_if(Punct::Ellipsis) {
                    self.assignment()?;
                }
            }
            _ => return Ok(false),
        }
        self.copy(Punct::Colon).map(|()| true)
    }

    fn statement(&mut self) -> Checked<()> {
        self.lengthen_chain()?;
        self.attributes(&mut Vec::new())?;
        if self.label()? {
            return self.statement();
        }
        match self.peek().kind {
            TokenKind::Punct(Punct::OpenBrace) => return self.block(),
            TokenKind::Keyword(Keyword::If) => return self.scoped(Self::conditional),
            TokenKind::Keyword(Keyword::While) => return self.scoped(|this| this.controlled("while")),
            TokenKind::Keyword(Keyword::Switch) => return self.scoped(|this| this.controlled("switch")),
            TokenKind::Keyword(Keyword::For) => return self.scoped(Self::for_loop),
            TokenKind::Keyword(Keyword::Do) => {
                self.write("do");
                self.statement()?;
                if !self.peek().is_keyword(Keyword::While) {
                    return Err(self.expected("'while'"));
                }
                self.write("while");
                self.parenthesized(Self::expression)?;
            }
            TokenKind::Keyword(Keyword::Goto) if self.ahead(1).is(Punct::Star) => {
                self.write("return");
                self.skip();
                self.expression()?;
            }
            TokenKind::Keyword(Keyword::Goto) => {
                self.write("goto");
                self.name()?;
            }
            TokenKind::Keyword(Keyword::Break) => self.write("break"),
            TokenKind::Keyword(Keyword::Continue) => self.write("continue"),
            TokenKind::Keyword(Keyword::Return) => {
                self.write("return");
                self.expression_unless(Punct::Semicolon)?;
            }
            TokenKind::Keyword(Keyword::Asm) => self.asm()?,
            TokenKind::Keyword(Keyword::Else) => return Err(self.error("'else' without a previous 'if'")),
            _ => self.expression_unless(Punct::Semicolon)?,
        }
        self.copy(Punct::Semicolon)
    }

    fn conditional(&mut self) -> Checked<()> {
        self.controlled("if")?;
        if self.peek().is_keyword(Keyword::Else) {
            self.write("else");
            self.statement()?;
        }
        Ok(())
    }

    /// `keyword (expression) statement`
    fn controlled(&mut self, keyword: &'static str) -> Checked<()> {
        self.write(keyword);
        self.side_by_side(|this| this.parenthesized(Self::expression))?;
        self.side_by_side(Self::statement)
    }

    fn for_loop(&mut self) -> Checked<()> {
        self.write("for");
        self.parenthesized(|this| {
            if this.sees_declaration() {
                this.declaration()?;
            } else {
                this.expression_unless(Punct::Semicolon)?;
                this.copy(Punct::Semicolon)?;
            }
            this.expression_unless(Punct::Semicolon)?;
            this.copy(Punct::Semicolon)?;
            this.expression_unless(Punct::CloseParen)
        })?;
        self.statement()
    }

    fn expression_unless(&mut self, end: Punct) -> Checked<()> {
        if self.sees(end) { Ok(()) } else { self.expression() }
    }

    fn asm(&mut self) -> Checked<()> {
        self.write("__asm__");
        while let Some(qualifier @ (Keyword::Volatile | Keyword::Inline | Keyword::Const | Keyword::Goto)) =
            self.keyword()
        {
            if qualifier == Keyword::Goto {
                return Err(self.error("'asm goto' is not supported"));
            }
            self.skip();
        }
        self.parenthesized(|this| {
            this.strings()?;
            while !this.sees(Punct::CloseParen) {
                if !this.copy_if(Punct::Colon) && !this.copy_if(Punct::Comma) {
                    return Err(this.missing("':' or ')'"));
                }
                if this.copy_if(Punct::OpenBracket) {
                    this.name()?;
                    this.copy(Punct::CloseBracket)?;
                }
                if this.peek().kind == TokenKind::String {
                    this.strings()?;
                    if this.sees(Punct::OpenParen) {
                        this.parenthesized(Self::expression)?;
                    }
                }
            }
            Ok(())
        })
    }
}
