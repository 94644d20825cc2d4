//! Everything in the assembly but instructions: symbols, sections, variables and each function's pool.

use std::collections::BTreeSet;

use icc_elf::{Binding, Expression, Section, SectionKind, Statement, SymbolType};
use icc_lcode::{Chunk, Data, Function, Linkage, Op, Symbol, SymbolKind, Visibility};

use crate::code::{Code, PoolEntry};
use crate::{Context, SmallData};

/// Holds all of [`SmallData::OnePage`]. No variable's own section can have this name.
const PAGE_SECTION: &str = ".data..page";

fn section(symbol: Symbol, name: &'static str, kind: SectionKind, context: &Context) -> Statement {
    let data = context.symbol(symbol);
    Statement::Section(match &data.section {
        Some(name) => Section::named(name.clone(), if kind.is_zeroed() { SectionKind::Data } else { kind }),
        None if (context.options.separate_sections || context.machine.needs_separate_sections())
            && !data.name.starts_with(".L") =>
        {
            Section::new(format!("{name}.{}", data.name), kind)
        }
        None => Section::new(name, kind),
    })
}

fn declare(symbol: Symbol, context: &Context, out: &mut Vec<Statement>) {
    let (data, name) = (context.symbol(symbol), context.name(symbol));
    match data.linkage {
        Linkage::Export | Linkage::Common => out.push(Statement::Binding(name, Binding::Global)),
        Linkage::Weak | Linkage::WeakImport => out.push(Statement::Binding(name, Binding::Weak)),
        Linkage::Import | Linkage::Inline | Linkage::Internal => {}
    }
    match data.visibility {
        _ if data.linkage == Linkage::Internal => {}
        Visibility::Hidden => out.push(Statement::Visibility(name, icc_elf::Visibility::Hidden)),
        Visibility::Protected => out.push(Statement::Visibility(name, icc_elf::Visibility::Protected)),
        Visibility::Default => {}
    }
    match data.kind {
        SymbolKind::ThreadLocal => out.push(Statement::Type(name, SymbolType::ThreadLocal)),
        _ if !data.linkage.is_defined() || data.name.starts_with(".L") => {}
        SymbolKind::Function => out.push(Statement::Type(name, SymbolType::Function)),
        SymbolKind::Variable | SymbolKind::Constant => out.push(Statement::Type(name, SymbolType::Object)),
    }
}

pub(crate) fn function_heading(function: &Function, code: &Code, context: &Context) -> Vec<Statement> {
    let mut out = vec![code_section(code, code.is_cold, context)];
    let usual = if code.is_cold || !context.options.optimize { 4 } else { context.machine.function_align() };
    out.push(Statement::Align(usual.max(function.attributes.align).into()));
    declare(function.symbol, context, &mut out);
    out.push(Statement::Label(context.name(function.symbol)));
    out
}

pub fn code_section(code: &Code, is_cold: bool, context: &Context) -> Statement {
    section(code.symbol, if is_cold { ".text.unlikely" } else { ".text" }, SectionKind::Code, context)
}

pub(crate) fn function_ending(code: &Code, context: &Context, out: &mut Vec<Statement>) {
    let (name, end) = (context.name(code.symbol), code.extra_label(0));
    out.extend([Statement::Label(end), Statement::Size(name, Expression::difference(end, name))]);
    if code.pool.is_empty() {
        return;
    }
    out.push(Statement::Section(match context.options.separate_sections {
        true => Section::new(format!(".rodata.{}", context.symbol(code.symbol).name), SectionKind::ReadOnly),
        false => Section::RODATA,
    }));
    for (index, entry) in code.pool.iter().enumerate() {
        let label = code.pool_label(index);
        match entry {
            PoolEntry::Bytes(bytes) => out.extend([
                Statement::Align(bytes.len() as u64),
                Statement::Label(label),
                Statement::Bytes(bytes.clone()),
            ]),
            PoolEntry::Table(targets) => {
                let minus = context.machine.has_relative_tables().then_some(label);
                let entry = |&target| Expression { symbol: Some(code.block_label(target)), minus, addend: 0 };
                out.extend([Statement::Align(4), Statement::Label(label)]);
                out.extend(targets.iter().map(|target| Statement::Word { size: 4, value: entry(target) }));
            }
        }
    }
}

