//! Joins the modules of one program, so that they can be optimized together.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Linkage, Module, Symbol, SymbolData, SymbolKind};

#[derive(Debug, PartialEq, Eq)]
pub struct LinkError {
    pub name: String,
    /// The indices of the two modules that define it.
    pub modules: (usize, usize),
}

impl std::fmt::Display for LinkError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "multiple definition of '{}'", self.name)
    }
}

impl std::error::Error for LinkError {}

/// Resolves symbols as a linker would, and renames internal ones that clash. There must be at least one module.
pub fn link(mut modules: Vec<Module>) -> Result<Module, LinkError> {
    if modules.len() == 1 {
        return Ok(modules.remove(0));
    }
    let mut program = Module::new(modules[0].layout);
    let (external, owners) = resolve_external(&modules, &mut program)?;
    let common_aligns = common_aligns(&modules, &external);
    let mut taken: FxHashSet<String> = external.keys().cloned().collect();
    for (index, mut module) in modules.into_iter().enumerate() {
        let mut renumbered = Vec::new();
        let mut is_chosen = Vec::new();
        for (symbol, data) in module.symbols.iter() {
            let is_internal = data.linkage == Linkage::Internal;
            let new = if is_internal {
                let name = unique_name(&data.name, index, &mut taken);
                program.symbols.push(SymbolData { name, ..data.clone() })
            } else {
                external[&data.name]
            };
            is_chosen.push(is_internal || owners[new] == index);
            // An alias keeps its meaning even if another module overrides the name of its target.
            let is_aliased =
                !is_chosen[is_chosen.len() - 1] && module.aliases.iter().any(|alias| alias.target == symbol);
            renumbered.push((new, is_aliased.then(|| keep_privately(data, index, &mut taken, &mut program))));
        }
        let slot = |symbol: Symbol| symbol.as_u32() as usize;
        let defined_as = |symbol: Symbol| {
            let (shared, private) = renumbered[slot(symbol)];
            private.or(is_chosen[slot(symbol)].then_some(shared))
        };
        let renumber = |symbol: &mut Symbol| defined_as(*symbol).inspect(|&new| *symbol = new).is_some();
        let mut aliases = std::mem::take(&mut module.aliases);
        aliases.retain_mut(|alias| renumber(&mut alias.symbol) && renumber(&mut alias.target));
        module.functions.retain_mut(|function| renumber(&mut function.symbol));
        module.data.retain_mut(|data| renumber(&mut data.symbol));
        module.map_references(|symbol| renumbered[slot(symbol)].0);
        move_files(&mut module, &mut program);
        program.aliases.append(&mut aliases);
        program.functions.append(&mut module.functions);
        program.data.append(&mut module.data);
        program.initializers.append(&mut module.initializers);
        program.assembly.append(&mut module.assembly);
    }
    program.data.iter_mut().for_each(|data| data.align = data.align.max(common_aligns[data.symbol]));
    Ok(program)
}

/// Whichever definition of a name counts, it has the alignment that any common one asks for.
fn common_aligns(modules: &[Module], external: &FxHashMap<String, Symbol>) -> SecondaryMap<Symbol, u32> {
    let mut aligns = SecondaryMap::new();
    for module in modules {
        for data in module.data.iter().filter(|data| module.symbols[data.symbol].linkage == Linkage::Common) {
            let symbol = external[&module.symbols[data.symbol].name];
            aligns[symbol] = data.align.max(aligns[symbol]);
        }
    }
    aligns
}

type Owners = SecondaryMap<Symbol, usize>;

/// Enters every external name into `program`, and finds the module whose definition of it counts.
fn resolve_external(
    modules: &[Module],
    program: &mut Module,
) -> Result<(FxHashMap<String, Symbol>, Owners), LinkError> {
    let mut external: FxHashMap<String, Symbol> = FxHashMap::default();
    let mut owners = Owners::new();
    let mut strengths: SecondaryMap<Symbol, (u8, u64)> = SecondaryMap::new();
    for (index, module) in modules.iter().enumerate() {
        let sizes: FxHashMap<Symbol, u64> =
            module.data.iter().map(|data| (data.symbol, data.size(&module.layout))).collect();
        for (own, data) in module.symbols.iter().filter(|(_, data)| data.linkage != Linkage::Internal) {
            let symbol = *external.entry(data.name.clone()).or_insert_with(|| program.symbols.push(data.clone()));
            let known = &mut program.symbols[symbol];
            let strength = strength(data.linkage, sizes.get(&own).copied());
            if data.linkage == Linkage::Export && strengths[symbol] == strength {
                return Err(LinkError { name: data.name.clone(), modules: (owners[symbol], index) });
            }
            let (visibility, used) = (known.visibility.max(data.visibility), known.used || data.used);
            let returns_twice = known.returns_twice || data.returns_twice;
            if strength > strengths[symbol] {
                (*known, owners[symbol], strengths[symbol]) = (data.clone(), index, strength);
            } else if known.kind == SymbolKind::Constant && data.kind == SymbolKind::Variable {
                known.kind = if known.linkage.is_defined() { known.kind } else { data.kind };
            }
            (known.visibility, known.used, known.returns_twice) = (visibility, used, returns_twice);
        }
    }
    Ok((external, owners))
}

/// The stronger of two definitions wins; of two common ones, the larger.
fn strength(linkage: Linkage, size: Option<u64>) -> (u8, u64) {
    match linkage {
        Linkage::WeakImport => (1, 0),
        Linkage::Inline => (2, 0),
        // A file that never saw the stand-in must get the real function.
        Linkage::Import => (3, 0),
        Linkage::Weak => (4, 0),
        Linkage::Common => (5, size.unwrap_or(0)),
        Linkage::Export | Linkage::Internal => (6, 0),
    }
}

fn keep_privately(data: &SymbolData, module: usize, taken: &mut FxHashSet<String>, program: &mut Module) -> Symbol {
    let name = unique_name(&data.name, module, taken);
    program.symbols.push(SymbolData { name, linkage: Linkage::Internal, ..data.clone() })
}

fn unique_name(name: &str, module: usize, taken: &mut FxHashSet<String>) -> String {
    let mut unique = name.to_owned();
    while !taken.insert(unique.clone()) {
        unique = format!("{unique}.{module}");
    }
    unique
}

/// Makes the positions in `module` refer to the files of `program`.
fn move_files(module: &mut Module, program: &mut Module) {
    let first = program.files.len() as u32;
    program.files.append(&mut module.files);
    module.functions.iter_mut().for_each(|function| function.map_files(|file| file + first));
}
