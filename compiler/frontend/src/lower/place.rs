//! Places in memory, what is known about them, and reading and writing them.

use icc_lcode::{Access, AliasClass, BinaryOp, Storage, Value};

use super::lowerer::Lowerer;
use crate::ids::LocalId;
use crate::tree::{Expr, ExprKind, Flags};
use crate::types::{BitField, Kind, Member, Qualifiers, Type};

#[derive(Clone)]
pub struct Place {
    pub base: Value,
    pub offset: i64,
    /// Of `base + offset`.
    pub align: u32,
    pub path: Path,
    /// For an aggregate, whether any part of it is.
    pub is_volatile: bool,
    pub is_atomic: bool,
    /// For a bit-field, the place is that of its record, and this has its offset there.
    pub bits: Option<(u64, BitField)>,
}

/// What the way to a place says about which other accesses can touch it.
#[derive(Clone, Copy, PartialEq)]
pub enum Path {
    /// Only its type.
    Plain,
    Member(u32),
    /// Nothing: it is in a union, or the program evidently puns.
    Punned,
}

impl Place {
    pub fn at(base: Value, align: u32) -> Place {
        Place { base, offset: 0, align, path: Path::Plain, is_volatile: false, is_atomic: false, bits: None }
    }

    pub fn advanced(&self, distance: u64) -> Place {
        Place { offset: self.offset.wrapping_add(distance as i64), align: shared_align(self.align, distance), ..*self }
    }

    pub fn member(&self, member: &Member) -> Place {
        let path = member.alias_key.filter(|_| self.path != Path::Punned).map_or(Path::Punned, Path::Member);
        match member.bits {
            Some(bits) => Place { path, bits: Some((member.offset, bits)), ..*self },
            None => Place { path, ..self.advanced(member.offset) },
        }
    }

    fn holding(self, ty: &Type) -> Place {
        let may_alias = ty.may_alias
            || ty.is_vector()
            || ty.as_record().and_then(|record| record.body.get()).is_some_and(|body| body.may_alias);
        let path = if may_alias { Path::Punned } else { self.path };
        Place { path, is_volatile: ty.has_part(Qualifiers::VOLATILE), is_atomic: ty.is(Qualifiers::ATOMIC), ..self }
    }
}

/// The alignment that is left after moving by a multiple of `distance`.
fn shared_align(align: u32, distance: u64) -> u32 {
    1 << align.trailing_zeros().min(distance.trailing_zeros())
}

/// See [`AliasClass::scalar`]. Integers of one size count as one type.
fn scalar_class(ty: &Type, storage: Storage) -> u8 {
    const POINTER: u8 = 1;
    const BOOL: u8 = 2;
    const FIRST_INTEGER: u8 = 16;
    match ty.kind {
        Kind::Pointer(_) => POINTER,
        _ if ty.is_bool() => BOOL,
        Kind::Float(float) => BOOL + float.format as u8,
        _ if storage.bytes() == 1 => AliasClass::ANY.scalar,
        _ => FIRST_INTEGER + storage.bytes() as u8,
    }
}

