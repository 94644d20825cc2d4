//! Inserts the probes: code that counts arcs, notes the targets of indirect calls, and starts and ends the monitor.

use std::sync::Arc;

use icc_lcode::graph::Cfg;
use icc_lcode::{
    Access, AliasClass, AtomicOp, BinaryOp, Block, Builder, Chunk, Effects, Function, Initializer, Linkage, Module, Op,
    Signature, Storage, Symbol, SymbolData, SymbolKind, Symbols, Type,
};
use rayon::prelude::*;

use crate::graph::{FlowGraph, is_indirect_call};
use crate::plan::{Count, plan};
use crate::profile::TARGETS_PER_SITE;
use crate::returning::Returning;
use crate::tables::{Entry, define, define_tables};

/// Every symbol of the monitor begins with this.
pub const MONITOR_PREFIX: &str = "__icc_profile_";

/// These end the process without running destructors, so the profile is written first.
const ABRUPT_ENDS: &[&str] =
    &["_exit", "_Exit", "quick_exit", "execl", "execle", "execlp", "execv", "execve", "execvp"];

/// No access of the program's has this class, so probes do not get in the optimizer's way.
const COUNTER: AliasClass = AliasClass { scalar: u8::MAX, member: u32::MAX - 1 };

#[derive(Clone, Debug)]
pub struct ProbeOptions {
    /// Where the program writes its profile.
    pub path: Vec<u8>,
    /// Whether several threads may count at once.
    pub atomic: bool,
}

struct Prober {
    atomic: bool,
    site_bytes: u64,
    counters: Symbol,
    table: Symbol,
    note_call: Symbol,
    register: Symbol,
    write: Symbol,
}

pub fn insert_probes(module: &mut Module, options: &ProbeOptions) {
    if module.functions.is_empty() {
        return;
    }
    let returning = Returning::analyze(module);
    let planned = module.functions.par_iter().map(|function| {
        let graph = FlowGraph::of(function, module);
        let counts = plan(function, &graph, |block| {
            function[block].body.iter().any(|&value| returning.is_doubtful(function, value))
        });
        Entry { graph, counts, counters_at: 0, sites_at: 0 }
    });
    let mut entries: Vec<Entry> = planned.collect();
    let site_bytes = TARGETS_PER_SITE as u64 * (8 + u64::from(module.layout.pointer.bytes()));
    let size = entries.iter_mut().fold(0, |next, entry| {
        (entry.counters_at, entry.sites_at) = (next, next + 8 * entry.probe_count());
        entry.sites_at + site_bytes * entry.site_count()
    });

    let counters = define(module, "counters", SymbolKind::Variable, vec![Chunk::Zeros(size.max(8))]);
    let table = define_tables(module, &entries, counters, &options.path);
    let [note_call, register, unregister, write] = ["note_call", "register", "unregister", "write"]
        .map(|name| module.import_function(&format!("{MONITOR_PREFIX}{name}")));
    let atomic = options.atomic && module.layout.pointer == Type::I64;
    let prober = Prober { atomic, site_bytes, counters, table, note_call, register, write };
    let symbols = &module.symbols;
    module.functions.par_iter_mut().zip(&entries).for_each(|(function, entry)| {
        prober.probe_calls(function, entry, symbols);
        prober.probe_arcs(function, entry);
    });
    // A function that counts is no longer pure.
    module.functions.iter().for_each(|function| module.symbols[function.symbol].effects = Effects::Any);
    add_initializer(module, "start", register, table, false);
    add_initializer(module, "end", unregister, table, true);
}

impl Prober {
    fn probe_arcs(&self, function: &mut Function, entry: &Entry) {
        let (cfg, blocks) = (Cfg::of(function), function.layout.clone());
        let probed = entry.graph.arcs().zip(&entry.counts).filter(|(_, count)| **count == Count::Probed);
        for ((arc, _), offset) in probed.zip((entry.counters_at..).step_by(8)) {
            let (block, at_start) = match (blocks.get(arc.from).copied(), arc.edge) {
                (None, _) => (blocks[0], true),
                (Some(from), None) => (from, true),
                (Some(from), Some(_)) if function[from].edges.len() == 1 => (from, false),
                (Some(_), Some(_)) if cfg.incoming[blocks[arc.to]].len() == 1 => (blocks[arc.to], true),
                (Some(from), Some(edge)) => (function.split_edge(from, edge), true),
            };
            self.count(function, block, at_start, offset);
        }
    }

    fn count(&self, function: &mut Function, block: Block, at_start: bool, offset: u64) {
        let length = function[block].body.len();
        let mut at = Builder::new(function, block);
        let (counter, one) = (at.address(self.counters, offset as i64), at.constant(Type::I64, 1));
        if self.atomic {
            at.emit(Op::Atomic(AtomicOp::Add, Storage::I64), Type::I64, &[counter, one]);
        } else {
            let access = Access { class: COUNTER, ..Access::new(Storage::I64) };
            let old = at.load(access, counter);
            let new = at.binary(BinaryOp::Add, old, one);
            at.store(access, counter, new);
        }
        if at_start {
            function[block].body.rotate_left(length);
        }
    }

    fn probe_calls(&self, function: &mut Function, entry: &Entry, symbols: &Symbols) {
        let mut sites = (entry.sites_at..).step_by(self.site_bytes as usize);
        for block in function.layout.clone() {
            let body = std::mem::take(&mut function[block].body);
            let mut at = Builder::new(function, block);
            for value in body {
                at.position = at[value].position;
                let callee = at.direct_callee(value).map(|callee| &symbols[callee]);
                match callee.filter(|callee| callee.linkage != Linkage::Internal).map(|callee| &*callee.name) {
                    None if is_indirect_call(&at, value) => {
                        let arguments =
                            [at.address(self.counters, sites.next().unwrap_or(0) as i64), at[value].operands[0]];
                        at.call_symbol(self.note_call, &arguments, Type::Void);
                    }
                    Some(name) if ABRUPT_ENDS.contains(&name) => _ = at.call_symbol(self.write, &[], Type::I32),
                    // On a bare board, nothing may have run the constructors.
                    Some(name) if name.starts_with(MONITOR_PREFIX) => {
                        let table = at.address(self.table, 0);
                        at.call_symbol(self.register, &[table], Type::Void);
                    }
                    _ => {}
                }
                at.append(value);
            }
        }
    }
}

/// With priority 0, the monitor starts before the program's own constructors and ends after its destructors.
fn add_initializer(module: &mut Module, name: &str, callee: Symbol, table: Symbol, at_exit: bool) {
    let symbol = module.symbols.push(SymbolData::new(
        format!("{MONITOR_PREFIX}{name}"),
        SymbolKind::Function,
        Linkage::Internal,
    ));
    let mut function = Function::new(symbol, Arc::new(Signature::default()), module.layout.pointer);
    let entry = function.entry();
    let mut at = Builder::new(&mut function, entry);
    let table = at.address(table, 0);
    at.call_symbol(callee, &[table], Type::Void);
    at.ret(None);
    module.functions.push(function);
    module.initializers.push(Initializer { function: symbol, at_exit, priority: Some(0) });
}
