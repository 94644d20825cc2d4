//! Respells a translation unit in the subset of C that lang-c reads correctly, and quickly.
//!
//! This walks the outline of declarations and statements, far enough to know which names are types. Each piece of
//! the new text stands for one token, which the checker consults, so pieces can be short and alike:
//!
//! | Source                                             | Respelled                              |
//! | -------------------------------------------------- | -------------------------------------- |
//! | a name, `true`, `nullptr`, `&&label`               | `x`                                    |
//! | a number or character; adjacent strings            | `0`; `""`                              |
//! | a typedef name or basic type; an implicit `int`    | `int`; `signed`                        |
//! | a qualifier; a storage class or function specifier | `const`; `auto`                        |
//! | `_Atomic(T)`; `_Alignof`; `__real__`               | `typeof(T)`; `sizeof`; `+`             |
//! | `a ?: b`; `{}`; `goto *p`                          | `a ? x : b`; `{x}`; `return p`         |
//! | `1, 2, 3` in an initializer                        | `x`                                    |
//! | `__label__ a, b`; `asm("")` at file scope          | `x(a, b)`; `_Static_assert(0, "")`     |
//! | `__builtin_types_compatible_p(A, B)`               | `x(sizeof(A), sizeof(B))`              |
//! | `__builtin_convertvector(v, T)`                    | `__builtin_va_arg(v, T)`               |
//! | `_Alignas`, `[[attribute]]`, `enum e : T`          | `__attribute__`, where lang-c takes it |

mod attribute;
mod declaration;
mod declarator;
mod expression;
mod specifier;
mod statement;

use std::ops::Range;

use smallvec::SmallVec;

use super::unexpected;
use crate::diagnostic::{Checked, Reported, Warning, WarningState};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::punct::Punct;
use crate::token::{Spacing, Token, TokenKind};
use crate::{Session, builtin, limits};

#[derive(Clone, Copy)]
pub struct Piece {
    pub spelling: &'static str,
    pub token: u32,
}

/// An external declaration.
#[derive(Default)]
pub struct Item {
    pub tokens: Range<usize>,
    pub pieces: Range<usize>,
    /// The names and tags that it gives a meaning at file scope.
    pub declared: SmallVec<[Name; 2]>,
    /// Whether it has an effect even if nothing mentions those names.
    pub matters_unused: bool,
    says_gnu_inline: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Undeclared,
    Type,
    Other,
}

struct Respeller<'a, 's> {
    session: &'a mut Session<'s>,
    tokens: &'a mut [Token],
    at: usize,
    /// Those that `warnings` has yet to obey.
    pragmas: &'a [(usize, Token)],
    warnings: WarningState,
    out: Vec<Piece>,
    item: Item,
    /// Indexed by name.
    meanings: Vec<Meaning>,
    /// The meanings that declarations in the open scopes have hidden.
    hidden: Vec<(Name, Meaning)>,
    scope_depth: usize,
    nesting: usize,
    /// An upper bound on the depth of the tree around the current token.
    chain: usize,
}

pub fn respell(
    tokens: &mut [Token],
    pragmas: &[(usize, Token)],
    session: &mut Session,
) -> Checked<(Vec<Piece>, Vec<Item>)> {
    let mut meanings = vec![Meaning::Undeclared; session.names.count()];
    for name in builtin::type_names(session.options).filter_map(|name| session.names.find(name)) {
        meanings[name.index()] = Meaning::Type;
    }
    let warnings = WarningState::new(&session.options.warnings);
    let out = Vec::with_capacity(tokens.len());
    let mut respeller = Respeller {
        session,
        tokens,
        at: 0,
        pragmas,
        warnings,
        out,
        item: Item::default(),
        meanings,
        hidden: Vec::new(),
        scope_depth: 0,
        nesting: 0,
        chain: 0,
    };
    let mut items = Vec::new();
    while !respeller.peek().is_end() {
        let (first_token, first_piece) = (respeller.at, respeller.out.len());
        respeller.external_declaration()?;
        let (tokens, pieces) = (first_token..respeller.at, first_piece..respeller.out.len());
        items.push(Item { tokens, pieces, ..std::mem::take(&mut respeller.item) });
    }
    Ok((respeller.out, items))
}

impl Respeller<'_, '_> {
    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn sees(&self, punct: Punct) -> bool {
        self.peek().is(punct)
    }

    fn skip(&mut self) {
        self.at += usize::from(!self.peek().is_end());
    }

    fn skip_if(&mut self, punct: Punct) -> bool {
        let is_next = self.sees(punct);
        if is_next {
            self.skip();
        }
        is_next
    }

    /// Writes a piece for the current token, and stays at it.
    fn insert(&mut self, spelling: &'static str) {
        self.out.push(Piece { spelling, token: self.at as u32 });
    }

    /// Writes a piece for the current token, and moves on.
    fn write(&mut self, spelling: &'static str) {
        self.insert(spelling);
        self.skip();
    }

    fn copy_if(&mut self, punct: Punct) -> bool {
        let is_next = self.sees(punct);
        if is_next {
            self.write(punct.spelling());
        }
        is_next
    }

    fn copy(&mut self, punct: Punct) -> Checked<()> {
        self.require(punct).map(|()| self.write(punct.spelling()))
    }

