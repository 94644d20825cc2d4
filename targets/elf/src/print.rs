//! Writes an [`Assembly`] as text that GNU as, and our own parser, read back to the same bytes.

use std::borrow::Cow;

use crate::{
    Assembly, Binding, Encoded, Expression, Instruction, InstructionSet, Operand, Section, SectionKind, Slot, SlotKind,
    Statement, Symbol, SymbolType, Symbols, Visibility, decode,
};

pub fn print(machine: &InstructionSet, assembly: &Assembly) -> String {
    let mut printer = Printer { machine, symbols: &assembly.symbols, text: machine.dialect.preamble.to_owned() };
    for statement in &assembly.statements {
        printer.statement(statement);
    }
    printer.section(&Section::new(".note.GNU-stack", SectionKind::Metadata));
    printer.text
}

/// One instruction, with a tab after its mnemonic.
pub fn instruction_text(machine: &InstructionSet, symbols: &Symbols, instruction: &Instruction) -> String {
    let printer = Printer { machine, symbols, text: String::new() };
    fill_in(machine, instruction, |slot, operand| printer.operand(slot, operand))
}

/// The text of the instruction `word` at `address`.
pub fn disassemble(machine: &InstructionSet, word: u32, address: u32) -> String {
    let prefixed = || {
        let (prefix, bit) = machine.dialect.mnemonic_prefix?;
        Some((prefix, decode(machine.table, word & !bit)?))
    };
    let Some((prefix, instruction)) = decode(machine.table, word).map(|plain| ("", plain)).or_else(prefixed) else {
        return format!(".long {word:#010x}");
    };
    let printer = Printer { machine, symbols: &Symbols::default(), text: String::new() };
    let text = fill_in(machine, &instruction, |slot, operand| match (slot.kind, operand) {
        (SlotKind::Relative { .. }, Operand::Immediate(distance)) => {
            format!("{:#x}", address.wrapping_add(distance as u32))
        }
        _ => printer.operand(slot, operand),
    });
    prefix.to_owned() + &text.replace('\t', " ")
}

fn fill_in(machine: &InstructionSet, instruction: &Instruction, spell: impl Fn(&Slot, Operand) -> String) -> String {
    let row = machine.row(instruction.opcode);
    let mut operands = row.slots.iter().zip(&instruction.operands).map(|(slot, &operand)| spell(slot, operand));
    let mut text = row.mnemonic.to_owned();
    if !row.syntax.is_empty() {
        text.push('\t');
    }
    for character in row.syntax.chars() {
        if character != '_' {
            text.push(character);
        } else if let Some(operand) = operands.next() {
            if operand.starts_with('-') && text.ends_with('+') {
                text.pop();
            }
            text += &operand;
        }
    }
    text
}

struct Printer<'a> {
    machine: &'a InstructionSet,
    symbols: &'a Symbols,
    text: String,
}

