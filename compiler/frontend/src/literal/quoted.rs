//! Character constants and string literals, with their escapes and encodings.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    pub fn unit_bytes(self) -> usize {
        match self {
            Encoding::Plain | Encoding::Utf8 => 1,
            Encoding::Utf16 => 2,
            Encoding::Utf32 | Encoding::Wide => 4,
        }
    }

    pub fn is_unsigned(self) -> bool {
        !matches!(self, Encoding::Plain | Encoding::Wide)
    }
}

/// The encoding of a quoted literal, and what is between its quotes.
pub fn split_quoted(spelling: &[u8]) -> (Encoding, &[u8]) {
    match spelling {
        [b'u', b'8', _, body @ .., _] => (Encoding::Utf8, body),
        [b'u', _, body @ .., _] => (Encoding::Utf16, body),
        [b'U', _, body @ .., _] => (Encoding::Utf32, body),
        [b'L', _, body @ .., _] => (Encoding::Wide, body),
        [b'"' | b'\'', body @ .., _] => (Encoding::Plain, body),
        _ => (Encoding::Plain, spelling),
    }
}

/// Code units, as one or more literals spell them.
#[derive(Default)]
pub struct Units {
    pub values: Vec<u32>,
    /// A letter that followed a backslash without being an escape.
    pub unknown_escape: Option<char>,
}

impl Units {
    pub fn append(&mut self, mut body: &[u8], encoding: Encoding) -> Result<(), String> {
        while let [first, rest @ ..] = body {
            body = match (first, rest) {
                (b'\\', [_, ..]) => self.escape(rest, encoding)?,
                (0x80.., _) if encoding != Encoding::Plain => {
                    // A byte that is not part of UTF-8 is taken as Latin-1.
                    let chunk = body[..body.len().min(4)].utf8_chunks().next();
                    let decoded = chunk.and_then(|chunk| chunk.valid().chars().next());
                    self.push_character(decoded.unwrap_or(char::from(*first)), encoding);
                    &body[decoded.map_or(1, char::len_utf8)..]
                }
                _ => {
                    self.values.push(u32::from(*first));
                    rest
                }
            };
        }
        Ok(())
    }

    /// Reads what follows a backslash, and returns the rest.
    fn escape<'t>(&mut self, text: &'t [u8], encoding: Encoding) -> Result<&'t [u8], String> {
        let digits = |text: &'t [u8], radix: u32, most: usize| {
            let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
            digits.fold((0u32, 0), |(value, count), digit| (value.wrapping_mul(radix) + digit, count + 1))
        };
        let (value, length) = match text[0] {
            b'0'..=b'7' => digits(text, 8, 3),
            b'x' => match digits(&text[1..], 16, usize::MAX) {
                (_, 0) => return Err("\\x used with no following hex digits".to_owned()),
                (value, count) => (value, count + 1),
            },
            letter @ (b'u' | b'U') => {
                let wanted = if letter == b'u' { 4 } else { 8 };
                let (value, count) = digits(&text[1..], 16, wanted);
                let character = char::from_u32(value).filter(|_| count == wanted);
                self.push_character(character.ok_or("invalid universal character name")?, encoding);
                return Ok(&text[1 + wanted..]);
            }
            letter => match simple_escape(letter) {
                Some(byte) => (byte.into(), 1),
                None => {
                    self.unknown_escape = Some(letter.into());
                    (letter.into(), 1)
                }
            },
        };
        self.values.push(value & (u32::MAX >> (32 - 8 * encoding.unit_bytes())));
        Ok(&text[length..])
    }

    fn push_character(&mut self, character: char, encoding: Encoding) {
        match encoding.unit_bytes() {
            1 => self.values.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            2 => self.values.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
            _ => self.values.push(character.into()),
        }
    }

    /// Narrow units as text.
    pub fn to_text(&self) -> String {
        String::from_utf8_lossy(&self.values.iter().map(|&unit| unit as u8).collect::<Vec<u8>>()).into_owned()
    }
}

fn simple_escape(letter: u8) -> Option<u8> {
    Some(match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b'e' | b'E' => 0x1b,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        b'\\' | b'\'' | b'"' | b'?' => letter,
        _ => return None,
    })
}

pub struct Character {
    pub value: i64,
    pub encoding: Encoding,
    pub units: Units,
}

pub fn character(spelling: &[u8], char_is_signed: bool) -> Result<Character, String> {
    let (encoding, body) = split_quoted(spelling);
    let mut units = Units::default();
    units.append(body, encoding)?;
    let value = match (encoding, &units.values[..]) {
        (_, []) => return Err("empty character constant".to_owned()),
        (Encoding::Plain, &[unit]) if char_is_signed => (unit as i8).into(),
        (Encoding::Plain, several) => several.iter().fold(0i32, |value, &unit| value << 8 | unit as i32).into(),
        (Encoding::Wide, &[.., last]) => (last as i32).into(),
        (_, &[.., last]) => last.into(),
    };
    Ok(Character { value, encoding, units })
}

/// The string literal that spells `text`.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        let _ = match character {
            '"' | '\\' => write!(quoted, "\\{character}"),
            '\0'..' ' => write!(quoted, "\\{:03o}", u32::from(character)),
            _ => write!(quoted, "{character}"),
        };
    }
    quoted + "\""
}

/// The text that a string literal spells, as far as it is well formed.
pub fn unquote(spelling: &[u8]) -> String {
    let mut units = Units::default();
    let _ = units.append(split_quoted(spelling).1, Encoding::Plain);
    units.to_text()
}
