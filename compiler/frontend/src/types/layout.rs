//! How a value of each type lies in memory.

use icc_lcode::{DataLayout, Storage};

use super::{Integer, Kind, Length, Qualifiers, Type};

impl Type {
    /// Zero for a type that is incomplete or of variable size.
    pub fn size(&self, layout: &DataLayout) -> u64 {
        match &self.kind {
            Kind::Complex(part) => 2 * part.size(layout),
            Kind::Array(element, Length::Fixed(length)) | Kind::Vector(element, length) => {
                element.size(layout).saturating_mul(*length)
            }
            Kind::Record(record) => record.body.get().map_or(0, |body| body.size),
            _ => self.storage(layout).map_or(0, |storage| storage.bytes().into()),
        }
    }

    pub fn align(&self, layout: &DataLayout) -> u32 {
        match &self.kind {
            _ if let Some(log2) = self.align_log2 => 1 << log2,
            Kind::Complex(_) | Kind::Record(_)
                if self.is(Qualifiers::ATOMIC) && matches!(self.size(layout), 2 | 4 | 8) =>
            {
                self.size(layout) as u32
            }
            Kind::Vector(..) => self.size(layout) as u32,
            Kind::Complex(inner) | Kind::Array(inner, _) => inner.align(layout),
            Kind::Record(record) => record.body.get().map_or(1, |body| body.align),
            _ => self.storage(layout).map_or(1, |storage| layout.align_of(storage.bytes())),
        }
    }

    /// How a real number or pointer lies in memory. A small vector passes for a number that the ABI treats alike.
    pub fn storage(&self, layout: &DataLayout) -> Option<Storage> {
        match self.kind {
            Kind::Float(float) => Some(Storage::of(float.format)),
            Kind::Pointer(_) => Some(Storage::of(layout.pointer)),
            Kind::Vector(..) => match self.size(layout) {
                size @ ..=4 => Some(Storage::integer(size as u32, false)),
                8 => Some(Storage::F64),
                16 => Some(Storage::F128),
                _ => None,
            },
            _ => self.as_integer().map(Integer::storage),
        }
    }
}
