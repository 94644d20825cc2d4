//! Integer and floating constants.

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
    if let Some(value) = short_decimal(spelling) {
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
    float(&text[..end], &text[end..]).map(Number::Float)
}

/// Most numbers are a few plain digits, and a large table has millions of them.
fn short_decimal(spelling: &[u8]) -> Option<u64> {
    let is_octal = spelling.len() > 1 && spelling[0] == b'0';
    let is_plain = spelling.len() <= u64::MAX.ilog10() as usize && spelling.iter().all(u8::is_ascii_digit) && !is_octal;
    is_plain.then(|| spelling.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0')))
}

fn float(digits: &str, suffix: &str) -> Result<Float, String> {
    let (rest, is_imaginary) = without_imaginary(suffix);
    let suffix = match &*rest.to_ascii_lowercase() {
        "f" | "f32" => FloatSuffix::Float,
        "" | "d" | "f64" | "f32x" => FloatSuffix::Double,
        "l" | "w" | "f64x" => FloatSuffix::LongDouble,
        "q" | "f128" => FloatSuffix::Float128,
        _ => return Err(format!("invalid suffix '{suffix}' on floating constant")),
    };
    Ok(Float { digits: digits.to_owned(), suffix, is_imaginary })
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
