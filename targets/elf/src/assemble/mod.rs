//! Turns an [`Assembly`] into a relocatable object.
//!
//! Nothing changes size once written, so one pass lays down the bytes and notes the fields that wait for a symbol.
//! Each of those is then filled in, or handed on to the linker as a relocation.

mod resolve;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::object_file::{Definition, ObjectFile, ObjectSection, ObjectSymbol};
use crate::{
    Assembly, Binding, Encoded, Error, Expression, Instruction, InstructionSet, Operand, RelocationType, Result,
    Section, SectionKind, Statement, Symbol, SymbolType, Symbols, instruction_text, parse,
};

/// The bytes that all sections may hold together. Those of zeroed sections take no memory, and do not count.
const MOST_CONTENTS: u64 = 5 << 28;
const LARGEST_ALIGNMENT: u64 = 1 << 28;

pub fn assemble(machine: &InstructionSet, assembly: &Assembly) -> Result<Vec<u8>> {
    let mut assembler = Assembler {
        machine,
        symbols: assembly.symbols.clone(),
        object: ObjectFile::default(),
        section_numbers: FxHashMap::default(),
        section: 0,
        entries: Vec::new(),
        entry_numbers: FxHashMap::default(),
        fixups: Vec::new(),
        contents: 0,
        position: None,
    };
    assembler.enter(&Section::TEXT);
    let outcome = assembler.statements(&assembly.statements).and_then(|()| assembler.resolve());
    outcome.map_err(|message| match &assembler.position {
        Some((file, line)) => Error::at(file, *line, message),
        None => Error::new(message),
    })?;
    // Without this note, the system's linker makes the stack executable.
    assembler.enter(&Section::new(".note.GNU-stack", SectionKind::Metadata));
    assembler.object.write(&machine.format)
}

type Position = Option<(Arc<str>, u32)>;

/// What is known of a symbol so far.
struct Entry {
    symbol: Symbol,
    attributes: ObjectSymbol,
    alias: Option<Expression>,
    size: Option<Expression>,
    /// Its index in the object's symbol table, once it has one.
    index: Option<usize>,
}

/// A field that waits for the value of an expression.
struct Fixup {
    section: usize,
    offset: u64,
    kind: FixupKind,
    value: Expression,
    position: Position,
}

