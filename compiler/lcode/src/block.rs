//! A block: its parameters, its instructions, and the exit and edges by which control leaves it.

use smallvec::SmallVec;

use crate::{Block, Operands, Position, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub target: Block,
    /// One for each parameter of the target.
    pub arguments: Operands,
    /// The share of its block's weight that leaves by this edge.
    pub probability: f32,
}

impl Edge {
    pub fn new(target: Block, arguments: &[Value]) -> Edge {
        Edge { target, arguments: arguments.into(), probability: 1.0 }
    }
}

/// The values `low..=high`, read as signed, leave by the edge with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    pub low: i64,
    pub high: i64,
    pub edge: u32,
}

/// How control leaves a block.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Exit {
    /// Takes the only edge.
    Jump,
    /// Takes edge 0 if the `I32` or `I64` is not zero, and edge 1 if it is.
    Branch(Value),
    /// The cases are sorted and disjoint; edge 0 is the default. A computed goto is a switch too: the address of a
    /// label is its number from 1 up, and the default leads to an empty unreachable block.
    Switch(Value, Vec<Case>),
    /// At most one value, until a back end splits it among registers.
    Return(Operands),
    #[default]
    Unreachable,
}

impl Exit {
    pub fn operands(&self) -> &[Value] {
        match self {
            Exit::Branch(value) | Exit::Switch(value, _) => std::slice::from_ref(value),
            Exit::Return(values) => values,
            Exit::Jump | Exit::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Value] {
        match self {
            Exit::Branch(value) | Exit::Switch(value, _) => std::slice::from_mut(value),
            Exit::Return(values) => values,
            Exit::Jump | Exit::Unreachable => &mut [],
        }
    }

    /// The index of the edge taken when the operand equals `value`.
    pub fn edge_for(&self, value: i64) -> usize {
        match self {
            Exit::Branch(_) => usize::from(value == 0),
            Exit::Switch(_, cases) => cases
                .get(cases.partition_point(|case| case.high < value))
                .filter(|case| case.low <= value)
                .map_or(0, |case| case.edge as usize),
            _ => 0,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub parameters: Vec<Value>,
    pub body: Vec<Value>,
    pub exit: Exit,
    pub exit_position: Position,
    /// Several may have the same target.
    pub edges: SmallVec<[Edge; 2]>,
    /// How often the block runs, in the unit that the function's [`crate::Weights`] name.
    pub weight: f32,
}

impl BlockData {
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> {
        self.edges.iter().map(|edge| edge.target)
    }

    /// The values that the exit tests or returns, and those that its edges pass on.
    pub fn exit_uses(&self) -> impl Iterator<Item = Value> {
        self.exit.operands().iter().chain(self.edges.iter().flat_map(|edge| &edge.arguments)).copied()
    }

    pub fn exit_uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.exit.operands_mut().iter_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.arguments))
    }

    pub fn edge_weight(&self, edge: usize) -> f32 {
        self.weight * self.edges[edge].probability
    }

    /// The parameters, then the body.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.parameters.iter().chain(&self.body).copied()
    }
}
