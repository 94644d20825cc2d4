//! The initial contents of static objects.

use crate::{DataLayout, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub symbol: Symbol,
    pub align: u32,
    pub chunks: Vec<Chunk>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Chunk {
    /// In the target's byte order.
    Bytes(Vec<u8>),
    Zeros(u64),
    /// A pointer to a symbol plus an offset.
    Address(Symbol, i64),
}

impl Chunk {
    pub fn size(&self, layout: &DataLayout) -> u64 {
        match self {
            Chunk::Bytes(bytes) => bytes.len() as u64,
            Chunk::Zeros(count) => *count,
            Chunk::Address(..) => layout.pointer.bytes().into(),
        }
    }
}

impl Data {
    pub fn size(&self, layout: &DataLayout) -> u64 {
        self.chunks.iter().map(|chunk| chunk.size(layout)).sum()
    }

    pub fn referenced_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.chunks.iter().filter_map(|chunk| match chunk {
            Chunk::Address(symbol, _) => Some(*symbol),
            _ => None,
        })
    }
}
