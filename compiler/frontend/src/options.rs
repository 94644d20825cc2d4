//! What the command line tells the front end.

use std::path::PathBuf;

use icc_lcode::{DataLayout, Visibility};

use crate::diagnostic::WarningOptions;
use crate::dialect::{Dialect, Standard};

/// Paths below this one name the files that are embedded in icc.
pub const EMBEDDED_ROOT: &str = "<icc>";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Language {
    C,
    Assembly,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum SearchKind {
    /// Searched only for `#include "name"`.
    Quoted,
    User,
    System,
}

#[derive(Clone, Debug)]
pub struct SearchDirectory {
    pub path: PathBuf,
    pub kind: SearchKind,
}

/// A directive to obey before the first line of the file.
#[derive(Clone, Debug)]
pub enum Prelude {
    /// `NAME` or `NAME=VALUE`
    Define(String),
    Undefine(String),
    Include(PathBuf),
}

#[derive(Clone, Debug)]
pub struct Options {
    pub layout: DataLayout,
    pub language: Language,
    pub dialect: Dialect,
    pub is_preprocessed: bool,
    pub trigraphs: bool,
    pub prelude: Vec<Prelude>,
    pub search_path: Vec<SearchDirectory>,
    /// Finds a file by its path below [`EMBEDDED_ROOT`].
    pub embedded_file: fn(&str) -> Option<&'static [u8]>,
    /// `-MG`
    pub missing_headers_are_generated: bool,
    pub is_hosted: bool,
    /// Whether the names of the C library's functions mean those functions.
    pub knows_library: bool,
    pub char_is_signed: bool,
    pub short_enums: bool,
    pub signed_overflow_wraps: bool,
    pub strict_aliasing: bool,
    pub common_symbols: bool,
    pub gnu89_inline: bool,
    /// Whether a struct that has a name can be an anonymous member.
    pub ms_extensions: bool,
    pub visibility: Visibility,
    pub debug_info: bool,
    pub warnings: WarningOptions,
    pub colour: bool,
}

impl Options {
    pub fn new(layout: DataLayout) -> Options {
        Options {
            layout,
            language: Language::C,
            dialect: Dialect::default(),
            is_preprocessed: false,
            trigraphs: false,
            prelude: Vec::new(),
            search_path: Vec::new(),
            embedded_file: |_| None,
            missing_headers_are_generated: false,
            is_hosted: true,
            knows_library: true,
            char_is_signed: layout.char_is_signed,
            short_enums: false,
            signed_overflow_wraps: false,
            strict_aliasing: true,
            common_symbols: false,
            gnu89_inline: false,
            ms_extensions: false,
            visibility: Visibility::Default,
            debug_info: false,
            warnings: WarningOptions::default(),
            colour: false,
        }
    }

    pub(crate) fn has_gnu89_inline(&self) -> bool {
        self.gnu89_inline || self.dialect.standard == Standard::C89
    }

    /// Whether the machine has `__int128`, `_Float128`, atomics and thread-local storage.
    pub(crate) fn is_64_bit(&self) -> bool {
        self.layout.pointer.bytes() == 8
    }
}
