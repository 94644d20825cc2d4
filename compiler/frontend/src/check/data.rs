//! Turns the initializer of a static object into bytes and addresses.

use std::collections::BTreeMap;

use icc_lcode::{BinaryOp, ByteOrder, Chunk, DataLayout, Symbol};

use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::limits;
use crate::source::Location;
use crate::tree::{Content, Definition, Expr, ExprKind, Initializer, Origin};
use crate::types::{Member, Qualifiers, Type};

/// A run of this many zeros is not worth spelling out.
const LONG_RUN: usize = 64;

/// The contents of an object. It is zero past the end of `bytes`.
struct Image {
    layout: DataLayout,
    bytes: Vec<u8>,
    addresses: BTreeMap<u64, (Symbol, i64)>,
}

enum Fault {
    NotConstant(Location),
    TooLarge,
}

type Evaluated<T> = Result<T, Fault>;

impl Image {
    fn range(&mut self, offset: u64, size: u64) -> Evaluated<&mut [u8]> {
        let end = offset.checked_add(size).filter(|&end| end <= limits::INITIALIZED_BYTES).ok_or(Fault::TooLarge)?;
        let first_overlapping = offset.saturating_sub(u64::from(self.layout.pointer.bytes()) - 1);
        self.addresses.extract_if(first_overlapping..end, |_, _| size > 0).for_each(drop);
        if self.bytes.len() < end as usize {
            self.bytes.resize(end as usize, 0);
        }
        Ok(&mut self.bytes[offset as usize..end as usize])
    }

    fn clear(&mut self, offset: u64, size: u64) -> Evaluated<()> {
        let size = size.min((self.bytes.len() as u64).saturating_sub(offset));
        if size == 0 { Ok(()) } else { self.range(offset, size).map(|bytes| bytes.fill(0)) }
    }

    fn write_number(&mut self, offset: u64, size: u64, bits: u128) -> Evaluated<()> {
        let order = self.layout.byte_order;
        let bytes = self.range(offset, size)?;
        bytes.copy_from_slice(&bits.to_le_bytes()[..size as usize]);
        if order == ByteOrder::Big {
            bytes.reverse();
        }
        Ok(())
    }

    fn write_bit_field(&mut self, record: u64, member: &Member, value: u128) -> Evaluated<()> {
        let Some(bits) = member.bits else { return Ok(()) };
        let is_big_endian = self.layout.byte_order == ByteOrder::Big;
        let bytes = self.range(record + member.offset, u64::from((bits.skip + bits.width).div_ceil(8)))?;
        for index in 0..bits.width {
            let position = bits.skip + if is_big_endian { bits.width - 1 - index } else { index };
            let (byte, shift) =
                (&mut bytes[position as usize / 8], if is_big_endian { 7 - position % 8 } else { position % 8 });
            *byte = *byte & !(1 << shift) | ((value >> index) as u8 & 1) << shift;
        }
        Ok(())
    }

    fn write_address(&mut self, offset: u64, address: (Symbol, i64)) -> Evaluated<()> {
        self.range(offset, self.layout.pointer.bytes().into())?.fill(0);
        self.addresses.insert(offset, address);
        Ok(())
    }

