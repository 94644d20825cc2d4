//! Reads GNU-syntax assembly text into an [`Assembly`].
//!
//! The text is cut into statements ([`lines`]); conditions, repeats and macros are played out ([`blocks`]); and what
//! is left is a label, a directive or an instruction.

mod blocks;
mod directive;
mod expression;
mod instruction;
mod lines;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::blocks::Macro;
use self::expression::Cursor;
pub(crate) use self::expression::{is_name_character, subtract};
use self::lines::Line;
use crate::{
    Assembly, Error, Expression, Instruction, InstructionSet, Opcode, Result, Section, Statement, Symbol, Symbols,
};

/// `file` names the text in errors, until a line marker of the C preprocessor names another.
pub fn parse(machine: &InstructionSet, file: &str, text: &[u8]) -> Result<Assembly> {
    let mut symbols = Symbols::default();
    let statements = parse_fragment(machine, &mut symbols, Section::TEXT, file, text)?;
    Ok(Assembly { symbols, statements })
}

/// Parses text that stands in `section` among other statements.
pub(crate) fn parse_fragment(
    machine: &InstructionSet,
    symbols: &mut Symbols,
    section: Section,
    file: &str,
    text: &[u8],
) -> Result<Vec<Statement>> {
    let mut rows = FxHashMap::<_, Vec<_>>::default();
    for (row, index) in machine.table.iter().zip(0..) {
        rows.entry(row.mnemonic).or_default().push(Opcode(index));
    }
    let mut parser = Parser {
        machine,
        rows,
        names: Names {
            symbols,
            constants: FxHashMap::default(),
            here: None,
            temporary_prefix: machine.dialect.temporary_prefix,
        },
        statements: Vec::new(),
        position: (file.into(), 1),
        sections: (section.clone(), section),
        section_stack: Vec::new(),
        declared_local: Vec::new(),
        labels: FxHashSet::default(),
        reorder: machine.dialect.reorders,
        reorder_stack: Vec::new(),
        recent: Vec::new(),
        macros: FxHashMap::default(),
        expanded_bytes: 0,
    };
    let outcome = parser.block(&lines::split(&machine.dialect, file, text), 0).and_then(|()| parser.finish());
    outcome.map_err(|message| Error::at(&parser.position.0, parser.position.1, message))?;
    Ok(parser.statements)
}

type Outcome<T = ()> = Result<T, String>;

struct Parser<'a> {
    machine: &'a InstructionSet,
    rows: FxHashMap<&'static str, Vec<Opcode>>,
    names: Names<'a>,
    statements: Vec<Statement>,
    position: (Arc<str>, u32),
    /// The current section and the one before it.
    sections: (Section, Section),
    section_stack: Vec<(Section, Section)>,
    declared_local: Vec<Symbol>,
    /// Those that have been defined so far, for `.ifdef`.
    labels: FxHashSet<Symbol>,
    reorder: bool,
    reorder_stack: Vec<bool>,
    /// The last few instructions, for padding hazards.
    recent: Vec<Instruction>,
    macros: FxHashMap<String, Arc<Macro>>,
    expanded_bytes: usize,
}

/// What the names in an expression stand for.
struct Names<'a> {
    symbols: &'a mut Symbols,
    /// Names that have been set to a constant, and numeric labels: `1b` and `1f`.
    constants: FxHashMap<String, Expression>,
    /// The label for `.`, if the current statement has asked for one.
    here: Option<Symbol>,
    temporary_prefix: Option<&'static str>,
}

impl Names<'_> {
    fn symbol(&mut self, name: &str) -> Symbol {
        match self.temporary_prefix.filter(|prefix| name.starts_with(prefix)) {
            Some(_) => self.symbols.intern(&format!(".L{name}")),
            None => self.symbols.intern(name),
        }
    }

    fn value(&mut self, name: &str) -> Expression {
        match self.constants.get(name) {
            Some(&value) => value,
            None if name == "." => Expression::address(*self.here.get_or_insert_with(|| self.symbols.fresh_label()), 0),
            None => Expression::address(self.symbol(name), 0),
        }
    }

    fn numeric_label(&mut self, name: &str) -> Outcome<Expression> {
        if name.ends_with('b') && !self.constants.contains_key(name) {
            return Err(format!("no earlier label for '{name}'"));
        }
        let fresh = || Expression::address(self.symbols.fresh_label(), 0);
        Ok(*self.constants.entry(name.to_owned()).or_insert_with(fresh))
    }

    fn define_numeric_label(&mut self, number: &str) -> Symbol {
        let awaited = self.constants.remove(&format!("{number}f")).and_then(|value| value.symbol);
        let label = awaited.unwrap_or_else(|| self.symbols.fresh_label());
        self.constants.insert(format!("{number}b"), Expression::address(label, 0));
        label
    }
}

impl Parser<'_> {
    /// Adds a statement, after the label for any `.` in it.
    fn emit(&mut self, statement: Statement) {
        self.statements.extend(self.names.here.take().map(Statement::Label));
        self.statements.push(statement);
    }

    fn move_to(&mut self, line: &Line) {
        self.position = (line.file.clone(), line.number);
        self.statements.push(Statement::Position { file: line.file.clone(), line: line.number });
    }

    /// Defines the labels at the start of `text`, and returns the rest.
    fn labels<'t>(&mut self, mut text: &'t str) -> &'t str {
        while let Some((name, rest)) = split_label(text) {
            let is_numeric = name.bytes().all(|byte| byte.is_ascii_digit());
            let label = if is_numeric { self.names.define_numeric_label(name) } else { self.names.symbol(name) };
            self.labels.insert(label);
            self.emit(Statement::Label(label));
            text = rest;
        }
        text
    }

    fn statement(&mut self, text: &str) -> Outcome {
        let mut cursor = Cursor(text);
        if let Some(name) = cursor.name()
            && cursor.eat("=")
        {
            return self.assign(name, cursor.0);
        }
        match split_word(text) {
            ("", _) => Ok(()),
            (word, rest) if word.starts_with('.') => self.directive(word, rest),
            (word, rest) => self.instruction(word, rest, 0),
        }
    }

    fn finish(&mut self) -> Outcome {
        self.pad_hazards(None)?;
        let mut constants: Vec<_> = self.names.constants.drain().collect();
        constants.sort_by(|left, right| left.0.cmp(&right.0));
        for (name, value) in constants {
            if value.symbol.is_none() {
                let symbol = self.names.symbol(&name);
                self.emit(Statement::Alias(symbol, value));
            } else if name.ends_with('f') {
                return Err(format!("no later label for '{name}'"));
            }
        }
        Ok(())
    }
}

fn split_label(text: &str) -> Option<(&str, &str)> {
    let mut cursor = Cursor(text);
    let name = cursor.name()?;
    cursor.eat(":").then(|| (name, cursor.0.trim_start()))
}

/// The first word of a statement, and the rest.
fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}
