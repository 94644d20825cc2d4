//! Natural loops and their nesting. A cycle with several entries is not a loop here.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl, packed_option::PackedOption};

use super::{Cfg, Dominators, EdgeRef};
use crate::Block;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: Block,
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    pub is_innermost: bool,
    /// In reverse postorder, with those of inner loops.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Loops {
    /// Inner loops come before the loops around them.
    pub all: PrimaryMap<LoopId, Loop>,
    innermost: SecondaryMap<Block, PackedOption<LoopId>>,
}

impl Loops {
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut loops = Loops { all: PrimaryMap::new(), innermost: SecondaryMap::new() };
        let mut pending = Vec::new();
        for &header in cfg.order.iter().rev() {
            pending.extend(cfg.predecessors(header).filter(|&latch| dominators.dominates(header, latch)));
            if !pending.is_empty() {
                loops.collect(cfg, header, &mut pending);
            }
        }
        for id in loops.all.keys().rev() {
            loops.all[id].depth = 1 + loops.all[id].parent.map_or(0, |parent| loops.all[parent].depth);
        }
        for &block in &cfg.order {
            let mut enclosing = loops.of(block);
            while let Some(id) = enclosing {
                loops.all[id].blocks.push(block);
                enclosing = loops.all[id].parent;
            }
        }
        loops
    }

    /// Walks back from the latches in `pending` to the header, adopting the loops met on the way.
    fn collect(&mut self, cfg: &Cfg, header: Block, pending: &mut Vec<Block>) {
        let id = self.all.push(Loop { header, parent: None, depth: 0, is_innermost: true, blocks: Vec::new() });
        self.innermost[header] = id.into();
        while let Some(block) = pending.pop() {
            match self.enclosing(block).last() {
                None => {
                    self.innermost[block] = id.into();
                    pending.extend(cfg.predecessors(block));
                }
                Some(inner) if inner != id => {
                    self.all[inner].parent = Some(id);
                    self.all[id].is_innermost = false;
                    pending.extend(cfg.predecessors(self.all[inner].header));
                }
                Some(_) => {}
            }
        }
    }

    /// The innermost loop that holds `block`.
    #[inline]
    pub fn of(&self, block: Block) -> Option<LoopId> {
        self.innermost[block].expand()
    }

    /// The loops that hold `block`, from the inside out.
    pub fn enclosing(&self, block: Block) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.of(block), |&id| self.all[id].parent)
    }

    pub fn depth(&self, block: Block) -> u32 {
        self.of(block).map_or(0, |id| self.all[id].depth)
    }

    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        self.enclosing(block).find(|&enclosing| enclosing >= id) == Some(id)
    }

    pub fn is_header(&self, block: Block) -> bool {
        self.of(block).is_some_and(|id| self.all[id].header == block)
    }

    /// The edges that leave a loop.
    pub fn exits(&self, id: LoopId, cfg: &Cfg) -> Vec<EdgeRef> {
        let leaving = |&from: &Block| {
            let targets = cfg.successors[from].iter().enumerate();
            targets.filter(|&(_, &target)| !self.contains(id, target)).map(move |(index, _)| EdgeRef { from, index })
        };
        self.all[id].blocks.iter().flat_map(leaving).collect()
    }
}

impl std::ops::Index<LoopId> for Loops {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.all[id]
    }
}
