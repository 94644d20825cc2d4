//! The address space of an interpreted program: its functions, then its stack, its data and its heap.

use cranelift_entity::SecondaryMap;

use super::{Step, fault};
use crate::{ByteOrder, Chunk, Linkage, Module, Storage, Symbol, SymbolKind, evaluate};

const FUNCTIONS: u64 = 0x1_0000;
const FUNCTION_SPACING: u64 = 16;
/// The lowest address of memory.
const STACK: u64 = 0x1000_0000;
const STACK_BYTES: u64 = 64 << 20;
const MOST_BYTES: u64 = 1 << 30;

pub struct Memory {
    bytes: Vec<u8>,
    is_big_endian: bool,
    addresses: SecondaryMap<Symbol, u64>,
    symbol_count: u64,
    pub(super) stack_pointer: u64,
}

impl Memory {
    pub(super) fn new(module: &Module) -> Step<Memory> {
        let mut memory = Memory {
            bytes: vec![0; STACK_BYTES as usize],
            is_big_endian: module.layout.byte_order == ByteOrder::Big,
            addresses: SecondaryMap::new(),
            symbol_count: module.symbols.len() as u64,
            stack_pointer: STACK + STACK_BYTES,
        };
        for (symbol, _) in module
            .symbols
            .iter()
            .filter(|(_, data)| data.kind == SymbolKind::Function && data.linkage != Linkage::WeakImport)
        {
            memory.addresses[symbol] = FUNCTIONS + FUNCTION_SPACING * u64::from(symbol.as_u32());
        }
        for data in &module.data {
            memory.addresses[data.symbol] = memory.allocate(data.size(&module.layout), data.align)?;
        }
        module.aliases.iter().for_each(|alias| memory.addresses[alias.symbol] = memory.addresses[alias.target]);
        memory.list_initializers(module, "init", false)?;
        memory.list_initializers(module, "fini", true)?;
        for data in &module.data {
            memory.write_chunks(memory.addresses[data.symbol], &data.chunks, module)?;
        }
        Ok(memory)
    }

    fn write_chunks(&mut self, mut address: u64, chunks: &[Chunk], module: &Module) -> Step<()> {
        for chunk in chunks {
            match chunk {
                Chunk::Bytes(bytes) => self.bytes_mut(address, bytes.len() as u64)?.copy_from_slice(bytes),
                Chunk::Zeros(_) => {}
                &Chunk::Address(symbol, offset) => {
                    self.store(
                        address,
                        Storage::of(module.layout.pointer),
                        self.addresses[symbol].wrapping_add_signed(offset).into(),
                    )?;
                }
            }
            address += chunk.size(&module.layout);
        }
        Ok(())
    }

    /// Makes the array of constructors or destructors that a linker would, for start-up code to find.
    fn list_initializers(&mut self, module: &Module, name: &str, at_exit: bool) -> Step<()> {
        let mut list: Vec<_> =
            module.initializers.iter().filter(|initializer| initializer.at_exit == at_exit).collect();
        list.sort_by_key(|initializer| initializer.priority.map_or(u32::MAX, u32::from));
        let chunks: Vec<Chunk> = list.iter().map(|initializer| Chunk::Address(initializer.function, 0)).collect();
        let size = chunks.len() as u64 * u64::from(module.layout.pointer.bytes());
        let start = self.allocate(size, 8)?;
        for (bound, address) in [("start", start), ("end", start + size)] {
            module
                .find_symbol(&format!("__{name}_array_{bound}"))
                .into_iter()
                .for_each(|symbol| self.addresses[symbol] = address);
        }
        self.write_chunks(start, &chunks, module)
    }

    pub fn address_of(&self, symbol: Symbol) -> u64 {
        self.addresses[symbol]
    }

    pub(super) fn function_at(&self, address: u64) -> Option<Symbol> {
        let index = address.checked_sub(FUNCTIONS)? / FUNCTION_SPACING;
        (index < self.symbol_count)
            .then(|| Symbol::from_u32(index as u32))
            .filter(|&symbol| self.addresses[symbol] == address)
    }

    /// The end of the heap.
    pub fn end(&self) -> u64 {
        STACK + self.bytes.len() as u64
    }

    /// Adds zeroed bytes at the end of the heap.
    pub fn allocate(&mut self, size: u64, align: u32) -> Step<u64> {
        let start = self.end().next_multiple_of(align.max(1).into());
        match (start - STACK).checked_add(size) {
            Some(length @ ..=MOST_BYTES) => self.bytes.resize(length as usize, 0),
            _ => return fault("out of memory"),
        }
        Ok(start)
    }

    pub(super) fn push(&mut self, size: u64, align: u32) -> Step<u64> {
        self.stack_pointer = self.stack_pointer.saturating_sub(size) & !(u64::from(align.max(1)) - 1);
        if self.stack_pointer < STACK { fault("stack overflow") } else { Ok(self.stack_pointer) }
    }

    fn range(&self, address: u64, length: u64) -> Step<std::ops::Range<usize>> {
        match address.checked_add(length) {
            _ if length == 0 => Ok(0..0),
            Some(end) if address >= STACK && end <= self.end() => {
                Ok((address - STACK) as usize..(end - STACK) as usize)
            }
            _ => fault(format!("there is no memory at {address:#x}")),
        }
    }

    pub fn bytes_mut(&mut self, address: u64, length: u64) -> Step<&mut [u8]> {
        self.range(address, length).map(|range| &mut self.bytes[range])
    }

    pub(super) fn copy(&mut self, to: u64, from: u64, length: u64) -> Step<()> {
        let (to, from) = (self.range(to, length)?, self.range(from, length)?);
        self.bytes.copy_within(from, to.start);
        Ok(())
    }

    pub fn load(&self, address: u64, storage: Storage) -> Step<u128> {
        let bytes = self.bytes[self.range(address, storage.bytes().into())?].iter();
        let append = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let bits = if self.is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        Ok(evaluate::unsigned(storage.ty(), if storage.is_narrow() { storage.wrap(bits as i64) as u128 } else { bits }))
    }

    pub fn store(&mut self, address: u64, storage: Storage, bits: u128) -> Step<()> {
        let is_big_endian = self.is_big_endian;
        let bytes = self.bytes_mut(address, storage.bytes().into())?;
        bytes.copy_from_slice(&bits.to_le_bytes()[..bytes.len()]);
        if is_big_endian {
            bytes.reverse();
        }
        Ok(())
    }
}
