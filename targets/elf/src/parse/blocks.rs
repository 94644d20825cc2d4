//! Directives that span statements: `.if`, `.rept`, `.irp` and `.macro`.

use std::sync::Arc;

use super::lines::{Line, arguments};
use super::{Outcome, Parser, is_name_character, split_label, split_word};

const DEEPEST_BLOCK: u32 = 100;
const MOST_EXPANDED_BYTES: usize = 32 << 20;

pub(super) struct Macro {
    /// Names and default values.
    parameters: Vec<(String, String)>,
    body: Vec<Line>,
}

impl Parser<'_> {
    pub(super) fn block(&mut self, mut lines: &[Line], depth: u32) -> Outcome {
        if depth > DEEPEST_BLOCK {
            return Err(format!("macros and conditions are nested deeper than the limit of {DEEPEST_BLOCK}"));
        }
        while let Some((line, rest)) = lines.split_first() {
            lines = rest;
            self.move_to(line);
            let text = self.labels(&line.text);
            let (word, operands) = split_word(text);
            if let Some(end) = closer(word) {
                let body;
                (body, lines) = enclosed(lines, end).ok_or_else(|| format!("'{word}' has no '{end}'"))?;
                self.play(word, operands, body, depth + 1)?;
            } else if let Some(definition) = self.macros.get(word).cloned() {
                self.call(&definition, operands, depth + 1)?;
            } else {
                self.statement(text)?;
            }
        }
        Ok(())
    }

    fn play(&mut self, word: &str, operands: &str, body: &[Line], depth: u32) -> Outcome {
        match word {
            ".rept" => (0..self.constant(operands)?).try_for_each(|_| self.expand(body, &[], depth)),
            ".irp" => match arguments(operands).split_first() {
                Some((name, values)) => values.iter().try_for_each(|value| self.expand(body, &[(name, value)], depth)),
                None => Err("'.irp' needs a name".to_owned()),
            },
            ".macro" => {
                let mut words = operands.split([',', ' ', '\t']).filter(|word| !word.is_empty());
                let name = words.next().ok_or("'.macro' needs a name")?;
                let parameters = words.map(|word| word.split_once('=').unwrap_or((word, "")));
                let parameters = parameters.map(|(name, default)| (name.to_owned(), default.to_owned())).collect();
                self.macros.insert(name.to_owned(), Arc::new(Macro { parameters, body: body.to_vec() }));
                Ok(())
            }
            _ => self.conditional(word, operands, body, depth),
        }
    }

    fn conditional<'t>(
        &mut self,
        mut word: &'t str,
        mut operands: &'t str,
        mut body: &'t [Line],
        depth: u32,
    ) -> Outcome {
        loop {
            let length = outermost(body).find(|(_, word)| matches!(*word, ".else" | ".elseif"));
            let (arm, rest) = body.split_at(length.map_or(body.len(), |(index, _)| index));
            if self.holds(word, operands)? {
                return self.block(arm, depth);
            }
            let Some((line, rest)) = rest.split_first() else { return Ok(()) };
            ((word, operands), body) = (directive_of(line), rest);
        }
    }

    fn holds(&mut self, word: &str, operands: &str) -> Outcome<bool> {
        let is_defined = || {
            let label = self.names.symbols.find(operands);
            self.names.constants.contains_key(operands) || label.is_some_and(|label| self.labels.contains(&label))
        };
        Ok(match word {
            ".else" => true,
            ".ifdef" => is_defined(),
            ".ifndef" => !is_defined(),
            ".ifb" => operands.is_empty(),
            ".ifnb" => !operands.is_empty(),
            ".ifeq" => self.constant(operands)? == 0,
            ".if" | ".ifne" | ".elseif" => self.constant(operands)? != 0,
            _ => return Err(format!("unknown directive '{word}'")),
        })
    }

    fn call(&mut self, definition: &Macro, operands: &str, depth: u32) -> Outcome {
        let given = arguments(operands);
        if given.len() > definition.parameters.len() {
            return Err("too many arguments for the macro".to_owned());
        }
        let unique = self.expanded_bytes.to_string();
        let parameters = definition.parameters.iter().enumerate();
        let values = parameters.map(|(index, (name, default))| (&**name, given.get(index).copied().unwrap_or(default)));
        self.expand(&definition.body, &values.chain([("@", &*unique), ("()", "")]).collect::<Vec<_>>(), depth)
    }

    /// Parses `body` with each `\name` replaced by its value.
    fn expand(&mut self, body: &[Line], values: &[(&str, &str)], depth: u32) -> Outcome {
        let mut lines = Vec::new();
        self.spend(16)?;
        for line in body {
            let mut pieces = line.text.split('\\');
            let mut text = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let named = values.iter().find_map(|(name, value)| {
                    let rest = piece.strip_prefix(name)?;
                    (!name.ends_with(is_name_character) || !rest.starts_with(is_name_character))
                        .then_some([value, rest])
                });
                text.extend(named.unwrap_or(["\\", piece]));
                self.spend(named.map_or(0, |[value, _]| value.len()))?;
            }
            self.spend(line.text.len() + 16)?;
            lines.push(Line { text, file: line.file.clone(), number: line.number });
        }
        self.block(&lines, depth)
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Outcome {
        self.expanded_bytes = self.expanded_bytes.saturating_add(bytes);
        if self.expanded_bytes > MOST_EXPANDED_BYTES {
            return Err(format!("macros and repeats expand to more than the limit of {MOST_EXPANDED_BYTES} bytes"));
        }
        Ok(())
    }
}

/// The directive that ends the block which `word` opens.
fn closer(word: &str) -> Option<&'static str> {
    match word {
        ".rept" | ".irp" => Some(".endr"),
        ".macro" => Some(".endm"),
        _ => word.starts_with(".if").then_some(".endif"),
    }
}

fn directive_of(line: &Line) -> (&str, &str) {
    let mut text = line.text.as_str();
    while let Some((_, rest)) = split_label(text) {
        text = rest;
    }
    split_word(text)
}

/// The index and first word of each line that is not inside a nested block.
fn outermost(lines: &[Line]) -> impl Iterator<Item = (usize, &str)> {
    let mut depth = 0usize;
    lines.iter().map(|line| directive_of(line).0).enumerate().filter(move |&(_, word)| {
        let is_outermost = depth == 0;
        depth += usize::from(closer(word).is_some());
        depth = depth.saturating_sub(matches!(word, ".endr" | ".endm" | ".endif").into());
        is_outermost
    })
}

/// The lines before the matching `end`, and those after it.
fn enclosed<'l>(lines: &'l [Line], end: &str) -> Option<(&'l [Line], &'l [Line])> {
    let (index, _) = outermost(lines).find(|&(_, word)| word == end)?;
    Some((&lines[..index], &lines[index + 1..]))
}
