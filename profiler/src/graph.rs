//! A function's flow graph as a profile describes it: without instructions, and the same for every target.
//!
//! The world outside the function is one more node. An arc leads from it to the entry, and one leads to it from each
//! block that returns, or that holds a call which may not.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Block, Exit, Function, Linkage, Module, Op, Symbol, Value};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FlowGraph {
    pub name: String,
    pub file: String,
    pub line: u32,
    pub is_static: bool,
    /// The one that was probed.
    pub target: String,
    /// In the order of the source. The first is the entry.
    pub nodes: Vec<Node>,
}

/// A block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// Tells the block from most others, wherever in the function it moves.
    pub fingerprint: u32,
    /// Those of its instructions, then that of its exit.
    pub lines: Vec<u32>,
    pub successors: Vec<u32>,
    pub indirect_calls: u32,
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// The index among the edges of `from`, unless one end is outside.
    pub edge: Option<usize>,
}

/// FNV-1a. What goes into a file cannot use a hash that may change with a library's version.
pub fn hash(parts: &[&[u8]]) -> u64 {
    let bytes = parts.iter().flat_map(|part| part.iter().chain(&[0xff]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The name in the source: linking modules adds a suffix to static names that clash.
pub fn source_name(module: &Module, symbol: Symbol) -> &str {
    let name = &module.symbols[symbol].name;
    name.split('.').next().filter(|stem| !stem.is_empty()).unwrap_or(name)
}

/// How a profile names the target of an indirect call. Never zero.
pub fn callee_id(name: &str, file: &str) -> u64 {
    hash(&[name.as_bytes(), file_name(file).as_bytes()]) | 1
}

pub fn is_indirect_call(function: &Function, value: Value) -> bool {
    matches!(function[value].op, Op::Call(_)) && function.direct_callee(value).is_none()
}

pub fn indirect_calls(function: &Function, block: Block) -> impl Iterator<Item = Value> {
    function[block].body.iter().copied().filter(|&value| is_indirect_call(function, value))
}

impl FlowGraph {
    /// Node `n` is block `function.layout[n]`.
    pub fn of(function: &Function, module: &Module) -> FlowGraph {
        let mut numbers = SecondaryMap::<Block, u32>::new();
        function.layout.iter().zip(0..).for_each(|(&block, number)| numbers[block] = number);
        let node = |&block: &Block| Node {
            fingerprint: fingerprint(function, block, module),
            lines: lines(function, block),
            successors: function[block].successors().map(|successor| numbers[successor]).collect(),
            indirect_calls: indirect_calls(function, block).count() as u32,
        };
        FlowGraph {
            name: source_name(module, function.symbol).to_owned(),
            file: module.files.get(function.position.file as usize).cloned().unwrap_or_default(),
            line: function.position.line,
            is_static: module.symbols[function.symbol].linkage == Linkage::Internal,
            target: module.layout.target.to_owned(),
            nodes: function.layout.iter().map(node).collect(),
        }
    }

    pub fn outside(&self) -> usize {
        self.nodes.len()
    }

    /// The entry arc, then for each node its edges and its arc to the outside.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> {
        let outside = self.outside();
        let leaving = self.nodes.iter().enumerate().flat_map(move |(from, node)| {
            let edges = node.successors.iter().enumerate().map(move |(edge, &to)| Arc {
                from,
                to: to as usize,
                edge: Some(edge),
            });
            edges.chain([Arc { from, to: outside, edge: None }])
        });
        [Arc { from: outside, to: 0, edge: None }].into_iter().chain(leaving)
    }

    /// Whether counts carry over block for block. Between targets, the blocks may differ in what they hold.
    pub fn is_unchanged_in(&self, other: &FlowGraph) -> bool {
        let agree = |(a, b): (&Node, &Node)| {
            a.successors == b.successors && (a.fingerprint == b.fingerprint || self.target != other.target)
        };
        self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&other.nodes).all(agree)
    }
}

fn lines(function: &Function, block: Block) -> Vec<u32> {
    let data = &function[block];
    let exit = (!matches!(data.exit, Exit::Jump | Exit::Unreachable)).then_some(data.exit_position);
    let positions = data.body.iter().map(|&value| function[value].position).chain(exit);
    let own = positions.filter(|position| position.file == function.position.file && position.line > 0);
    let mut lines: Vec<u32> = own.map(|position| position.line).collect();
    lines.dedup();
    lines
}

/// Uses only what is likely to be the same on all targets: not sizes, offsets or the C library's private names.
fn fingerprint(function: &Function, block: Block, module: &Module) -> u32 {
    let data = &function[block];
    let mut features = vec![data.edges.len() as u8];
    for &value in &data.body {
        match function[value].op {
            Op::Store(_) => features.push(b's'),
            Op::Call(_) => {
                let name = function.direct_callee(value).map_or("*", |callee| source_name(module, callee));
                features.extend(name.bytes().filter(|_| !name.starts_with('_')));
            }
            Op::Compare(condition) => {
                let small =
                    function.as_constant(function[value].operands[1]).and_then(|constant| i16::try_from(constant).ok());
                features.extend(condition.signed().name().bytes().chain(small.into_iter().flat_map(i16::to_le_bytes)));
            }
            _ => {}
        }
    }
    if let Exit::Switch(_, cases) = &data.exit {
        features.extend(cases.iter().flat_map(|case| [case.low as u8, case.edge as u8]));
    }
    hash(&[&features]) as u32
}
