//! Type checking: from lang-c's syntax trees to the typed tree.
//!
//! Each module adds methods to one [`Checker`]. Start at `declaration`, `function`, `statement` and `expression`; `fold`
//! builds the nodes. After an error, checking goes on with the next statement or declaration.
//!
//! Whatever can be said with simpler operations (complex and vector arithmetic, most built-in functions, `break`) is
//! rewritten here, which keeps lowering small.

mod asm;
mod atomic;
mod attribute;
mod block;
mod builtin;
mod call;
mod complex;
mod convert;
mod data;
mod declaration;
mod declarator;
mod enumeration;
mod expression;
mod finish;
mod fold;
mod format;
mod function;
mod global;
mod image;
mod initializer;
mod jump;
mod library;
mod literal;
mod math;
mod operator;
mod overflow;
mod place;
mod pointer;
mod pragma;
mod record;
mod scope;
mod specifier;
mod statement;
mod stores;
mod subobject;
mod switch;
mod temporary;
mod variadic;
mod vector;

use std::borrow::Cow;
use std::fmt::Display;

use icc_lcode::{DataLayout, Symbol};
use lang_c::ast::ExternalDeclaration;
use lang_c::span::Node;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Checked, Reported, Severity, Warning};
use crate::name::Name;
use crate::options::Options;
use crate::parse::Unit;
use crate::session::Session;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Body, Expr, Program};
use crate::types::{Float, FloatRank, Integer, Rank, Type};
use function::FunctionState;
use image::DataTotal;
use pragma::PragmaState;
use scope::Scopes;

struct Checker<'a, 's> {
    session: &'a mut Session<'s>,
    options: &'s Options,
    layout: DataLayout,
    unit: &'a Unit,
    /// The token behind each offset in the spans of the chunk at hand.
    token_at: Vec<u32>,

    program: Program,
    scopes: Scopes,
    pragmas: PragmaState,
    /// Everything with linkage, whatever scope it was declared in.
    linked: FxHashMap<Name, Symbol>,
    /// The string literals, by their bytes and the type of their elements.
    strings: FxHashMap<(Vec<u8>, Integer), Symbol>,
    va_list: Type,
    /// How much range designators have filled so far.
    repeated_elements: u64,
    repeated_bytes: u64,
    data_total: DataTotal,

    /// The function being checked. Outside functions it only holds scratch locals.
    body: Body,
    function: Option<FunctionState>,
    /// Assignments of the lengths of variable arrays, which are due where the type at hand is declared.
    pending_lengths: Vec<Expr>,
    /// Whether a constant condition keeps the operand at hand from being evaluated.
    is_in_dead_operand: bool,
}

pub fn check(unit: &Unit, session: &mut Session) -> Checked<Program> {
    let options = session.options;
    let may_weaken = unit.pragmas.iter().any(|(_, pragma)| session.names.bytes(pragma.text).starts_with(b"weak"));
    let mut checker = Checker {
        session,
        options,
        layout: options.layout,
        unit,
        token_at: Vec::new(),
        program: Program::default(),
        scopes: Scopes::default(),
        pragmas: PragmaState::new(options, may_weaken),
        linked: FxHashMap::default(),
        strings: FxHashMap::default(),
        va_list: Type::void(),
        repeated_elements: 0,
        repeated_bytes: 0,
        data_total: DataTotal::default(),
        body: Body::default(),
        function: None,
        pending_lengths: Vec::new(),
        is_in_dead_operand: false,
    };
    checker.declare_built_in_names();
    unit.for_each_chunk(|chunk| {
        let chunk = chunk.map_err(|rejected| rejected.report(unit, checker.session))?;
        checker.token_at = chunk.token_at;
        chunk.declarations.iter().try_for_each(|declaration| checker.external_declaration(declaration))
    })?;
    checker.obey_pragmas_before(usize::MAX);
    checker.finish_globals();
    checker.session.diagnostics.status().map(|()| checker.program)
}

