//! The preprocessor: from the bytes of a file to the tokens of a translation unit.
//!
//! Tokens are pulled through two layers. `file` and `directive` read files and obey the lines that begin with `#`;
//! `expand` replaces macros in what remains.

mod condition;
mod directive;
mod dynamic;
mod expand;
mod file;
mod include;
mod lexer;
mod macros;
mod pragma;
mod predefined;
mod print;
mod substitute;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use include::Dependency;
pub use print::print_tokens;

use crate::diagnostic::{Checked, Diagnostics, Reported, Warning, WarningState};
use crate::limits;
use crate::name::{Name, Names};
use crate::options::Options;
use crate::session::Session;
use crate::source::{Location, SourceMap};
use crate::token::{Spacing, Token};
use expand::Replay;
use file::{Header, OpenFile};
use macros::Macro;

pub struct Preprocessor<'a> {
    options: &'a Options,
    names: &'a mut Names,
    sources: &'a mut SourceMap,
    diagnostics: &'a mut Diagnostics,
    warnings: WarningState,

    /// The file being read, and those that are waiting for it to end.
    files: Vec<OpenFile>,
    /// Each path that was tried, and what was found there.
    headers: FxHashMap<PathBuf, Option<Rc<Header>>>,
    /// Those with `#pragma once`, by their size.
    once_only: FxHashMap<usize, Vec<Rc<Header>>>,
    pub dependencies: Vec<Dependency>,
    include_count: usize,

    /// Indexed by name.
    macros: Vec<Option<Rc<Macro>>>,
    pushed_macros: FxHashMap<Name, Vec<Option<Rc<Macro>>>>,
    /// Token lists that are read before any more of the file, the innermost last.
    replays: Vec<Replay>,
    /// The spacing of a macro that expanded to nothing, which the next token inherits.
    pending_spacing: Spacing,
    /// Tokens produced since the outermost macro invocation began.
    expansion_size: usize,
    /// Bytes of text that macros have produced so far.
    expansion_bytes: usize,
    /// How many calls of `expand_all` are under way.
    argument_depth: usize,
    in_condition: bool,
    /// The next value of `__COUNTER__`.
    counter: u32,
}

impl<'a> Preprocessor<'a> {
    pub fn new(Session { options, names, sources, diagnostics }: &'a mut Session) -> Self {
        Preprocessor {
            options,
            names,
            sources,
            diagnostics,
            warnings: WarningState::new(&options.warnings),
            files: Vec::new(),
            headers: FxHashMap::default(),
            once_only: FxHashMap::default(),
            dependencies: Vec::new(),
            include_count: 0,
            macros: Vec::new(),
            pushed_macros: FxHashMap::default(),
            replays: Vec::new(),
            pending_spacing: Spacing::None,
            expansion_size: 0,
            expansion_bytes: 0,
            argument_depth: 0,
            in_condition: false,
            counter: 0,
        }
    }

    /// The tokens of the translation unit, the last of them an end token.
    pub fn run(&mut self, path: &Path, contents: &[u8]) -> Checked<Vec<Token>> {
        self.open_main_file(path, contents)?;
        if !self.options.is_preprocessed {
            self.define_dynamic_macros();
            self.open_prelude(&predefined::prelude(self.options))?;
        }
        let mut tokens = Vec::with_capacity(contents.len() / 8);
        loop {
            let token = self.next_expanded()?;
            tokens.push(token);
            if token.is_end() {
                return self.diagnostics.status().map(|()| tokens);
            }
            if !self.replays.is_empty() {
                self.count_bytes(&[token])?;
            }
            if tokens.len() > limits::UNIT_TOKENS {
                return Err(self.past_limit(token.location, "tokens in a translation unit", limits::UNIT_TOKENS));
            }
        }
    }

    fn error(&mut self, location: Location, message: impl Into<String>) -> Reported {
        self.diagnostics.error(location, message)
    }

    fn past_limit(&mut self, location: Location, what: &str, limit: usize) -> Reported {
        self.error(location, format!("the limit of {limit} {what} is exceeded"))
    }

    fn warn(&mut self, warning: Warning, location: Location, message: String) {
        if warning == Warning::Cpp || !self.sources.root_place(location).is_system {
            self.diagnostics.warn(self.warnings.severity(warning), warning, location, message);
        }
    }

    /// The tokens as text, with one space wherever they had any.
    fn spell(&self, tokens: &[Token]) -> Vec<u8> {
        let mut text = Vec::new();
        for token in tokens {
            if token.spacing != Spacing::None && !text.is_empty() {
                text.push(b' ');
            }
            text.extend_from_slice(self.names.bytes(token.text));
        }
        text
    }

    fn spell_lossily(&self, tokens: &[Token]) -> String {
        String::from_utf8_lossy(&self.spell(tokens)).into_owned()
    }
}
