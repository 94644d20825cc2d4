//! From tokens to syntax trees, by way of lang-c.
//!
//! lang-c reads text, and only part of the dialect. So `respell` writes each external declaration in a form that
//! lang-c accepts, `unused` drops what the program does not need from system headers, and the rest is parsed in
//! chunks, in parallel. A node's span leads back to its token, which has the real spelling and location.

mod respell;
mod unused;

use std::ops::Range;

use lang_c::ast::ExternalDeclaration;
use lang_c::driver::{Config, Flavor, SyntaxError, parse_preprocessed};
use lang_c::span::Node;
use rayon::prelude::*;

use crate::diagnostic::{Checked, Reported};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::session::Session;
use crate::token::{Token, TokenKind};
use respell::{Item, Piece};

/// Pieces in a chunk: enough to be worth a task, few enough that its tree stays in the cache.
const CHUNK_PIECES: usize = 2000;
const CHUNKS_PER_BATCH: usize = 32;

/// A translation unit, ready for lang-c.
pub struct Unit {
    pub tokens: Vec<Token>,
    /// Each `#pragma`, with the index of the token that follows it.
    pub pragmas: Vec<(usize, Token)>,
    /// What the dropped declarations declared.
    pub unused_names: Vec<Name>,
    pieces: Vec<Piece>,
    /// Each chunk's ranges of pieces.
    chunks: Vec<Vec<Range<usize>>>,
}

/// Some external declarations, parsed.
pub struct Chunk {
    pub declarations: Vec<Node<ExternalDeclaration>>,
    /// The index of the token behind each offset in the spans.
    pub token_at: Vec<u32>,
}

pub struct Rejected {
    token: usize,
    wanted: &'static str,
}

pub fn prepare(tokens: Vec<Token>, session: &mut Session) -> Checked<Unit> {
    let (mut tokens, pragmas) = classify(tokens, session)?;
    let (pieces, items) = respell::respell(&mut tokens, &pragmas, session)?;
    let (items, unused_names) = unused::drop_unused(items, &tokens, &pragmas, session);
    Ok(Unit { tokens, pragmas, unused_names, pieces, chunks: group(&items) })
}

type Pragmas = Vec<(usize, Token)>;

/// Recognizes keywords, and takes out the pragmas and `__extension__`, which may stand almost anywhere.
fn classify(mut tokens: Vec<Token>, session: &mut Session) -> Checked<(Vec<Token>, Pragmas)> {
    let mut keywords = vec![None; session.names.count()];
    for &(spelling, keyword) in Keyword::spellings(session.options.dialect) {
        if let Some(name) = session.names.find(spelling) {
            keywords[name.index()] = Some(keyword);
        }
    }
    let (mut pragmas, mut kept) = (Vec::new(), 0);
    tokens.retain_mut(|token| {
        match (token.kind, keywords[token.text.index()]) {
            (TokenKind::Identifier, Some(Keyword::Extension)) => return false,
            (TokenKind::Identifier, Some(keyword)) => token.kind = TokenKind::Keyword(keyword),
            (TokenKind::Pragma, _) => {
                pragmas.push((kept, *token));
                return false;
            }
            (TokenKind::Stray, _) => {
                let message = match session.names.bytes(token.text) {
                    [.., quote @ (b'"' | b'\'')] => format!("missing terminating {} character", char::from(*quote)),
                    text => format!("stray '{}' in program", text.escape_ascii()),
                };
                session.diagnostics.error(token.location, message);
            }
            _ => {}
        }
        kept += 1;
        true
    });
    session.diagnostics.status().map(|()| (tokens, pragmas))
}

fn group(items: &[Item]) -> Vec<Vec<Range<usize>>> {
    let (mut chunks, mut open, mut size) = (Vec::new(), Vec::new(), 0);
    for item in items {
        if size >= CHUNK_PIECES {
            chunks.push(std::mem::take(&mut open));
            size = 0;
        }
        open.push(item.pieces.clone());
        size += item.pieces.len();
    }
    chunks.push(open);
    chunks
}

impl Unit {
    /// Hands each chunk to `consume` in order, while other threads parse those that follow.
    pub fn for_each_chunk(&self, mut consume: impl FnMut(Result<Chunk, Rejected>) -> Checked<()>) -> Checked<()> {
        if let [only] = &self.chunks[..] {
            return consume(self.parse(only));
        }
        let mut ready = Vec::new();
        for batch in self.chunks.chunks(CHUNKS_PER_BATCH) {
            let previous = std::mem::take(&mut ready);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = batch.par_iter().with_max_len(1).map(|chunk| self.parse(chunk)).collect());
                previous.into_iter().try_for_each(&mut consume)
            })?;
        }
        ready.into_iter().try_for_each(consume)
    }

    fn parse(&self, ranges: &[Range<usize>]) -> Result<Chunk, Rejected> {
        let (mut text, mut token_at) = (String::new(), Vec::new());
        for piece in ranges.iter().flat_map(|range| &self.pieces[range.clone()]) {
            if text.bytes().next_back().is_some_and(|last| would_merge(last, piece.spelling.as_bytes()[0])) {
                text.push(' ');
            }
            text.push_str(piece.spelling);
            token_at.resize(text.len(), piece.token);
        }
        token_at.push(token_at.last().map_or(0, |last| last + 1));
        let config = Config { cpp_command: String::new(), cpp_options: Vec::new(), flavor: Flavor::GnuC11 };
        match parse_preprocessed(&config, text) {
            Ok(parsed) => Ok(Chunk { declarations: parsed.unit.0, token_at }),
            Err(error) => Err(Rejected::new(&error, &token_at)),
        }
    }
}

fn would_merge(left: u8, right: u8) -> bool {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let is_operator = |byte: u8| b"+-*/%&|^<>=!.".contains(&byte);
    (is_word(left) && is_word(right)) || (is_operator(left) && is_operator(right)) || (left, right) == (b'0', b'.')
}

impl Rejected {
    fn new(error: &SyntaxError, token_at: &[u32]) -> Rejected {
        let choices = [("~", "expected an expression"), (":", "expected ':'"), (")", "expected ')'")];
        let choice = choices.iter().find(|(sign, _)| error.expected.contains(sign));
        let token = token_at[error.offset.min(token_at.len() - 1)] as usize;
        Rejected { token, wanted: choice.map_or("syntax error", |(_, wanted)| wanted) }
    }

    pub fn report(&self, unit: &Unit, session: &mut Session) -> Reported {
        unexpected(unit.tokens[self.token], self.wanted, session)
    }
}

fn unexpected(token: Token, complaint: &str, session: &mut Session) -> Reported {
    let message = match token.is_end() {
        true => format!("{complaint} at the end of the input"),
        false => format!("{complaint} before '{}'", session.names.text(token.text)),
    };
    session.diagnostics.error(token.location, message)
}
