//! `#include`: finds a header, and opens it unless it has nothing new to say.

use std::ffi::OsStr;
use std::io::{ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use super::Preprocessor;
use super::file::{Found, Header};
use crate::diagnostic::Checked;
use crate::limits;
use crate::options::{EMBEDDED_ROOT, SearchKind};
use crate::punct::Punct;
use crate::source::{Location, Text};
use crate::token::{Token, TokenKind};

/// A header that the translation unit read, for `-M`.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub path: PathBuf,
    pub is_system: bool,
}

pub struct HeaderName {
    name: PathBuf,
    is_angled: bool,
}

impl HeaderName {
    fn from_delimited(text: &[u8]) -> HeaderName {
        HeaderName { name: OsStr::from_bytes(&text[1..text.len() - 1]).into(), is_angled: text[0] == b'<' }
    }
}

impl Preprocessor<'_> {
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
        self.include_count += 1;
        if self.include_count > limits::INCLUDES {
            return Err(self.past_limit(location, "#include directives", limits::INCLUDES));
        }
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

    /// Obeys `#pragma once`.
    pub(super) fn read_only_once(&mut self) {
        let header = self.file().header.clone();
        self.once_only.entry(header.text.bytes.len()).or_default().push(header);
    }

    fn has_nothing_new(&self, header: &Header) -> bool {
        // Two paths may lead to one file.
        let is_same_file = |other: &Rc<Header>| {
            other.text.bytes == header.text.bytes && other.path.canonicalize().ok() == header.path.canonicalize().ok()
        };
        header.guard.get().is_some_and(|guard| self.lookup(guard).is_some())
            || self.once_only.get(&header.text.bytes.len()).is_some_and(|alike| alike.iter().any(is_same_file))
    }

    pub(super) fn header_from_tokens(&mut self, mut tokens: Vec<Token>, location: Location) -> Checked<HeaderName> {
        if tokens.first().is_some_and(Token::is_identifier) {
            tokens = self.expand_operand(tokens)?;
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
        let may_be_beside = !is_next || self.files.len() == 1;
        if (may_be_beside && !wanted.is_angled) || wanted.name.is_absolute() {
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
                Err(error) if is_absent(error.kind()) => None,
                Err(error) => return Err(self.error(at, format!("{}: {error}", path.display()))),
            },
        };
        self.headers.insert(path, header.clone());
        Ok(header)
    }
}

fn is_absent(error: ErrorKind) -> bool {
    matches!(error, ErrorKind::NotFound | ErrorKind::IsADirectory | ErrorKind::NotADirectory)
}

/// Reads a file, but gives up on one that has no end, such as a device.
fn read_bounded(path: &Path) -> std::io::Result<Vec<u8>> {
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
