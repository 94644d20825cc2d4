//! The shapes of arguments and results, from which each back end derives its calling convention.

use icc_lcode::{Aggregate, DataLayout, Passed, Signature, Storage};

use crate::types::{Kind, Length, Type};

/// `named` is as in [`Signature::named`].
pub fn signature_of<'t>(
    result: &Type,
    parameters: impl IntoIterator<Item = &'t Type>,
    named: Option<usize>,
    layout: &DataLayout,
) -> Signature {
    Signature {
        parameters: parameters.into_iter().map(|ty| shape_of(ty, layout)).collect(),
        result: (!result.is_void()).then(|| shape_of(result, layout)),
        named: named.map(|count| count as u32),
    }
}

pub fn shape_of(ty: &Type, layout: &DataLayout) -> Passed {
    ty.storage(layout).map(Passed::Scalar).unwrap_or_else(|| {
        let (size, mut fields) = (ty.size(layout), Vec::new());
        if size <= Aggregate::LARGEST_WITH_FIELDS {
            add_fields(ty, 0, layout, &mut fields);
        }
        Passed::Aggregate(Aggregate { size, align: ty.align(layout), fields, is_complex: ty.is_complex() })
    })
}

fn add_fields(ty: &Type, offset: u64, layout: &DataLayout, fields: &mut Vec<(u32, Storage)>) {
    let mut add_several = |element: &Type, count: u64| {
        (0..count).for_each(|index| add_fields(element, offset + index * element.size(layout), layout, fields));
    };
    match &ty.kind {
        _ if ty.size(layout) == 0 => {}
        Kind::Complex(part) => add_several(part, 2),
        Kind::Array(element, Length::Fixed(length)) => add_several(element, *length),
        Kind::Record(record) => {
            for member in record.members() {
                let start = offset + member.offset;
                match member.bits {
                    Some(bits) => fields.extend(
                        (0..(bits.skip + bits.width).div_ceil(8)).map(|byte| (start as u32 + byte, Storage::U8)),
                    ),
                    None => add_fields(&member.ty, start, layout, fields),
                }
            }
        }
        _ => fields.extend(ty.storage(layout).map(|storage| (offset as u32, storage))),
    }
}
