//! The shape of a flow graph: predecessors, dominators and loops. Machine code uses these too.

mod cut;
mod dominators;
mod loops;

use cranelift_entity::EntityRef;

pub use cut::Network;
pub use dominators::Dominators;
pub use loops::{Loop, LoopId, Loops};

use crate::{Block, Function};

/// A list for each block, all in one allocation.
#[derive(Clone, Debug)]
pub struct BlockLists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> BlockLists<T> {
    /// Keeps the order of each block's items.
    pub fn new(block_count: usize, pairs: impl Iterator<Item = (Block, T)> + Clone) -> BlockLists<T> {
        let mut starts = vec![0; block_count + 2];
        pairs.clone().for_each(|(block, _)| starts[block.index() + 2] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut items = vec![T::default(); starts[block_count + 1] as usize];
        for (block, item) in pairs {
            items[starts[block.index() + 1] as usize] = item;
            starts[block.index() + 1] += 1;
        }
        BlockLists { starts, items }
    }
}

impl<T> std::ops::Index<Block> for BlockLists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, block: Block) -> &[T] {
        &self.items[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }
}

/// Names an edge by its source and its index there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct EdgeRef {
    pub from: Block,
    pub index: usize,
}

impl std::ops::Index<EdgeRef> for Function {
    type Output = crate::Edge;

    fn index(&self, edge: EdgeRef) -> &crate::Edge {
        &self[edge.from].edges[edge.index]
    }
}

impl std::ops::IndexMut<EdgeRef> for Function {
    fn index_mut(&mut self, edge: EdgeRef) -> &mut crate::Edge {
        &mut self[edge.from].edges[edge.index]
    }
}

/// A snapshot of the part of a flow graph that its entry reaches.
#[derive(Clone, Debug)]
pub struct Cfg {
    /// Reverse postorder.
    pub order: Vec<Block>,
    pub incoming: BlockLists<EdgeRef>,
    pub successors: BlockLists<Block>,
    ranks: Vec<u32>,
}

const UNREACHED: u32 = u32::MAX;

impl Cfg {
    pub fn of(function: &Function) -> Cfg {
        Cfg::new(function.blocks.len(), function.entry(), |block| function[block].successors())
    }

    pub fn new<I: Iterator<Item = Block>>(block_count: usize, entry: Block, successors: impl Fn(Block) -> I) -> Cfg {
        let mut ranks = vec![UNREACHED; block_count];
        let mut order = Vec::with_capacity(block_count);
        let mut edges = Vec::with_capacity(2 * block_count);
        let mut path = vec![(entry, successors(entry).enumerate())];
        ranks[entry.index()] = 0;
        while let Some((block, remaining)) = path.last_mut() {
            let Some((index, target)) = remaining.next() else {
                order.push(*block);
                path.pop();
                continue;
            };
            edges.push((target, EdgeRef { from: *block, index }));
            if std::mem::replace(&mut ranks[target.index()], 0) == UNREACHED {
                path.push((target, successors(target).enumerate()));
            }
        }
        order.reverse();
        order.iter().zip(0..).for_each(|(block, rank)| ranks[block.index()] = rank);
        Cfg {
            order,
            incoming: BlockLists::new(block_count, edges.iter().copied()),
            successors: BlockLists::new(block_count, edges.iter().map(|&(target, edge)| (edge.from, target))),
            ranks,
        }
    }

    /// One more than the largest block index.
    pub fn block_count(&self) -> usize {
        self.ranks.len()
    }

    /// A block appears once for each edge from it.
    pub fn predecessors(&self, block: Block) -> impl Iterator<Item = Block> + Clone {
        self.incoming[block].iter().map(|edge| edge.from)
    }

    /// The block's index in `order`.
    #[inline]
    pub fn rank(&self, block: Block) -> u32 {
        self.ranks[block.index()]
    }

    pub fn reaches(&self, block: Block) -> bool {
        self.ranks.get(block.index()).is_some_and(|&rank| rank != UNREACHED)
    }
}
