//! Cuts text into preprocessing tokens. The text always ends in a newline, which stops every scan.

use std::sync::Arc;

use crate::name::{Name, Names};
use crate::punct::Punct;
use crate::source::{Location, Text};
use crate::token::{Spacing, Token, TokenKind};

pub struct Lexer {
    text: Arc<Text>,
    base: u32,
    at: usize,
    at_line_start: bool,
    line_comments: bool,
    /// Where a comment that is never closed began.
    pub unterminated_comment: Option<Location>,
}

impl Lexer {
    pub fn new(text: Arc<Text>, base: u32, line_comments: bool) -> Lexer {
        Lexer { text, base, at: 0, at_line_start: true, line_comments, unterminated_comment: None }
    }

    pub fn location(&self) -> Location {
        Location::in_file(self.base + self.at.min(self.text.bytes.len() - 1) as u32)
    }

    pub fn next(&mut self, names: &mut Names) -> Token {
        while self.at < self.text.bytes.len() {
            let token = self.next_in_line(names);
            if !token.is_end() {
                return token;
            }
            self.at += 1;
            self.at_line_start = true;
        }
        Token::end(self.location())
    }

    /// The next token, or the end token if the line has no more.
    pub fn next_in_line(&mut self, names: &mut Names) -> Token {
        let start = self.at;
        if self.skip_blanks() == b'\n' {
            return Token::end(self.location());
        }
        let spacing = match std::mem::take(&mut self.at_line_start) {
            true => Spacing::NewLine,
            false if self.at > start => Spacing::Space,
            false => Spacing::None,
        };
        let rest = &self.text.bytes[self.at..];
        let (kind, length) = scan(rest);
        let token = Token { spacing, ..Token::new(kind, intern(kind, &rest[..length], names), self.location()) };
        self.at += length;
        token
    }

    /// Reads `<name>` or `"name"`, in which backslashes and slashes mean nothing, with its delimiters.
    pub fn header_name(&mut self) -> Option<&[u8]> {
        let close = match self.skip_blanks() {
            b'<' => b'>',
            b'"' => b'"',
            _ => return None,
        };
        let rest = &self.text.bytes[self.at..];
        let length = memchr::memchr2(close, b'\n', &rest[1..]).filter(|&index| rest[index + 1] == close)? + 2;
        self.at += length;
        Some(&rest[..length])
    }

    /// Moves to the next line that begins with `#`, without making tokens. Returns false at the end of the file.
    pub fn skip_to_directive(&mut self) -> bool {
        loop {
            while self.skip_blanks() != b'\n' {
                let rest = &self.text.bytes[self.at..];
                self.at += match scan(rest) {
                    // After an apostrophe in prose, `/*` begins no comment.
                    (TokenKind::Stray, length) if matches!(rest[length - 1], b'\'' | b'"') => {
                        memchr::memchr(b'\n', rest).unwrap_or(length)
                    }
                    (_, length) => length,
                };
            }
            self.at += 1;
            self.at_line_start = true;
            if self.at >= self.text.bytes.len() {
                return false;
            }
            if self.skip_blanks() == b'#' || self.text.bytes[self.at..].starts_with(b"%:") {
                return true;
            }
        }
    }

    /// Skips spaces and comments, and returns the byte after them.
    fn skip_blanks(&mut self) -> u8 {
        let bytes = &self.text.bytes;
        loop {
            match &bytes[self.at.min(bytes.len() - 1)..] {
                [b' ' | b'\t' | 0x0b | 0x0c | 0, ..] => self.at += 1,
                // A no-break space, as pasted from a web page.
                [0xc2, 0xa0, ..] => self.at += 2,
                [b'/', b'*', body @ ..] => {
                    match memchr::memchr_iter(b'/', body).find(|&slash| slash > 0 && body[slash - 1] == b'*') {
                        Some(slash) => self.at += slash + 3,
                        None => {
                            self.unterminated_comment = Some(Location::in_file(self.base + self.at as u32));
                            self.at = bytes.len() - 1;
                        }
                    }
                }
                // In C89, `a //* comment */ b` is a division.
                [b'/', b'/', body @ ..] if self.line_comments || body[0] != b'*' => {
                    self.at += 2 + memchr::memchr(b'\n', body).unwrap_or(0);
                }
                rest => return rest[0],
            }
        }
    }
}

pub fn intern(kind: TokenKind, spelling: &[u8], names: &mut Names) -> Name {
    match kind {
        TokenKind::Punct(punct) if punct.spelling().as_bytes() == spelling => Name::of_punct(punct),
        TokenKind::Identifier if spelling.contains(&b'\\') || !spelling.is_ascii() => {
            names.intern(identifier_in_utf8(spelling))
        }
        _ => names.intern(spelling),
    }
}

/// One spelling for an identifier, whether it was written in UTF-8, in Latin-1 or with `\u`.
fn identifier_in_utf8(spelling: &[u8]) -> String {
    let text: String = match str::from_utf8(spelling) {
        Ok(text) => text.to_owned(),
        Err(_) => spelling.iter().map(|&byte| char::from(byte)).collect(),
    };
    let mut pieces = text.split('\\');
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece[1..].split_at(if piece.starts_with('u') { 4 } else { 8 });
        name.push(u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER));
        name.push_str(rest);
    }
    name
}

