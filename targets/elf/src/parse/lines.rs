//! Cuts assembly text into statements, without their comments.

use std::sync::Arc;

use crate::Dialect;

/// One statement, and where it was written.
#[derive(Clone)]
pub(super) struct Line {
    pub file: Arc<str>,
    pub number: u32,
    pub text: String,
}

pub(super) fn split(dialect: &Dialect, file: &str, source: &[u8]) -> Vec<Line> {
    let source = source.strip_prefix(b"\xef\xbb\xbf").unwrap_or(source);
    let (mut file, mut number) = (Arc::<str>::from(file), 0u32);
    let mut lines = Vec::new();
    let mut in_comment = false;
    for raw in source.split(|&byte| byte == b'\n') {
        number = number.wrapping_add(1);
        if !in_comment && let Some(rest) = raw.trim_ascii_start().strip_prefix(b"#") {
            if let Some((next_number, name)) = line_marker(rest) {
                (file, number) = (name.into(), next_number.wrapping_sub(1));
            }
            continue;
        }
        for text in statements(dialect, raw, &mut in_comment) {
            let text = String::from_utf8_lossy(text.trim_ascii()).into_owned();
            if !text.is_empty() {
                lines.push(Line { file: file.clone(), number, text });
            }
        }
    }
    lines
}

/// Reads the `12 "file.S"` that the C preprocessor leaves after a `#`.
fn line_marker(text: &[u8]) -> Option<(u32, &str)> {
    let (number, rest) = str::from_utf8(text).ok()?.trim().split_once(" \"")?;
    Some((number.parse().ok()?, rest.rsplit_once('"')?.0))
}

fn statements(dialect: &Dialect, mut rest: &[u8], in_comment: &mut bool) -> Vec<Vec<u8>> {
    let (mut finished, mut text) = (Vec::new(), Vec::new());
    let mut in_string = false;
    while !rest.is_empty() {
        let mut length = 1;
        match *rest {
            [b'*', b'/', ..] if *in_comment => (*in_comment, length) = (false, 2),
            _ if *in_comment => {}
            // Strings hold bytes, in any encoding.
            [byte @ 0x80..=0xff, ..] if in_string && text.windows(4).any(|word| word == b".asc" || word == b".str") => {
                text.extend(format!("\\{byte:03o}").bytes());
            }
            [b'\\', _, ..] if in_string => {
                length = 2;
                text.extend(&rest[..length]);
            }
            [b'"', ..] => {
                in_string = !in_string;
                text.push(b'"');
            }
            [byte, ..] if in_string => text.push(byte),
            // A character constant becomes its number, so that nothing later mistakes it for punctuation.
            [b'\'', _, ..] => {
                let (character, after) = super::expression::unescape(&rest[1..]);
                length = rest.len() - after.strip_prefix(b"'").unwrap_or(after).len();
                text.extend(character.to_string().bytes());
            }
            [b'/', b'*', ..] => {
                (*in_comment, length) = (true, 2);
                text.push(b' ');
            }
            [byte, ..] if char::from(byte) == dialect.comment => break,
            [byte, ..] if char::from(byte) == dialect.separator => finished.push(std::mem::take(&mut text)),
            _ => text.push(rest[0]),
        }
        rest = &rest[length..];
    }
    finished.push(text);
    finished
}

/// Splits at the commas that are outside brackets and strings.
pub(super) fn arguments(text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let (mut start, mut depth, mut in_string, mut escaped) = (0, 0i64, false, false);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b',' if depth == 0 => {
                parts.push(text[start..index].trim());
                start = index + 1;
            }
            _ => {}
        }
    }
    if !text.trim().is_empty() {
        parts.push(text[start..].trim());
    }
    parts
}
