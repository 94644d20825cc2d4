//! Writes preprocessed tokens as text, for `-E`, with line markers that keep each token on its line.

use std::io::Write;
use std::sync::Arc;

use super::lexer;
use crate::literal;
use crate::name::Names;
use crate::source::{Place, SourceMap};
use crate::token::{Spacing, Token, TokenKind};

/// A gap of more lines than this gets a marker instead of blank lines.
const LONGEST_GAP: u32 = 8;

pub fn print_tokens(tokens: &[Token], sources: &SourceMap, names: &Names, line_markers: bool) -> Vec<u8> {
    let start = sources.place(0);
    let mut printer =
        Printer { sources, out: Vec::new(), line_markers, files: vec![0], name: start.name.clone(), line: 1 };
    printer.marker(start, "");
    let mut previous: Option<&Token> = None;
    for token in tokens.iter().filter(|token| !token.is_end()) {
        let text = names.bytes(token.text);
        let is_pragma = token.kind == TokenKind::Pragma;
        match previous.filter(|_| token.spacing != Spacing::NewLine && !is_pragma) {
            None => printer.move_to(sources.root_place(token.location), !is_pragma),
            Some(before) if token.spacing == Spacing::Space || would_merge(names.bytes(before.text), text) => {
                printer.out.push(b' ');
            }
            Some(_) => {}
        }
        if is_pragma {
            printer.out.extend_from_slice(b"#pragma ");
        }
        printer.out.extend_from_slice(text);
        previous = Some(token).filter(|_| !is_pragma);
    }
    printer.end_line();
    printer.out
}

/// Whether two tokens would be read as something else if nothing stood between them.
fn would_merge(left: &[u8], right: &[u8]) -> bool {
    let joined: smallvec::SmallVec<[u8; 64]> = left.iter().chain(right).copied().collect();
    let is_quote = matches!(left, b"'" | b"\"");
    matches!(joined[..], [b'/', b'/' | b'*', ..] | [b'.', b'.']) || (!is_quote && lexer::scan(&joined).1 > left.len())
}

struct Printer<'a> {
    sources: &'a SourceMap,
    out: Vec<u8>,
    line_markers: bool,
    /// The include stack as the markers so far describe it.
    files: Vec<usize>,
    name: Arc<str>,
    line: u32,
}

impl Printer<'_> {
    fn end_line(&mut self) {
        if self.out.last().is_some_and(|&byte| byte != b'\n') {
            self.out.push(b'\n');
            self.line = self.line.wrapping_add(1);
        }
    }

    fn move_to(&mut self, place: Place, indent: bool) {
        self.end_line();
        self.enter_file(place);
        let gap = place.line.wrapping_sub(self.line);
        if *place.name != self.name || gap > LONGEST_GAP {
            self.marker(place, "");
        } else if self.line_markers {
            self.out.extend(std::iter::repeat_n(b'\n', gap as usize));
        }
        self.line = place.line;
        if indent {
            self.out.extend(place.line_text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).map(|_| b' '));
        }
    }

    /// Writes the markers that leave and enter headers on the way to the file of `place`.
    fn enter_file(&mut self, place: Place) {
        if let Some(depth) = self.files.iter().position(|&file| file == place.file_index) {
            while self.files.len() > depth + 1 {
                let left = self.files.pop().and_then(|file| self.sources.file(file).included_at);
                let back = left.filter(|_| self.files.len() > depth + 1).map_or(place, |at| self.sources.place(at));
                self.marker(back, " 2");
            }
        } else {
            let file = self.sources.file(place.file_index);
            self.enter_file(self.sources.place(file.included_at.unwrap_or(0)));
            self.files.push(place.file_index);
            self.marker(self.sources.place(file.base), " 1");
        }
    }

    fn marker(&mut self, place: Place, flag: &str) {
        (self.name, self.line) = (place.name.clone(), place.line);
        if self.line_markers {
            let system = if place.is_system { " 3" } else { "" };
            let _ = writeln!(self.out, "# {} {}{flag}{system}", place.line, literal::quote(place.name));
        }
    }
}
