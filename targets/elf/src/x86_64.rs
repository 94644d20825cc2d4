//! The object format of x86-64. Its code arrives already encoded and goes on to the system's linker, so it has
//! no instruction table here.

use object::Endianness;

use crate::{Addends, Dialect, Field, InstructionSet, ObjectFormat, Origin, Range, Register, RelocationType, Row};

pub struct X86_64;

impl X86_64 {
    pub const ABSOLUTE_64: u32 = 1;
    pub const PC32: u32 = 2;
    pub const PLT32: u32 = 4;
    pub const GOTPCREL: u32 = 9;
    pub const ABSOLUTE_32: u32 = 10;
    pub const ABSOLUTE_32_SIGNED: u32 = 11;
    pub const DTPOFF64: u32 = 17;
    pub const TLSGD: u32 = 19;
    pub const TLSLD: u32 = 20;
    pub const DTPOFF32: u32 = 21;
    pub const GOTTPOFF: u32 = 22;
    pub const TPOFF32: u32 = 23;
    pub const GOTPCRELX: u32 = 41;
    pub const REX_GOTPCRELX: u32 = 42;
}

const DISPLACEMENT: Field = Field::new(u32::MAX, Range::Signed);

static FORMAT: ObjectFormat = ObjectFormat {
    name: "x86_64",
    machine: 62,
    flags: 0,
    is_64: true,
    endianness: Endianness::Little,
    addends: Addends::Explicit,
    relocations: &[
        RelocationType::data(X86_64::ABSOLUTE_64, "R_X86_64_64", 8),
        RelocationType::data(X86_64::ABSOLUTE_32, "R_X86_64_32", 4),
        RelocationType::data(X86_64::PC32, "R_X86_64_PC32", 4).from(Origin::Place),
        RelocationType::data(24, "R_X86_64_PC64", 8).from(Origin::Place),
        RelocationType::field(X86_64::ABSOLUTE_32_SIGNED, "R_X86_64_32S", DISPLACEMENT),
        RelocationType::field(X86_64::PLT32, "R_X86_64_PLT32", DISPLACEMENT),
        RelocationType::field(X86_64::GOTPCREL, "R_X86_64_GOTPCREL", DISPLACEMENT),
        RelocationType::field(X86_64::GOTPCRELX, "R_X86_64_GOTPCRELX", DISPLACEMENT),
        RelocationType::field(X86_64::REX_GOTPCRELX, "R_X86_64_REX_GOTPCRELX", DISPLACEMENT),
        RelocationType::field(X86_64::TLSGD, "R_X86_64_TLSGD", DISPLACEMENT),
        RelocationType::field(X86_64::TLSLD, "R_X86_64_TLSLD", DISPLACEMENT),
        RelocationType::field(X86_64::DTPOFF32, "R_X86_64_DTPOFF32", DISPLACEMENT),
        RelocationType::field(X86_64::DTPOFF64, "R_X86_64_DTPOFF64", DISPLACEMENT),
        RelocationType::field(X86_64::GOTTPOFF, "R_X86_64_GOTTPOFF", DISPLACEMENT),
        RelocationType::field(X86_64::TPOFF32, "R_X86_64_TPOFF32", DISPLACEMENT),
    ],
    nop: &[0x90],
    page_size: 0x1000,
    load_address: 0x40_0000,
    abi_segment: None,
};

impl InstructionSet for X86_64 {
    fn format(&self) -> &ObjectFormat {
        &FORMAT
    }

    fn dialect(&self) -> &Dialect {
        &Dialect::PLAIN
    }

    fn table(&self) -> &'static [Row] {
        &[]
    }

    fn register_name(&self, register: Register) -> String {
        register.to_string()
    }

    fn register_named(&self, _name: &str) -> Option<Register> {
        None
    }
}
