//! Brings a file, however an editor saved it, to the one form that the lexer reads: no byte-order mark, `\n` line
//! ends, a final newline, and continued lines joined. Bytes outside ASCII are kept as they are.

use std::borrow::Cow;

/// A file's text, ready for the lexer.
#[derive(Debug)]
pub struct Text {
    pub bytes: Vec<u8>,
    /// Where each physical line begins in `bytes`. A continued line begins in the middle of a logical one.
    pub line_starts: Vec<u32>,
}

impl Text {
    pub fn decode(raw: &[u8], trigraphs: bool) -> Text {
        let unicode = to_byte_encoding(raw);
        let mut input = &unicode[..];
        if let Some(end) = input.iter().rposition(|byte| !matches!(byte, 0x1a | b'\r' | b'\n'))
            && let Some(control_z) = input[end..].iter().position(|&byte| byte == 0x1a)
        {
            input = &input[..end + control_z];
        }
        if trigraphs { join_lines(&replace_trigraphs(input)) } else { join_lines(input) }
    }
}

fn to_byte_encoding(raw: &[u8]) -> Cow<'_, [u8]> {
    let from_utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        Cow::Owned(String::from_utf16_lossy(&units).into_bytes())
    };
    match raw {
        [0xef, 0xbb, 0xbf, rest @ ..] => Cow::Borrowed(rest),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => from_utf16(raw, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => from_utf16(raw, u16::from_be_bytes),
        _ => Cow::Borrowed(raw),
    }
}

fn replace_trigraphs(mut input: &[u8]) -> Vec<u8> {
    let mut output = Vec::with_capacity(input.len());
    while let [first, rest @ ..] = input {
        if let [b'?', b'?', third, after @ ..] = input
            && let Some(index) = b"=(/)'<!>-".iter().position(|candidate| candidate == third)
        {
            output.push(b"#[\\]^{|}~"[index]);
            input = after;
        } else {
            output.push(*first);
            input = rest;
        }
    }
    output
}

fn join_lines(mut input: &[u8]) -> Text {
    let mut bytes = Vec::with_capacity(input.len() + 1);
    let mut line_starts = Vec::new();
    while !input.is_empty() {
        line_starts.push(bytes.len() as u32);
        let (line, rest) = input.split_at(memchr::memchr2(b'\n', b'\r', input).unwrap_or(input.len()));
        match line.trim_ascii_end().strip_suffix(b"\\") {
            Some(continued) => bytes.extend_from_slice(continued),
            None => {
                bytes.extend_from_slice(line);
                bytes.push(b'\n');
            }
        }
        input = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
    }
    if bytes.last() != Some(&b'\n') {
        bytes.push(b'\n');
    }
    if line_starts.is_empty() {
        line_starts.push(0);
    }
    Text { bytes, line_starts }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "#define A \\\n 1\nint é;\n";
        let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect();
        let variants: [Vec<u8>; 8] = [
            format!("\u{feff}{clean}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            clean.trim_end().into(),
            format!("{clean}\x1a").into(),
            clean.replace('\\', "\\ \t").into(),
        ];
        for variant in variants {
            let text = Text::decode(&variant, false);
            assert_eq!(text.bytes, "#define A  1\nint é;\n".as_bytes());
            assert_eq!(text.line_starts, [0, 10, 13]);
        }
    }
}
