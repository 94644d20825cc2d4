//! Gives the module its symbols and data. What nothing refers to is left out.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{
    Alias, Chunk, Data, Effects, Function, Initializer, Linkage, Module, Op, Symbol, SymbolData, SymbolKind, Symbols,
    Visibility,
};
use rustc_hash::FxHashMap;

use crate::Session;
use crate::options::Options;
use crate::tree::{Definition, Flags, Global, Origin, Program};
use crate::types::Qualifiers;

/// Until now, the symbols in the module's functions have been the program's globals.
pub fn define_symbols(mut program: Program, module: &mut Module, session: &mut Session) {
    let options = session.options;
    module.assembly = std::mem::take(&mut program.assembly);

    let (by_name, same) = join_namesakes(&mut module.symbols);
    for (symbol, global) in program.globals.iter_mut() {
        let attributes = &global.attributes;
        for (priority, at_exit) in [(attributes.constructor, false), (attributes.destructor, true)] {
            let is_defined = matches!(global.definition, Definition::Function);
            module.initializers.extend(priority.filter(|_| is_defined).map(|priority| Initializer {
                function: symbol,
                at_exit,
                priority,
            }));
        }
        if let Some(name) = attributes.alias.as_ref().filter(|_| !attributes.flags.contains(Flags::WEAK_REFERENCE)) {
            match by_name.get(name).filter(|&&target| target != symbol && module.symbols[target].linkage.is_defined()) {
                Some(&target) if matches!(global.definition, Definition::None) => {
                    module.aliases.push(Alias { symbol, target })
                }
                _ => drop(session.diagnostics.error(
                    global.location,
                    format!("cannot make an alias of '{name}': it needs a definition, and the alias must have none"),
                )),
            }
        }
        if same[symbol] != symbol && module.symbols[symbol].linkage.is_defined() {
            session.diagnostics.error(global.location, format!("the symbol '{}' is defined twice", global.link_name));
        }
        module.data.extend(take_data(symbol, global, options));
    }
    module.functions.retain(|function| same[function.symbol] == function.symbol);
    if same.iter().any(|(symbol, &chosen)| symbol != chosen) {
        module.map_references(|symbol| same[symbol]);
    }
    forget_recursive_stand_ins(module);
    keep_only_needed(module);
}

pub fn symbol_data(global: &Global, options: &Options) -> SymbolData {
    let (attributes, has) = (&global.attributes, |flag| global.attributes.flags.contains(flag));
    let kind = match global.origin {
        _ if global.ty.is_function() => SymbolKind::Function,
        // The 32-bit machines run one thread, whose variables are simply the program's.
        _ if global.is_thread_local && options.is_64_bit() => SymbolKind::ThreadLocal,
        Origin::StringLiteral => SymbolKind::Constant,
        _ if global.ty.qualifiers - Qualifiers::RESTRICT == Qualifiers::CONST => SymbolKind::Constant,
        _ => SymbolKind::Variable,
    };
    let linkage = linkage(global, options);
    let by_default =
        if linkage.is_defined() && linkage != Linkage::Internal { options.visibility } else { Visibility::Default };
    let name = attributes.alias.as_ref().filter(|_| has(Flags::WEAK_REFERENCE)).unwrap_or(&global.link_name);
    SymbolData {
        visibility: attributes.visibility.unwrap_or(by_default),
        section: attributes.section.clone(),
        used: has(Flags::USED),
        effects: attributes.effects.unwrap_or(Effects::Any),
        never_returns: has(Flags::NO_RETURN),
        returns_twice: has(Flags::RETURNS_TWICE),
        allocates: has(Flags::MALLOC),
        cold: has(Flags::COLD),
        ..SymbolData::new(name, kind, linkage)
    }
}

fn linkage(global: &Global, options: &Options) -> Linkage {
    let (inline, has) = (global.inline, |flag| global.attributes.flags.contains(flag));
    let is_stand_in = match options.has_gnu89_inline() || has(Flags::GNU_INLINE) {
        true => inline.defined_extern_inline && !inline.any_plain_inline,
        false => inline.any_inline && !inline.any_without_inline && !inline.any_extern_inline,
    };
    let may_be_common = (options.common_symbols || has(Flags::COMMON)) && !has(Flags::NO_COMMON);
    match global.definition {
        Definition::None if has(Flags::WEAK_REFERENCE) => Linkage::WeakImport,
        Definition::None if global.attributes.alias.is_none() && has(Flags::WEAK) => Linkage::WeakImport,
        Definition::None if global.attributes.alias.is_none() => Linkage::Import,
        _ if global.is_internal => Linkage::Internal,
        Definition::Function if is_stand_in => Linkage::Inline,
        _ if has(Flags::WEAK) => Linkage::Weak,
        Definition::Tentative if may_be_common && !global.is_thread_local && global.attributes.section.is_none() => {
            Linkage::Common
        }
        _ => Linkage::Export,
    }
}

