//! The entries for a unit's types.

use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAte, DwTag};
use icc_lcode::debug::{Encoding, Member, SourceType, Unit};

use super::UnitWriter;

impl UnitWriter<'_> {
    pub(super) fn add_types(&mut self, source: &Unit) {
        let root = self.unit.root();
        self.types = source.types.values().map(|ty| self.unit.add(root, tag_of(ty))).collect();
        source.types.values().zip(self.types.clone()).for_each(|(ty, entry)| self.fill(entry, ty));
    }

    fn set_size(&mut self, entry: UnitEntryId, size: u64) {
        self.set(entry, gimli::DW_AT_byte_size, AttributeValue::Udata(size));
    }

    fn fill(&mut self, entry: UnitEntryId, ty: &SourceType) {
        match ty {
            SourceType::Basic { name, size, encoding } => {
                self.name_and_type(entry, Some(name), None);
                self.set_size(entry, *size);
                self.set(entry, gimli::DW_AT_encoding, AttributeValue::Encoding(encoding_of(*encoding)));
            }
            SourceType::Pointer(inner) | SourceType::Const(inner) | SourceType::Volatile(inner) => {
                self.name_and_type(entry, None, *inner)
            }
            SourceType::Typedef(name, inner) => self.name_and_type(entry, Some(name), *inner),
            SourceType::Array(element, length) => {
                self.name_and_type(entry, None, *element);
                let range = self.add(entry, gimli::DW_TAG_subrange_type, None, None);
                length.iter().for_each(|&length| self.set(range, gimli::DW_AT_count, AttributeValue::Udata(length)));
            }
            SourceType::Record { tag, size, members, .. } => {
                self.name_and_type(entry, tag.as_deref(), None);
                match size {
                    Some(size) => self.set_size(entry, *size),
                    None => self.set(entry, gimli::DW_AT_declaration, AttributeValue::Flag(true)),
                }
                members.iter().for_each(|member| self.member(entry, member));
            }
            SourceType::Enum { tag, size, enumerators } => {
                self.name_and_type(entry, tag.as_deref(), None);
                self.set_size(entry, *size);
                for (name, value) in enumerators {
                    let enumerator = self.add(entry, gimli::DW_TAG_enumerator, Some(name), None);
                    self.set(enumerator, gimli::DW_AT_const_value, AttributeValue::Sdata(*value));
                }
            }
            SourceType::Function { result, parameters, is_variadic } => {
                self.name_and_type(entry, None, *result);
                self.set(entry, gimli::DW_AT_prototyped, AttributeValue::Flag(true));
                parameters.iter().for_each(|&ty| _ = self.add(entry, gimli::DW_TAG_formal_parameter, None, ty));
                if *is_variadic {
                    self.add(entry, gimli::DW_TAG_unspecified_parameters, None, None);
                }
            }
        }
    }

    fn member(&mut self, record: UnitEntryId, member: &Member) {
        let entry = self.add(record, gimli::DW_TAG_member, member.name.as_deref(), member.ty);
        match member.width {
            Some(width) => {
                self.set(entry, gimli::DW_AT_bit_size, AttributeValue::Udata(width.into()));
                self.set(entry, gimli::DW_AT_data_bit_offset, AttributeValue::Udata(member.bit_offset));
            }
            None => self.set(entry, gimli::DW_AT_data_member_location, AttributeValue::Udata(member.bit_offset / 8)),
        }
    }
}

fn tag_of(ty: &SourceType) -> DwTag {
    match ty {
        SourceType::Basic { .. } => gimli::DW_TAG_base_type,
        SourceType::Pointer(_) => gimli::DW_TAG_pointer_type,
        SourceType::Const(_) => gimli::DW_TAG_const_type,
        SourceType::Volatile(_) => gimli::DW_TAG_volatile_type,
        SourceType::Typedef(..) => gimli::DW_TAG_typedef,
        SourceType::Array(..) => gimli::DW_TAG_array_type,
        SourceType::Record { is_union: true, .. } => gimli::DW_TAG_union_type,
        SourceType::Record { .. } => gimli::DW_TAG_structure_type,
        SourceType::Enum { .. } => gimli::DW_TAG_enumeration_type,
        SourceType::Function { .. } => gimli::DW_TAG_subroutine_type,
    }
}

fn encoding_of(encoding: Encoding) -> DwAte {
    match encoding {
        Encoding::Boolean => gimli::DW_ATE_boolean,
        Encoding::Signed => gimli::DW_ATE_signed,
        Encoding::Unsigned => gimli::DW_ATE_unsigned,
        Encoding::SignedCharacter => gimli::DW_ATE_signed_char,
        Encoding::UnsignedCharacter => gimli::DW_ATE_unsigned_char,
        Encoding::Float => gimli::DW_ATE_float,
        Encoding::Complex => gimli::DW_ATE_complex_float,
    }
}
