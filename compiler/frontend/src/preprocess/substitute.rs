//! Builds the replacement of one macro invocation: arguments put in, `#` and `##` applied.

use super::macros::{Macro, MacroKind, Piece, PieceKind};
use super::{Preprocessor, lexer};
use crate::diagnostic::Checked;
use crate::options::Language;
use crate::punct::Punct;
use crate::source::{ExpansionId, Location};
use crate::token::{Spacing, Token, TokenKind};

#[derive(Default)]
pub struct Argument {
    pub tokens: Vec<Token>,
    /// Expanded when first needed, and only once.
    expanded: Option<Vec<Token>>,
}

pub struct Invocation<'a> {
    pub definition: &'a Macro,
    pub arguments: Vec<Argument>,
    /// Whether the variable arguments were left out altogether, rather than given empty.
    pub omits_variable_arguments: bool,
    pub expansion: Option<ExpansionId>,
}

impl Invocation<'_> {
    fn is_variable_arguments(&self, piece: &Piece) -> bool {
        matches!(self.definition.kind, MacroKind::Function { is_variadic: true, .. })
            && matches!(piece.kind, PieceKind::Parameter(index) if index + 1 == self.arguments.len())
    }
}

impl Preprocessor<'_> {
    pub(super) fn substitute(&mut self, pieces: &[Piece], invocation: &mut Invocation) -> Checked<Vec<Token>> {
        let mut output: Vec<Token> = Vec::with_capacity(pieces.len());
        // Where the left operand of a `##` begins; it may be empty.
        let mut operand_start = 0;
        let mut pending_spacing = Spacing::None;
        for (index, piece) in pieces.iter().enumerate() {
            let start = output.len();
            let is_operand = piece.is_pasted || pieces.get(index + 1).is_some_and(|next| next.is_pasted);
            self.append_piece(piece, is_operand, invocation, &mut output)?;
            if !piece.is_pasted {
                operand_start = start;
                if piece.token.spacing != Spacing::None {
                    pending_spacing = Spacing::Space;
                }
            } else if start > operand_start
                && output[start - 1].is(Punct::Comma)
                && invocation.is_variable_arguments(piece)
            {
                // GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no arguments.
                if invocation.omits_variable_arguments {
                    output.pop();
                }
                continue;
            } else if start > operand_start && start < output.len() {
                if let Some(pasted) = self.paste(output[start - 1], output[start])? {
                    output[start - 1] = pasted;
                    output.remove(start);
                }
                continue;
            }
            if let Some(first) = output.get_mut(start) {
                first.spacing = std::mem::take(&mut pending_spacing);
            }
            self.check_expansion_size(output.len(), piece.token.location)?;
        }
        Ok(output)
    }

    fn append_piece(
        &mut self,
        piece: &Piece,
        is_paste_operand: bool,
        invocation: &mut Invocation,
        output: &mut Vec<Token>,
    ) -> Checked<()> {
        let location = Location { offset: piece.token.location.offset, expansion: invocation.expansion };
        let start = output.len();
        match &piece.kind {
            PieceKind::Plain => output.push(Token { location, ..piece.token }),
            &PieceKind::Parameter(index) if is_paste_operand || piece.is_stringified => {
                output.extend_from_slice(&invocation.arguments[index].tokens);
            }
            &PieceKind::Parameter(index) => output.extend_from_slice(self.expanded(&mut invocation.arguments[index])?),
            PieceKind::Optional(inner) => {
                if let Some(variable) = invocation.arguments.last_mut()
                    && !self.expanded(variable)?.is_empty()
                {
                    output.extend(self.substitute(inner, invocation)?);
                }
            }
        }
        if piece.is_stringified {
            self.count_bytes(&output[start..])?;
            let string = self.stringify(&output[start..], location);
            output.truncate(start);
            output.push(string);
        }
        Ok(())
    }

    fn expanded<'t>(&mut self, argument: &'t mut Argument) -> Checked<&'t [Token]> {
        if argument.expanded.is_none() && argument.tokens.iter().any(|token| self.lookup(token.text).is_some()) {
            argument.expanded = Some(self.expand_all(argument.tokens.clone())?);
        }
        Ok(argument.expanded.as_ref().unwrap_or(&argument.tokens))
    }

    fn stringify(&mut self, tokens: &[Token], location: Location) -> Token {
        let mut text = vec![b'"'];
        for (index, token) in tokens.iter().enumerate() {
            if index > 0 && token.spacing != Spacing::None {
                text.push(b' ');
            }
            let is_quoted = matches!(token.kind, TokenKind::String | TokenKind::Character);
            for &byte in self.names.bytes(token.text) {
                if byte == b'"' || (is_quoted && byte == b'\\') {
                    text.push(b'\\');
                }
                text.push(byte);
            }
        }
        // A final lone backslash would escape the closing quote.
        if text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push(b'"');
        Token::new(TokenKind::String, self.names.intern(text), location)
    }

    /// Joins two tokens. In assembly, two that make no single token just stay side by side.
    fn paste(&mut self, left: Token, right: Token) -> Checked<Option<Token>> {
        self.count_bytes(&[left, right])?;
        let text = [self.names.bytes(left.text), self.names.bytes(right.text)].concat();
        let (kind, length) = lexer::scan(&text);
        if length == text.len() {
            return Ok(Some(Token { kind, text: lexer::intern(kind, &text, self.names), frozen: false, ..left }));
        }
        if self.options.language == Language::Assembly {
            return Ok(None);
        }
        let (left_text, right_text) = (self.names.text(left.text), self.names.text(right.text));
        let message = format!("pasting '{left_text}' and '{right_text}' does not give a valid preprocessing token");
        Err(self.error(left.location, message))
    }
}
