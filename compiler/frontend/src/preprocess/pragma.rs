//! `#pragma` and `_Pragma`. Those about files and macros are obeyed here; the rest go on as one token each.

use std::sync::Arc;

use super::Preprocessor;
use super::lexer::Lexer;
use crate::diagnostic::{Checked, Warning};
use crate::literal;
use crate::source::{Location, Text};
use crate::token::{Spacing, Token, TokenKind};

impl Preprocessor<'_> {
    pub(super) fn pragma(&mut self, line: &[Token], location: Location) -> Checked<Option<Token>> {
        let words: Vec<&[u8]> = line.iter().map(|token| self.names.bytes(token.text)).collect();
        match words[..] {
            [b"once"] => self.read_only_once(),
            [b"GCC", b"system_header"] => {
                let end = self.file().lexer.location().offset;
                self.sources.renumber_after(end, self.sources.place(end).line + 1, None, true);
            }
            [b"GCC", b"error", message] => return Err(self.error(location, literal::unquote(message))),
            [b"GCC", b"warning", message] => self.warn(Warning::Pragmas, location, literal::unquote(message)),
            [b"push_macro", b"(", name, b")"] => {
                let name = self.names.intern(literal::unquote(name));
                let definition = self.lookup(name).cloned();
                self.pushed_macros.entry(name).or_default().push(definition);
            }
            [b"pop_macro", b"(", name, b")"] => {
                let name = self.names.intern(literal::unquote(name));
                if let Some(definition) = self.pushed_macros.get_mut(&name).and_then(Vec::pop) {
                    self.bind(name, definition);
                }
            }
            _ => {
                let text = self.names.intern(self.spell(line));
                self.warnings.obey(&self.names.text(text));
                return Ok(Some(Token { spacing: Spacing::NewLine, ..Token::new(TokenKind::Pragma, text, location) }));
            }
        }
        Ok(None)
    }

    pub(super) fn pragma_operator(&mut self, operator: Token) -> Checked<Option<Token>> {
        // In a macro's argument it waits until the result is read again, where the argument really stands.
        if self.argument_depth > 0 {
            return Ok(Some(operator));
        }
        let operand = self.operand(operator)?;
        let text = match self.expand_operand(operand)?[..] {
            [string] if string.kind == TokenKind::String => without_quotes(self.names.bytes(string.text)),
            _ => return Err(self.error(operator.location, "_Pragma takes a string literal in parentheses")),
        };
        let mut lexer = Lexer::new(Arc::new(Text::decode(&text, false)), 0, true);
        let line: Vec<Token> =
            std::iter::repeat_with(|| lexer.next(self.names)).take_while(|token| !token.is_end()).collect();
        self.pragma(&line, operator.location)
    }
}

/// Undoes stringification, which escapes only quotes and backslashes.
fn without_quotes(string: &[u8]) -> Vec<u8> {
    let mut rest = literal::split_quoted(string).1;
    let mut text = Vec::new();
    while let [b'\\', byte @ (b'"' | b'\\'), after @ ..] | [byte, after @ ..] = rest {
        text.push(*byte);
        rest = after;
    }
    text
}
