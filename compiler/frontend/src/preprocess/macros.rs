//! Macro definitions. A body is parsed once, into the pieces that substitution needs.

use std::cell::Cell;
use std::rc::Rc;

use super::Preprocessor;
use crate::diagnostic::{Checked, Warning};
use crate::name::Name;
use crate::options::Language;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::{Spacing, Token, TokenKind};

pub struct Macro {
    pub name: Name,
    pub location: Location,
    pub kind: MacroKind,
    pub body: Vec<Piece>,
    /// The body as it was written.
    tokens: Vec<Token>,
    /// True while its expansion is being read.
    pub is_active: Cell<bool>,
}

#[derive(PartialEq)]
pub enum MacroKind {
    Object,
    Function { parameters: Vec<Name>, is_variadic: bool },
    Dynamic(Dynamic),
}

/// The macros whose expansion is computed.
#[derive(Clone, Copy, PartialEq)]
pub enum Dynamic {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasStandardAttribute,
    HasBuiltin,
}

const DYNAMIC_MACROS: &[(&str, Dynamic)] = &[
    ("__FILE__", Dynamic::File),
    ("__FILE_NAME__", Dynamic::FileName),
    ("__BASE_FILE__", Dynamic::BaseFile),
    ("__LINE__", Dynamic::Line),
    ("__COUNTER__", Dynamic::Counter),
    ("__INCLUDE_LEVEL__", Dynamic::IncludeLevel),
    ("_Pragma", Dynamic::Pragma),
    ("__has_include", Dynamic::HasInclude),
    ("__has_include_next", Dynamic::HasIncludeNext),
    ("__has_attribute", Dynamic::HasAttribute),
    ("__has_c_attribute", Dynamic::HasStandardAttribute),
    ("__has_builtin", Dynamic::HasBuiltin),
];

pub struct Piece {
    /// The piece itself if it is plain; otherwise it gives the spacing and the location.
    pub token: Token,
    pub kind: PieceKind,
    /// Whether `##` joins this piece to the one before.
    pub is_pasted: bool,
    pub is_stringified: bool,
}

pub enum PieceKind {
    Plain,
    Parameter(usize),
    /// `__VA_OPT__(...)`
    Optional(Vec<Piece>),
}

