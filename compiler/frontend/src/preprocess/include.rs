//! Finding, opening and closing files. A header that is wholly inside `#ifndef GUARD` is not read again while
//! `GUARD` is defined.

use std::cell::Cell;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::Preprocessor;
use super::directive::Conditional;
use super::lexer::Lexer;
use crate::diagnostic::Checked;
use crate::limits;
use crate::name::Name;
use crate::options::{EMBEDDED_ROOT, SearchKind, Standard};
use crate::source::{Location, Text};
use crate::token::{Punct, Spacing, Token, TokenKind};

/// A header that the translation unit read, for `-M`.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub path: PathBuf,
    pub is_system: bool,
}

pub struct Header {
    pub path: PathBuf,
    text: Arc<Text>,
    guard: Cell<Option<Name>>,
    pub is_once_only: Cell<bool>,
    was_read: Cell<bool>,
}

pub struct OpenFile {
    pub header: Rc<Header>,
    pub lexer: Lexer,
    pub conditionals: Vec<Conditional>,
    pub guard: Guard,
    /// Where in the search path it was found, for `#include_next`.
    directory: Option<usize>,
}

/// How much of the include-guard pattern a file has matched so far.
#[derive(Clone, Copy, PartialEq)]
pub enum Guard {
    AtStart,
    Inside(Name),
    Closed(Name),
    None,
}

pub struct HeaderName {
    name: PathBuf,
    is_angled: bool,
}

pub struct Found {
    header: Rc<Header>,
    directory: Option<usize>,
}

impl Header {
    fn new(path: &Path, text: Text) -> Rc<Header> {
        let (guard, is_once_only, was_read) = Default::default();
        Rc::new(Header { path: path.to_owned(), text: Arc::new(text), guard, is_once_only, was_read })
    }
}

impl HeaderName {
    fn from_delimited(text: &[u8]) -> HeaderName {
        HeaderName { name: OsStr::from_bytes(&text[1..text.len() - 1]).into(), is_angled: text[0] == b'<' }
    }
}

