//! Chooses the variables that code can reach without a whole address.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Data, Module, Symbol, SymbolKind};

/// How a machine reaches them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SmallData {
    None,
    /// From a global pointer, whose 64 KiB all the modules of a program share.
    NearGlobalPointer,
    /// They fill one aligned page of this size, so the upper parts of their addresses are the same.
    OnePage(u64),
}

/// The sizes of the chosen variables, which are the smallest.
///
/// A program has one `main`, so the module that defines it can take what not every module could.
pub(crate) fn choose(module: &Module, kind: SmallData) -> SecondaryMap<Symbol, u32> {
    let has_main = module.symbols.values().any(|symbol| symbol.name == "main" && symbol.linkage.is_defined());
    let (mut room, largest, takes_constants) = match (kind, has_main) {
        (SmallData::NearGlobalPointer, true) => (24 << 10, 4096, true),
        (SmallData::NearGlobalPointer, false) => (4 << 10, 64, false),
        (SmallData::OnePage(bytes), true) => (bytes, bytes, false),
        _ => return SecondaryMap::new(),
    };
    let is_eligible = |data: &&Data| {
        let symbol = &module.symbols[data.symbol];
        let is_table = takes_constants && symbol.kind == SymbolKind::Constant && !symbol.name.starts_with(".L");
        (symbol.kind == SymbolKind::Variable || is_table)
            && symbol.linkage.is_final()
            && symbol.section.is_none()
            && data.align <= 8
    };
    let describe = |data: &Data| (data.size(&module.layout), data.symbol, data.align);
    let mut candidates: Vec<_> = module.data.iter().filter(is_eligible).map(describe).collect();
    candidates.sort_unstable();
    let mut sizes = SecondaryMap::new();
    for (size, symbol, align) in candidates.into_iter().take_while(|&(size, ..)| size <= largest) {
        let with_padding = size.next_multiple_of(4) + if align == 8 { 4 } else { 0 };
        let Some(left) = room.checked_sub(with_padding) else { break };
        (sizes[symbol], room) = (size as u32, left);
    }
    sizes
}
