//! What a load or store says of the memory that it touches.

use crate::Storage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub storage: Storage,
    /// Added to the address operand.
    pub offset: i32,
    pub volatile: bool,
    /// The address may lack the alignment that the data layout gives this storage.
    pub unaligned: bool,
    pub class: AliasClass,
}

impl Access {
    pub fn new(storage: Storage) -> Access {
        Access { storage, offset: 0, volatile: false, unaligned: false, class: AliasClass::ANY }
    }

    pub fn at(self, offset: i32) -> Access {
        Access { offset, ..self }
    }
}

/// What C's type rules say about an access. The numbers mean the same in every translation unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed)]
pub struct AliasClass {
    /// Identifies the scalar type, ignoring signedness; all pointers are one type. Zero overlaps every type.
    pub scalar: u8,
    /// A hash of the innermost struct's tag and its member's name. Zero when the access goes through no member.
    pub member: u32,
}

impl AliasClass {
    /// The class of `char` accesses through a pointer, of union members, and of everything under `-fno-strict-aliasing`.
    pub const ANY: AliasClass = AliasClass { scalar: 0, member: 0 };

    pub fn may_overlap(self, other: AliasClass) -> bool {
        let differ = |a: u32, b: u32| a != 0 && b != 0 && a != b;
        !differ(self.scalar.into(), other.scalar.into()) && !differ(self.member, other.member)
    }

    /// A class that overlaps whatever either of these does.
    pub fn union(self, other: AliasClass) -> AliasClass {
        AliasClass {
            scalar: if self.scalar == other.scalar { self.scalar } else { 0 },
            member: if self.member == other.member { self.member } else { 0 },
        }
    }
}