impl Preprocessor<'_> {
    pub(super) fn file(&mut self) -> &mut OpenFile {
        self.files.last_mut().expect("the main file stays open")
    }

    pub(super) fn next_in_line(&mut self) -> Token {
        let innermost = self.files.len() - 1;
        self.files[innermost].lexer.next_in_line(self.names)
    }

    pub(super) fn open_main_file(&mut self, path: &Path, contents: &[u8]) -> Checked<()> {
        let header = Header::new(path, Text::decode(contents, self.options.trigraphs));
        self.open(Found { header, directory: None }, None, false)
    }

    pub(super) fn open_prelude(&mut self, text: &[u8]) -> Checked<()> {
        let header = Header::new(Path::new("<command-line>"), Text::decode(text, false));
        self.open(Found { header, directory: None }, None, false)
    }

    fn open(&mut self, Found { header, directory }: Found, from: Option<Location>, is_system: bool) -> Checked<()> {
        let included_at = from.map(|location| self.sources.root(location));
        let base = self.sources.add_file(&header.path.to_string_lossy(), header.text.clone(), included_at, is_system);
        if self.sources.total_bytes() > limits::SOURCE_BYTES {
            return Err(self.past_limit(Location::in_file(base), "bytes of source", limits::SOURCE_BYTES));
        }
        let dialect = self.options.dialect;
        let lexer = Lexer::new(header.text.clone(), base, dialect.gnu || dialect.standard >= Standard::C99);
        self.files.push(OpenFile { header, lexer, conditionals: Vec::new(), guard: Guard::AtStart, directory });
        Ok(())
    }

    /// The next token that is not part of a directive or of a skipped group.
    pub(super) fn next_from_file(&mut self) -> Checked<Token> {
        loop {
            let innermost = self.files.len() - 1;
            let file = &mut self.files[innermost];
            let token = file.lexer.next(self.names);
            if token.is(Punct::Hash) && token.spacing == Spacing::NewLine {
                if let Some(pragma) = self.directive(token)? {
                    return Ok(pragma);
                }
            } else if !token.is_end() {
                if file.conditionals.is_empty() {
                    file.guard = Guard::None;
                }
                return Ok(token);
            } else {
                self.finish_file()?;
                if innermost == 0 {
                    return Ok(token);
                }
                self.files.pop();
            }
        }
    }

    fn finish_file(&mut self) -> Checked<()> {
        let file = self.file();
        if let Guard::Closed(name) = file.guard {
            file.header.guard.set(Some(name));
        }
        match (file.lexer.unterminated_comment, file.conditionals.last().map(|open| open.location)) {
            (Some(location), _) => Err(self.error(location, "unterminated comment")),
            (None, Some(location)) => Err(self.error(location, "this conditional has no #endif")),
            (None, None) => Ok(()),
        }
    }

    pub(super) fn include(&mut self, directive: Token, is_next: bool) -> Checked<()> {
        let start = self.file().lexer.location();
        let location = Location::in_file(start.offset + 1);
        let name = match self.file().lexer.header_name().map(HeaderName::from_delimited) {
            Some(name) => {
                self.finish_directive(directive);
                name
            }
            None => {
                let line = self.rest_of_line();
                self.header_from_tokens(line, directive.location)?
            }
        };
        let in_system_header = self.sources.root_place(directive.location).is_system;
        let Some(found) = self.find_header(&name, is_next, location)? else {
            if self.options.missing_headers_are_generated {
                self.dependencies.push(Dependency { path: name.name, is_system: in_system_header });
                return Ok(());
            }
            return Err(self.error(location, format!("{}: No such file or directory", name.name.display())));
        };
        if self.has_nothing_new(&found.header) {
            return Ok(());
        }
        if self.files.len() >= limits::INCLUDE_DEPTH {
            return Err(self.past_limit(location, "nested #include files", limits::INCLUDE_DEPTH));
        }
        let kind = found.directory.map(|index| self.options.search_path[index].kind);
        let is_system = in_system_header || kind == Some(SearchKind::System);
        if !found.header.was_read.replace(true) && !found.header.path.starts_with(EMBEDDED_ROOT) {
            self.dependencies.push(Dependency { path: found.header.path.clone(), is_system });
        }
        self.open(found, Some(directive.location), is_system)
    }

    fn has_nothing_new(&self, header: &Header) -> bool {
        // Two paths may lead to one file, so `#pragma once` goes by contents too.
        let is_same_file = |other: &Header| {
            other.text.bytes == header.text.bytes && other.path.canonicalize().ok() == header.path.canonicalize().ok()
        };
        header.guard.get().is_some_and(|guard| self.lookup(guard).is_some())
            || self.headers.values().flatten().any(|other| other.is_once_only.get() && is_same_file(other))
    }

    pub(super) fn header_from_tokens(&mut self, mut tokens: Vec<Token>, location: Location) -> Checked<HeaderName> {
        if tokens.first().is_some_and(Token::is_identifier) {
            tokens = self.expand_all(tokens)?;
        }
        match &tokens[..] {
            [string, ..] if string.kind == TokenKind::String && self.names.bytes(string.text)[0] == b'"' => {
                Ok(HeaderName::from_delimited(self.names.bytes(string.text)))
            }
            [open, .., close] if open.is(Punct::Less) && close.is(Punct::Greater) => {
                Ok(HeaderName::from_delimited(&self.spell(&tokens)))
            }
            _ => Err(self.error(location, "expected \"FILENAME\" or <FILENAME>")),
        }
    }

    pub(super) fn find_header(&mut self, wanted: &HeaderName, is_next: bool, at: Location) -> Checked<Option<Found>> {
        let resume_at = self.file().directory.filter(|_| is_next).map(|index| index + 1);
        if resume_at.is_none() && (!wanted.is_angled || wanted.name.is_absolute()) {
            let beside = self.file().header.path.parent().unwrap_or(Path::new("")).join(&wanted.name);
            if let Some(header) = self.read_header(beside, at)? {
                return Ok(Some(Found { header, directory: None }));
            }
        }
        for (index, directory) in self.options.search_path.iter().enumerate().skip(resume_at.unwrap_or(0)) {
            if !(wanted.is_angled && directory.kind == SearchKind::Quoted)
                && let Some(header) = self.read_header(directory.path.join(&wanted.name), at)?
            {
                return Ok(Some(Found { header, directory: Some(index) }));
            }
        }
        Ok(None)
    }

    fn read_header(&mut self, path: PathBuf, at: Location) -> Checked<Option<Rc<Header>>> {
        if let Some(known) = self.headers.get(&path) {
            return Ok(known.clone());
        }
        let decode = |bytes: &[u8]| Header::new(&path, Text::decode(bytes, self.options.trigraphs));
        let header = match path.strip_prefix(EMBEDDED_ROOT) {
            Ok(relative) => (self.options.embedded_file)(&without_dots(relative)).map(decode),
            Err(_) => match read_bounded(&path) {
                Ok(bytes) => Some(decode(&bytes)),
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::NotFound | ErrorKind::IsADirectory | ErrorKind::NotADirectory
                    ) =>
                {
                    None
                }
                Err(error) => return Err(self.error(at, format!("{}: {error}", path.display()))),
            },
        };
        self.headers.insert(path, header.clone());
        Ok(header)
    }
}

/// Reads a file, but gives up on one that has no end, such as a device.
fn read_bounded(path: &Path) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::with_capacity((file.metadata()?.len() as usize).min(limits::SOURCE_BYTES) + 1);
    if file.take(limits::SOURCE_BYTES as u64).read_to_end(&mut bytes)? == limits::SOURCE_BYTES {
        return Err(std::io::Error::other(format!(
            "the limit of {} bytes of source is exceeded",
            limits::SOURCE_BYTES
        )));
    }
    Ok(bytes)
}

fn without_dots(path: &Path) -> String {
    let mut parts = Vec::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(parts.pop()),
            Component::Normal(part) => parts.push(part.to_string_lossy()),
            _ => {}
        }
    }
    parts.join("/")
}
