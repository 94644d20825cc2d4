//! A 32-bit address space. A page gets its storage when it is first touched.

use std::ops::Range;

use crate::{FaultKind, Step, Stop};

const PAGE_BYTES: usize = 4096;
const PAGE_COUNT: usize = 1 << 20;

/// For each page, its index in `frames`. Zero sends an access down the slow path.
type PageTable = Box<[u32; PAGE_COUNT]>;

pub struct Memory {
    readable: PageTable,
    writable: PageTable,
    frames: Vec<[u8; PAGE_BYTES]>,
    regions: Vec<Region>,
    is_big_endian: bool,
}

struct Region {
    pages: Range<usize>,
    is_writable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Intent {
    Read,
    Write,
}

fn pages_of(addresses: Range<u64>) -> Range<usize> {
    let page_bytes = PAGE_BYTES as u64;
    (addresses.start / page_bytes) as usize..addresses.end.div_ceil(page_bytes) as usize
}

impl Memory {
    pub(crate) fn new(is_big_endian: bool) -> Self {
        let table = || vec![0; PAGE_COUNT].try_into().expect("the vector has the table's length");
        Self { readable: table(), writable: table(), frames: vec![[0; PAGE_BYTES]], regions: Vec::new(), is_big_endian }
    }

    pub fn map(&mut self, addresses: Range<u64>, is_writable: bool) {
        let pages = pages_of(addresses);
        match self.regions.last_mut() {
            Some(last)
                if last.is_writable == is_writable && (last.pages.start..=last.pages.end).contains(&pages.start) =>
            {
                last.pages.end = last.pages.end.max(pages.end);
            }
            _ => self.regions.push(Region { pages, is_writable }),
        }
    }

    pub(crate) fn is_free(&self, addresses: Range<u64>) -> bool {
        let pages = pages_of(addresses);
        self.regions.iter().all(|region| region.pages.end <= pages.start || pages.end <= region.pages.start)
    }

    /// Reads an integer of 1, 2 or 4 bytes, zero-extended.
    #[inline(always)]
    pub fn read<const BYTES: usize>(&mut self, address: u32) -> Step<u32> {
        let is_big_endian = self.is_big_endian;
        let mut bytes = [0; 4];
        bytes[..BYTES].copy_from_slice(self.unit::<BYTES>(address, Intent::Read)?);
        Ok(if is_big_endian { u32::from_be_bytes(bytes) >> (32 - 8 * BYTES) } else { u32::from_le_bytes(bytes) })
    }

    #[inline(always)]
    pub fn write<const BYTES: usize>(&mut self, address: u32, value: u32) -> Step {
        let bytes = if self.is_big_endian { (value << (32 - 8 * BYTES)).to_be_bytes() } else { value.to_le_bytes() };
        self.unit::<BYTES>(address, Intent::Write)?.copy_from_slice(&bytes[..BYTES]);
        Ok(())
    }

    #[inline(always)]
    pub fn check_alignment(address: u32, bytes: u32) -> Step {
        #[cold]
        fn unaligned(address: u32, bytes: u32) -> Stop {
            Stop::fault(FaultKind::Unaligned, format!("unaligned access of {bytes} bytes at address {address:#010x}"))
        }
        if address.is_multiple_of(bytes) { Ok(()) } else { Err(unaligned(address, bytes)) }
    }

    #[inline(always)]
    fn unit<const BYTES: usize>(&mut self, address: u32, intent: Intent) -> Step<&mut [u8]> {
        Self::check_alignment(address, BYTES as u32)?;
        let offset = address as usize % PAGE_BYTES / BYTES * BYTES;
        Ok(&mut self.frame(address, intent)?[offset..offset + BYTES])
    }

    #[inline(always)]
    fn frame(&mut self, address: u32, intent: Intent) -> Step<&mut [u8; PAGE_BYTES]> {
        let table = if intent == Intent::Read { &self.readable } else { &self.writable };
        let frame = match table[address as usize / PAGE_BYTES] {
            0 => self.touch(address, intent)?,
            frame => frame,
        };
        Ok(&mut self.frames[frame as usize])
    }

    #[cold]
    fn touch(&mut self, address: u32, intent: Intent) -> Step<u32> {
        let page = address as usize / PAGE_BYTES;
        let covering = self.regions.iter().filter(|region| region.pages.contains(&page));
        let problem = match (covering.map(|region| region.is_writable).max(), intent) {
            (None, Intent::Read) => "read of unmapped",
            (None, Intent::Write) => "write to unmapped",
            (Some(false), Intent::Write) => "write to read-only",
            (Some(is_writable), _) => {
                if self.readable[page] == 0 {
                    self.readable[page] = self.frames.len() as u32;
                    self.frames.push([0; PAGE_BYTES]);
                }
                self.writable[page] = if is_writable { self.readable[page] } else { 0 };
                return Ok(self.readable[page]);
            }
        };
        Err(Stop::fault(FaultKind::Unmapped, format!("{problem} address {address:#010x}")))
    }

    /// Visits `length` bytes a page at a time.
    fn chunks(
        &mut self,
        mut address: u32,
        mut length: usize,
        intent: Intent,
        mut visit: impl FnMut(&mut [u8]),
    ) -> Step {
        while length > 0 {
            let offset = address as usize % PAGE_BYTES;
            let count = length.min(PAGE_BYTES - offset);
            visit(&mut self.frame(address, intent)?[offset..offset + count]);
            (address, length) = (address.wrapping_add(count as u32), length - count);
        }
        Ok(())
    }

    fn copy_in(&mut self, address: u32, mut bytes: &[u8], intent: Intent) -> Step {
        self.chunks(address, bytes.len(), intent, |chunk| {
            chunk.copy_from_slice(&bytes[..chunk.len()]);
            bytes = &bytes[chunk.len()..];
        })
    }

    /// Fills mapped memory, even if the program may only read it.
    pub(crate) fn initialize(&mut self, address: u32, bytes: &[u8]) -> Step {
        self.copy_in(address, bytes, Intent::Read)
    }

    pub(crate) fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Step {
        self.copy_in(address, bytes, Intent::Write)
    }

    /// Writes a 64-bit integer in the machine's byte order.
    pub(crate) fn write_long(&mut self, address: u32, value: u64) -> Step {
        self.write_bytes(address, &if self.is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() })
    }

    pub(crate) fn read_long(&mut self, address: u32) -> Step<u64> {
        let [first, second] = [self.read::<4>(address)?, self.read::<4>(address.wrapping_add(4))?].map(u64::from);
        Ok(if self.is_big_endian { first << 32 | second } else { second << 32 | first })
    }

    pub(crate) fn read_bytes(&mut self, address: u32, length: usize) -> Step<Vec<u8>> {
        let mut bytes = Vec::new();
        self.chunks(address, length, Intent::Read, |chunk| bytes.extend_from_slice(chunk))?;
        Ok(bytes)
    }

    pub(crate) fn read_string(&mut self, address: u32) -> Step<Vec<u8>> {
        let bytes = (0..).map(|index| self.read::<1>(address.wrapping_add(index)).map(|byte| byte as u8));
        bytes.take_while(|byte| !matches!(byte, Ok(0))).collect()
    }
}
