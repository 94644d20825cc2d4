//! SPARC as the assembler and linker see it.

use icc_elf::{
    Addends, Dialect, Endianness, Field, InstructionSet, MacroCall, Modifier, ObjectFormat, Origin, Range, Register,
    RelocationType, Row,
};

use crate::instructions::{Op, TABLE};
use crate::registers;

pub(crate) mod relocation {
    pub const WDISP30: u32 = 7;
    pub const WDISP22: u32 = 8;
    pub const HI22: u32 = 9;
    pub const SIMM13: u32 = 11;
    pub const LO10: u32 = 12;
}

const CALL_TARGET: Field = Field::new(0x3fff_ffff, Range::Signed).scaled(2);

static FORMAT: ObjectFormat = ObjectFormat {
    name: "sparc",
    machine: 2,
    flags: 0,
    is_64: false,
    endianness: Endianness::Big,
    addends: Addends::Explicit,
    relocations: &[
        RelocationType::hint(0, "R_SPARC_NONE"),
        RelocationType::data(1, "R_SPARC_8", 1),
        RelocationType::data(2, "R_SPARC_16", 2),
        RelocationType::data(3, "R_SPARC_32", 4),
        RelocationType::data(6, "R_SPARC_DISP32", 4).from(Origin::Place),
        RelocationType::field(relocation::WDISP30, "R_SPARC_WDISP30", CALL_TARGET).from(Origin::Place),
        RelocationType::field(relocation::WDISP22, "R_SPARC_WDISP22", Field::new(0x3f_ffff, Range::Signed).scaled(2))
            .from(Origin::Place),
        RelocationType::field(relocation::HI22, "R_SPARC_HI22", Field::new(0x3f_ffff, Range::Part).scaled(10)),
        RelocationType::field(relocation::SIMM13, "R_SPARC_13", Field::new(0x1fff, Range::Signed)),
        RelocationType::field(relocation::LO10, "R_SPARC_LO10", Field::new(0x3ff, Range::Part)),
        RelocationType::field(18, "R_SPARC_WPLT30", CALL_TARGET).from(Origin::Place),
        RelocationType::data(23, "R_SPARC_UA32", 4),
    ],
    nop: &[1, 0, 0, 0],
    page_size: 0x2000,
    load_address: 0x1_0000,
    abi_segment: None,
};

static DIALECT: Dialect = Dialect {
    comment: '!',
    modifiers: &[(Modifier::High, "%hi(", ")"), (Modifier::Low, "%lo(", ")")],
    ..Dialect::PLAIN
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sparc {
    /// Without instructions to multiply and divide.
    V7,
    V8,
}

impl InstructionSet for Sparc {
    fn format(&self) -> &ObjectFormat {
        &FORMAT
    }

    fn dialect(&self) -> &Dialect {
        &DIALECT
    }

    fn table(&self) -> &'static [Row] {
        match self {
            Self::V7 => &TABLE[..Op::Umul as usize],
            Self::V8 => TABLE,
        }
    }

    fn register_name(&self, register: Register) -> String {
        registers::name(register)
    }

    fn register_named(&self, name: &str) -> Option<Register> {
        registers::named(name)
    }

    fn expand(&self, call: &MacroCall) -> Option<String> {
        crate::macros::expand(call)
    }
}
