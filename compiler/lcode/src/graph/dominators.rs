//! The dominator tree, by the iterative algorithm of Cooper, Harvey and Kennedy.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::{BlockLists, Cfg};
use crate::Block;

#[derive(Clone, Debug)]
pub struct Dominators {
    pub children: BlockLists<Block>,
    /// The blocks, each before those that it dominates, and siblings in reverse postorder.
    pub preorder: Vec<Block>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    parent: Block,
    depth: u32,
    /// The range of `preorder` that the block dominates.
    first: u32,
    size: u32,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        // One round settles a reducible graph, in which every edge that goes back ends in a dominator.
        let first = Dominators::from_parents(cfg, parent_ranks(cfg, 1));
        let is_settled = |&from: &Block| {
            cfg.successors[from].iter().all(|&to| cfg.rank(to) > cfg.rank(from) || first.dominates(to, from))
        };
        if cfg.order.iter().all(is_settled) {
            first
        } else {
            Dominators::from_parents(cfg, parent_ranks(cfg, usize::MAX))
        }
    }

    fn from_parents(cfg: &Cfg, parents: Vec<u32>) -> Dominators {
        let pairs = cfg.order.iter().zip(&parents).skip(1).map(|(&block, &parent)| (cfg.order[parent as usize], block));
        let mut nodes = vec![Node::default(); cfg.block_count()];
        cfg.order.iter().for_each(|block| nodes[block.index()].size = 1);
        for (parent, block) in pairs.clone().rev() {
            nodes[parent.index()].size += nodes[block.index()].size;
        }
        let children = BlockLists::new(cfg.block_count(), pairs);
        let mut preorder = cfg.order.clone();
        for &parent in &cfg.order {
            let Node { depth, mut first, .. } = nodes[parent.index()];
            preorder[first as usize] = parent;
            for child in &children[parent] {
                let size = nodes[child.index()].size;
                nodes[child.index()] = Node { parent, depth: depth + 1, first: first + 1, size };
                first += size;
            }
        }
        Dominators { children, preorder, nodes }
    }

    /// The immediate dominator.
    #[inline]
    pub fn parent(&self, block: Block) -> Option<Block> {
        let node = self.nodes[block.index()];
        (node.depth > 0).then_some(node.parent)
    }

    pub fn depth(&self, block: Block) -> u32 {
        self.nodes[block.index()].depth
    }

    /// A block dominates itself.
    #[inline]
    pub fn dominates(&self, upper: Block, lower: Block) -> bool {
        let upper = self.nodes[upper.index()];
        self.nodes[lower.index()].first.wrapping_sub(upper.first) < upper.size
    }

    /// The lowest block that dominates both.
    pub fn common(&self, mut first: Block, second: Block) -> Block {
        while !self.dominates(first, second) {
            first = self.nodes[first.index()].parent;
        }
        first
    }

    /// For each block, the joins where its dominance ends.
    pub fn frontiers(&self, cfg: &Cfg) -> SecondaryMap<Block, SmallVec<[Block; 4]>> {
        let mut frontiers: SecondaryMap<Block, SmallVec<[Block; 4]>> = SecondaryMap::with_capacity(cfg.block_count());
        for &join in cfg.order.iter().filter(|&&block| cfg.incoming[block].len() > 1) {
            for mut runner in cfg.predecessors(join) {
                while Some(runner) != self.parent(join) && frontiers[runner].last() != Some(&join) {
                    frontiers[runner].push(join);
                    runner = self.nodes[runner.index()].parent;
                }
            }
        }
        frontiers
    }
}

/// The rank of each block's immediate dominator, indexed by rank.
fn parent_ranks(cfg: &Cfg, most_rounds: usize) -> Vec<u32> {
    const UNKNOWN: u32 = u32::MAX;
    let mut parents = vec![UNKNOWN; cfg.order.len()];
    // Marks the chain already walked for one block, which keeps a join of thousands of edges linear.
    let mut walked = vec![0u64; cfg.order.len()];
    let mut visit = 0;
    parents[0] = 0;
    for _ in 0..most_rounds {
        let mut changed = false;
        for (rank, &block) in cfg.order.iter().enumerate().skip(1) {
            visit += 1;
            let mut common = UNKNOWN;
            for mut other in cfg.predecessors(block).map(|predecessor| cfg.rank(predecessor)) {
                if parents[other as usize] == UNKNOWN {
                    continue;
                }
                common = if common == UNKNOWN { other } else { common };
                while other != common && walked[other as usize] != visit {
                    let deeper = if other > common { &mut other } else { &mut common };
                    walked[*deeper as usize] = visit;
                    *deeper = parents[*deeper as usize];
                }
            }
            changed |= std::mem::replace(&mut parents[rank], common) != common;
        }
        if !changed {
            break;
        }
    }
    parents
}
