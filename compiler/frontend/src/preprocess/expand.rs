//! Macro expansion. A replacement is pushed on a stack of token lists and read again. Its macro is active until the
//! list is used up, and the name of an active macro is frozen for good when it is read.

use std::rc::Rc;

use super::Preprocessor;
use super::macros::{Macro, MacroKind};
use super::substitute::{Argument, Invocation};
use crate::diagnostic::Checked;
use crate::limits;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::{Spacing, Token, TokenKind};

pub struct Replay {
    tokens: std::vec::IntoIter<Token>,
    /// The macro that these tokens replace.
    source: Option<Rc<Macro>>,
}

impl Preprocessor<'_> {
    pub(super) fn next_expanded(&mut self) -> Checked<Token> {
        loop {
            let mut token = self.next_unexpanded()?;
            let inherited = std::mem::take(&mut self.pending_spacing);
            if inherited != Spacing::None && token.spacing != Spacing::NewLine {
                token.spacing = inherited;
            }
            if !token.is_identifier() || token.frozen {
                return Ok(token);
            }
            if self.in_condition && self.argument_depth == 1 && self.names.bytes(token.text) == b"defined" {
                return self.defined_operator(token);
            }
            let Some(definition) = self.lookup(token.text).cloned() else { return Ok(token) };
            if self.replays.is_empty() {
                self.expansion_size = 0;
            }
            if let MacroKind::Dynamic(dynamic) = definition.kind {
                match self.dynamic_macro(dynamic, token)? {
                    Some(result) => return Ok(Token { spacing: token.spacing, ..result }),
                    None => continue,
                }
            }
            if !self.invoke(definition, token)? {
                return Ok(token);
            }
        }
    }

    pub(super) fn next_unexpanded(&mut self) -> Checked<Token> {
        while let Some(replay) = self.replays.last_mut() {
            // An end token is a wall around the list of `expand_all`.
            if let [wall] = replay.tokens.as_slice()
                && wall.is_end()
            {
                return Ok(*wall);
            }
            if let Some(mut token) = replay.tokens.next() {
                token.frozen |= self.lookup(token.text).is_some_and(|definition| definition.is_active.get());
                return Ok(token);
            }
            self.pop_replay();
        }
        self.next_from_file()
    }

    /// Expands a list of tokens on its own, as for an argument or a directive.
    pub(super) fn expand_all(&mut self, mut tokens: Vec<Token>) -> Checked<Vec<Token>> {
        let Some(location) = tokens.last().map(|last| last.location) else { return Ok(tokens) };
        if self.argument_depth >= limits::NESTING {
            return Err(self.past_limit(location, "nested macro invocations", limits::NESTING));
        }
        self.expansion_size += tokens.len();
        self.check_expansion_size(0, location)?;
        let mut output = Vec::with_capacity(tokens.len());
        tokens.push(Token::end(location));
        let outer_replays = self.replays.len();
        self.replays.push(Replay { tokens: tokens.into_iter(), source: None });
        self.argument_depth += 1;
        let result = loop {
            match self.next_expanded() {
                Ok(token) if !token.is_end() => output.push(token),
                last => break last,
            }
        };
        self.argument_depth -= 1;
        while self.replays.len() > outer_replays {
            self.pop_replay();
        }
        result.map(|_| output)
    }

    pub(super) fn check_expansion_size(&mut self, pending: usize, location: Location) -> Checked<()> {
        if self.expansion_size + pending <= limits::EXPANSION_TOKENS {
            return Ok(());
        }
        Err(self.past_limit(location, "tokens in a macro expansion", limits::EXPANSION_TOKENS))
    }

    /// A token is cheap to repeat however long it is, so this must come before any use of the text of expanded ones.
    pub(super) fn count_bytes(&mut self, tokens: &[Token]) -> Checked<()> {
        for token in tokens {
            self.expansion_bytes += self.names.bytes(token.text).len();
            if self.expansion_bytes > limits::EXPANSION_BYTES {
                return Err(self.past_limit(token.location, "bytes from macro expansions", limits::EXPANSION_BYTES));
            }
        }
        Ok(())
    }

    /// Expands the operand of a directive or of an operator such as `_Pragma`.
    pub(super) fn expand_operand(&mut self, tokens: Vec<Token>) -> Checked<Vec<Token>> {
        let expanded = self.expand_all(tokens)?;
        self.count_bytes(&expanded).map(|()| expanded)
    }

    fn pop_replay(&mut self) {
        if let Some(definition) = self.replays.pop().and_then(|replay| replay.source) {
            definition.is_active.set(false);
        }
    }

    /// Replaces the macro. Returns false if `name` is a function-like macro's name without arguments.
    fn invoke(&mut self, definition: Rc<Macro>, name: Token) -> Checked<bool> {
        let mut invocation = Invocation {
            definition: &definition,
            arguments: Vec::new(),
            omits_variable_arguments: false,
            expansion: None,
        };
        if let MacroKind::Function { parameters, is_variadic } = &definition.kind {
            let next = self.next_unexpanded()?;
            if !next.is(Punct::OpenParen) {
                if !next.is_end() {
                    self.replays.push(Replay { tokens: vec![next].into_iter(), source: None });
                }
                return Ok(false);
            }
            let most = if *is_variadic { parameters.len() } else { usize::MAX };
            invocation.arguments = self.read_arguments(name, most)?;
            self.match_arguments(name, parameters.len(), *is_variadic, &mut invocation)?;
        }
        invocation.expansion = self.sources.add_expansion(name.text, name.location);
        let mut replacement = self.substitute(&definition.body, &mut invocation)?;
        self.expansion_size += replacement.len() + 1;
        self.check_expansion_size(0, name.location)?;
        self.pending_spacing = name.spacing;
        definition.is_active.set(true);
        if let Some(first) = replacement.first_mut() {
            first.spacing = Spacing::None;
        }
        self.replays.push(Replay { tokens: replacement.into_iter(), source: Some(definition) });
        Ok(true)
    }

    /// Reads up to the closing parenthesis. Once there are `most` arguments, commas no longer separate.
    pub(super) fn read_arguments(&mut self, name: Token, most: usize) -> Checked<Vec<Argument>> {
        let (mut arguments, mut current) = (Vec::new(), Argument::default());
        let mut depth = 0;
        loop {
            let mut token = self.next_unexpanded()?;
            match token.kind {
                TokenKind::End => {
                    let message = format!("unterminated argument list invoking macro '{}'", self.names.text(name.text));
                    return Err(self.error(name.location, message));
                }
                TokenKind::Punct(Punct::CloseParen) if depth == 0 => {
                    arguments.push(current);
                    return Ok(arguments);
                }
                TokenKind::Punct(Punct::Comma) if depth == 0 && arguments.len() + 1 < most => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                TokenKind::Punct(Punct::OpenParen) => depth += 1,
                TokenKind::Punct(Punct::CloseParen) => depth -= 1,
                _ => {}
            }
            if token.spacing == Spacing::NewLine {
                token.spacing = Spacing::Space;
            }
            current.tokens.push(token);
        }
    }

    fn match_arguments(
        &mut self,
        name: Token,
        wanted: usize,
        is_variadic: bool,
        invocation: &mut Invocation,
    ) -> Checked<()> {
        let arguments = &mut invocation.arguments;
        let is_empty = arguments.len() == 1 && arguments[0].tokens.is_empty();
        if is_empty && wanted == 0 {
            arguments.clear();
        } else if is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Argument::default());
            invocation.omits_variable_arguments = true;
        } else if is_variadic && is_empty {
            invocation.omits_variable_arguments = self.options.dialect.gnu;
        }
        if arguments.len() == wanted {
            return Ok(());
        }
        let (text, given) = (self.names.text(name.text), arguments.len());
        let message = format!("macro '{text}' takes {wanted} argument(s), but is given {given}");
        Err(self.error(name.location, message))
    }
}