/// The kind and length of the token that `text` begins with.
pub fn scan(text: &[u8]) -> (TokenKind, usize) {
    match text {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number_length(text)),
        [b'"' | b'\'', ..] => quoted(text, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(text, 1),
        [b'u', b'8', b'"' | b'\'', ..] => quoted(text, 2),
        _ => match identifier_length(text) {
            0 => punctuator(text).map_or((TokenKind::Stray, 1), |(punct, length)| (TokenKind::Punct(punct), length)),
            length => (TokenKind::Identifier, length),
        },
    }
}

fn identifier_length(text: &[u8]) -> usize {
    let is_hexadecimal = |digits: Option<&[u8]>| digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
    let mut length = 0;
    loop {
        length += match &text[length..] {
            [0xc2, 0xa0, ..] => return length,
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$' | 0x80.., ..] => 1,
            [b'\\', b'u', rest @ ..] if is_hexadecimal(rest.get(..4)) => 6,
            [b'\\', b'U', rest @ ..] if is_hexadecimal(rest.get(..8)) => 10,
            _ => return length,
        };
    }
}

fn number_length(text: &[u8]) -> usize {
    let mut length = 1;
    loop {
        length += match &text[length..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' | b'$', ..] => 1,
            [b'\'', digit, after, ..] if digit.is_ascii_hexdigit() && is_digit_separator(&text[..length], *after) => 2,
            _ => return length,
        };
    }
}

/// Tells C23's `1'000` from a number that is followed by a character constant, as in `case 1'a'`.
fn is_digit_separator(number: &[u8], after_digit: u8) -> bool {
    after_digit != b'\'' || number.contains(&b'\'') || number.starts_with(b"0b")
}

fn quoted(text: &[u8], prefix: usize) -> (TokenKind, usize) {
    let quote = text[prefix];
    let mut length = prefix + 1;
    loop {
        length += match &text[length..] {
            [] | [b'\n', ..] => return (TokenKind::Stray, prefix + 1),
            [b'\\', escaped, ..] if *escaped != b'\n' => 2,
            [byte, ..] if *byte == quote => {
                return (if quote == b'"' { TokenKind::String } else { TokenKind::Character }, length + 1);
            }
            _ => 1,
        };
    }
}

#[rustfmt::skip]
fn punctuator(text: &[u8]) -> Option<(Punct, usize)> {
    use Punct::*;
    Some(match text {
        [b'%', b':', b'%', b':', ..] => (HashHash, 4),
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'<', b'<', b'=', ..] => (ShiftLeftAssign, 3),  [b'>', b'>', b'=', ..] => (ShiftRightAssign, 3),
        [b'<', b'<', ..] => (ShiftLeft, 2),     [b'>', b'>', ..] => (ShiftRight, 2),
        [b'<', b'=', ..] => (LessEqual, 2),     [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'=', b'=', ..] => (Equal, 2),         [b'!', b'=', ..] => (NotEqual, 2),
        [b'+', b'+', ..] => (Increment, 2),     [b'-', b'-', ..] => (Decrement, 2),
        [b'&', b'&', ..] => (AndAnd, 2),        [b'|', b'|', ..] => (OrOr, 2),
        [b'+', b'=', ..] => (PlusAssign, 2),    [b'-', b'=', ..] => (MinusAssign, 2),
        [b'*', b'=', ..] => (StarAssign, 2),    [b'/', b'=', ..] => (SlashAssign, 2),
        [b'%', b'=', ..] => (PercentAssign, 2), [b'&', b'=', ..] => (AmpersandAssign, 2),
        [b'|', b'=', ..] => (BarAssign, 2),     [b'^', b'=', ..] => (CaretAssign, 2),
        [b'-', b'>', ..] => (Arrow, 2),         [b'#', b'#', ..] => (HashHash, 2),
        [b'<', b':', ..] => (OpenBracket, 2),   [b':', b'>', ..] => (CloseBracket, 2),
        [b'<', b'%', ..] => (OpenBrace, 2),     [b'%', b'>', ..] => (CloseBrace, 2),
        [b'%', b':', ..] => (Hash, 2),
        [b'(', ..] => (OpenParen, 1),   [b')', ..] => (CloseParen, 1),   [b',', ..] => (Comma, 1),
        [b'[', ..] => (OpenBracket, 1), [b']', ..] => (CloseBracket, 1), [b';', ..] => (Semicolon, 1),
        [b'{', ..] => (OpenBrace, 1),   [b'}', ..] => (CloseBrace, 1),   [b':', ..] => (Colon, 1),
        [b'.', ..] => (Dot, 1),         [b'?', ..] => (Question, 1),     [b'#', ..] => (Hash, 1),
        [b'+', ..] => (Plus, 1),        [b'-', ..] => (Minus, 1),        [b'*', ..] => (Star, 1),
        [b'/', ..] => (Slash, 1),       [b'%', ..] => (Percent, 1),      [b'&', ..] => (Ampersand, 1),
        [b'|', ..] => (Bar, 1),         [b'^', ..] => (Caret, 1),        [b'~', ..] => (Tilde, 1),
        [b'!', ..] => (Not, 1),         [b'<', ..] => (Less, 1),         [b'>', ..] => (Greater, 1),
        [b'=', ..] => (Assign, 1),
        _ => return None,
    })
}
