//! The directives of GNU as, with the extra spellings that each machine's assembler has.

use super::expression::{Cursor, string};
use super::lines::arguments;
use super::{Outcome, Parser};
use crate::{
    Binding, Encoded, Expression, RawRelocation, Section, SectionKind, Statement, Symbol, SymbolType, Visibility,
};

/// These tell debuggers and other tools about the code, and change none of it.
#[rustfmt::skip]
const IGNORED: [&str; 21] = [
    ".file", ".loc", ".ident", ".version", ".ent", ".end", ".frame", ".mask", ".fmask", ".proc", ".nan", ".module",
    ".option", ".gnu_attribute", ".register", ".extern", ".sect", ".insn", ".stabs", ".stabn", ".empty",
];

impl Parser<'_> {
    pub(super) fn directive(&mut self, name: &str, text: &str) -> Outcome {
        let arguments = arguments(text);
        match (name, arguments.as_slice()) {
            (".text" | ".data" | ".bss" | ".sdata" | ".sbss", []) => self.enter(section(name, &[])),
            (".rdata", []) => self.enter(Section::RODATA),
            (".section" | ".use", [name, details @ ..]) => self.enter(section(name, details)),
            (".pushsection", [name, details @ ..]) => {
                self.section_stack.push(self.sections.clone());
                self.enter(section(name, details));
            }
            (".popsection", []) => {
                self.sections = self.section_stack.pop().ok_or("'.popsection' has no '.pushsection'")?;
                self.emit(Statement::Section(self.sections.0.clone()));
            }
            (".previous", []) => self.enter(self.sections.1.clone()),

            (".globl" | ".global", names) => self.mark(names, |it| Statement::Binding(it, Binding::Global))?,
            (".weak", names) => self.mark(names, |it| Statement::Binding(it, Binding::Weak))?,
            (".hidden", names) => self.mark(names, |it| Statement::Visibility(it, Visibility::Hidden))?,
            (".internal", names) => self.mark(names, |it| Statement::Visibility(it, Visibility::Internal))?,
            (".protected", names) => self.mark(names, |it| Statement::Visibility(it, Visibility::Protected))?,
            (".local", [name]) => {
                let symbol = self.symbol(name)?;
                self.declared_local.push(symbol);
            }
            (".type", [name, kind]) => {
                let kind = symbol_type(kind)?;
                self.mark(&[name], |symbol| Statement::Type(symbol, kind))?;
            }
            (".size", [name, size]) => {
                let size = self.expression(size)?;
                self.mark(&[name], |symbol| Statement::Size(symbol, size))?;
            }
            (".comm" | ".common", [name, size, rest @ ..]) => self.common(name, size, rest.first(), false)?,
            (".lcomm", [name, size, rest @ ..]) => self.common(name, size, rest.first(), true)?,
            (".set" | ".equ" | ".equiv", [name, value]) => self.assign(name.trim_matches('"'), value)?,
            (".set", [option]) => self.option(option)?,

            (".align" | ".balign" | ".p2align", [amount, rest @ ..]) => {
                if let Some(fill) = rest.first().filter(|fill| !fill.is_empty())
                    && self.constant(fill)? != 0
                {
                    return Err(format!("'{name}' pads only with zeros or no-ops"));
                }
                let is_power = name == ".p2align" || (name == ".align" && self.machine.dialect.align_is_power);
                let amount = self.count(amount)?;
                self.emit(Statement::Align(if is_power { 1 << amount.min(63) } else { amount.max(1) }));
            }
            (".space" | ".skip" | ".zero" | ".block", [count, value @ ..]) => self.fill(count, "1", value.first())?,
            (".fill", [count]) => self.fill(count, "1", None)?,
            (".fill", [count, size, value @ ..]) => self.fill(count, size, value.first())?,
            (".byte", values) => self.words(1, false, values)?,
            (".half" | ".hword" | ".short", values) => self.words(2, true, values)?,
            (".word" | ".long" | ".int", values) => self.words(4, true, values)?,
            (".quad" | ".dword" | ".xword", values) => self.words(8, true, values)?,
            (".2byte" | ".uahalf", values) => self.words(2, false, values)?,
            (".4byte" | ".uaword", values) => self.words(4, false, values)?,
            (".8byte" | ".uaxword", values) => self.words(8, false, values)?,
            (".float" | ".single", values) => self.floats(4, values)?,
            (".double", values) => self.floats(8, values)?,
            (".uleb128" | ".sleb128", values) => {
                for value in values {
                    let bytes = leb128(self.constant(value)?, name == ".sleb128");
                    self.emit(Statement::Bytes(bytes));
                }
            }
            (".ascii" | ".asciz" | ".asciiz" | ".string", strings) => {
                for text in strings {
                    let mut bytes = string(text)?;
                    bytes.extend((name != ".ascii").then_some(0));
                    self.emit(Statement::Bytes(bytes));
                }
            }
            (".reloc", [place, kind, target]) => self.relocation(place, kind, target)?,

            (".error" | ".err", _) => return Err(text.trim_matches('"').to_owned()),
            _ if IGNORED.contains(&name) || name.starts_with(".cfi_") => {}
            _ => {
                return Err(format!(
                    "unknown directive, or wrong arguments: '{}'",
                    format!("{name} {text}").trim_end()
                ));
            }
        }
        Ok(())
    }

    fn expression(&mut self, text: &str) -> Outcome<Expression> {
        let mut cursor = Cursor(text);
        let value = cursor.expression(&mut self.names)?;
        if cursor.is_done() { Ok(value) } else { Err(format!("unexpected '{}' after an expression", cursor.0.trim())) }
    }

    pub(super) fn constant(&mut self, text: &str) -> Outcome<i64> {
        self.expression(text)?.as_constant().ok_or_else(|| format!("'{text}' is not a constant"))
    }

    fn count(&mut self, text: &str) -> Outcome<u64> {
        u64::try_from(self.constant(text)?).map_err(|_| format!("'{text}' is negative"))
    }

    fn symbol(&mut self, text: &str) -> Outcome<Symbol> {
        let mut cursor = Cursor(text);
        let name = cursor.name().filter(|_| cursor.is_done());
        Ok(self.names.symbol(name.ok_or_else(|| format!("expected a symbol, not '{text}'"))?))
    }

    fn mark(&mut self, names: &[&str], statement: impl Fn(Symbol) -> Statement) -> Outcome {
        for name in names {
            let symbol = self.symbol(name)?;
            self.emit(statement(symbol));
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, name: &str, value: &str) -> Outcome {
        if name == "." {
            return Err("assigning to '.' is not supported; use '.space' or '.balign'".to_owned());
        }
        let value = self.expression(value)?;
        if value.as_constant().is_some() {
            // A constant may be set again, so its symbol is defined at the end.
            self.names.constants.insert(name.to_owned(), value);
        } else {
            let symbol = self.names.symbol(name);
            self.emit(Statement::Alias(symbol, value));
        }
        Ok(())
    }

    fn option(&mut self, option: &str) -> Outcome {
        match option {
            "reorder" => self.reorder = self.machine.dialect.reorders,
            "noreorder" => {
                self.pad_hazards(None)?;
                self.reorder = false;
            }
            "push" => self.reorder_stack.push(self.reorder),
            "pop" => {
                self.pad_hazards(None)?;
                self.reorder = self.reorder_stack.pop().ok_or("'.set pop' has no '.set push'")?;
            }
            _ if self.machine.dialect.reorders => {}
            _ => return Err(format!("'.set {option}' needs a value")),
        }
        Ok(())
    }

    fn enter(&mut self, section: Section) {
        self.sections.1 = std::mem::replace(&mut self.sections.0, section.clone());
        self.emit(Statement::Section(section));
    }

    fn common(&mut self, name: &str, size: &str, align: Option<&&str>, is_local: bool) -> Outcome {
        let (symbol, size) = (self.symbol(name)?, self.count(size)?);
        let align = align.map_or(Ok(size.clamp(1, 16).next_power_of_two()), |align| self.count(align))?;
        if !is_local && self.declared_local.pop_if(|local| *local == symbol).is_none() {
            self.emit(Statement::Common { symbol, size, align });
            return Ok(());
        }
        self.statements.extend([
            // Code may expect a small one within reach of the global pointer.
            Statement::Section(section(if size <= 8 { ".sbss" } else { ".bss" }, &[])),
            Statement::Align(align.max(1)),
            Statement::Label(symbol),
            Statement::Zeros(size),
            Statement::Section(self.sections.0.clone()),
        ]);
        Ok(())
    }

    fn fill(&mut self, count: &str, size: &str, value: Option<&&str>) -> Outcome {
        let (count, size) = (self.count(count)?, self.count(size)?.min(8));
        let value = value.map_or(Ok(0), |value| self.constant(value))?;
        if value == 0 {
            self.emit(Statement::Zeros(count.saturating_mul(size)));
            return Ok(());
        }
        self.spend(count.saturating_mul(size) as usize)?;
        let unit = &mut [0; 8][..size as usize];
        self.machine.format.write(unit, value as u64);
        self.emit(Statement::Bytes(unit.repeat(count as usize)));
        Ok(())
    }

    /// Aligns the data that follows, along with the labels that were just put on it.
    fn align_data(&mut self, size: u8) {
        if self.machine.dialect.aligns_data {
            let is_marker = |it: &&Statement| matches!(it, Statement::Label(_) | Statement::Position { .. });
            let markers = self.statements.iter().rev().take_while(is_marker).count();
            self.statements.insert(self.statements.len() - markers, Statement::Align(size.into()));
        }
    }

    fn words(&mut self, size: u8, is_aligned: bool, values: &[&str]) -> Outcome {
        if is_aligned {
            self.align_data(size);
        }
        for value in values {
            let value = self.expression(value)?;
            self.emit(Statement::Word { size, value });
        }
        Ok(())
    }

    fn floats(&mut self, size: u8, values: &[&str]) -> Outcome {
        self.align_data(size);
        for text in values {
            let digits = ["0r", "0f", "0d"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
            let bits = match size {
                4 => digits.parse().map(|value: f32| value.to_bits().into()),
                _ => digits.parse().map(f64::to_bits),
            };
            let bits = bits.map_err(|_| format!("'{text}' is not a valid floating-point number"))?;
            self.emit(Statement::Word { size, value: Expression::constant(bits as i64) });
        }
        Ok(())
    }

    fn relocation(&mut self, place: &str, kind: &str, target: &str) -> Outcome {
        let known = self.machine.format.relocations.iter().find(|known| known.name == kind);
        let kind = known.ok_or_else(|| format!("unknown relocation '{kind}'"))?;
        let (place, target) = (self.expression(place)?, self.expression(target)?);
        if kind.size == 0 {
            return Ok(());
        }
        let is_ahead = place.symbol.is_some() && place.symbol == self.names.here && place.minus.is_none();
        let (true, Ok(offset), Some(symbol), None) = (is_ahead, place.addend.try_into(), target.symbol, target.minus)
        else {
            return Err("expected '.reloc .+OFFSET, TYPE, SYMBOL+ADDEND'".to_owned());
        };
        let relocations = vec![RawRelocation { offset, kind: kind.number, symbol, addend: target.addend }];
        self.emit(Statement::Encoded(Box::new(Encoded { relocations, ..Encoded::default() })));
        Ok(())
    }
}

/// A section from the arguments of `.section`: flags in a string and a type, or Sun's `#alloc` and its kin.
fn section(name: &str, details: &[&str]) -> Section {
    let flags = details.first().filter(|first| first.starts_with('"')).unwrap_or(&"");
    let has = |flag: char, word: &str| flags.contains(flag) || details.iter().any(|it| it.get(1..) == Some(word));
    let kind = match (has('T', "tls"), has('\0', "nobits")) {
        (true, true) => SectionKind::ThreadZeroed,
        (true, false) => SectionKind::ThreadData,
        (false, true) => SectionKind::Zeroed,
        _ if has('x', "execinstr") => SectionKind::Code,
        _ if has('w', "write") => SectionKind::Data,
        _ if has('a', "alloc") => SectionKind::ReadOnly,
        _ => SectionKind::Metadata,
    };
    Section::named(name.trim_matches('"').to_owned(), kind)
}

fn symbol_type(text: &str) -> Outcome<SymbolType> {
    match text.trim_matches(['@', '%', '#', '"']) {
        "function" | "STT_FUNC" => Ok(SymbolType::Function),
        "object" | "STT_OBJECT" => Ok(SymbolType::Object),
        "tls_object" | "STT_TLS" => Ok(SymbolType::ThreadLocal),
        "notype" | "STT_NOTYPE" => Ok(SymbolType::Untyped),
        _ => Err(format!("unknown symbol type '{text}'")),
    }
}

fn leb128(value: i64, is_signed: bool) -> Vec<u8> {
    let mut rest = if is_signed { i128::from(value) } else { i128::from(value as u64) };
    let last = if is_signed { -64..64 } else { 0..128 };
    let mut bytes = Vec::new();
    while !last.contains(&rest) {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8 & 0x7f);
    bytes
}
