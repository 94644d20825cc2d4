//! Structs and unions, laid out by the System V rules as GCC applies them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use icc_lcode::DataLayout;
use rustc_hash::FxHashMap;

use super::{Qualifiers, Type};
use crate::name::Name;

pub struct Record {
    pub tag: Option<Name>,
    pub is_union: bool,
    pub body: OnceLock<RecordBody>,
    /// Set by `transparent_union`, which may come after the definition.
    pub is_transparent: AtomicBool,
}

pub struct RecordBody {
    /// Without unnamed bit-fields.
    pub members: Vec<Arc<Member>>,
    /// For each name, the member that is or contains it.
    pub by_name: FxHashMap<Name, usize>,
    pub size: u64,
    pub align: u32,
    /// Those that any part of any member has.
    pub member_qualifiers: Qualifiers,
    pub may_alias: bool,
}

/// A member as it is declared.
pub struct Field {
    pub name: Option<Name>,
    pub ty: Type,
    pub width: Option<u32>,
    pub packing: Packing,
}

/// What attributes ask of a member or of a whole record.
#[derive(Clone, Copy, Default)]
pub struct Packing {
    pub is_packed: bool,
    pub align: Option<u32>,
}

pub struct Member {
    pub name: Option<Name>,
    pub ty: Type,
    /// For a bit-field, of the first byte that it touches.
    pub offset: u64,
    pub align: u32,
    pub bits: Option<BitField>,
    /// See [`icc_lcode::AliasClass::member`]. Nothing in a union.
    pub alias_key: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct BitField {
    /// How many bits of the first byte come before it.
    pub skip: u32,
    pub width: u32,
    /// The offsets between which an access may touch bytes without disturbing an ordinary member.
    pub room: (u64, u64),
}

impl Record {
    pub fn new(tag: Option<Name>, is_union: bool) -> Arc<Record> {
        Arc::new(Record { tag, is_union, body: OnceLock::new(), is_transparent: AtomicBool::new(false) })
    }

    pub fn members(&self) -> &[Arc<Member>] {
        self.body.get().map_or(&[], |body| &body.members)
    }

    /// The indices of the members that lead to `name`: anonymous ones, then the member itself.
    pub fn path_to(&self, name: Name) -> Option<smallvec::SmallVec<[usize; 4]>> {
        let &index = self.body.get()?.by_name.get(&name)?;
        let member = &self.members()[index];
        let mut path = if member.name.is_some() { Default::default() } else { member.ty.as_record()?.path_to(name)? };
        path.insert(0, index);
        Some(path)
    }

    /// Places the fields. `pack` is the limit that `#pragma pack` puts on alignment.
    /// Returns the members, and the size and alignment of the whole.
    pub fn lay_out(
        &self,
        fields: Vec<Field>,
        whole: Packing,
        pack: Option<u32>,
        layout: &DataLayout,
    ) -> (Vec<Member>, u64, u32) {
        let mut members = Vec::new();
        let mut end_bit = 0;
        let mut record_align = whole.align.unwrap_or(1);
        for mut field in fields {
            field.packing.is_packed |= whole.is_packed;
            let bit = field.first_bit(if self.is_union { 0 } else { end_bit }, pack, layout);
            end_bit = end_bit.max(bit + field.width.map_or(8 * u128::from(field.ty.size(layout)), u128::from));
            let is_padding = field.name.is_none() && field.width.is_some();
            if !is_padding {
                let align = field.align(pack, layout);
                record_align = record_align.max(align);
                let bits = field.width.map(|width| BitField { skip: (bit % 8) as u32, width, room: (0, 0) });
                members.push(Member {
                    name: field.name,
                    ty: field.ty,
                    offset: (bit / 8) as u64,
                    align,
                    bits,
                    alias_key: None,
                });
            }
        }
        let size = u64::try_from(round_up(end_bit, record_align) / 8).unwrap_or(u64::MAX);
        self.find_room_for_bit_fields(&mut members, size, layout);
        (members, size, record_align)
    }

    fn find_room_for_bit_fields(&self, members: &mut [Member], size: u64, layout: &DataLayout) {
        let mut start = 0;
        for member in members.iter_mut() {
            match &mut member.bits {
                Some(bits) => bits.room.0 = start,
                None if self.is_union => {}
                None => start = member.offset.saturating_add(member.ty.size(layout)),
            }
        }
        let mut end = size;
        for member in members.iter_mut().rev() {
            match &mut member.bits {
                Some(bits) => bits.room.1 = end,
                None if self.is_union => {}
                None => end = member.offset,
            }
        }
    }
}

impl Field {
    fn align(&self, pack: Option<u32>, layout: &DataLayout) -> u32 {
        // As in GCC, the pragma takes the place of the attribute for a bit-field.
        let is_packed = self.packing.is_packed && (self.width.is_none() || pack.is_none());
        let least = if is_packed { 1 } else { self.ty.align(layout) };
        self.packing.align.unwrap_or(1).max(least).min(pack.unwrap_or(u32::MAX))
    }

    /// Where the field goes if the bits before `free` are taken.
    fn first_bit(&self, free: u128, pack: Option<u32>, layout: &DataLayout) -> u128 {
        let natural = self.ty.align(layout);
        match self.width {
            None => round_up(free, self.align(pack, layout)),
            Some(0) => round_up(free, natural),
            Some(width) => {
                let bit = self.packing.align.map_or(free, |align| round_up(free, align.min(pack.unwrap_or(u32::MAX))));
                let straddles =
                    bit % (8 * u128::from(natural)) + u128::from(width) > 8 * u128::from(self.ty.size(layout));
                if straddles && !self.packing.is_packed && pack.is_none() { round_up(bit, natural) } else { bit }
            }
        }
    }
}

/// Rounds a number of bits up to an alignment in bytes.
fn round_up(bit: u128, align: u32) -> u128 {
    bit.next_multiple_of(8 * u128::from(align))
}

impl Type {
    /// Its own qualifiers, and those of its elements and members at any depth.
    pub fn qualifiers_of_parts(&self) -> Qualifiers {
        let body = self.as_record().and_then(|record| record.body.get());
        let inner = self.element().map(Type::qualifiers_of_parts).or(body.map(|body| body.member_qualifiers));
        self.qualifiers | inner.unwrap_or_default()
    }

    pub fn has_part(&self, qualifier: Qualifiers) -> bool {
        self.qualifiers_of_parts().contains(qualifier)
    }

    /// The members of a transparent union; none for any other type.
    pub fn transparent_members(&self) -> &[Arc<Member>] {
        let union = self.as_record().filter(|record| record.is_union && record.is_transparent.load(Ordering::Relaxed));
        union.map_or(&[], |union| union.members())
    }
}
