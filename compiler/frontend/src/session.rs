//! What the stages share while they work on one translation unit.

use crate::diagnostic::Diagnostics;
use crate::name::Names;
use crate::options::Options;
use crate::source::SourceMap;

pub struct Session<'a> {
    pub options: &'a Options,
    pub names: Names,
    pub sources: SourceMap,
    pub diagnostics: Diagnostics,
}

impl Session<'_> {
    pub fn new(options: &Options) -> Session<'_> {
        Session { options, names: Names::default(), sources: SourceMap::default(), diagnostics: Diagnostics::default() }
    }
}
