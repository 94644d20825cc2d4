//! What the attributes of a declaration have said.

use icc_lcode::{Effects, Symbol, Visibility};

use crate::name::Name;
use crate::types::{Packing, Type};

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Flags: u32 {
        const ALWAYS_INLINE = 1;
        const COLD = 1 << 1;
        const COMMON = 1 << 2;
        const DEPRECATED = 1 << 3;
        const GNU_INLINE = 1 << 4;
        const MALLOC = 1 << 5;
        const MAY_ALIAS = 1 << 6;
        const NO_COMMON = 1 << 7;
        const NO_INLINE = 1 << 8;
        const NO_RETURN = 1 << 9;
        const PACKED = 1 << 10;
        const RETURNS_TWICE = 1 << 11;
        const TRANSPARENT_UNION = 1 << 12;
        const UNUSED = 1 << 13;
        const USED = 1 << 14;
        const WARN_UNUSED_RESULT = 1 << 15;
        const WEAK = 1 << 16;
        const WEAK_REFERENCE = 1 << 17;
        const ALIGNAS = 1 << 18;
        const NO_STRICT_ALIASING = 1 << 19;
        const WRAPS = 1 << 20;
    }
}

#[derive(Clone, Default)]
pub struct Attributes {
    pub flags: Flags,
    pub align: Option<u32>,
    pub effects: Option<Effects>,
    pub visibility: Option<Visibility>,
    pub section: Option<String>,
    pub alias: Option<String>,
    pub asm_name: Option<String>,
    pub constructor: Option<Priority>,
    pub destructor: Option<Priority>,
    pub format: Option<Format>,
    pub cleanup: Option<Symbol>,
    pub mode: Option<Name>,
    pub vector_size: Option<i128>,
    /// The type after the colon in `enum e : T`.
    pub underlying: Option<Type>,
}

/// The turn of a constructor or destructor, if the program gives it one.
#[derive(Clone, Copy)]
pub struct Priority(pub Option<u16>);

/// Which arguments of a function are a format and its values, counting from 0.
#[derive(Clone, Copy)]
pub struct Format {
    pub is_scanf: bool,
    pub string: usize,
    pub first_value: usize,
}

impl Attributes {
    pub fn has(&self, flag: Flags) -> bool {
        self.flags.contains(flag)
    }

    pub fn packing(&self) -> Packing {
        Packing { is_packed: self.has(Flags::PACKED), align: self.align }
    }

    /// Adds what a further declaration says.
    pub fn merge(&mut self, new: Attributes) {
        self.flags |= new.flags;
        self.align = self.align.max(new.align);
        self.effects = self.effects.or(new.effects);
        self.visibility = self.visibility.or(new.visibility);
        self.section = self.section.take().or(new.section);
        self.alias = self.alias.take().or(new.alias);
        self.constructor = self.constructor.or(new.constructor);
        self.destructor = self.destructor.or(new.destructor);
        self.format = self.format.or(new.format);
    }
}
