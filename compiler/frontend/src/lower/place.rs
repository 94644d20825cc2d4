//! Places in memory, what is known about them, and reading, writing and initializing them.

use icc_lcode::{self as lcode, Access, AliasClass, AtomicOp, BinaryOp, Op, Storage, Value};

use super::function::Lowerer;
use crate::tree::{Content, Expr, ExprKind, Flags, Initializer, LocalId};
use crate::types::{BitField, Kind, Member, Qualifiers, Type};

#[derive(Clone)]
pub struct Place {
    pub base: Value,
    pub offset: i64,
    /// Of `base + offset`.
    pub align: u32,
    pub path: Path,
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

    fn member(&self, member: &Member) -> Place {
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
        Place { path, is_volatile: ty.is(Qualifiers::VOLATILE), is_atomic: ty.is(Qualifiers::ATOMIC), ..self }
    }
}

/// The alignment that is left after moving by a multiple of `distance`.
fn shared_align(align: u32, distance: u64) -> u32 {
    1 << align.trailing_zeros().min(distance.trailing_zeros())
}

/// See [`AliasClass::scalar`]. Integers of one size count as one type.
fn scalar_class(ty: &Type, storage: Storage) -> u8 {
    match ty.kind {
        Kind::Pointer(_) => 1,
        Kind::Float(float) => 2 + float.format as u8,
        _ if ty.is_bool() => 2,
        _ if storage.bytes() == 1 => 0,
        _ => 16 + storage.bytes() as u8,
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
                        let align =
                            if stride == 0 { array.align.min(align) } else { shared_align(array.align, stride) };
                        Place { base: self.code.binary(BinaryOp::Add, array.base, offset), align, ..array }
                    }
                }
            }
            ExprKind::CompoundLiteral(local, initializer) => {
                self.initialize(*local, initializer);
                self.local_place(*local)
            }
            _ => Place::at(self.value(expr), align),
        };
        place.holding(&expr.ty)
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
            _ if place.is_atomic && self.size(ty) > 0 => {
                let bits = self.atomic(AtomicOp::Load, place, ty, &[]);
                self.with_bits(bits, ty)
            }
            (Some(storage), _) => {
                let (access, address) = self.access(place, storage, scalar_class(ty, storage));
                self.code.load(access, address)
            }
            _ if place.align < ty.align(&self.layout) => self.snapshot(place, ty),
            _ => self.address(place),
        }
    }

    /// The address of a new copy of an aggregate.
    pub fn snapshot(&mut self, place: &Place, ty: &Type) -> Value {
        let (copy, source, size) = (self.temporary(ty), self.address(place), self.size(ty));
        self.code.copy_memory(copy.base, source, size, place.align.min(copy.align));
        copy.base
    }

    /// Returns the value that the place then has.
    pub fn write(&mut self, place: &Place, ty: &Type, value: Value) -> Value {
        match (ty.storage(&self.layout), place.bits) {
            (_, Some((offset, bits))) => return self.write_bit_field(place, offset, bits, ty, value),
            _ if self.size(ty) == 0 => {}
            _ if place.is_atomic => {
                let bits = self.bits_of(value, ty);
                self.atomic(AtomicOp::Exchange, place, ty, &[bits]);
            }
            (Some(storage), _) => {
                let (access, address) = self.access(place, storage, scalar_class(ty, storage));
                self.code.store(access, address, value);
            }
            _ => {
                let (destination, size) = (self.address(place), self.size(ty));
                self.code.copy_memory(destination, value, size, place.align.min(ty.align(&self.layout)));
            }
        }
        value
    }

    fn atomic_storage(&self, ty: &Type) -> Storage {
        Storage::integer(self.size(ty) as u32, ty.is_signed())
    }

    pub fn atomic(&mut self, op: AtomicOp, place: &Place, ty: &Type, operands: &[Value]) -> Value {
        let (storage, address) = (self.atomic_storage(ty), self.address(place));
        self.code.emit(Op::Atomic(op, storage), storage.ty(), &[&[address], operands].concat())
    }

    /// A value of at most eight bytes as the integer that atomic operations work on.
    pub fn bits_of(&mut self, value: Value, ty: &Type) -> Value {
        let storage = self.atomic_storage(ty);
        match ty.storage(&self.layout) {
            Some(_) => self.code.bitcast(value, storage.ty()),
            None => self.code.load(Access { unaligned: true, ..Access::new(storage) }, value),
        }
    }

    pub fn with_bits(&mut self, bits: Value, ty: &Type) -> Value {
        if let Some(storage) = ty.storage(&self.layout) {
            return self.code.bitcast(bits, storage.ty());
        }
        let (copy, storage) = (self.temporary(&ty.clone().qualified(Qualifiers::ATOMIC)).base, self.atomic_storage(ty));
        self.code.store(Access::new(storage), copy, bits);
        copy
    }

    pub fn initialize(&mut self, local: LocalId, initializer: &Initializer) {
        let (ty, whole) = (&self.body.locals[local].ty, self.local_place(local));
        let whole = Place { is_atomic: false, path: if ty.is_scalar() { whole.path } else { Path::Punned }, ..whole };
        let covered = initializer.parts.iter().try_fold(0, |end, part| match &part.content {
            Content::Value(value) if part.offset == end => Some(end + self.size(&value.ty)),
            Content::String(_, size) if part.offset == end => Some(end + size),
            _ => None,
        });
        if covered != Some(self.size(ty)) {
            self.fill_with_zeros(&whole, self.size(ty));
        }
        for part in &initializer.parts {
            let place = whole.advanced(part.offset);
            match &part.content {
                Content::Value(value) => {
                    let computed = self.value(value);
                    self.write(&place, &value.ty, computed);
                }
                Content::BitField(member, value) => {
                    let value = self.value(value);
                    self.write(&place.member(member), &member.ty, value);
                }
                &Content::String(symbol, size) => {
                    let (destination, source) = (self.address(&place), self.code.address(symbol, 0));
                    self.code.copy_memory(destination, source, size, 1);
                }
                &Content::Zeros(size) => self.fill_with_zeros(&place, size),
                &Content::Copy { from, size } => {
                    let source = whole.advanced(from);
                    let (align, destination, source) =
                        (place.align.min(source.align), self.address(&place), self.address(&source));
                    self.code.copy_memory(destination, source, size, align);
                }
            }
        }
    }

    fn fill_with_zeros(&mut self, place: &Place, size: u64) {
        let address = self.address(place);
        self.code.zero_memory(address, size, place.align);
    }

    pub fn is_nonzero(&mut self, value: Value) -> Value {
        let ty = self.code.ty(value);
        let zero = self.code.wide_constant(ty, 0);
        self.code.compare(lcode::Condition::NotEqual, value, zero)
    }
}