fn take_data(symbol: Symbol, global: &mut Global, options: &Options) -> Option<Data> {
    let (layout, size) = (&options.layout, global.ty.size(&options.layout));
    let chunks = match std::mem::replace(&mut global.definition, Definition::None) {
        Definition::Data(chunks) => chunks,
        Definition::Tentative => vec![Chunk::Zeros(size)],
        Definition::None | Definition::Function => return None,
    };
    // The x86-64 ABI promises other compilers' code this much for a named array.
    let is_wide_array =
        global.ty.is_array() && size >= 16 && global.origin == Origin::Declared && global.attributes.section.is_none();
    let least = if is_wide_array && layout.max_scalar_align == 16 { 16 } else { 1 };
    Some(Data { symbol, align: global.ty.align(layout).max(global.attributes.align.unwrap_or(least)), chunks })
}

/// With `asm` labels, several declarations can name one symbol: its definition, or else the first, stands for all.
/// Made-up names, which have a dot, are numbered instead.
fn join_namesakes(symbols: &mut Symbols) -> (FxHashMap<String, Symbol>, SecondaryMap<Symbol, Symbol>) {
    let mut by_name: FxHashMap<String, Symbol> = FxHashMap::default();
    let rank = |linkage: Linkage| (linkage.is_defined(), linkage == Linkage::Inline, linkage == Linkage::Import);
    for symbol in symbols.keys() {
        let data = &mut symbols[symbol];
        if data.linkage == Linkage::Internal && data.name.contains('.') && by_name.contains_key(&data.name) {
            data.name = format!("{}.{}", data.name, symbol.as_u32());
        }
        let chosen = by_name.entry(data.name.clone()).or_insert(symbol);
        if rank(symbols[symbol].linkage) > rank(symbols[*chosen].linkage) {
            *chosen = symbol;
        }
    }
    let mut same = SecondaryMap::with_default(Symbol::from_u32(0));
    symbols.iter().for_each(|(symbol, data)| same[symbol] = by_name[&data.name]);
    (by_name, same)
}

fn referenced_by(function: &Function) -> impl Iterator<Item = Symbol> {
    function
        .values
        .values()
        .filter_map(|instruction| if let Op::Address(symbol, _) = instruction.op { Some(symbol) } else { None })
}

/// An inline stand-in that calls its own symbol means the library's definition, so it must not replace that.
fn forget_recursive_stand_ins(module: &mut Module) {
    module.functions.retain(|function| {
        let linkage = &mut module.symbols[function.symbol].linkage;
        let is_recursive =
            *linkage == Linkage::Inline && referenced_by(function).any(|symbol| symbol == function.symbol);
        *linkage = if is_recursive { Linkage::Import } else { *linkage };
        !is_recursive
    });
}

fn keep_only_needed(module: &mut Module) {
    let mut references: SecondaryMap<Symbol, Vec<Symbol>> = SecondaryMap::new();
    module.functions.iter().for_each(|function| references[function.symbol].extend(referenced_by(function)));
    module.data.iter().for_each(|data| references[data.symbol].extend(data.referenced_symbols()));
    module.aliases.iter().for_each(|alias| references[alias.symbol].push(alias.target));

    let templates = module.functions.iter().flat_map(|function| function.asms.values().map(|asm| &asm.template));
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let in_assembly: rustc_hash::FxHashSet<&str> =
        templates.chain(&module.assembly).flat_map(|text| text.split(|c| !is_name(c))).collect();
    module
        .symbols
        .values_mut()
        .for_each(|data| data.used |= data.linkage.is_defined() && in_assembly.contains(&*data.name));

    let is_root = |data: &SymbolData| data.linkage.is_defined() && (data.used || data.linkage != Linkage::Internal);
    let mut pending: Vec<Symbol> =
        module.symbols.iter().filter(|(_, data)| is_root(data)).map(|(symbol, _)| symbol).collect();
    pending.extend(module.initializers.iter().map(|initializer| initializer.function));
    let mut needed = EntitySet::new();
    while let Some(symbol) = pending.pop() {
        if needed.insert(symbol) {
            pending.append(&mut references[symbol]);
        }
    }

    let mut renumbered: SecondaryMap<Symbol, Option<Symbol>> = SecondaryMap::new();
    for (symbol, data) in std::mem::take(&mut module.symbols).into_iter().filter(|&(symbol, _)| needed.contains(symbol))
    {
        renumbered[symbol] = Some(module.symbols.push(data));
    }
    let renumber = |symbol: &mut Symbol| renumbered[*symbol].inspect(|&new| *symbol = new).is_some();
    module.functions.retain_mut(|function| renumber(&mut function.symbol));
    module.data.retain_mut(|data| renumber(&mut data.symbol));
    module.aliases.retain_mut(|alias| renumber(&mut alias.symbol));
    module.map_references(|symbol| renumbered[symbol].expect("what needed code refers to is needed"));
}