impl<'a> Printer<'a> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend(["\t", line.as_ref(), "\n"]);
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Section(section) => self.section(section),
            Statement::Label(symbol) => self.text += &format!("{}:\n", self.name(*symbol)),
            Statement::Align(bytes) => self.line(format!(".balign\t{bytes}")),
            Statement::Bytes(bytes) => self.bytes(bytes),
            Statement::Zeros(count) => self.line(format!(".zero\t{count}")),
            Statement::Word { size, value } => {
                let width = if *size == 1 { String::new() } else { size.to_string() };
                self.line(format!(".{width}byte\t{}", self.expression(*value)));
            }
            Statement::Binding(symbol, Binding::Local) => self.mark(".local", *symbol),
            Statement::Binding(symbol, Binding::Global) => self.mark(".globl", *symbol),
            Statement::Binding(symbol, Binding::Weak) => self.mark(".weak", *symbol),
            Statement::Visibility(symbol, Visibility::Internal) => self.mark(".internal", *symbol),
            Statement::Visibility(symbol, Visibility::Hidden) => self.mark(".hidden", *symbol),
            Statement::Visibility(symbol, Visibility::Protected) => self.mark(".protected", *symbol),
            Statement::Type(symbol, kind) => {
                let kind = match kind {
                    SymbolType::Function => "function",
                    SymbolType::Object => "object",
                    SymbolType::ThreadLocal => "tls_object",
                    SymbolType::Untyped | SymbolType::Section => "notype",
                };
                self.line(format!(".type\t{}, {}{kind}", self.name(*symbol), self.type_sigil()));
            }
            Statement::Size(symbol, size) => self.assign(".size", *symbol, *size),
            Statement::Alias(symbol, value) => self.assign(".set", *symbol, *value),
            Statement::Common { symbol, size, align } => {
                self.line(format!(".comm\t{}, {size}, {align}", self.name(*symbol)));
            }
            Statement::Instruction(instruction) => self.line(instruction_text(self.machine, self.symbols, instruction)),
            // The text of an `asm` expects the assembler to look after delay slots and hazards, as it does under GCC.
            Statement::Verbatim(text) if self.machine.dialect.reorders => {
                self.line(format!(".set\tpush\n\t.set\treorder\n\t.set\tmacro\n\t.set\tat\n\t{text}\n\t.set\tpop"));
            }
            Statement::Verbatim(text) => self.line(text),
            Statement::Encoded(encoded) => self.encoded(encoded),
            Statement::Visibility(_, Visibility::Default) | Statement::Position { .. } => {}
        }
    }

    fn mark(&mut self, directive: &str, symbol: Symbol) {
        self.line(format!("{directive}\t{}", self.name(symbol)));
    }

    fn assign(&mut self, directive: &str, symbol: Symbol, value: Expression) {
        self.line(format!("{directive}\t{}, {}", self.name(symbol), self.expression(value)));
    }

    fn type_sigil(&self) -> char {
        if self.machine.dialect.separator == '@' { '%' } else { '@' }
    }

    fn section(&mut self, section: &Section) {
        if [Section::TEXT, Section::DATA].contains(section) {
            return self.line(&section.name);
        }
        let (flags, contents) = match section.kind {
            SectionKind::Code => ("ax", "progbits"),
            SectionKind::ReadOnly => ("a", "progbits"),
            SectionKind::Data => ("aw", "progbits"),
            SectionKind::Zeroed => ("aw", "nobits"),
            SectionKind::ThreadData => ("awT", "progbits"),
            SectionKind::ThreadZeroed => ("awT", "nobits"),
            SectionKind::InitArray => ("aw", "init_array"),
            SectionKind::FiniArray => ("aw", "fini_array"),
            SectionKind::Metadata => ("", "progbits"),
        };
        self.line(format!(".section\t\"{}\", \"{flags}\", {}{contents}", section.name, self.type_sigil()));
    }

    fn bytes(&mut self, bytes: &[u8]) {
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
        if bytes.iter().filter(|byte| is_text(byte)).count() + 1 < bytes.len() {
            return self.numbers(bytes);
        }
        for chunk in bytes.chunks(64) {
            let escape = |&byte: &u8| match byte {
                b'"' | b'\\' | b'\n' | b'\t' => byte.escape_ascii().to_string(),
                b' '..=b'~' => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            };
            self.line(format!(".ascii\t\"{}\"", chunk.iter().map(escape).collect::<String>()));
        }
    }

    fn numbers(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(16) {
            self.line(format!(".byte\t{}", chunk.iter().map(u8::to_string).collect::<Vec<_>>().join(",")));
        }
    }

    fn encoded(&mut self, encoded: &Encoded) {
        for &(offset, label) in &encoded.labels {
            self.line(format!(".set\t{}, .+{offset}", self.name(label)));
        }
        for relocation in &encoded.relocations {
            let kind = self.machine.format.relocation(relocation.kind).map_or("?", |kind| kind.name);
            let target = self.expression(Expression::address(relocation.symbol, relocation.addend));
            self.line(format!(".reloc\t.+{}, {kind}, {target}", relocation.offset));
        }
        self.numbers(&encoded.bytes);
    }

    fn operand(&self, slot: &Slot, operand: Operand) -> String {
        match operand {
            Operand::Register(register) => (self.machine.register_name)(register),
            Operand::Immediate(distance) if slot.kind != SlotKind::Immediate => format!(".{distance:+}"),
            Operand::Immediate(value @ 0x8000..) => format!("{value:#x}"),
            Operand::Immediate(value) => value.to_string(),
            Operand::Symbolic { modifier, symbol, addend } => {
                let address = self.expression(Expression::address(symbol, addend.into()));
                match self.machine.dialect.modifiers.iter().find(|spelling| spelling.0 == modifier) {
                    Some((_, before, after)) => format!("{before}{address}{after}"),
                    None => address,
                }
            }
        }
    }

    fn expression(&self, Expression { symbol, minus, addend }: Expression) -> String {
        let mut text = symbol.map(|symbol| self.name(symbol).into_owned()).unwrap_or_default();
        if let Some(minus) = minus {
            text += &format!("-{}", self.name(minus));
        }
        match addend {
            _ if text.is_empty() => addend.to_string(),
            0 => text,
            _ => format!("{text}{addend:+}"),
        }
    }

    /// A symbol's name, in quotes if it would otherwise read as something else.
    fn name(&self, symbol: Symbol) -> Cow<'a, str> {
        let name = self.symbols.name(symbol);
        let is_plain = name.chars().all(crate::parse::is_name_character)
            && !name.starts_with(|first: char| first.is_ascii_digit())
            && (self.machine.register_named)(&name).is_none();
        if is_plain { name } else { format!("\"{name}\"").into() }
    }
}
