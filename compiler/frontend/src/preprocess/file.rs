//! The stack of open files, from which tokens are read. A file is watched for being wholly inside `#ifndef GUARD`,
//! so that it need not be read again while `GUARD` is defined.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::Preprocessor;
use super::lexer::Lexer;
use crate::diagnostic::Checked;
use crate::dialect::Standard;
use crate::limits;
use crate::name::Name;
use crate::punct::Punct;
use crate::source::{Location, Text};
use crate::token::{Spacing, Token};

/// A file's text, and what reading it has shown.
pub struct Header {
    pub path: PathBuf,
    pub text: Arc<Text>,
    pub guard: Cell<Option<Name>>,
    pub was_read: Cell<bool>,
}

pub struct OpenFile {
    pub header: Rc<Header>,
    pub lexer: Lexer,
    pub conditionals: Vec<Conditional>,
    pub guard: Guard,
    /// Where in the search path it was found, for `#include_next`.
    pub directory: Option<usize>,
}

/// An `#if` whose `#endif` is still to come.
pub struct Conditional {
    pub location: Location,
    pub was_taken: bool,
    pub has_else: bool,
}

/// How much of the include-guard pattern a file has matched so far.
#[derive(Clone, Copy, PartialEq)]
pub enum Guard {
    AtStart,
    Inside(Name),
    Closed(Name),
    None,
}

/// A header, and the index of the directory in the search path that has it.
pub struct Found {
    pub header: Rc<Header>,
    pub directory: Option<usize>,
}

impl Header {
    pub fn new(path: &Path, text: Text) -> Rc<Header> {
        Rc::new(Header {
            path: path.to_owned(),
            text: Arc::new(text),
            guard: Cell::new(None),
            was_read: Cell::new(false),
        })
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

    pub(super) fn open(
        &mut self,
        Found { header, directory }: Found,
        from: Option<Location>,
        is_system: bool,
    ) -> Checked<()> {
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
}