    fn discard(&mut self, punct: Punct) -> Checked<()> {
        self.require(punct).map(|()| self.skip())
    }

    fn require(&mut self, punct: Punct) -> Checked<()> {
        if self.sees(punct) { Ok(()) } else { Err(self.missing(&format!("'{}'", punct.spelling()))) }
    }

    fn name(&mut self) -> Checked<Name> {
        let token = self.peek();
        if !token.is_identifier() {
            return Err(self.expected("an identifier"));
        }
        self.write("x");
        Ok(token.text)
    }

    fn strings(&mut self) -> Checked<()> {
        if self.peek().kind != TokenKind::String {
            return Err(self.expected("a string literal"));
        }
        self.write("\"\"");
        while self.peek().kind == TokenKind::String {
            self.skip();
        }
        Ok(())
    }

    fn expected(&mut self, wanted: &str) -> Reported {
        unexpected(self.peek(), &format!("expected {wanted}"), self.session)
    }

    /// Like `expected`, but if a line has just ended, points at the end of that line, where the mistake is.
    fn missing(&mut self, wanted: &str) -> Reported {
        let mut token = self.peek();
        if (token.spacing == Spacing::NewLine || token.is_end()) && self.at > 0 {
            let previous = self.tokens[self.at - 1];
            token.location = previous.location;
            if previous.location.expansion.is_none() {
                let place = self.session.sources.place(previous.location.offset);
                let rest_of_line = place.line_text.len().saturating_sub(place.column as usize);
                token.location.offset += self.session.names.bytes(previous.text).len().min(rest_of_line) as u32;
            }
        }
        unexpected(token, &format!("expected {wanted}"), self.session)
    }

    fn error(&mut self, message: impl Into<String>) -> Reported {
        self.session.diagnostics.error(self.tokens[self.at].location, message)
    }

    fn warn(&mut self, warning: Warning, message: String) {
        while let [(before, pragma), rest @ ..] = self.pragmas
            && *before <= self.at
        {
            self.warnings.obey(&self.session.names.text(pragma.text));
            self.pragmas = rest;
        }
        let location = self.peek().location;
        if !self.session.sources.root_place(location).is_system {
            self.session.diagnostics.warn(self.warnings.severity(warning), warning, location, message);
        }
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.nesting == limits::NESTING {
            return Err(self.error(format!("the limit of {} levels of nesting is exceeded", limits::NESTING)));
        }
        self.nesting += 1;
        let result = inside(self);
        self.nesting -= 1;
        result
    }

    fn parenthesized<T>(&mut self, inside: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.copy(Punct::OpenParen)?;
        let result = self.nested(inside)?;
        self.copy(Punct::CloseParen).map(|()| result)
    }

    fn lengthen_chain(&mut self) -> Checked<()> {
        self.chain += 1;
        if self.chain > limits::CHAIN {
            return Err(self.error(format!("the limit of {} chained operators or branches is exceeded", limits::CHAIN)));
        }
        Ok(())
    }

    /// Reads something whose depth does not add to that of its siblings.
    fn side_by_side<T>(&mut self, inside: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let chain = self.chain;
        let result = inside(self);
        self.chain = chain;
        result
    }

    /// Takes back what `inside` writes, to be put elsewhere.
    fn aside(&mut self, inside: impl FnOnce(&mut Self) -> Checked<()>) -> Checked<Vec<Piece>> {
        let start = self.out.len();
        inside(self).map(|()| self.out.split_off(start))
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = self.hidden.len();
        self.scope_depth += 1;
        let result = inside(self);
        self.scope_depth -= 1;
        self.hidden.drain(outer..).rev().for_each(|(name, meaning)| self.meanings[name.index()] = meaning);
        result
    }

    fn declare(&mut self, name: Name, meaning: Meaning) {
        let old = std::mem::replace(&mut self.meanings[name.index()], meaning);
        if self.scope_depth == 0 { self.item.declared.push(name) } else { self.hidden.push((name, old)) }
    }

    fn means(&self, token: Token, meaning: Meaning) -> bool {
        token.is_identifier() && self.meanings[token.text.index()] == meaning
    }

    /// The keyword this far ahead, if there is one. A word of C23 that is undeclared and used as one counts.
    fn keyword_ahead(&self, distance: usize) -> Option<Keyword> {
        let (token, next) = (self.ahead(distance), self.ahead(distance + 1));
        let is_meant = |keyword: &Keyword| match keyword {
            Keyword::ThreadLocal | Keyword::Constexpr => {
                matches!(next.kind, TokenKind::Keyword(_)) || next.is_identifier()
            }
            Keyword::Bool | Keyword::True | Keyword::False | Keyword::Nullptr => false,
            _ => next.is(Punct::OpenParen),
        };
        match token.kind {
            TokenKind::Keyword(keyword) => Some(keyword),
            _ if self.means(token, Meaning::Undeclared) && self.session.options.dialect.borrows_c23_words() => {
                Keyword::of_c23(self.session.names.bytes(token.text)).filter(is_meant)
            }
            _ => None,
        }
    }

    /// The current token's keyword. If that is borrowed from C23, the token becomes one for the checker too.
    fn keyword(&mut self) -> Option<Keyword> {
        let keyword = self.keyword_ahead(0)?;
        self.tokens[self.at].kind = TokenKind::Keyword(keyword);
        Some(keyword)
    }
}
