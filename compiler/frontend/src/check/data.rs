//! Turns the initializer of a static object into bytes and addresses.

use icc_lcode::{BinaryOp, Chunk, Condition, Symbol, evaluate};

use super::image::{Evaluated, Fault, Image};
use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::limits;
use crate::tree::{Content, Definition, Expr, ExprKind, Flags, Initializer, Origin};
use crate::types::{Qualifiers, Type};

/// An address that the linker can work out: a number, or a symbol plus one.
#[derive(Clone, Copy)]
struct Address {
    symbol: Option<Symbol>,
    offset: i64,
}

impl Address {
    fn plus(self, distance: i64) -> Address {
        Address { offset: self.offset.wrapping_add(distance), ..self }
    }
}

impl Checker<'_, '_> {
    pub(super) fn define_data(&mut self, symbol: Symbol, ty: Type, initializer: Initializer) -> Checked<()> {
        self.program.globals[symbol].ty = ty.clone();
        let start = self.program.globals[symbol].location;
        let chunks = self.static_data(&ty, &initializer).map_err(|fault| match fault {
            Fault::NotConstant(location) => self.error(location, "the initializer is not a constant"),
            Fault::TooLarge => self.past_limit(start, "initialized bytes in an object", limits::INITIALIZED_BYTES),
            Fault::TooManyBytes => self.past_limit(start, "bytes of static data", limits::DATA_BYTES),
            Fault::TooManyAddresses => self.past_limit(start, "addresses in static data", limits::DATA_ADDRESSES),
        })?;
        self.program.globals[symbol].definition = Definition::Data(chunks);
        Ok(())
    }

    pub(super) fn try_static_data(&mut self, ty: &Type, initializer: &Initializer) -> Option<Vec<Chunk>> {
        self.static_data(ty, initializer).ok()
    }

    fn static_data(&mut self, ty: &Type, initializer: &Initializer) -> Evaluated<Vec<Chunk>> {
        let mut image = Image::new(self.layout);
        self.write_parts(0, initializer, &mut image)?;
        image.add_to(&mut self.data_total)?;
        Ok(image.into_chunks(ty.size(&self.layout)))
    }

    fn write_parts(&mut self, base: u64, initializer: &Initializer, image: &mut Image) -> Evaluated<()> {
        for part in &initializer.parts {
            let offset = base.saturating_add(part.offset);
            match &part.content {
                Content::Value(value) => self.write_value(offset, value, image)?,
                Content::BitField(member, value) => image.write_bit_field(offset, member, self.number(value)?)?,
                &Content::String(symbol, size) => {
                    image.write_chunks(offset, self.chunks(symbol).unwrap_or_default(), 0, size)?
                }
                &Content::Zeros(size) => image.clear(offset, size)?,
                Content::Repeat(repetition) => {
                    for to in repetition.distances().map(|distance| offset.saturating_add(distance)) {
                        match &repetition.bit_field {
                            Some(member) => image.write_bit_field(to, member, image.bit_field(offset, member))?,
                            None => image.copy_within(to, offset, repetition.size)?,
                        }
                    }
                }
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
            _ if self.is_word(&value.ty) => match self.address_constant(value) {
                Some(Address { symbol: Some(symbol), offset: addend }) => image.write_address(offset, (symbol, addend)),
                Some(Address { offset: number, .. }) => image.write_number(offset, size, number as u128),
                None => Err(Fault::NotConstant(value.location)),
            },
            _ => image.write_number(offset, size, self.number(value)?),
        }
    }

    /// As GCC does, takes the value of a compound literal or a `const` object for a constant.
    fn write_contents(&mut self, offset: u64, place: &Expr, image: &mut Image) -> Evaluated<()> {
        let size = place.ty.size(&self.layout);
        if place.ty.has_part(Qualifiers::VOLATILE) {
            return Err(Fault::NotConstant(place.location));
        }
        if let ExprKind::CompoundLiteral(_, initializer) = &place.kind {
            image.clear(offset, size)?;
            return self.write_parts(offset, initializer, image);
        }
        if let ExprKind::Local(local) = place.kind
            && let Some(chunks) = &self.body.locals[local].constant
        {
            return image.write_chunks(offset, chunks, 0, size);
        }
        match self.place_constant(place) {
            Some(Address { symbol: Some(symbol), offset: from @ 0.. })
                if self.keeps_initial_value(symbol, place)
                    && let Some(chunks) = self.chunks(symbol) =>
            {
                image.write_chunks(offset, chunks, from as u64, size)
            }
            _ => Err(Fault::NotConstant(place.location)),
        }
    }

    /// Whether reading `place`, which lies in the object `symbol`, must give what the object was initialized with.
    fn keeps_initial_value(&self, symbol: Symbol, place: &Expr) -> bool {
        let global = &self.program.globals[symbol];
        match global.origin {
            Origin::StringLiteral => true,
            Origin::CompoundLiteral if !is_through_pointer(place) => true,
            // Another file may override a weak definition.
            _ => global.ty.qualifiers == Qualifiers::CONST && !global.attributes.has(Flags::WEAK),
        }
    }

    fn chunks(&self, symbol: Symbol) -> Option<&[Chunk]> {
        if let Definition::Data(chunks) = &self.program.globals[symbol].definition { Some(chunks) } else { None }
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
            ExprKind::Compare(condition, left, right) if left.ty.is_pointer() => {
                let holds = self.compare_addresses(*condition, left, right);
                return holds.map(u128::from).ok_or(Fault::NotConstant(value.location));
            }
            ExprKind::Compare(condition, left, right) => fold::compare(*condition, operand(left)?, operand(right)?),
            ExprKind::And(left, right) => fold::and(operand(left)?, operand(right)?),
            ExprKind::Or(left, right) => fold::or(operand(left)?, operand(right)?),
            ExprKind::Conditional(parts) => {
                fold::conditional(operand(&parts[0])?, operand(&parts[1])?, operand(&parts[2])?)
            }
            _ => return Err(Fault::NotConstant(value.location)),
        };
        fold::bits(&folded).ok_or(Fault::NotConstant(value.location))
    }