impl Checker<'_, '_> {
    /// Fails only when there have been too many errors to go on.
    fn external_declaration(&mut self, node: &Node<ExternalDeclaration>) -> Checked<()> {
        self.obey_pragmas_before(self.index_of(node));
        let _ = match &node.node {
            ExternalDeclaration::Declaration(declaration) => self.declaration(declaration, &mut Vec::new()),
            ExternalDeclaration::StaticAssert(assertion) => self.static_assertion(assertion),
            ExternalDeclaration::FunctionDefinition(definition) => self.function_definition(definition),
        };
        self.body = Body::default();
        self.pending_lengths.clear();
        self.session.diagnostics.check_error_limit()
    }

    /// The index of a node's first token.
    fn index_of<T>(&self, node: &Node<T>) -> usize {
        self.token_at[node.span.start] as usize
    }

    fn token<T>(&self, node: &Node<T>) -> Token {
        self.unit.tokens[self.index_of(node)]
    }

    fn at<T>(&self, node: &Node<T>) -> Location {
        self.token(node).location
    }

    fn last_index_of<T>(&self, node: &Node<T>) -> usize {
        self.token_at[node.span.end - 1] as usize
    }

    fn text(&self, name: Name) -> Cow<'_, str> {
        self.session.names.text(name)
    }

    fn spell(&self, ty: &Type) -> String {
        ty.spelling(&self.session.names)
    }

    fn error(&mut self, location: Location, message: impl Into<String>) -> Reported {
        self.session.diagnostics.error(location, message)
    }

    fn require(&mut self, holds: bool, location: Location, message: &str) -> Checked<()> {
        if holds { Ok(()) } else { Err(self.error(location, message)) }
    }

    /// Reports a message in which `{}` stands for a name.
    fn error_about(&mut self, name: Token, message: &str) -> Reported {
        self.error(name.location, message.replace("{}", &format!("'{}'", self.text(name.text))))
    }

    /// Reports a message in which `{}` stands for a type.
    fn type_error(&mut self, location: Location, message: &str, ty: &Type) -> Reported {
        self.error(location, message.replace("{}", &format!("'{}'", self.spell(ty))))
    }

    /// For `__int128` and `_Float128`.
    fn require_128_bits(&mut self, location: Location) -> Checked<()> {
        self.require(self.options.is_64_bit(), location, "128-bit types are not supported on this target")
    }

    fn past_limit(&mut self, location: Location, what: &str, limit: impl Display) -> Reported {
        self.error(location, format!("the limit of {limit} {what} is exceeded"))
    }

    /// What a warning about `location` would be at this point. System headers get none.
    fn severity(&self, warning: Warning, location: Location) -> Option<Severity> {
        self.pragmas.warnings.severity(warning).filter(|_| !self.session.sources.root_place(location).is_system)
    }

    fn warn(&mut self, warning: Warning, location: Location, message: impl Into<String>) {
        self.session.diagnostics.warn(self.severity(warning, location), warning, location, message.into());
    }

    fn integer(&self, rank: Rank, is_signed: bool) -> Type {
        Integer::new(rank, is_signed, &self.layout).into()
    }

    fn signed(&self, rank: Rank) -> Type {
        self.integer(rank, true)
    }

    fn unsigned(&self, rank: Rank) -> Type {
        self.integer(rank, false)
    }

    fn signed_of_size(&self, bytes: u64) -> Type {
        Integer::of_size(bytes, true, &self.layout).into()
    }

    fn unsigned_of_size(&self, bytes: u64) -> Type {
        Integer::of_size(bytes, false, &self.layout).into()
    }

    fn float(&self, rank: FloatRank) -> Type {
        Float::new(rank, &self.layout).into()
    }

    fn char_type(&self) -> Type {
        self.integer(Rank::PlainChar, self.options.char_is_signed)
    }

    fn size_type(&self) -> Type {
        self.unsigned_of_size(self.layout.pointer.bytes().into())
    }

    fn ptrdiff_type(&self) -> Type {
        self.signed_of_size(self.layout.pointer.bytes().into())
    }

    /// An object's size must fit in `ptrdiff_t`.
    fn largest_object(&self) -> u64 {
        self.layout.pointer.max_signed() as u64
    }
}
