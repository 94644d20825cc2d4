//! Tokens, as the preprocessor reads and writes them.

use crate::keyword::Keyword;
use crate::name::Name;
use crate::punct::Punct;
use crate::source::Location;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TokenKind {
    Identifier,
    /// Identifiers become keywords only after preprocessing.
    Keyword(Keyword),
    Number,
    Character,
    String,
    Punct(Punct),
    /// A `#pragma` that is left for the compiler. Its text is what follows the word `pragma`.
    Pragma,
    /// A stray character or an unterminated quote: an error only if it survives preprocessing.
    Stray,
    /// The end of a file, of a directive or of a macro argument.
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Spacing {
    #[default]
    None,
    Space,
    NewLine,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    /// What separates this token from the one before.
    pub spacing: Spacing,
    /// Set on a macro's name met inside its own expansion, which must never be expanded.
    pub frozen: bool,
    pub text: Name,
    pub location: Location,
}

impl Token {
    pub fn new(kind: TokenKind, text: Name, location: Location) -> Token {
        Token { kind, spacing: Spacing::None, frozen: false, text, location }
    }

    pub fn end(location: Location) -> Token {
        Token::new(TokenKind::End, Name::EMPTY, location)
    }

    pub fn is(&self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }

    pub fn is_keyword(&self, keyword: Keyword) -> bool {
        self.kind == TokenKind::Keyword(keyword)
    }

    pub fn is_identifier(&self) -> bool {
        self.kind == TokenKind::Identifier
    }

    pub fn is_end(&self) -> bool {
        self.kind == TokenKind::End
    }

    pub fn opens_bracket(&self) -> bool {
        matches!(self.kind, TokenKind::Punct(Punct::OpenParen | Punct::OpenBracket | Punct::OpenBrace))
    }

    pub fn closes_bracket(&self) -> bool {
        matches!(self.kind, TokenKind::Punct(Punct::CloseParen | Punct::CloseBracket | Punct::CloseBrace))
    }
}

/// The index of the bracket that closes `tokens[open]`, or of the last token if none does.
pub fn closing_bracket(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        depth += i32::from(token.opens_bracket()) - i32::from(token.closes_bracket());
        if depth <= 0 {
            return index;
        }
    }
    tokens.len() - 1
}

/// How many times `tokens` begins with a number and a comma.
pub fn numbers_in_a_row(tokens: &[Token]) -> usize {
    let pairs = tokens.as_chunks().0.iter();
    pairs.take_while(|[number, comma]| number.kind == TokenKind::Number && comma.is(Punct::Comma)).count()
}