    fn compare_addresses(&mut self, condition: Condition, left: &Expr, right: &Expr) -> Option<bool> {
        let (location, left, right) = (left.location, self.address_constant(left)?, self.address_constant(right)?);
        let is_null = |address: &Address| address.symbol.is_none() && address.offset == 0;
        let Some(symbol) = left.symbol.or(right.symbol).filter(|_| left.symbol != right.symbol) else {
            return Some(evaluate::compare(condition, self.layout.pointer, left.offset as u128, right.offset as u128));
        };
        let is_present = self.is_never_null(&self.global(symbol, location));
        ((is_null(&left) || is_null(&right)) && condition.is_equality() && is_present)
            .then_some(condition == Condition::NotEqual)
    }

    fn read_number(&mut self, place: &Expr) -> Evaluated<u128> {
        let mut image = Image::new(self.layout);
        self.write_contents(0, place, &mut image)?;
        image.into_number(place.ty.size(&self.layout)).ok_or(Fault::NotConstant(place.location))
    }

    fn read_address(&mut self, place: &Expr) -> Option<Address> {
        let mut image = Image::new(self.layout);
        self.write_contents(0, place, &mut image).ok()?;
        Some(match image.first_address() {
            Some((symbol, offset)) => Address { symbol: Some(symbol), offset },
            None => self.absolute_address(image.into_number(self.layout.pointer.bytes().into())?),
        })
    }

    fn absolute_address(&self, bits: u128) -> Address {
        Address { symbol: None, offset: self.layout.pointer.wrap(bits as i64) }
    }

    fn is_word(&self, ty: &Type) -> bool {
        !ty.is_float() && ty.size(&self.layout) == u64::from(self.layout.pointer.bytes())
    }

    /// A value of the width of a pointer, as a symbol plus an offset.
    fn address_constant(&mut self, value: &Expr) -> Option<Address> {
        match &value.kind {
            _ if !self.is_word(&value.ty) => None,
            ExprKind::Address(place) => self.place_constant(place),
            ExprKind::Load(place) => self.read_address(place),
            ExprKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let condition = fold::from_bits(self.number(condition).ok()?, condition.ty.clone(), condition.location);
                self.address_constant(if fold::truth(&condition)? { then } else { otherwise })
            }
            ExprKind::Convert(inner) if self.is_word(&inner.ty) => self.address_constant(inner),
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                let (left, right) = (self.address_constant(left)?, self.address_constant(right)?);
                match (op, left.symbol, right.symbol) {
                    (BinaryOp::Add, _, None) => Some(left.plus(right.offset)),
                    (BinaryOp::Add, None, _) => Some(right.plus(left.offset)),
                    (BinaryOp::Subtract, _, None) => Some(left.plus(right.offset.wrapping_neg())),
                    (BinaryOp::Subtract, a, b) if a == b => {
                        Some(Address { symbol: None, offset: left.offset.wrapping_sub(right.offset) })
                    }
                    _ => None,
                }
            }
            _ => self.number(value).ok().map(|bits| self.absolute_address(bits)),
        }
    }

    fn place_constant(&mut self, place: &Expr) -> Option<Address> {
        match &place.kind {
            &ExprKind::Global(symbol) if !self.program.globals[symbol].is_thread_local => {
                Some(Address { symbol: Some(symbol), offset: 0 })
            }
            ExprKind::Dereference(pointer) => self.address_constant(pointer),
            ExprKind::Member(whole, member) if member.bits.is_none() => {
                Some(self.place_constant(whole)?.plus(member.offset as i64))
            }
            ExprKind::Element(array, offset) => {
                Some(self.place_constant(array)?.plus(self.number(offset).ok()? as i64))
            }
            _ => None,
        }
    }

    /// The bytes between two addresses in one static object.
    pub(super) fn constant_distance(&mut self, left: &Expr, right: &Expr) -> Option<i128> {
        let (left, right) = (self.address_constant(left)?, self.address_constant(right)?);
        (left.symbol.is_some() && left.symbol == right.symbol).then(|| left.offset.wrapping_sub(right.offset).into())
    }
}

fn is_through_pointer(place: &Expr) -> bool {
    match &place.kind {
        ExprKind::Member(whole, _) | ExprKind::Element(whole, _) => is_through_pointer(whole),
        ExprKind::Dereference(pointer) => {
            !matches!(&pointer.kind, ExprKind::Address(whole) if !is_through_pointer(whole))
        }
        _ => false,
    }
}
