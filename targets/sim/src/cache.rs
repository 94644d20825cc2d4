//! A set-associative cache with least-recently-used replacement. It holds tags only: it counts misses.

use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct CacheShape {
    /// All three are powers of two.
    pub bytes: u32,
    pub line_bytes: u32,
    pub ways: u32,
    pub miss_cycles: u32,
}

pub(crate) struct Cache {
    line_shift: u32,
    set_mask: u32,
    /// Way after way, the most recently used first. So a hit usually costs one comparison.
    lines: Box<[u32; MOST_LINES]>,
    ways: usize,
    pub misses: u64,
}

/// Says that the bytes from some address up to `end` were all in the cache when it had missed `misses` times.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resident {
    end: u32,
    misses: u64,
}

/// A fixed size spares each access a check of its index.
const MOST_LINES: usize = 1 << 14;
const EMPTY: u32 = u32::MAX;

impl Cache {
    pub fn new(shape: CacheShape) -> Self {
        let lines = shape.bytes / shape.line_bytes;
        assert!(lines as usize <= MOST_LINES);
        Self {
            line_shift: shape.line_bytes.ilog2(),
            set_mask: lines / shape.ways - 1,
            lines: Box::new([EMPTY; _]),
            ways: shape.ways as usize,
            misses: 0,
        }
    }

    #[inline(always)]
    pub fn access(&mut self, address: u32) {
        let line = address >> self.line_shift;
        if self.lines[(line & self.set_mask) as usize % MOST_LINES] != line {
            self.bring_to_front(line);
        }
    }

    /// Accesses consecutive addresses. `known` belongs to their start, and lets a direct-mapped cache skip them all.
    #[inline(always)]
    pub fn access_range(&mut self, addresses: Range<u32>, known: &Cell<Resident>) {
        if known.get().misses == self.misses && addresses.end <= known.get().end {
            return;
        }
        let misses = self.misses;
        for line in addresses.start >> self.line_shift..(addresses.end.wrapping_sub(1) >> self.line_shift) + 1 {
            self.access(line << self.line_shift);
        }
        if self.ways == 1 {
            known.set(Resident { end: addresses.end, misses });
        }
    }

    fn bring_to_front(&mut self, line: u32) {
        let set = self.lines[(line & self.set_mask) as usize..].iter_mut().step_by(self.set_mask as usize + 1);
        let mut displaced = line;
        for way in set.take(self.ways) {
            displaced = std::mem::replace(way, displaced);
            if displaced == line {
                return;
            }
        }
        self.misses += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_line_leaves() {
        let mut cache = Cache::new(CacheShape { bytes: 64, line_bytes: 16, ways: 2, miss_cycles: 1 });
        let misses = [0, 32, 4, 64, 8, 32, 16].map(|address| {
            cache.access(address);
            cache.misses
        });
        assert_eq!(misses, [1, 2, 2, 3, 3, 4, 5]);
    }
}
