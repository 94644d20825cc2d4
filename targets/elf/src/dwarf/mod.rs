//! Writes DWARF 4 with gimli, as statements to be assembled with the code that they describe.
//!
//! The size of that code is not known yet, so every address is a label.

mod sections;
mod types;

use std::sync::Arc;

use gimli::write::{
    Address, AttributeValue, Dwarf, Expression, FileId, LineProgram, LineString, Range, RangeList, Unit, UnitEntryId,
};
use gimli::{DwAt, DwTag};
use icc_lcode::Position;
use icc_lcode::debug::{self, Definition, TypeId, Variable};
use rustc_hash::FxHashMap;

use crate::{ObjectFormat, Statement, Symbol, Symbols};

/// A function or variable, and where it ended up.
pub struct Placed<'d> {
    pub definition: &'d Definition,
    /// Nothing for a variable that each thread has its own copy of.
    pub start: Option<Symbol>,
    pub code: Option<CodeMap>,
}

pub struct CodeMap {
    pub end: Symbol,
    /// A label wherever the position changes, in the order of the code.
    pub lines: Vec<(Symbol, Position)>,
    /// For each of the definition's variables, DWARF's number of a register and an offset from it.
    pub frame: Vec<Option<(u16, i64)>>,
}

/// `files` are those that positions refer to.
pub fn describe(placed: &[Placed], files: &[String], format: &ObjectFormat, symbols: &mut Symbols) -> Vec<Statement> {
    let encoding =
        gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: if format.is_64 { 8 } else { 4 } };
    let mut units: Vec<Vec<&Placed>> = Vec::new();
    for one in placed {
        match units.iter_mut().rfind(|unit| Arc::ptr_eq(&unit[0].definition.unit, &one.definition.unit)) {
            Some(unit) => unit.push(one),
            None => units.push(vec![one]),
        }
    }
    let (mut dwarf, mut labels) = (Dwarf::new(), Vec::new());
    for members in units {
        let mut writer = UnitWriter::new(&members[0].definition.unit, encoding, files, &mut labels);
        members.iter().for_each(|member| writer.definition(member));
        dwarf.units.add(writer.finish());
    }
    sections::statements(&mut dwarf, &labels, format, symbols)
}

struct UnitWriter<'a> {
    unit: Unit,
    files: &'a [String],
    file_ids: FxHashMap<&'a str, FileId>,
    /// gimli knows a label by its index here.
    labels: &'a mut Vec<Symbol>,
    types: Vec<UnitEntryId>,
    functions: FxHashMap<&'a str, UnitEntryId>,
    ranges: Vec<Range>,
}

fn line_string(text: &str) -> LineString {
    LineString::String(if text.is_empty() { ".".into() } else { text.replace('\0', "").into() })
}

fn text(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}

