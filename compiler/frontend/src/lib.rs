//! The C front end: a source file goes in, and an Lcode module or its diagnostics come out.
//!
//! The stages are `preprocess` (bytes to tokens), `parse` (tokens to lang-c's syntax trees), `check` (syntax to the
//! typed `tree`) and `lower` (the tree to Lcode). Of the machine they know only a data layout.
//! The other modules are their vocabulary: tokens, names, source locations, types and diagnostics.

mod attribute;
mod builtin;
mod check;
mod diagnostic;
mod dialect;
mod ids;
mod keyword;
pub mod limits;
mod literal;
mod lower;
mod name;
mod options;
mod parse;
mod preprocess;
mod punct;
mod session;
mod source;
mod token;
mod tree;
mod types;

use std::path::Path;

use icc_lcode::Module;

pub use diagnostic::{WarningOptions, suggestion};
pub use dialect::{Dialect, Standard};
pub use options::{EMBEDDED_ROOT, Language, Options, Prelude, SearchDirectory, SearchKind};
pub use preprocess::Dependency;

use diagnostic::Checked;
use preprocess::Preprocessor;
use session::Session;

/// The outcome of reading one file.
pub struct Outcome<T> {
    /// Nothing if there were errors.
    pub product: Option<T>,
    /// The errors and warnings, ready to print.
    pub messages: String,
    pub dependencies: Vec<Dependency>,
}

/// What [`preprocess`] writes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Listing {
    #[default]
    WithLineMarkers,
    Plain,
    Macros,
}

/// Compiles a translation unit. This thread and rayon's need [`limits::STACK_BYTES`] of stack.
pub fn compile(path: &Path, contents: &[u8], options: &Options) -> Outcome<Module> {
    run(options, |session, dependencies| {
        let mut preprocessor = Preprocessor::new(session);
        let tokens = preprocessor.run(path, contents);
        *dependencies = preprocessor.dependencies;
        let unit = parse::prepare(tokens?, session)?;
        let program = check::check(&unit, session)?;
        let module = lower::lower(program, session);
        session.diagnostics.status().map(|()| module)
    })
}

/// Preprocesses a file into text, as `-E` does.
pub fn preprocess(path: &Path, contents: &[u8], options: &Options, listing: Listing) -> Outcome<Vec<u8>> {
    run(options, |session, dependencies| {
        let mut preprocessor = Preprocessor::new(session);
        let tokens = preprocessor.run(path, contents);
        let macros = (listing == Listing::Macros).then(|| preprocessor.definitions());
        *dependencies = preprocessor.dependencies;
        let (tokens, markers) = (tokens?, listing == Listing::WithLineMarkers);
        Ok(macros.unwrap_or_else(|| preprocess::print_tokens(&tokens, &session.sources, &session.names, markers)))
    })
}

fn run<T>(options: &Options, stages: impl FnOnce(&mut Session, &mut Vec<Dependency>) -> Checked<T>) -> Outcome<T> {
    let (mut session, mut dependencies) = (Session::new(options), Vec::new());
    let product = stages(&mut session, &mut dependencies).ok();
    let messages = session.diagnostics.render(&session.sources, &session.names, options.colour);
    Outcome { product, messages, dependencies }
}