impl Preprocessor<'_> {
    pub(super) fn lookup(&self, name: Name) -> Option<&Rc<Macro>> {
        self.macros.get(name.index())?.as_ref()
    }

    pub(super) fn bind(&mut self, name: Name, definition: Option<Rc<Macro>>) {
        if self.macros.len() <= name.index() {
            self.macros.resize(self.names.count(), None);
        }
        self.macros[name.index()] = definition;
    }

    pub(super) fn define_dynamic_macros(&mut self) {
        for &(name, dynamic) in DYNAMIC_MACROS {
            let name = self.names.intern(name);
            let definition = Macro {
                name,
                location: Location::default(),
                kind: MacroKind::Dynamic(dynamic),
                body: Vec::new(),
                tokens: Vec::new(),
                is_active: Cell::new(false),
            };
            self.bind(name, Some(Rc::new(definition)));
        }
    }

    /// Obeys `#define`, given the name and the rest of the line.
    pub(super) fn define(&mut self, name: Token, line: &[Token]) -> Checked<()> {
        let (kind, tokens) = match line {
            [open, rest @ ..] if open.is(Punct::OpenParen) && open.spacing == Spacing::None => {
                self.parameters(*open, rest)?
            }
            _ => (MacroKind::Object, line),
        };
        let body = self.pieces(&kind, tokens)?;
        let (location, tokens) = (name.location, tokens.to_vec());
        let definition = Macro { name: name.text, location, kind, body, tokens, is_active: Cell::new(false) };
        if let Some(old) = self.lookup(name.text)
            && (old.kind != definition.kind || self.spell(&old.tokens) != self.spell(&definition.tokens))
        {
            let before = self.sources.root_place(old.location);
            let message = format!(
                "'{}' redefined; it was defined at {}:{}",
                self.names.text(name.text),
                before.name,
                before.line
            );
            self.warn(Warning::MacroRedefined, location, message);
        }
        self.bind(name.text, Some(Rc::new(definition)));
        Ok(())
    }

    /// Reads a parameter list after its opening parenthesis, and returns what follows it too.
    fn parameters<'t>(&mut self, open: Token, line: &'t [Token]) -> Checked<(MacroKind, &'t [Token])> {
        let Some(close) = line.iter().position(|token| token.is(Punct::CloseParen)) else {
            return Err(self.error(open.location, "missing ')' in macro parameter list"));
        };
        let (mut parameters, mut is_variadic) = (Vec::new(), false);
        for parameter in line[..close].split(|token| token.is(Punct::Comma)).filter(|_| close > 0) {
            let location = parameter.first().unwrap_or(&open).location;
            let name = match parameter {
                _ if is_variadic => return Err(self.error(location, "expected ')' after '...'")),
                [name] if name.is_identifier() => name.text,
                [dots] if dots.is(Punct::Ellipsis) => self.names.intern("__VA_ARGS__"),
                [name, dots] if name.is_identifier() && dots.is(Punct::Ellipsis) => name.text,
                _ => return Err(self.error(location, "expected a parameter name")),
            };
            if parameters.contains(&name) {
                return Err(self.error(location, format!("duplicate macro parameter '{}'", self.names.text(name))));
            }
            is_variadic = parameter.last().is_some_and(|token| token.is(Punct::Ellipsis));
            parameters.push(name);
        }
        Ok((MacroKind::Function { parameters, is_variadic }, &line[close + 1..]))
    }

    fn pieces(&mut self, kind: &MacroKind, mut tokens: &[Token]) -> Checked<Vec<Piece>> {
        if let Some(paste) = [tokens.first(), tokens.last()].into_iter().flatten().find(|end| end.is(Punct::HashHash)) {
            return Err(self.error(paste.location, "'##' cannot appear at either end of a macro expansion"));
        }
        let mut pieces = Vec::with_capacity(tokens.len());
        let mut is_pasted = false;
        while let [token, rest @ ..] = tokens {
            if token.is(Punct::HashHash) {
                (is_pasted, tokens) = (true, rest);
                continue;
            }
            let mut is_stringified = token.is(Punct::Hash) && matches!(kind, MacroKind::Function { .. });
            let (mut piece, mut after) = self.piece(kind, if is_stringified { rest } else { tokens })?;
            if is_stringified && matches!(piece, PieceKind::Plain) {
                if self.options.language != Language::Assembly {
                    return Err(self.error(token.location, "'#' is not followed by a macro parameter"));
                }
                (piece, after, is_stringified) = (PieceKind::Plain, rest, false);
            }
            pieces.push(Piece { token: *token, kind: piece, is_pasted, is_stringified });
            (is_pasted, tokens) = (false, after);
        }
        Ok(pieces)
    }

    fn piece<'t>(&mut self, kind: &MacroKind, tokens: &'t [Token]) -> Checked<(PieceKind, &'t [Token])> {
        let (MacroKind::Function { parameters, is_variadic }, [token, rest @ ..]) = (kind, tokens) else {
            return Ok((PieceKind::Plain, tokens.get(1..).unwrap_or_default()));
        };
        if let Some(index) = parameters.iter().position(|&name| name == token.text) {
            return Ok((PieceKind::Parameter(index), rest));
        }
        let is_optional =
            |token: &Token| token.kind == TokenKind::Identifier && self.names.bytes(token.text) == b"__VA_OPT__";
        if !(*is_variadic && is_optional(token)) {
            return Ok((PieceKind::Plain, rest));
        }
        match parenthesized(rest) {
            Some((inner, _)) if inner.iter().any(is_optional) => {
                Err(self.error(token.location, "'__VA_OPT__' may not appear in a '__VA_OPT__'"))
            }
            Some((inner, after)) => Ok((PieceKind::Optional(self.pieces(kind, inner)?), after)),
            None => Err(self.error(token.location, "'__VA_OPT__' must be followed by tokens in parentheses")),
        }
    }

    /// A `#define` line for each macro, as `-dM` prints them.
    pub fn definitions(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for definition in self.macros.iter().flatten() {
            let parameters = match &definition.kind {
                MacroKind::Dynamic(_) => continue,
                MacroKind::Object => String::new(),
                MacroKind::Function { parameters, is_variadic } => {
                    let names: Vec<_> = parameters.iter().map(|&name| self.names.text(name)).collect();
                    format!("({}{})", names.join(",").replace("__VA_ARGS__", ""), if *is_variadic { "..." } else { "" })
                }
            };
            text.extend(format!("#define {}{parameters} ", self.names.text(definition.name)).bytes());
            text.extend(self.spell(&definition.tokens));
            text.push(b'\n');
        }
        text
    }
}

/// Splits `( inner ) after`.
fn parenthesized(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    tokens.first().filter(|open| open.is(Punct::OpenParen))?;
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(token.is(Punct::OpenParen)) - i32::from(token.is(Punct::CloseParen));
        depth == 0
    })?;
    Some((&tokens[1..close], &tokens[close + 1..]))
}