impl<'a> UnitWriter<'a> {
    fn new(source: &debug::Unit, encoding: gimli::Encoding, files: &'a [String], labels: &'a mut Vec<Symbol>) -> Self {
        let folder = std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned();
        let lines = LineProgram::new(
            encoding,
            gimli::LineEncoding::default(),
            line_string(&folder),
            None,
            line_string(&source.file),
            None,
        );
        let (file_ids, types, functions, ranges) = Default::default();
        let mut writer =
            UnitWriter { unit: Unit::new(encoding, lines), files, file_ids, labels, types, functions, ranges };
        let root = writer.unit.root();
        writer.set(root, gimli::DW_AT_producer, text(concat!("icc ", env!("CARGO_PKG_VERSION"))));
        writer.set(root, gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
        writer.set(root, gimli::DW_AT_name, text(&source.file));
        writer.set(root, gimli::DW_AT_comp_dir, text(&folder));
        // Ranges count from here.
        writer.set(root, gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
        writer.add_types(source);
        writer
    }

    fn finish(mut self) -> Unit {
        let (root, ranges) = (self.unit.root(), std::mem::take(&mut self.ranges));
        self.set_ranges(root, ranges);
        self.unit
    }

    fn set(&mut self, entry: UnitEntryId, name: DwAt, value: AttributeValue) {
        self.unit.get_mut(entry).set(name, value);
    }

    fn set_ranges(&mut self, entry: UnitEntryId, ranges: Vec<Range>) {
        if !ranges.is_empty() {
            let list = self.unit.ranges.add(RangeList(ranges));
            self.set(entry, gimli::DW_AT_ranges, AttributeValue::RangeListRef(list));
        }
    }

    fn add(&mut self, parent: UnitEntryId, tag: DwTag, name: Option<&str>, ty: Option<TypeId>) -> UnitEntryId {
        let entry = self.unit.add(parent, tag);
        self.name_and_type(entry, name, ty);
        entry
    }

    fn name_and_type(&mut self, entry: UnitEntryId, name: Option<&str>, ty: Option<TypeId>) {
        name.into_iter().for_each(|name| self.set(entry, gimli::DW_AT_name, text(name)));
        ty.into_iter().for_each(|ty| {
            self.set(entry, gimli::DW_AT_type, AttributeValue::UnitRef(self.types[ty.as_u32() as usize]))
        });
    }

    fn address(&mut self, label: Symbol) -> Address {
        self.labels.push(label);
        Address::Symbol { symbol: self.labels.len() - 1, addend: 0 }
    }

    fn range(&mut self, begin: Symbol, end: Symbol) -> Range {
        Range::StartEnd { begin: self.address(begin), end: self.address(end) }
    }

    fn file(&mut self, name: &'a str) -> FileId {
        let lines = &mut self.unit.line_program;
        *self.file_ids.entry(name).or_insert_with(|| lines.add_file(line_string(name), lines.default_directory(), None))
    }

    /// A function must come before its static variables.
    fn definition(&mut self, Placed { definition, start, code }: &'a Placed) {
        let owner = definition.owner.as_ref().and_then(|owner| self.functions.get(&**owner)).copied();
        let tag = if code.is_some() { gimli::DW_TAG_subprogram } else { gimli::DW_TAG_variable };
        let (entry, file) = (
            self.add(owner.unwrap_or(self.unit.root()), tag, Some(&definition.name), definition.ty),
            self.file(&definition.file),
        );
        self.set(entry, gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        self.set(entry, gimli::DW_AT_decl_line, AttributeValue::Udata(definition.line.into()));
        self.set(entry, gimli::DW_AT_external, AttributeValue::Flag(definition.is_external));
        let Some(start) = *start else { return };
        let address = self.address(start);
        let Some(code) = code else {
            let mut location = Expression::new();
            location.op_addr(address);
            return self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
        };
        let (end, range) = (self.address(code.end), self.range(start, code.end));
        self.set(entry, gimli::DW_AT_prototyped, AttributeValue::Flag(true));
        self.set(entry, gimli::DW_AT_low_pc, AttributeValue::Address(address));
        self.set(entry, gimli::DW_AT_high_pc, AttributeValue::Address(end));
        self.functions.insert(&definition.name, entry);
        self.ranges.push(range);
        self.lines(code, end);
        self.variables(entry, &definition.variables, code);
    }

    fn lines(&mut self, code: &CodeMap, end: Address) {
        let files = self.files;
        for (index, &(label, position)) in code.lines.iter().enumerate() {
            let (address, file) =
                (self.address(label), self.file(files.get(position.file as usize).map_or("", String::as_str)));
            let lines = &mut self.unit.line_program;
            lines.set_address(address);
            let row = lines.row();
            (row.file, row.line, row.column, row.prologue_end) =
                (file, position.line.into(), position.column.into(), index == 1);
            lines.generate_row();
        }
        self.unit.line_program.set_address(end);
        self.unit.line_program.end_sequence(0);
    }

    /// The variables whose scopes end together share a block, which covers the code from its part of the source.
    fn variables(&mut self, function: UnitEntryId, variables: &[Variable], code: &CodeMap) {
        let mut open = vec![(variables.iter().map(|variable| variable.end).max().unwrap_or_default(), function)];
        for (variable, place) in variables.iter().zip(&code.frame) {
            while !variable.is_parameter && open.len() > 1 && open[open.len() - 1].0 < variable.end {
                open.pop();
            }
            let (end, mut parent) = open[open.len() - 1];
            if !variable.is_parameter && variable.end < end {
                parent = self.block(parent, variable, code);
                open.push((variable.end, parent));
            }
            let tag = if variable.is_parameter { gimli::DW_TAG_formal_parameter } else { gimli::DW_TAG_variable };
            let entry = self.add(parent, tag, Some(&variable.name), variable.ty);
            self.set(entry, gimli::DW_AT_decl_line, AttributeValue::Udata(variable.start.0.into()));
            if let &Some((register, offset)) = place {
                let mut location = Expression::new();
                location.op_breg(gimli::Register(register), offset);
                if variable.is_indirect {
                    location.op_deref();
                }
                self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
            }
        }
    }

    fn block(&mut self, parent: UnitEntryId, first: &Variable, code: &CodeMap) -> UnitEntryId {
        let is_inside = |(_, position): &(Symbol, Position)| (first.start.0..=first.end.0).contains(&position.line);
        let (mut ranges, mut next) = (Vec::new(), 0);
        for run in code.lines.chunk_by(|a, b| is_inside(a) == is_inside(b)) {
            next += run.len();
            if is_inside(&run[0]) {
                ranges.push(self.range(run[0].0, code.lines.get(next).map_or(code.end, |line| line.0)));
            }
        }
        let block = self.add(parent, gimli::DW_TAG_lexical_block, None, None);
        self.set_ranges(block, ranges);
        block
    }
}
