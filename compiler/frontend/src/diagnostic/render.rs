//! Prints diagnostics in GCC's layout, which editors and build tools know how to read.

use std::fmt::Write;

use super::{Diagnostic, Diagnostics, Severity};
use crate::limits;
use crate::name::Names;
use crate::source::{Location, Place, SourceMap};

/// Longer source lines are cut to a window around the caret.
const WINDOW: usize = 160;
const MACRO_NOTES: usize = 8;
const INCLUDE_NOTES: usize = 12;

impl Diagnostics {
    pub fn render(&self, sources: &SourceMap, names: &Names, colour: bool) -> String {
        let mut printer = Printer { sources, names, colour, out: String::new(), last_file: None };
        self.list.iter().for_each(|diagnostic| printer.diagnostic(diagnostic));
        if self.check_error_limit().is_err() {
            let _ = writeln!(printer.out, "icc: stopped at the limit of {} errors", limits::ERRORS);
        }
        printer.out
    }
}

struct Printer<'a> {
    sources: &'a SourceMap,
    names: &'a Names,
    colour: bool,
    out: String,
    last_file: Option<usize>,
}

impl Printer<'_> {
    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        let flag = match (diagnostic.warning, diagnostic.severity) {
            (Some(warning), Severity::Error) => format!(" [-Werror={}]", warning.name()),
            (Some(warning), _) => format!(" [-W{}]", warning.name()),
            (None, _) => String::new(),
        };
        let place = self.sources.root_place(diagnostic.location);
        self.include_chain(place);
        self.message(place, diagnostic.severity, &format!("{}{flag}", diagnostic.message));
        self.macro_chain(diagnostic.location);
        for (location, note) in &diagnostic.notes {
            self.message(self.sources.root_place(*location), Severity::Note, note);
        }
    }

    fn include_chain(&mut self, place: Place) {
        if self.last_file.replace(place.file_index) == Some(place.file_index) {
            return;
        }
        let includer = |place: &Place| self.sources.file(place.file_index).included_at.map(|at| self.sources.place(at));
        let chain = std::iter::successors(includer(&place), includer).take(INCLUDE_NOTES);
        let chain: Vec<String> = chain.map(|place| format!("{}:{}", place.name, place.line)).collect();
        if !chain.is_empty() {
            let _ = writeln!(self.out, "In file included from {}:", chain.join(",\n                 from "));
        }
    }

    /// Follows the token from the invocation that the user wrote down to where it is spelled.
    fn macro_chain(&mut self, mut location: Location) {
        let mut chain = Vec::new();
        while let Some(id) = location.expansion {
            let expansion = self.sources.expansion(id);
            chain.push((location.offset, expansion.macro_name));
            location = expansion.site;
        }
        for &(offset, name) in chain.iter().rev().take(MACRO_NOTES) {
            let note = format!("in expansion of macro '{}'", self.names.text(name));
            self.message(self.sources.place(offset), Severity::Note, &note);
        }
    }

    fn message(&mut self, place: Place, severity: Severity, message: &str) {
        let (label, style) = match severity {
            Severity::Error => ("error:", "1;31"),
            Severity::Warning => ("warning:", "1;35"),
            Severity::Note => ("note:", "1;36"),
        };
        let (before, after) = place.line_text.split_at((place.column as usize - 1).min(place.line_text.len()));
        let (before, after) = (printable(before), printable(after.trim_ascii_end()));
        let position = self.paint("1", &format!("{}:{}:{}:", place.name, place.line, before.len() + 1));
        let _ = writeln!(self.out, "{position} {} {message}", self.paint(style, label));

        let before = &before[before.len().saturating_sub(WINDOW)..];
        let after = &after[..after.len().min(WINDOW)];
        let line: String = before.iter().chain(after).collect();
        let indent: String = before.iter().map(|&c| if c == '\t' { c } else { ' ' }).collect();
        let word = after.iter().take_while(|&&c| c.is_alphanumeric() || c == '_').count();
        let caret = self.paint(style, &format!("^{}", "~".repeat(word.saturating_sub(1))));
        let _ = writeln!(self.out, "{:5} | {line}\n{:5} | {indent}{caret}", place.line, "");
    }

    fn paint(&self, style: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

/// Source text without the control characters that a terminal would obey.
fn printable(bytes: &[u8]) -> Vec<char> {
    String::from_utf8_lossy(bytes).chars().map(|c| if c.is_control() && c != '\t' { ' ' } else { c }).collect()
}