    /// Writes the `size` bytes at `from` in some chunks to `to`.
    fn write_chunks(&mut self, to: u64, chunks: &[Chunk], from: u64, size: u64) -> Evaluated<()> {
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

    fn copy_within(&mut self, to: u64, from: u64, size: u64) -> Evaluated<()> {
        let addresses: Vec<_> =
            self.addresses.range(from..from + size).map(|(&at, &address)| (at - from + to, address)).collect();
        self.range(to, size)?;
        self.bytes.copy_within(from as usize..(from + size) as usize, to as usize);
        self.addresses.extend(addresses);
        Ok(())
    }

    fn into_chunks(self, size: u64) -> Vec<Chunk> {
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

impl Checker<'_, '_> {
    pub(super) fn define_data(&mut self, symbol: Symbol, ty: Type, initializer: Initializer) -> Checked<()> {
        self.program.globals[symbol].ty = ty.clone();
        let chunks = self.static_data(&ty, &initializer).map_err(|fault| match fault {
            Fault::NotConstant(location) => self.error(location, "the initializer is not a constant"),
            Fault::TooLarge => {
                let message =
                    format!("the limit of {} initialized bytes in an object is exceeded", limits::INITIALIZED_BYTES);
                self.error(self.program.globals[symbol].location, message)
            }
        })?;
        self.program.globals[symbol].definition = Definition::Data(chunks);
        Ok(())
    }

    pub(super) fn try_static_data(&mut self, ty: &Type, initializer: &Initializer) -> Option<Vec<Chunk>> {
        self.static_data(ty, initializer).ok()
    }

    fn static_data(&mut self, ty: &Type, initializer: &Initializer) -> Evaluated<Vec<Chunk>> {
        let mut image = self.blank_image();
        self.write_parts(0, initializer, &mut image)?;
        Ok(image.into_chunks(ty.size(&self.layout)))
    }

    fn blank_image(&self) -> Image {
        Image { layout: self.layout, bytes: Vec::new(), addresses: BTreeMap::new() }
    }

    fn write_parts(&mut self, base: u64, initializer: &Initializer, image: &mut Image) -> Evaluated<()> {
        for part in &initializer.parts {
            let offset = base.saturating_add(part.offset);
            match &part.content {
                Content::Value(value) => self.write_value(offset, value, image)?,
                Content::BitField(member, value) => image.write_bit_field(offset, member, self.number(value)?)?,
                &Content::String(symbol, size) => {
                    image.write_chunks(offset, self.constant_chunks(symbol).unwrap_or_default(), 0, size)?
                }
                &Content::Zeros(size) => image.clear(offset, size)?,
                &Content::Copy { from, size } => image.copy_within(offset, base + from, size)?,
            }
        }
        Ok(())
    }

    fn write_value(&mut self, offset: u64, value: &Expr, image: &mut Image) -> Evaluated<()> {
        let size = value.ty.size(&self.layout);
        match &value.kind {
            ExprKind::Complex(real, imaginary) => {
                self.write_value(offset, real, image)?;
                self.write_value(offset + size / 2, imaginary, image)
            }
            ExprKind::Load(place) => self.write_contents(offset, place, image),
            ExprKind::Convert(inner) if inner.ty.is_vector() => self.write_value(offset, inner, image),
            _ if let Some((Some(symbol), addend)) = self.address_constant(value) => {
                image.write_address(offset, (symbol, addend))
            }
            _ => image.write_number(offset, size, self.number(value)?),
        }
    }

    /// As GCC does, takes the value of a compound literal or a `const` object for a constant.
    fn write_contents(&mut self, offset: u64, place: &Expr, image: &mut Image) -> Evaluated<()> {
        let size = place.ty.size(&self.layout);
        if let ExprKind::CompoundLiteral(_, initializer) = &place.kind {
            image.clear(offset, size)?;
            return self.write_parts(offset, initializer, image);
        }
        match self.place_constant(place) {
            Some((Some(symbol), from @ 0..)) if let Some(chunks) = self.constant_chunks(symbol) => {
                image.write_chunks(offset, chunks, from as u64, size)
            }
            _ => Err(Fault::NotConstant(place.location)),
        }
    }

    fn constant_chunks(&self, symbol: Symbol) -> Option<&[Chunk]> {
        let global = &self.program.globals[symbol];
        let is_constant = global.ty.qualifiers == Qualifiers::CONST
            || matches!(global.origin, Origin::StringLiteral | Origin::CompoundLiteral);
        if let (Definition::Data(chunks), true) = (&global.definition, is_constant) { Some(chunks) } else { None }
    }

    /// The bits of an arithmetic value, which may be computed from `const` objects.
    fn number(&mut self, value: &Expr) -> Evaluated<u128> {
        let mut operand =
            |operand: &Expr| Ok(fold::from_bits(self.number(operand)?, operand.ty.clone(), operand.location));
        let folded = match &value.kind {
            _ if let Some(bits) = fold::bits(value) => return Ok(bits),
            ExprKind::Load(place) if value.ty.is_real() || value.ty.is_pointer() => return self.read_number(place),
            ExprKind::Convert(inner) => {
                let inner = operand(inner)?;
                self.convert(inner, &value.ty)
            }
            ExprKind::Unary(op, inner) => fold::unary(*op, operand(inner)?, value.ty.clone()),
            ExprKind::Not(inner) => fold::not(operand(inner)?),
            ExprKind::Binary(op, left, right) => fold::binary(*op, operand(left)?, operand(right)?),
            ExprKind::Compare(condition, left, right) => fold::compare(*condition, operand(left)?, operand(right)?),
            ExprKind::And(left, right) => fold::logical(false, operand(left)?, operand(right)?),
            ExprKind::Or(left, right) => fold::logical(true, operand(left)?, operand(right)?),
            ExprKind::Conditional(parts) => {
                fold::conditional(operand(&parts[0])?, operand(&parts[1])?, operand(&parts[2])?)
            }
            _ => return Err(Fault::NotConstant(value.location)),
        };
        fold::bits(&folded).ok_or(Fault::NotConstant(value.location))
    }

    fn read_number(&mut self, place: &Expr) -> Evaluated<u128> {
        let mut image = self.blank_image();
        self.write_contents(0, place, &mut image)?;
        if !image.addresses.is_empty() {
            return Err(Fault::NotConstant(place.location));
        }
        image.bytes.resize(place.ty.size(&self.layout) as usize, 0);
        if self.layout.byte_order == ByteOrder::Little {
            image.bytes.reverse();
        }
        Ok(image.bytes.iter().fold(0, |bits, &byte| bits << 8 | u128::from(byte)))
    }

    /// A value of the width of a pointer, as a symbol plus an offset.
    fn address_constant(&mut self, value: &Expr) -> Option<(Option<Symbol>, i64)> {
        let is_word = !value.ty.is_float() && value.ty.size(&self.layout) == u64::from(self.layout.pointer.bytes());
        match &value.kind {
            _ if !is_word => None,
            ExprKind::Address(place) => self.place_constant(place),
            ExprKind::Convert(inner) if let Some(address) = self.address_constant(inner) => Some(address),
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                match (*op, self.address_constant(left)?, self.address_constant(right)?) {
                    (BinaryOp::Add, (symbol, a), (None, b)) | (BinaryOp::Add, (None, a), (symbol, b)) => {
                        Some((symbol, a.wrapping_add(b)))
                    }
                    (BinaryOp::Subtract, (symbol, a), (None, b)) => Some((symbol, a.wrapping_sub(b))),
                    _ => None,
                }
            }
            _ => Some((None, self.layout.pointer.wrap(self.number(value).ok()? as i64))),
        }
    }

    fn place_constant(&mut self, place: &Expr) -> Option<(Option<Symbol>, i64)> {
        let plus = |(symbol, offset): (Option<Symbol>, i64), more: i64| (symbol, offset.wrapping_add(more));
        match &place.kind {
            &ExprKind::Global(symbol) if !self.program.globals[symbol].is_thread_local => Some((Some(symbol), 0)),
            ExprKind::Dereference(pointer) => self.address_constant(pointer),
            ExprKind::Member(whole, member) if member.bits.is_none() => {
                Some(plus(self.place_constant(whole)?, member.offset as i64))
            }
            ExprKind::Element(array, offset) => {
                Some(plus(self.place_constant(array)?, self.number(offset).ok()? as i64))
            }
            _ => None,
        }
    }

    /// The bytes between two addresses in one static object.
    pub(super) fn constant_distance(&mut self, left: &Expr, right: &Expr) -> Option<i128> {
        let is_candidate = |value: &Expr| !matches!(value.kind, ExprKind::Load(_));
        let (a, b) = (is_candidate(left) && is_candidate(right))
            .then(|| self.address_constant(left).zip(self.address_constant(right)))??;
        (a.0 == b.0 && a.0.is_some()).then(|| a.1.wrapping_sub(b.1).into())
    }
}