impl Lowerer<'_> {
    pub fn local_place(&mut self, local: LocalId) -> Place {
        let data = &self.body.locals[local];
        let address = self.addresses[local].unwrap_or_else(|| {
            let slot = self.code.add_slot(data.ty.size(&self.layout), data.align);
            self.code.slot_address(slot, 0)
        });
        self.addresses[local] = Some(address);
        Place::at(address, data.align).holding(&data.ty)
    }

    pub fn temporary(&mut self, ty: &Type) -> Place {
        let (size, align) = (self.size(ty), ty.align(&self.layout));
        let slot = self.code.add_slot(size, align);
        Place::at(self.code.slot_address(slot, 0), align)
    }

    /// Where an lvalue is, or where the value of an aggregate has been put.
    pub fn place(&mut self, expr: &Expr) -> Place {
        let align = expr.ty.align(&self.layout);
        let place = match &expr.kind {
            &ExprKind::Local(local) => self.local_place(local),
            &ExprKind::Global(symbol) => Place::at(self.code.address(symbol, 0), align),
            // `*&member` is as unaligned as the member is.
            ExprKind::Dereference(pointer)
                if let ExprKind::Address(inner) = &pointer.kind
                    && inner.ty.is_alike(&expr.ty) =>
            {
                Place { path: Path::Punned, ..self.place(inner) }
            }
            ExprKind::Dereference(pointer) => {
                let path = if matches!(pointer.kind, ExprKind::Address(_)) { Path::Punned } else { Path::Plain };
                Place { path, ..Place::at(self.value(pointer), align) }
            }
            ExprKind::Member(whole, member) => self.place(whole).member(member),
            ExprKind::Element(array, offset) => {
                let mut array = self.place(array);
                // An array of characters may be storage for anything.
                array.path = if expr.ty.is_character() { Path::Punned } else { array.path };
                match offset.as_integer() {
                    Some(offset) => array.advanced(offset as u64),
                    None => {
                        let (offset, stride) = (self.value(offset), self.size(&expr.ty));
                        self.indexed(&array, offset, if stride == 0 { align.into() } else { stride })
                    }
                }
            }
            ExprKind::CompoundLiteral(local, initializer) => {
                self.initialize(*local, initializer);
                self.local_place(*local)
            }
            _ => Place::at(self.value(expr), align),
        };
        // A cast to a type that is declared unaligned may have led here.
        let is_cast =
            expr.ty.align_log2.is_some() && matches!(expr.kind, ExprKind::Dereference(_) | ExprKind::Element(..));
        Place { align: if is_cast { place.align.min(align) } else { place.align }, ..place }.holding(&expr.ty)
    }

    /// The place `offset` bytes further on, where that is a multiple of `stride`.
    pub fn indexed(&mut self, place: &Place, offset: Value, stride: u64) -> Place {
        let base = self.code.binary(BinaryOp::Add, place.base, offset);
        Place { base, align: shared_align(place.align, stride), ..*place }
    }

    pub fn address(&mut self, place: &Place) -> Value {
        self.code.offset(place.base, place.offset)
    }

    /// The access and the address operand for a load or store.
    pub fn access(&mut self, place: &Place, storage: Storage, scalar: u8) -> (Access, Value) {
        let class = match place.path {
            _ if !self.session.options.strict_aliasing || self.flags.contains(Flags::NO_STRICT_ALIASING) => {
                AliasClass::ANY
            }
            Path::Plain => AliasClass { scalar, member: 0 },
            Path::Member(member) => AliasClass { scalar, member },
            Path::Punned => AliasClass::ANY,
        };
        let unaligned = place.align < self.layout.align_of(storage.bytes());
        let access = Access { storage, offset: 0, volatile: place.is_volatile, unaligned, class };
        match i32::try_from(place.offset) {
            Ok(offset) if !self.code[place.base].op.is_floating() => (access.at(offset), place.base),
            _ => (access, self.address(place)),
        }
    }

    /// The value in a place. That of an aggregate is an address with the alignment of its type.
    pub fn read(&mut self, place: &Place, ty: &Type) -> Value {
        match (ty.storage(&self.layout), place.bits) {
            (_, Some((offset, bits))) => self.read_bit_field(place, offset, bits, ty),
            _ if place.is_atomic && self.size(ty) > 0 => self.read_atomically(place, ty),
            (Some(storage), _) => {
                let (access, address) = self.access(place, storage, scalar_class(ty, storage));
                self.code.load(access, address)
            }
            _ if self.size(ty) > 0 && place.is_volatile => self.snapshot(place, ty),
            _ if place.align < ty.align(&self.layout) => self.snapshot(place, ty),
            _ => self.address(place),
        }
    }

    /// Returns the value that the place then has.
    pub fn write(&mut self, place: &Place, ty: &Type, value: Value) -> Value {
        match (ty.storage(&self.layout), place.bits) {
            (_, Some((offset, bits))) => return self.write_bit_field(place, offset, bits, ty, value),
            _ if self.size(ty) == 0 => {}
            _ if place.is_atomic => self.write_atomically(place, ty, value),
            (Some(storage), _) => {
                let (access, address) = self.access(place, storage, scalar_class(ty, storage));
                self.code.store(access, address, value);
            }
            _ => self.copy(place, &Place::at(value, ty.align(&self.layout)), self.size(ty)),
        }
        value
    }
}
