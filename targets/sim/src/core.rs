//! All that surrounds a processor's registers: memory, caches, the clock and the operating system.

use crate::cache::Cache;
use crate::system::System;
use crate::{Call, Errno, Memory, Pipeline, Step};

pub struct Core {
    pub memory: Memory,
    pub pipeline: Pipeline,
    pub(crate) instruction_cache: Cache,
    pub(crate) data_cache: Cache,
    pub(crate) taken_branches: u64,
    pub(crate) system: System,
}

impl Core {
    #[inline(always)]
    pub fn load<const BYTES: usize>(&mut self, address: u32) -> Step<u32> {
        self.data_cache.access(address);
        self.memory.read::<BYTES>(address)
    }

    /// Stores go through a write buffer, and bring nothing into the cache.
    #[inline(always)]
    pub fn store<const BYTES: usize>(&mut self, address: u32, value: u32) -> Step {
        self.memory.write::<BYTES>(address, value)
    }

    #[inline(always)]
    pub(crate) fn note_transfer(&mut self, caches_only_targets: bool, target: u32) {
        self.taken_branches += 1;
        if caches_only_targets {
            self.instruction_cache.access(target);
        }
    }

    /// Does the work of the operating system. An error comes back as the machine's number for it.
    pub fn system_call(&mut self, call: Option<Call>, arguments: [u32; 5]) -> Step<Result<u32, u32>> {
        let result = match call {
            Some(call) => self.system.call(&mut self.memory, self.pipeline.clock(), call, arguments)?,
            None => Err(Errno::NoSuchCall),
        };
        Ok(result.map_err(|errno| self.system.number_of(errno)))
    }
}