/// The symbols that code or data refers to.
pub(crate) fn referenced_symbols(functions: &[Function], data: &[Data]) -> BTreeSet<Symbol> {
    let in_code = functions.iter().flat_map(|function| function.values.values()).filter_map(|value| match value.op {
        Op::Address(symbol, _) => Some(symbol),
        _ => None,
    });
    in_code.chain(data.iter().flat_map(Data::referenced_symbols)).collect()
}

pub(crate) fn emit(context: &Context, referenced: &BTreeSet<Symbol>, out: &mut Vec<Statement>) {
    let module = context.module;
    if let (SmallData::OnePage(bytes), Some(_)) = (context.machine.small_data(), context.first_small_data) {
        out.extend([Statement::Section(Section::new(PAGE_SECTION, SectionKind::Data)), Statement::Align(bytes)]);
    }
    for data in module.data.iter().filter(|data| context.symbol(data.symbol).linkage.is_defined()) {
        emit_variable(data, context, out);
    }
    for alias in &module.aliases {
        declare(alias.symbol, context, out);
        out.push(Statement::Alias(context.name(alias.symbol), Expression::address(context.name(alias.target), 0)));
    }
    referenced
        .iter()
        .copied()
        .filter(|&symbol| !context.symbol(symbol).linkage.is_defined())
        .for_each(|symbol| declare(symbol, context, out));
    for initializer in &module.initializers {
        let (name, kind) = if initializer.at_exit {
            (".fini_array", SectionKind::FiniArray)
        } else {
            (".init_array", SectionKind::InitArray)
        };
        let name = initializer.priority.map_or(name.to_owned(), |priority| format!("{name}.{priority:05}"));
        let size = module.layout.pointer.bytes();
        out.extend([Statement::Section(Section::new(name, kind)), Statement::Align(size.into())]);
        out.push(Statement::Word {
            size: size as u8,
            value: Expression::address(context.name(initializer.function), 0),
        });
    }
}

fn emit_variable(data: &Data, context: &Context, out: &mut Vec<Statement>) {
    let (symbol, name, layout) = (context.symbol(data.symbol), context.name(data.symbol), &context.module.layout);
    let size = data.size(layout);
    if symbol.linkage == Linkage::Common {
        declare(data.symbol, context, out);
        return out.push(Statement::Common { symbol: name, size, align: data.align.into() });
    }
    let is_zero = data.chunks.iter().all(|chunk| match chunk {
        Chunk::Bytes(bytes) => bytes.iter().all(|&byte| byte == 0),
        Chunk::Zeros(_) => true,
        Chunk::Address(..) => false,
    });
    // Where code is position-independent, the loader must write the addresses in constant data.
    let is_relocated = context.machine.has_relative_tables() && data.referenced_symbols().next().is_some();
    let (section_name, kind) = match (symbol.kind, is_zero, context.is_small_data(data.symbol, 0)) {
        (SymbolKind::ThreadLocal, true, _) => (".tbss", SectionKind::ThreadZeroed),
        (SymbolKind::ThreadLocal, false, _) => (".tdata", SectionKind::ThreadData),
        (SymbolKind::Constant, ..) if is_relocated => (".data.rel.ro", SectionKind::Data),
        (SymbolKind::Constant, _, false) if !is_zero || size < 4096 => (".rodata", SectionKind::ReadOnly),
        (_, true, true) => (".sbss", SectionKind::Zeroed),
        (_, false, true) => (".sdata", SectionKind::Data),
        (_, true, false) => (".bss", SectionKind::Zeroed),
        (_, false, false) => (".data", SectionKind::Data),
    };
    let home = match context.machine.small_data() {
        SmallData::OnePage(_) if context.is_small_data(data.symbol, 0) => {
            Statement::Section(Section::new(PAGE_SECTION, SectionKind::Data))
        }
        _ => section(data.symbol, section_name, kind, context),
    };
    out.extend([home, Statement::Align(data.align.max(1).into())]);
    declare(data.symbol, context, out);
    out.push(Statement::Label(name));
    if is_zero {
        out.push(Statement::Zeros(size));
    } else {
        out.extend(data.chunks.iter().map(|chunk| match chunk {
            Chunk::Bytes(bytes) => Statement::Bytes(bytes.clone()),
            Chunk::Zeros(count) => Statement::Zeros(*count),
            Chunk::Address(target, offset) => Statement::Word {
                size: layout.pointer.bytes() as u8,
                value: Expression::address(context.name(*target), *offset),
            },
        }));
    }
    if !symbol.name.starts_with(".L") {
        out.push(Statement::Size(name, Expression::constant(size as i64)));
    }
}
