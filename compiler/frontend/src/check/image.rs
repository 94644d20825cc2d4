//! The contents of a static object while its initializer is being evaluated. Later writes override earlier ones.

use std::collections::BTreeMap;

use icc_lcode::{ByteOrder, Chunk, DataLayout, Symbol};

use crate::limits;
use crate::source::Location;
use crate::types::{BitField, Member};

/// A run of this many zeros is not worth spelling out.
const LONG_RUN: usize = 64;

/// The contents of an object. It is zero past the end of `bytes`.
pub struct Image {
    layout: DataLayout,
    bytes: Vec<u8>,
    addresses: BTreeMap<u64, (Symbol, i64)>,
}

/// What the static objects so far hold. Each can be a multiple of an earlier one, so the source is no measure of it.
#[derive(Default)]
pub struct DataTotal {
    bytes: usize,
    addresses: usize,
}

pub enum Fault {
    NotConstant(Location),
    TooLarge,
    TooManyBytes,
    TooManyAddresses,
}

pub type Evaluated<T> = Result<T, Fault>;

impl Image {
    pub fn new(layout: DataLayout) -> Image {
        Image { layout, bytes: Vec::new(), addresses: BTreeMap::new() }
    }

    /// The bytes to be overwritten. Any address in them is forgotten.
    fn range(&mut self, offset: u64, size: u64) -> Evaluated<&mut [u8]> {
        let end = offset.checked_add(size).filter(|&end| end <= limits::INITIALIZED_BYTES).ok_or(Fault::TooLarge)?;
        let first_overlapping = offset.saturating_sub(u64::from(self.layout.pointer.bytes()) - 1);
        self.addresses.extract_if(first_overlapping..end, |_, _| size > 0).for_each(drop);
        if self.bytes.len() < end as usize {
            self.bytes.resize(end as usize, 0);
        }
        Ok(&mut self.bytes[offset as usize..end as usize])
    }

    pub fn clear(&mut self, offset: u64, size: u64) -> Evaluated<()> {
        let size = size.min((self.bytes.len() as u64).saturating_sub(offset));
        if size == 0 { Ok(()) } else { self.range(offset, size).map(|bytes| bytes.fill(0)) }
    }

    pub fn write_number(&mut self, offset: u64, size: u64, bits: u128) -> Evaluated<()> {
        let order = self.layout.byte_order;
        let bytes = self.range(offset, size)?;
        bytes.copy_from_slice(&bits.to_le_bytes()[..size as usize]);
        if order == ByteOrder::Big {
            bytes.reverse();
        }
        Ok(())
    }

    /// Where each bit of a bit-field is, from the lowest up: its byte, from the member's first, and its shift there.
    fn bit_places(&self, bits: BitField) -> impl Iterator<Item = (usize, u32)> + use<> {
        let is_big_endian = self.layout.byte_order == ByteOrder::Big;
        (0..bits.width).map(move |index| {
            let position = bits.skip + if is_big_endian { bits.width - 1 - index } else { index };
            (position as usize / 8, if is_big_endian { 7 - position % 8 } else { position % 8 })
        })
    }

    pub fn bit_field(&self, record: u64, member: &Member) -> u128 {
        let bytes = self.bytes.get(record.saturating_add(member.offset) as usize..).unwrap_or_default();
        let places = member.bits.into_iter().flat_map(|bits| self.bit_places(bits));
        let bits = places.map(|(byte, shift)| bytes.get(byte).map_or(0, |byte| byte >> shift & 1));
        bits.enumerate().map(|(index, bit)| u128::from(bit) << index).sum()
    }

    pub fn write_bit_field(&mut self, record: u64, member: &Member, value: u128) -> Evaluated<()> {
        let Some(bits) = member.bits else { return Ok(()) };
        let places = self.bit_places(bits);
        let bytes = self.range(record.saturating_add(member.offset), (bits.skip + bits.width).div_ceil(8).into())?;
        for (index, (byte, shift)) in places.enumerate() {
            bytes[byte] = bytes[byte] & !(1 << shift) | ((value >> index) as u8 & 1) << shift;
        }
        Ok(())
    }

