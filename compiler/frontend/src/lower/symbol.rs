//! Gives the module its symbols and data.

use cranelift_entity::SecondaryMap;
use icc_lcode::{
    Alias, Chunk, Data, Effects, Initializer, Linkage, Module, Symbol, SymbolData, SymbolKind, Symbols, Visibility,
};
use rustc_hash::FxHashMap;

use super::prune::prune;
use crate::options::Options;
use crate::session::Session;
use crate::tree::{Definition, Flags, Global, Origin, Priority, Program};
use crate::types::Qualifiers;

/// Until now, the symbols in the module's functions have been the program's globals.
pub fn define_symbols(mut program: Program, module: &mut Module, session: &mut Session) {
    let options = session.options;
    module.assembly = std::mem::take(&mut program.assembly);

    let (by_name, same) = join_namesakes(&mut module.symbols);
    for (symbol, global) in program.globals.iter_mut() {
        module.initializers.extend(initializers(symbol, global));
        if let Some(name) = global.attributes.alias.as_ref().filter(|_| !global.attributes.has(Flags::WEAK_REFERENCE)) {
            let target =
                by_name.get(name).filter(|&&target| target != symbol && module.symbols[target].linkage.is_defined());
            if let (Some(&target), Definition::None) = (target, &global.definition) {
                module.aliases.push(Alias { symbol, target });
            } else {
                let message =
                    format!("cannot make an alias of '{name}': it needs a definition, and the alias must have none");
                session.diagnostics.error(global.location, message);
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
    prune(module);
}

fn initializers(function: Symbol, global: &Global) -> impl Iterator<Item = Initializer> {
    let roles = [(global.attributes.constructor, false), (global.attributes.destructor, true)];
    let is_defined = matches!(global.definition, Definition::Function);
    roles.into_iter().filter_map(move |(priority, at_exit)| {
        let Priority(priority) = priority.filter(|_| is_defined)?;
        Some(Initializer { function, at_exit, priority })
    })
}

pub fn symbol_data(global: &Global, options: &Options) -> SymbolData {
    let (attributes, has) = (&global.attributes, |flag| global.attributes.has(flag));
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
    let (inline, has) = (global.inline, |flag| global.attributes.has(flag));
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
/// Made-up names, which have a dot, are numbered instead. Returns the one that stands for each name and each symbol.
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
