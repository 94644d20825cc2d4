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

/// Cycles around a deeper nest than this do not count as loops, which keeps the work on all loops linear.
const MOST_LEVELS: u32 = 24;

/// The cycles found so far, each led by its header.
#[derive(Default)]
struct Forest {
    leaders: SecondaryMap<Block, PackedOption<Block>>,
    heights: SecondaryMap<Block, u32>,
}

impl Forest {
    /// The header of the outermost cycle round a block, or else the block itself.
    fn leader_of(&mut self, mut block: Block) -> Block {
        while let Some(leader) = self.leaders[block].expand() {
            self.leaders[block] = self.leaders[leader].expand().unwrap_or(leader).into();
            block = leader;
        }
        block
    }
}

impl Loops {
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut loops = Loops { all: PrimaryMap::new(), innermost: SecondaryMap::new() };
        let mut forest = Forest::default();
        for &header in cfg.order.iter().rev() {
            let mut latches = cfg.predecessors(header).filter(|&latch| dominators.dominates(header, latch)).peekable();
            if latches.peek().is_some() {
                loops.collect(cfg, header, latches.collect(), &mut forest);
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

    /// Walks back from the latches in `pending` to the header, and makes a loop of all that it meets.
    fn collect(&mut self, cfg: &Cfg, header: Block, mut pending: Vec<Block>, forest: &mut Forest) {
        let (mut members, mut height) = (vec![header], 1);
        while let Some(block) = pending.pop() {
            let leader = forest.leader_of(block);
            if leader != header {
                forest.leaders[leader] = header.into();
                height = height.max(forest.heights[leader] + 1);
                members.push(leader);
                pending.extend(cfg.predecessors(leader));
            }
        }
        forest.heights[header] = height;
        if height <= MOST_LEVELS {
            let id =
                self.all.push(Loop { header, parent: None, depth: 0, is_innermost: height == 1, blocks: Vec::new() });
            for member in members {
                match self.of(member) {
                    Some(inner) => self.all[inner].parent = Some(id),
                    None => self.innermost[member] = id.into(),
                }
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
