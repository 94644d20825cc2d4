//! The shapes of arguments and results, from which each back end derives its calling convention.

use std::sync::Arc;

use icc_lcode::{Aggregate, DataLayout, Passed, Signature, Storage};
use rustc_hash::FxHashSet;

use crate::types::{Kind, Length, Member, Record, Type};

/// `named` is as in [`Signature::named`].
pub fn signature_of<'t>(
    result: &Type,
    parameters: impl IntoIterator<Item = &'t Type>,
    named: Option<usize>,
    layout: &DataLayout,
) -> Signature {
    let shape = |(index, ty)| {
        shape_of(if named.is_none_or(|count| index < count) { passed_as(ty, layout) } else { ty }, layout)
    };
    Signature {
        parameters: parameters.into_iter().enumerate().map(shape).collect(),
        result: (!result.is_void()).then(|| shape_of(result, layout)),
        named: named.map(|count| count as u32),
    }
}

/// A transparent union travels as its first member does.
pub fn passed_as<'t>(ty: &'t Type, layout: &DataLayout) -> &'t Type {
    let first = ty.transparent_members().first().filter(|member| member.bits.is_none()).map(|member| &member.ty);
    first.filter(|first| first.storage(layout).is_some() && first.size(layout) == ty.size(layout)).unwrap_or(ty)
}

pub fn shape_of(ty: &Type, layout: &DataLayout) -> Passed {
    ty.storage(layout).map(Passed::Scalar).unwrap_or_else(|| {
        let (size, mut fields) = (ty.size(layout), Fields { layout, found: Vec::new(), seen: FxHashSet::default() });
        if size <= Aggregate::LARGEST_WITH_FIELDS {
            fields.add(ty, 0);
        }
        Passed::Aggregate(Aggregate {
            size,
            align: ty.align(layout),
            fields: fields.found,
            is_complex: ty.is_complex(),
        })
    })
}

struct Fields<'a> {
    layout: &'a DataLayout,
    found: Vec<(u32, Storage)>,
    /// Records with their offsets. Through unions there can be exponentially many ways to one.
    seen: FxHashSet<(*const Record, u64)>,
}

impl Fields<'_> {
    fn add(&mut self, ty: &Type, offset: u64) {
        match &ty.kind {
            _ if ty.size(self.layout) == 0 => {}
            Kind::Complex(part) => self.add_several(part, 2, offset),
            Kind::Array(element, Length::Fixed(length)) => self.add_several(element, *length, offset),
            Kind::Record(record) if !self.seen.insert((Arc::as_ptr(record), offset)) => {}
            Kind::Record(record) => record.members().iter().for_each(|member| self.add_member(member, offset)),
            _ => self.found.extend(ty.storage(self.layout).map(|storage| (offset as u32, storage))),
        }
    }

    fn add_several(&mut self, element: &Type, count: u64, offset: u64) {
        (0..count).for_each(|index| self.add(element, offset + index * element.size(self.layout)));
    }

    fn add_member(&mut self, member: &Member, record_offset: u64) {
        let offset = record_offset + member.offset;
        let Some(bits) = member.bits else { return self.add(&member.ty, offset) };
        self.found.extend((0..(bits.skip + bits.width).div_ceil(8)).map(|byte| (offset as u32 + byte, Storage::U8)));
    }
}
