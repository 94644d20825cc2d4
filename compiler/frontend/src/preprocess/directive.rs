//! The lines that begin with `#`, and the skipping of conditional groups.

use super::Preprocessor;
use super::file::{Conditional, Guard};
use crate::diagnostic::{Checked, Warning, suggestion};
use crate::literal;
use crate::options::Language;

use crate::token::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq)]
enum Directive {
    If(Test),
    ElseIf(Test),
    Else,
    EndIf,
    Define,
    Undefine,
    Include,
    IncludeNext,
    Line,
    Error,
    Warning,
    Pragma,
    Ident,
}

#[derive(Clone, Copy, PartialEq)]
enum Test {
    Expression,
    Defined,
    Undefined,
}

const DIRECTIVES: &[(&str, Directive)] = &[
    ("define", Directive::Define),
    ("endif", Directive::EndIf),
    ("if", Directive::If(Test::Expression)),
    ("ifdef", Directive::If(Test::Defined)),
    ("ifndef", Directive::If(Test::Undefined)),
    ("else", Directive::Else),
    ("include", Directive::Include),
    ("undef", Directive::Undefine),
    ("elif", Directive::ElseIf(Test::Expression)),
    ("elifdef", Directive::ElseIf(Test::Defined)),
    ("elifndef", Directive::ElseIf(Test::Undefined)),
    ("include_next", Directive::IncludeNext),
    ("line", Directive::Line),
    ("error", Directive::Error),
    ("warning", Directive::Warning),
    ("pragma", Directive::Pragma),
    ("ident", Directive::Ident),
    ("sccs", Directive::Ident),
];

