//! The tables by which the monitor finds a module's counters. `runtime/monitor/monitor.h` declares their layout.

use cranelift_entity::EntitySet;
use icc_lcode::{ByteOrder, Chunk, Data, DataLayout, Linkage, Module, Op, Symbol, SymbolData, SymbolKind};
use rayon::prelude::*;

use crate::file::{describe, key_of};
use crate::graph::{FlowGraph, callee_id};
use crate::plan::Count;

/// A function's part in the tables.
pub struct Entry {
    pub graph: FlowGraph,
    pub counts: Vec<Count>,
    /// Offsets in the module's counters.
    pub counters_at: u64,
    pub sites_at: u64,
}

impl Entry {
    pub fn probe_count(&self) -> u64 {
        self.counts.iter().filter(|&&count| count == Count::Probed).count() as u64
    }

    pub fn site_count(&self) -> u64 {
        self.graph.nodes.iter().map(|node| u64::from(node.indirect_calls)).sum()
    }
}

/// The functions that an indirect call may reach.
fn address_taken(module: &Module) -> EntitySet<Symbol> {
    let mut taken = EntitySet::new();
    taken.extend(module.data.iter().flat_map(Data::referenced_symbols));
    taken.extend(module.symbols.iter().filter(|(_, data)| data.linkage == Linkage::Export).map(|(symbol, _)| symbol));
    for function in &module.functions {
        let in_bodies = function
            .instructions()
            .flat_map(|value| &function[value].operands[usize::from(matches!(function[value].op, Op::Call(_)))..]);
        let uses = in_bodies.copied().chain(function.layout.iter().flat_map(|&block| function[block].exit_uses()));
        taken.extend(
            uses.filter_map(|used| if let Op::Address(symbol, _) = function[used].op { Some(symbol) } else { None }),
        );
    }
    taken
}

pub fn define(module: &mut Module, name: &str, kind: SymbolKind, chunks: Vec<Chunk>) -> Symbol {
    let symbol = module.symbols.push(SymbolData::new(format!(".Lprofile.{name}"), kind, Linkage::Internal));
    module.data.push(Data { symbol, align: 8, chunks });
    symbol
}

fn integer(value: u64, bytes: u32, layout: &DataLayout) -> Chunk {
    Chunk::Bytes(match layout.byte_order {
        ByteOrder::Little => value.to_le_bytes()[..bytes as usize].to_vec(),
        ByteOrder::Big => value.to_be_bytes()[8 - bytes as usize..].to_vec(),
    })
}

/// Returns the module's own table, which leads to the rest.
pub fn define_tables(module: &mut Module, entries: &[Entry], counters: Symbol, path: &[u8]) -> Symbol {
    let (layout, word) = (module.layout, module.layout.pointer.bytes());
    let address_taken = address_taken(module);
    let descriptions: Vec<Vec<u8>> = entries.par_iter().map(|entry| describe(&entry.graph, &entry.counts)).collect();
    let text = [path, &[0], &descriptions.concat()].concat();
    let text = define(module, "text", SymbolKind::Constant, vec![Chunk::Bytes(text)]);

    let (mut rows, mut text_at) = (Vec::new(), path.len() + 1);
    for ((entry, description), function) in entries.iter().zip(&descriptions).zip(&module.functions) {
        let is_callable =
            address_taken.contains(function.symbol) && module.symbols[function.symbol].linkage.is_defined();
        let key = key_of(description);
        let identity = [key, callee_id(&entry.graph.name, &entry.graph.file)].map(|value| integer(value, 8, &layout));
        let pointers = [
            if is_callable { Chunk::Address(function.symbol, 0) } else { Chunk::Zeros(word.into()) },
            Chunk::Address(text, text_at as i64),
            Chunk::Address(counters, entry.counters_at as i64),
            Chunk::Address(counters, entry.sites_at as i64),
        ];
        let sizes = [description.len() as u64, entry.probe_count(), entry.site_count(), 0]
            .map(|value| integer(value, 4, &layout));
        rows.push((key, identity.into_iter().chain(pointers).chain(sizes)));
        text_at += description.len();
    }
    rows.sort_by_key(|row| row.0);
    let functions = define(module, "functions", SymbolKind::Variable, rows.into_iter().flat_map(|row| row.1).collect());
    let table = vec![
        Chunk::Zeros(word.into()),
        Chunk::Address(text, 0),
        Chunk::Address(functions, 0),
        integer(entries.len() as u64, word, &layout),
    ];
    define(module, "module", SymbolKind::Variable, table)
}