    pub fn write_address(&mut self, offset: u64, address: (Symbol, i64)) -> Evaluated<()> {
        self.range(offset, self.layout.pointer.bytes().into())?.fill(0);
        self.addresses.insert(offset, address);
        self.check_address_count()
    }

    /// Writes the `size` bytes at `from` in some chunks to `to`.
    pub fn write_chunks(&mut self, to: u64, chunks: &[Chunk], from: u64, size: u64) -> Evaluated<()> {
        self.clear(to, size)?;
        let mut start = 0;
        for chunk in chunks {
            let end = start + chunk.size(&self.layout);
            let (low, high) = (start.max(from), end.min(from.saturating_add(size)));
            match chunk {
                _ if low >= high => {}
                Chunk::Bytes(bytes) => self
                    .range(to + low - from, high - low)?
                    .copy_from_slice(&bytes[(low - start) as usize..(high - start) as usize]),
                &Chunk::Address(symbol, addend) => self.write_address(to + low - from, (symbol, addend))?,
                Chunk::Zeros(_) => {}
            }
            start = end;
        }
        Ok(())
    }

    pub fn copy_within(&mut self, to: u64, from: u64, size: u64) -> Evaluated<()> {
        let addresses: Vec<_> =
            self.addresses.range(from..from + size).map(|(&at, &address)| (at - from + to, address)).collect();
        self.range(to, size)?;
        self.bytes.copy_within(from as usize..(from + size) as usize, to as usize);
        self.addresses.extend(addresses);
        self.check_address_count()
    }

    fn check_address_count(&self) -> Evaluated<()> {
        if self.addresses.len() > limits::DATA_ADDRESSES { Err(Fault::TooManyAddresses) } else { Ok(()) }
    }

    /// Adds this object to the unit's total, unless that would pass a limit.
    pub fn add_to(&self, total: &mut DataTotal) -> Evaluated<()> {
        let filled = self.bytes.chunks(LONG_RUN).filter(|run| run.iter().any(|&byte| byte != 0));
        let bytes = total.bytes + filled.map(<[u8]>::len).sum::<usize>();
        let addresses = total.addresses + self.addresses.len();
        if bytes > limits::DATA_BYTES {
            return Err(Fault::TooManyBytes);
        } else if addresses > limits::DATA_ADDRESSES {
            return Err(Fault::TooManyAddresses);
        }
        *total = DataTotal { bytes, addresses };
        Ok(())
    }

    /// The address at the very start, if there is one.
    pub fn first_address(&self) -> Option<(Symbol, i64)> {
        self.addresses.get(&0).copied()
    }

    /// The first `size` bytes as a number, unless there is an address among them.
    pub fn into_number(mut self, size: u64) -> Option<u128> {
        self.bytes.resize(size as usize, 0);
        if self.layout.byte_order == ByteOrder::Little {
            self.bytes.reverse();
        }
        self.addresses.is_empty().then(|| self.bytes.iter().fold(0, |bits, &byte| bits << 8 | u128::from(byte)))
    }

    pub fn into_chunks(self, size: u64) -> Vec<Chunk> {
        let (mut chunks, mut start) = (Vec::new(), 0);
        for (&offset, &(symbol, addend)) in &self.addresses {
            push_bytes(&self.bytes[start..offset as usize], &mut chunks);
            chunks.push(Chunk::Address(symbol, addend));
            start = offset as usize + self.layout.pointer.bytes() as usize;
        }
        push_bytes(&self.bytes[start..], &mut chunks);
        chunks.extend(size.checked_sub(self.bytes.len() as u64).filter(|&rest| rest > 0).map(Chunk::Zeros));
        chunks
    }
}

fn push_bytes(bytes: &[u8], chunks: &mut Vec<Chunk>) {
    let mut pending = Vec::new();
    for run in bytes.chunk_by(|&a, &b| (a == 0) == (b == 0)) {
        if run[0] == 0 && (run.len() >= LONG_RUN || run.len() == bytes.len()) {
            chunks.extend((!pending.is_empty()).then(|| Chunk::Bytes(std::mem::take(&mut pending))));
            chunks.push(Chunk::Zeros(run.len() as u64));
        } else {
            pending.extend_from_slice(run);
        }
    }
    chunks.extend((!pending.is_empty()).then_some(Chunk::Bytes(pending)));
}
