//! The assembler's second pass: settles aliases and sizes, fills the symbol table, and disposes of the fixups.

use rustc_hash::FxHashSet;

use super::{Assembler, Entry, Fixup, FixupKind, Outcome};
use crate::object_file::{Definition, ObjectSymbol, Relocation};
use crate::{Binding, Expression, Origin, SectionKind, Symbol, SymbolType, parse};

impl Assembler<'_> {
    pub(super) fn resolve(&mut self) -> Outcome {
        self.position = None;
        self.object.symbols = (0..self.object.sections.len()).map(ObjectSymbol::for_section).collect();
        self.settle_aliases()?;
        for number in 0..self.entries.len() {
            self.settle_size_and_type(number)?;
        }
        for number in 0..self.entries.len() {
            let Entry { symbol, ref attributes, .. } = self.entries[number];
            let is_local_name = attributes.definition != Definition::Undefined && !self.symbols.is_temporary(symbol);
            if attributes.binding != Binding::Local || is_local_name {
                self.index_of(symbol)?;
            }
        }
        for fixup in std::mem::take(&mut self.fixups) {
            self.position.clone_from(&fixup.position);
            self.fix(&fixup)?;
        }
        Ok(())
    }

    /// Settles each alias after those that it names.
    fn settle_aliases(&mut self) -> Outcome {
        let (mut begun, mut settled) = (FxHashSet::default(), FxHashSet::default());
        let mut pending: Vec<Symbol> = self.entries.iter().rev().map(|entry| entry.symbol).collect();
        while let Some(symbol) = pending.pop() {
            let Some(alias) = self.entry(symbol).alias.filter(|_| !settled.contains(&symbol)) else { continue };
            let mut named = [alias.symbol, alias.minus].into_iter().flatten();
            begun.insert(symbol);
            match named.find(|other| self.entry(*other).alias.is_some() && !settled.contains(other)) {
                Some(other) if begun.contains(&other) => {
                    return Err(format!("'{}' is defined in terms of itself", self.symbols.name(other)));
                }
                Some(other) => pending.extend([symbol, other]),
                None => {
                    self.settle_alias(symbol, alias)?;
                    settled.insert(symbol);
                }
            }
        }
        Ok(())
    }

    fn settle_alias(&mut self, symbol: Symbol, alias: Expression) -> Outcome {
        let value = self.simplify(alias)?;
        let target = value.symbol.map(|symbol| self.entry(symbol).attributes.clone());
        let Entry { alias, attributes, .. } = self.entry(symbol);
        *alias = Some(value);
        match (target, value.minus) {
            (None, None) => attributes.definition = Definition::Absolute(value.addend as u64),
            (Some(ObjectSymbol { definition: Definition::InSection { section, offset }, kind, .. }), None) => {
                let offset = offset.wrapping_add_signed(value.addend);
                attributes.definition = Definition::InSection { section, offset };
                if attributes.kind == SymbolType::Untyped {
                    attributes.kind = kind;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn settle_size_and_type(&mut self, number: usize) -> Outcome {
        if let Some(size) = self.entries[number].size {
            let Some(size) = self.simplify(size)?.as_constant() else {
                return Err(format!(
                    "the size of '{}' is not a constant",
                    self.symbols.name(self.entries[number].symbol)
                ));
            };
            self.entries[number].attributes.size = size as u64;
        }
        let attributes = &mut self.entries[number].attributes;
        if let Definition::InSection { section, .. } = attributes.definition
            && matches!(self.object.sections[section].kind, SectionKind::ThreadData | SectionKind::ThreadZeroed)
        {
            attributes.kind = SymbolType::ThreadLocal;
        }
        Ok(())
    }

    /// Sees through settled aliases that have no place of their own, and cancels two symbols of one section.
    fn simplify(&mut self, expression: Expression) -> Outcome<Expression> {
        let [plus, minus] = [expression.symbol, expression.minus].map(|symbol| {
            let Some(symbol) = symbol else { return Expression::default() };
            let entry = self.entry(symbol);
            match (entry.attributes.definition, entry.alias) {
                (Definition::Absolute(value), _) => Expression::constant(value as i64),
                (Definition::Undefined, Some(alias)) => alias,
                _ => Expression::address(symbol, 0),
            }
        });
        let mut value = parse::subtract(plus, minus)?;
        value.addend = value.addend.wrapping_add(expression.addend);
        Ok(match (self.location(value.symbol), self.location(value.minus)) {
            (Some((section, end)), Some((other, start))) if section == other => {
                Expression::constant(value.addend.wrapping_add(end.wrapping_sub(start) as i64))
            }
            _ => value,
        })
    }

    fn location(&mut self, symbol: Option<Symbol>) -> Option<(usize, u64)> {
        match self.entry(symbol?).attributes.definition {
            Definition::InSection { section, offset } => Some((section, offset)),
            _ => None,
        }
    }

    /// The index of `symbol` in the object's symbol table, to which it is added if need be.
    fn index_of(&mut self, symbol: Symbol) -> Outcome<usize> {
        if let Some(index) = self.entry(symbol).index {
            return Ok(index);
        }
        let name = self.symbols.name(symbol).into_owned();
        let mut attributes = ObjectSymbol { name, ..self.entry(symbol).attributes.clone() };
        if attributes.definition == Definition::Undefined && attributes.binding == Binding::Local {
            if self.symbols.is_temporary(symbol) {
                return Err(format!("undefined local label '{}'", attributes.name));
            }
            attributes.binding = Binding::Global;
        }
        let index = self.object.symbols.len();
        self.object.symbols.push(attributes);
        self.entry(symbol).index = Some(index);
        Ok(index)
    }

    fn fix(&mut self, fixup: &Fixup) -> Outcome {
        let format = self.machine.format;
        let value = self.simplify(fixup.value)?;
        let mut addend = value.addend;
        let kind = match fixup.kind {
            FixupKind::Operand(kind) | FixupKind::Raw(kind) if value.minus.is_none() => kind,
            FixupKind::Word { size } if value.as_constant().is_some() => {
                format.write(self.object.sections[fixup.section].bytes_at(fixup.offset, size)?, addend as u64);
                return Ok(());
            }
            FixupKind::Word { size } if value.minus.is_none() => format
                .data_relocation(size, Origin::Zero)
                .ok_or_else(|| format!("an address does not fit in {size} bytes"))?,
            _ => match (&fixup.kind, self.location(value.minus), value.symbol) {
                (&FixupKind::Word { size }, Some((section, start)), Some(_))
                    if section == fixup.section
                        && let Some(kind) = format.data_relocation(size, Origin::Place) =>
                {
                    addend = addend.wrapping_add(fixup.offset.wrapping_sub(start) as i64);
                    kind
                }
                _ => return Err("cannot subtract a symbol that is undefined or in another section".to_owned()),
            },
        };
        let Some(symbol) = value.symbol else {
            if kind.origin != Origin::Zero {
                return Err(format!("{} needs a symbol, not a constant", kind.name));
            }
            return self.object.sections[fixup.section].patch(&format, kind, fixup.offset, addend);
        };

        // As in GNU as, a local symbol is replaced by its section, and a branch within a section needs no relocation.
        let ObjectSymbol { binding, kind: symbol_type, .. } = self.entry(symbol).attributes;
        let is_raw = matches!(fixup.kind, FixupKind::Raw(_));
        let keeps_name = symbol_type == SymbolType::ThreadLocal || (is_raw && !self.symbols.is_temporary(symbol));
        let index = match self.location(Some(symbol)) {
            Some((section, offset)) if binding == Binding::Local && !keeps_name => {
                addend = addend.wrapping_add(offset as i64);
                if section == fixup.section && kind.origin == Origin::Place && !is_raw {
                    let distance = addend.wrapping_sub(fixup.offset as i64);
                    return self.object.sections[section].patch(&format, kind, fixup.offset, distance);
                }
                section
            }
            _ => self.index_of(symbol)?,
        };
        let section = &mut self.object.sections[fixup.section];
        section.bytes_at(fixup.offset, kind.size)?;
        section.relocations.push(Relocation { offset: fixup.offset, kind, symbol: index, addend });
        Ok(())
    }
}
