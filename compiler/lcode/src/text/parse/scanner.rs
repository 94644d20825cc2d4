//! Reads the words, numbers and strings of Lcode text. A line is a statement, and `;` starts a comment.

use std::str::FromStr;

use crate::text::words::is_word_byte;

#[derive(Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ParseError {}

pub type Parsed<T> = Result<T, ParseError>;

pub struct Scanner<'t> {
    text: &'t str,
    /// Always at the start of a token, a line break or the end.
    at: usize,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str) -> Scanner<'t> {
        let mut scanner = Scanner { text: text.strip_prefix('\u{feff}').unwrap_or(text), at: 0 };
        scanner.advance(0);
        while scanner.eat("\n") {}
        scanner
    }

    pub fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        let before = &self.text.as_bytes()[..self.at];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        Err(ParseError { line, column, message: message.into() })
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn advance(&mut self, bytes: usize) {
        let mut rest = self.rest()[bytes..].trim_start_matches([' ', '\t', '\r']);
        if rest.starts_with(';') {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        self.at = self.text.len() - rest.len();
    }

    pub fn at_end(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn sees(&self, punctuation: &str) -> bool {
        self.rest().starts_with(punctuation)
    }

    /// The word that comes next, which may be empty.
    pub fn peek_word(&self) -> &'t str {
        &self.rest()[..self.rest().bytes().take_while(|&byte| is_word_byte(byte)).count()]
    }

    /// Takes a word or a piece of punctuation if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = if token.bytes().all(is_word_byte) { self.peek_word() == token } else { self.sees(token) };
        if found {
            self.advance(token.len());
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.fail(format!("expected {token:?}")) }
    }

    pub fn end_line(&mut self) -> Parsed<()> {
        if !self.at_end() && !self.sees("\n") {
            return self.fail("expected the end of the line");
        }
        while self.eat("\n") {}
        Ok(())
    }

    /// Takes the next word if `meaning` knows it.
    pub fn eat_named<T>(&mut self, meaning: impl FnOnce(&'t str) -> Option<T>) -> Option<T> {
        let word = self.peek_word();
        meaning(word).inspect(|_| self.advance(word.len()))
    }

    pub fn named<T>(&mut self, what: &str, meaning: impl FnOnce(&'t str) -> Option<T>) -> Parsed<T> {
        self.eat_named(meaning).map_or_else(|| self.fail(format!("expected {what}")), Ok)
    }

    /// Takes a number such as `-12`, `0x7f` or `1e-3`, without interpreting it.
    pub fn numeral(&mut self) -> &'t str {
        let bytes = self.rest().as_bytes();
        let continues = |index: usize| {
            is_word_byte(bytes[index])
                || (matches!(bytes[index], b'+' | b'-') && (index == 0 || bytes[index - 1] == b'e'))
        };
        let numeral = &self.rest()[..(0..bytes.len()).take_while(|&index| continues(index)).count()];
        self.advance(numeral.len());
        numeral
    }

    pub fn number<T: FromStr>(&mut self) -> Parsed<T> {
        self.numeral().parse().or_else(|_| self.fail("expected a number in range"))
    }

    /// The number after `keyword`.
    pub fn labelled<T: FromStr>(&mut self, keyword: &str) -> Parsed<T> {
        self.expect(keyword)?;
        self.number()
    }

    /// A number of bytes, small enough that sums of them cannot overflow.
    pub fn size(&mut self) -> Parsed<u64> {
        let size: u64 = self.number()?;
        if size < 1 << 47 { Ok(size) } else { self.fail("this size is too large") }
    }

    pub fn alignment(&mut self) -> Parsed<u32> {
        let align: u32 = self.labelled("align")?;
        if align.is_power_of_two() { Ok(align) } else { self.fail("an alignment must be a power of two") }
    }

    /// An optional `+4` or `-4`.
    pub fn displacement(&mut self) -> Parsed<i64> {
        if self.sees("+") || self.sees("-") { self.number() } else { Ok(0) }
    }

    pub fn bytes(&mut self) -> Parsed<Vec<u8>> {
        let content = self.rest().strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let Some((content, _)) = content else { return self.fail("expected a string") };
        let mut pieces = content.split('\\');
        let mut bytes = Vec::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let Some(byte) = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) else {
                return self.fail("a backslash must be followed by two hexadecimal digits");
            };
            bytes.push(byte);
            bytes.extend_from_slice(&piece.as_bytes()[2..]);
        }
        self.advance(content.len() + 2);
        Ok(bytes)
    }

    pub fn string(&mut self) -> Parsed<String> {
        String::from_utf8(self.bytes()?).or_else(|_| self.fail("this string must be UTF-8"))
    }

    /// `(item, item, ...)`
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
