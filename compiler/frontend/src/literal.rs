//! The values of numbers, character constants and string literals. An error is the message to show.

use std::fmt::Write;

pub enum Number {
    Integer(Integer),
    Float(Float),
}

pub struct Integer {
    pub value: u64,
    pub is_decimal: bool,
    pub is_unsigned: bool,
    /// How many times `l` is in the suffix.
    pub longs: usize,
    pub is_imaginary: bool,
}

pub struct Float {
    /// The constant without its suffix. It is converted once its type, and so its format, is known.
    pub digits: String,
    pub suffix: FloatSuffix,
    pub is_imaginary: bool,
}

#[derive(Clone, Copy)]
pub enum FloatSuffix {
    Float,
    Double,
    LongDouble,
    Float128,
}

pub fn number(spelling: &[u8]) -> Result<Number, String> {
    if spelling.len() < 19 && spelling.iter().all(u8::is_ascii_digit) && (spelling[0] != b'0' || spelling.len() == 1) {
        let value = spelling.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
        return Ok(Number::Integer(Integer {
            value,
            is_decimal: true,
            is_unsigned: false,
            longs: 0,
            is_imaginary: false,
        }));
    }
    let text = String::from_utf8_lossy(spelling).replace('\'', "");
    let (radix, prefix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        [b'0', ..] => (8, 0),
        _ => (10, 0),
    };
    let digits_end =
        |from: usize, radix: u32| text[from..].find(|c: char| !c.is_digit(radix)).map_or(text.len(), |end| from + end);
    let mut end = digits_end(prefix, radix.max(10));
    let exponent = if radix == 16 { ['p', 'P'] } else { ['e', 'E'] };
    if radix == 2 || !(text[end..].starts_with('.') || text[end..].starts_with(exponent)) {
        return integer(&text[prefix..end], radix, &text[end..]).map(Number::Integer);
    }
    if text[end..].starts_with('.') {
        end = digits_end(end + 1, radix.max(10));
    }
    if text[end..].starts_with(exponent) {
        let digits = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = digits_end(digits, 10);
        if end == digits {
            return Err("exponent has no digits".to_owned());
        }
    } else if radix == 16 {
        return Err("hexadecimal floating constants require an exponent".to_owned());
    }
    let (suffix, is_imaginary) = without_imaginary(&text[end..]);
    let suffix = match &*suffix.to_ascii_lowercase() {
        "f" | "f32" => FloatSuffix::Float,
        "" | "d" | "f64" | "f32x" => FloatSuffix::Double,
        "l" | "w" | "f64x" => FloatSuffix::LongDouble,
        "q" | "f128" => FloatSuffix::Float128,
        _ => return Err(format!("invalid suffix '{}' on floating constant", &text[end..])),
    };
    Ok(Number::Float(Float { digits: text[..end].to_owned(), suffix, is_imaginary }))
}

fn without_imaginary(suffix: &str) -> (String, bool) {
    let rest = suffix.replacen(['i', 'I', 'j', 'J'], "", 1);
    let is_imaginary = rest.len() < suffix.len();
    (rest, is_imaginary)
}

fn integer(digits: &str, radix: u32, suffix: &str) -> Result<Integer, String> {
    let (rest, is_imaginary) = without_imaginary(suffix);
    let size = rest.strip_prefix(['u', 'U']).or(rest.strip_suffix(['u', 'U']));
    let (is_unsigned, size) = (size.is_some(), size.unwrap_or(&rest));
    if !matches!(size, "" | "l" | "L" | "ll" | "LL") {
        return Err(format!("invalid suffix '{suffix}' on integer constant"));
    }
    let value = u64::from_str_radix(digits, radix).map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "integer constant is too large for any type".to_owned(),
        _ => format!("invalid digits in a constant of base {radix}"),
    })?;
    Ok(Integer { value, is_decimal: radix == 10, is_unsigned, longs: size.len(), is_imaginary })
}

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
            letter => match b"abefnrtvE\\'\"?".iter().position(|&known| known == letter) {
                Some(index) => (b"\x07\x08\x1b\x0c\n\r\t\x0b\x1b\\'\"?"[index].into(), 1),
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