enum FixupKind {
    Word { size: u8 },
    Operand(&'static RelocationType),
    Raw(&'static RelocationType),
}

struct Assembler<'a> {
    machine: &'a InstructionSet,
    symbols: Symbols,
    /// Its first symbols stand for its sections, in order.
    object: ObjectFile,
    section_numbers: FxHashMap<String, usize>,
    section: usize,
    entries: Vec<Entry>,
    entry_numbers: FxHashMap<Symbol, usize>,
    fixups: Vec<Fixup>,
    contents: u64,
    position: Position,
}

type Outcome<T = ()> = Result<T, String>;

impl Assembler<'_> {
    fn statements(&mut self, statements: &[Statement]) -> Outcome {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Outcome {
        match *statement {
            Statement::Section(ref section) => self.enter(section),
            Statement::Label(symbol) => self.label(symbol, 0)?,
            Statement::Align(bytes) => self.align(bytes)?,
            Statement::Bytes(ref bytes) => self.append(bytes)?,
            Statement::Zeros(count) => self.grow(count)?,
            Statement::Word { size, value } => self.word(size, value)?,
            Statement::Binding(symbol, binding) => {
                let current = &mut self.entry(symbol).attributes.binding;
                if (*current, binding) != (Binding::Weak, Binding::Global) {
                    *current = binding;
                }
            }
            Statement::Visibility(symbol, visibility) => self.entry(symbol).attributes.visibility = visibility,
            Statement::Type(symbol, kind) => self.entry(symbol).attributes.kind = kind,
            Statement::Size(symbol, size) => self.entry(symbol).size = Some(size),
            Statement::Common { symbol, size, align } => {
                let attributes = &mut self.undefined(symbol)?.attributes;
                attributes.definition = Definition::Common { align };
                (attributes.size, attributes.kind, attributes.binding) = (size, SymbolType::Object, Binding::Global);
            }
            Statement::Alias(symbol, value) => self.undefined(symbol)?.alias = Some(value),
            Statement::Instruction(ref instruction) => self.instruction(instruction)?,
            Statement::Verbatim(ref text) => {
                let current = &self.object.sections[self.section];
                let section = Section::new(current.name.clone(), current.kind);
                let parsed = parse::parse_fragment(self.machine, &mut self.symbols, section, "<asm>", text.as_bytes());
                let position = self.position.take();
                self.statements(&parsed.map_err(|error| error.to_string())?)?;
                self.position = position;
            }
            Statement::Encoded(ref encoded) => self.encoded(encoded)?,
            Statement::Position { ref file, line } => self.position = Some((file.clone(), line)),
        }
        Ok(())
    }

    fn enter(&mut self, section: &Section) {
        self.section = self.section_numbers.get(&*section.name).copied().unwrap_or_else(|| {
            self.object.sections.push(ObjectSection::new(&section.name, section.kind));
            self.section_numbers.insert(section.name.to_string(), self.object.sections.len() - 1);
            self.object.sections.len() - 1
        });
    }

    fn offset(&self) -> u64 {
        self.object.sections[self.section].size
    }

    fn grow(&mut self, count: u64) -> Outcome {
        let section = &mut self.object.sections[self.section];
        section.size = section.size.saturating_add(count);
        if section.kind.is_zeroed() {
            let limit = if self.machine.format.is_64 { 1 << 47 } else { (1 << 31) - 1 };
            if section.size > limit {
                return Err(format!("section {} is larger than the limit of {limit} bytes", section.name));
            }
            return Ok(());
        }
        self.contents = self.contents.saturating_add(count);
        if self.contents > MOST_CONTENTS {
            return Err(format!("the code and initialized data exceed the limit of {MOST_CONTENTS} bytes"));
        }
        section.data.resize(section.size as usize, 0);
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Outcome {
        let start = self.offset() as usize;
        self.grow(bytes.len() as u64)?;
        let section = &mut self.object.sections[self.section];
        if !section.kind.is_zeroed() {
            section.data[start..].copy_from_slice(bytes);
        } else if bytes.iter().any(|&byte| byte != 0) {
            return Err(format!("section {} can hold only zeros", section.name));
        }
        Ok(())
    }

    fn append_integer(&mut self, size: u8, value: u64) -> Outcome {
        let bytes = &mut [0; 8][..size.into()];
        self.machine.format.write(bytes, value);
        self.append(bytes)
    }

    fn align(&mut self, bytes: u64) -> Outcome {
        if !bytes.is_power_of_two() || bytes > LARGEST_ALIGNMENT {
            return Err(format!("an alignment must be a power of two up to {LARGEST_ALIGNMENT}, not {bytes}"));
        }
        let padding = self.offset().next_multiple_of(bytes) - self.offset();
        let section = &mut self.object.sections[self.section];
        section.align = section.align.max(bytes);
        if section.kind != SectionKind::Code {
            return self.grow(padding);
        }
        let nop = self.machine.format.nop;
        self.grow(padding % nop.len() as u64)?;
        self.append(&nop.repeat(padding as usize / nop.len()))
    }

    fn entry(&mut self, symbol: Symbol) -> &mut Entry {
        let number = *self.entry_numbers.entry(symbol).or_insert_with(|| {
            self.entries.push(Entry {
                symbol,
                attributes: ObjectSymbol::default(),
                alias: None,
                size: None,
                index: None,
            });
            self.entries.len() - 1
        });
        &mut self.entries[number]
    }

    /// The entry of a symbol that is about to be defined.
    fn undefined(&mut self, symbol: Symbol) -> Outcome<&mut Entry> {
        let entry = self.entry(symbol);
        if entry.alias.is_some() || entry.attributes.definition != Definition::Undefined {
            return Err(format!("symbol '{}' is already defined", self.symbols.name(symbol)));
        }
        Ok(self.entry(symbol))
    }

    fn label(&mut self, symbol: Symbol, ahead: u32) -> Outcome {
        let definition = Definition::InSection { section: self.section, offset: self.offset() + u64::from(ahead) };
        self.undefined(symbol)?.attributes.definition = definition;
        Ok(())
    }

    fn defer(&mut self, ahead: u32, kind: FixupKind, value: Expression) {
        let offset = self.offset() + u64::from(ahead);
        self.fixups.push(Fixup { section: self.section, offset, kind, value, position: self.position.clone() });
    }

    fn word(&mut self, size: u8, value: Expression) -> Outcome {
        if value.as_constant().is_none() {
            self.defer(0, FixupKind::Word { size }, value);
        }
        self.append_integer(size, value.as_constant().unwrap_or(0) as u64)
    }

    fn instruction(&mut self, instruction: &Instruction) -> Outcome {
        let row = self.machine.row(instruction.opcode);
        let Some(word) = row.encode(&instruction.operands) else {
            let text = instruction_text(self.machine, &self.symbols, instruction).replace('\t', " ");
            return Err(format!("an operand does not fit in '{text}'"));
        };
        if !self.offset().is_multiple_of(4) {
            return Err("the instruction is not aligned to 4 bytes".to_owned());
        }
        self.align(4)?;
        for (slot, operand) in row.slots.iter().zip(&instruction.operands) {
            if let Operand::Symbolic { modifier, symbol, addend } = *operand
                && let Some(number) = slot.relocation(modifier)
            {
                let kind = FixupKind::Operand(self.relocation_type(number)?);
                self.defer(0, kind, Expression::address(symbol, addend.into()));
            }
        }
        self.append_integer(4, word.into())
    }

    fn encoded(&mut self, encoded: &Encoded) -> Outcome {
        for &(offset, symbol) in &encoded.labels {
            self.label(symbol, offset)?;
        }
        for relocation in &encoded.relocations {
            let kind = FixupKind::Raw(self.relocation_type(relocation.kind)?);
            self.defer(relocation.offset, kind, Expression::address(relocation.symbol, relocation.addend));
        }
        self.append(&encoded.bytes)
    }

    fn relocation_type(&self, number: u32) -> Outcome<&'static RelocationType> {
        self.machine.format.relocation(number).ok_or_else(|| format!("unknown relocation type {number}"))
    }
}
