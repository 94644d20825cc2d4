//! What a run cost.

use std::collections::BTreeMap;
use std::fmt;

use icc_elf::Class;
use serde::Serialize;

use crate::cache::Cache;
use crate::code::{Entry, executed};
use crate::process::Process;
use crate::{CacheShape, Core, Model, Stall};

const FUNCTIONS_SHOWN: usize = 10;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Statistics {
    pub instructions: u64,
    /// Instructions and stalls, as if every access hit its cache.
    pub cycles: u64,
    pub stalls: BTreeMap<&'static str, u64>,
    pub nops: u64,
    pub loads: u64,
    pub stores: u64,
    /// Conditional branches, taken or not.
    pub branches: u64,
    /// Transfers of control that were made: taken branches, jumps, calls and returns.
    pub taken_branches: u64,
    pub instruction_cache: CacheStatistics,
    /// Absent if the machine has none.
    pub data_cache: Option<CacheStatistics>,
    pub cycles_with_cache_misses: u64,
    /// Those that ran, the busiest first.
    pub functions: Vec<FunctionStatistics>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct CacheStatistics {
    pub misses: u64,
    pub cycles: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct FunctionStatistics {
    pub name: String,
    pub instructions: u64,
}

impl Statistics {
    pub(crate) fn gather<Op>(model: &Model, process: &Process, core: &Core, code: &[Entry<Op>]) -> Self {
        let cost = |cache: &Cache, shape: CacheShape| CacheStatistics {
            misses: cache.misses,
            cycles: cache.misses * u64::from(shape.miss_cycles),
        };
        let mut total = Self {
            instructions: core.pipeline.instructions,
            cycles: core.pipeline.clock(),
            taken_branches: core.taken_branches,
            instruction_cache: cost(&core.instruction_cache, model.instruction_cache),
            data_cache: model.data_cache.map(|shape| cost(&core.data_cache, shape)),
            ..Self::default()
        };
        total.cycles_with_cache_misses =
            total.cycles + total.instruction_cache.cycles + total.data_cache.unwrap_or_default().cycles;

        let mut stalls = core.pipeline.stalls;
        let mut by_function = BTreeMap::<_, u64>::new();
        for (index, entry, count) in executed(code) {
            stalls[entry.timing.cause as usize] += count * u64::from(entry.cycles - 1);
            match entry.row.class {
                Class::Load => total.loads += count,
                Class::Store => total.stores += count,
                Class::Branch => total.branches += count,
                _ if entry.row.mnemonic == "nop" => total.nops += count,
                _ => {}
            }
            if let Some(function) = process.function_at(process.code_start + 4 * index) {
                *by_function.entry(&function.name).or_default() += count;
            }
        }
        total.stalls = Stall::NAMES.into_iter().zip(stalls).collect();
        let functions = by_function.into_iter();
        total.functions =
            functions.map(|(name, instructions)| FunctionStatistics { name: name.clone(), instructions }).collect();
        total.functions.sort_by_key(|function| std::cmp::Reverse(function.instructions));
        total
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut line = |count: u64, label: &str| writeln!(out, "{count:>14}  {label}");
        line(self.instructions, "instructions")?;
        line(self.cycles, "cycles")?;
        for (cause, &cycles) in self.stalls.iter().filter(|entry| *entry.1 > 0) {
            line(cycles, &format!("  stalled: {}", cause.replace('_', " ")))?;
        }
        line(self.nops, "nops")?;
        line(self.loads, "loads")?;
        line(self.stores, "stores")?;
        line(self.branches, "conditional branches")?;
        line(self.taken_branches, "taken branches, jumps and calls")?;
        line(self.instruction_cache.misses, "instruction cache misses")?;
        if let Some(cache) = self.data_cache {
            line(cache.misses, "data cache misses")?;
        }
        line(self.cycles_with_cache_misses, "cycles with cache misses")?;
        let mut busiest = self.functions.iter().take(FUNCTIONS_SHOWN);
        busiest.try_for_each(|function| line(function.instructions, &format!("instructions in {}", function.name)))
    }
}