impl Preprocessor<'_> {
    /// Obeys the directive that `hash` begins. Returns a token if the line leaves one for the compiler.
    pub(super) fn directive(&mut self, hash: Token) -> Checked<Option<Token>> {
        let word = self.next_in_line();
        let file = self.file();
        let guard_before = file.guard;
        if file.conditionals.is_empty() {
            file.guard = Guard::None;
        }
        let Some(directive) = self.directive_named(word) else { return self.other_line(hash, word) };
        match directive {
            Directive::If(test) => self.begin_conditional(word, test, guard_before == Guard::AtStart)?,
            Directive::ElseIf(_) | Directive::Else | Directive::EndIf => {
                if !self.continue_conditional(word, directive)? {
                    self.skip_groups()?;
                }
            }
            Directive::Define => {
                let (name, line) = (self.macro_name(word)?, self.rest_of_line());
                self.define(name, &line)?;
            }
            Directive::Undefine => {
                let name = self.macro_name(word)?;
                self.finish_directive(word);
                self.bind(name.text, None);
            }
            Directive::Include | Directive::IncludeNext => self.include(word, directive == Directive::IncludeNext)?,
            Directive::Line => {
                let line = self.rest_of_line();
                let line = self.expand_operand(line)?;
                self.renumber(word, &line)?;
            }
            Directive::Error | Directive::Warning => {
                let line = self.rest_of_line();
                let message = format!("#{} {}", self.names.text(word.text), self.spell_lossily(&line));
                match directive {
                    Directive::Error => _ = self.error(word.location, message),
                    _ => self.warn(Warning::Cpp, word.location, message),
                }
                self.diagnostics.check_error_limit()?;
            }
            Directive::Pragma => {
                let line = self.rest_of_line();
                return self.pragma(&line, hash.location);
            }
            Directive::Ident => drop(self.rest_of_line()),
        }
        Ok(None)
    }

    fn directive_named(&self, word: Token) -> Option<Directive> {
        let text = self.names.bytes(word.text);
        DIRECTIVES.iter().find(|(name, _)| name.as_bytes() == text).map(|&(_, directive)| directive)
    }

    /// A lone `#`, a line marker, a comment in assembly, or a mistake.
    fn other_line(&mut self, hash: Token, word: Token) -> Checked<Option<Token>> {
        if word.is_end() {
            return Ok(None);
        }
        let mut line = self.rest_of_line();
        line.insert(0, word);
        if self.options.language == Language::Assembly {
            return Ok(None);
        }
        if word.kind == TokenKind::Number {
            return self.renumber(hash, &line).map(|()| None);
        }
        let text = self.names.text(word.text);
        let hint = suggestion(&text, DIRECTIVES.iter().map(|(name, _)| name));
        let message = format!("invalid preprocessing directive #{text}{hint}");
        Err(self.error(word.location, message))
    }

    pub(super) fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::repeat_with(|| self.next_in_line()).take_while(|token| !token.is_end()).collect()
    }

    pub(super) fn finish_directive(&mut self, word: Token) {
        if let Some(extra) = self.rest_of_line().first() {
            let message = format!("extra tokens at end of #{} directive", self.names.text(word.text));
            self.warn(Warning::ExtraTokens, extra.location, message);
        }
    }

    fn macro_name(&mut self, word: Token) -> Checked<Token> {
        let name = self.next_in_line();
        if name.is_identifier() && self.names.bytes(name.text) != b"defined" {
            return Ok(name);
        }
        Err(self.error(name.location, format!("#{} needs a macro name", self.names.text(word.text))))
    }

    fn renumber(&mut self, word: Token, line: &[Token]) -> Checked<()> {
        let Some(number) = line.first().and_then(|number| self.names.text(number.text).parse().ok()) else {
            return Err(self.error(word.location, "expected a line number"));
        };
        let name = match line.get(1) {
            Some(name) if name.kind == TokenKind::String => Some(literal::unquote(self.names.bytes(name.text)).into()),
            Some(other) => return Err(self.error(other.location, "expected a file name in quotes")),
            None => None,
        };
        let is_system = match word.is_identifier() {
            true => self.sources.root_place(word.location).is_system,
            false => line.iter().skip(2).any(|flag| self.names.bytes(flag.text) == b"3"),
        };
        let end = self.file().lexer.location();
        self.sources.renumber_after(end.offset, number, name, is_system);
        Ok(())
    }

    fn begin_conditional(&mut self, word: Token, test: Test, starts_file: bool) -> Checked<()> {
        let (holds, name) = self.test(word, test)?;
        let file = self.file();
        if let (true, Test::Undefined, Some(name)) = (starts_file, test, name) {
            file.guard = Guard::Inside(name.text);
        }
        file.conditionals.push(Conditional { location: word.location, was_taken: holds, has_else: false });
        if holds { Ok(()) } else { self.skip_groups() }
    }

    /// Evaluates the rest of the line. Also returns the macro name that was tested.
    fn test(&mut self, word: Token, test: Test) -> Checked<(bool, Option<Token>)> {
        if test == Test::Expression {
            return Ok((self.condition(word)?, None));
        }
        let name = self.macro_name(word)?;
        self.finish_directive(word);
        Ok((self.lookup(name.text).is_some() == (test == Test::Defined), Some(name)))
    }

    /// Obeys `#elif`, `#else` or `#endif`. Returns whether the lines after it are to be read.
    fn continue_conditional(&mut self, word: Token, directive: Directive) -> Checked<bool> {
        let open = self.file().conditionals.pop();
        let Some(mut open) = open.filter(|open| !open.has_else || directive == Directive::EndIf) else {
            return Err(self.error(word.location, format!("#{} has no matching #if", self.names.text(word.text))));
        };
        let file = self.file();
        if let (true, Guard::Inside(name)) = (file.conditionals.is_empty(), file.guard) {
            file.guard = if directive == Directive::EndIf { Guard::Closed(name) } else { Guard::None };
        }
        let is_read = match directive {
            Directive::ElseIf(_) if open.was_taken => false,
            Directive::ElseIf(test) => self.test(word, test)?.0,
            _ => {
                self.finish_directive(word);
                !open.was_taken
            }
        };
        if directive == Directive::EndIf {
            return Ok(true);
        }
        open.was_taken |= is_read;
        open.has_else = directive == Directive::Else;
        self.file().conditionals.push(open);
        Ok(is_read)
    }

    /// Skips to the next group of the innermost conditional that is to be read, or past its `#endif`.
    fn skip_groups(&mut self) -> Checked<()> {
        let mut depth = 0usize;
        while self.file().lexer.skip_to_directive() {
            let (_hash, word) = (self.next_in_line(), self.next_in_line());
            match self.directive_named(word) {
                Some(Directive::If(_)) => depth += 1,
                Some(Directive::EndIf) if depth > 0 => depth -= 1,
                Some(directive @ (Directive::ElseIf(_) | Directive::Else | Directive::EndIf))
                    if depth == 0 && self.continue_conditional(word, directive)? =>
                {
                    break;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
