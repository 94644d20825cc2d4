//! What the functions of one module share while they are compiled.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Function, Linkage, Module, Symbol, SymbolData, SymbolKind, Visibility, Weights};
use rustc_hash::FxHashMap;

use crate::legalize::helpers;
use crate::{Machine, Options};

pub struct Context<'m> {
    pub module: &'m Module,
    pub machine: &'m dyn Machine,
    pub options: &'m Options,
    helpers: FxHashMap<String, Symbol>,
    small_data: SecondaryMap<Symbol, u32>,
    pub first_small_data: Option<Symbol>,
}

impl<'m> Context<'m> {
    /// Names every library routine that code may come to call, and every cold part, since the symbols cannot change afterwards.
    pub(crate) fn new(
        module: &'m mut Module,
        functions: &[Function],
        machine: &'m dyn Machine,
        options: &'m Options,
    ) -> (Context<'m>, icc_elf::Symbols) {
        let mut names = icc_elf::Symbols::default();
        for data in module.symbols.values() {
            names.intern(&data.name);
        }
        let mut helpers = FxHashMap::default();
        let may_be_split =
            functions.iter().filter(|function| function.weights == Weights::Measured && machine.can_split_functions());
        let cold_parts: Vec<String> =
            may_be_split.map(|function| cold_name(&module.symbols[function.symbol])).collect();
        for name in
            helpers::names().chain(machine.extra_helpers().iter().map(|name| name.to_string())).chain(cold_parts)
        {
            let icc_elf::Symbol::Named(number) = names.intern(&name) else { unreachable!("a name was given") };
            if number as usize == module.symbols.len() {
                module.symbols.push(SymbolData::new(&name, SymbolKind::Function, Linkage::Import));
            }
            helpers.insert(name, Symbol::from_u32(number));
        }
        let small_data = crate::small_data::choose(module, machine.small_data());
        let first_small_data = small_data.iter().find(|entry| *entry.1 > 0).map(|entry| entry.0);
        (Context { module, machine, options, helpers, small_data, first_small_data }, names)
    }

    pub fn symbol(&self, symbol: Symbol) -> &'m SymbolData {
        &self.module.symbols[symbol]
    }

    /// The symbol as the assembler knows it.
    pub fn name(&self, symbol: Symbol) -> icc_elf::Symbol {
        icc_elf::Symbol::Named(symbol.as_u32())
    }

    /// The symbol as assembly text has it.
    pub fn spell(&self, symbol: icc_elf::Symbol) -> std::borrow::Cow<'m, str> {
        match symbol {
            icc_elf::Symbol::Named(number) => self.symbol(Symbol::from_u32(number)).name.as_str().into(),
            icc_elf::Symbol::Local { .. } => icc_elf::Symbols::default().name(symbol).into_owned().into(),
        }
    }

    /// What a backtrace calls the cold part of a function.
    pub fn cold_part_name(&self, function: Symbol) -> icc_elf::Symbol {
        self.name(self.helper(&cold_name(self.symbol(function))))
    }

    pub fn helper(&self, name: &str) -> Symbol {
        *self.helpers.get(name).unwrap_or_else(|| panic!("{name} is not among the library routines"))
    }

    /// Whether `symbol + offset` lies within the machine's [`crate::SmallData`].
    pub fn is_small_data(&self, symbol: Symbol, offset: i64) -> bool {
        (0..i64::from(self.small_data[symbol])).contains(&offset)
    }

    /// Whether the symbol is sure to be defined in the executable or library that this code goes into.
    pub fn binds_locally(&self, symbol: Symbol) -> bool {
        let data = self.symbol(symbol);
        match data.linkage {
            Linkage::Internal => true,
            Linkage::WeakImport => false,
            linkage => data.visibility == Visibility::Hidden || (linkage.is_defined() && !self.options.shared_library),
        }
    }
}

fn cold_name(function: &SymbolData) -> String {
    format!("{}.cold", function.name)
}
