//! SPARC as the back end sees it: its registers and its costs.

use icc_codegen::code::{Code, Inst};
use icc_codegen::register::{Class, ClassData, Reg, RegisterFile};
use icc_codegen::{Machine, SmallData};
use icc_elf::{InstructionSet, Register};
use icc_lcode::{ByteOrder, DataLayout, Type};
use icc_optimizer::Description;

use crate::instructions::Op;
use crate::registers::{self, F0, I0, L0, O0};
use crate::{SPARC_V7, SPARC_V8};

pub(crate) const INTEGER: Class = Class(0);
pub(crate) const SINGLE: Class = Class(1);
pub(crate) const DOUBLE: Class = Class(2);
/// An even and odd integer register, for `ldd` and `std`.
pub(crate) const PAIR: Class = Class(3);

pub(crate) const ZERO: Reg = Reg::physical(registers::G0);
/// Never allocated, so it is free within a recipe, a spill or a far address.
pub(crate) const SCRATCH: Reg = Reg::physical(registers::G1);
pub(crate) const SP: Reg = Reg::physical(registers::SP);
pub(crate) const FP: Reg = Reg::physical(registers::FP);
pub(crate) const O7: Reg = Reg::physical(registers::O7);
pub(crate) const I7: Reg = Reg::physical(registers::I7);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// Without instructions to multiply and divide.
    V7,
    V8,
}

pub struct BackEnd {
    pub(crate) version: Version,
    pub(crate) has_float: bool,
    file: RegisterFile,
    /// The same registers, with first those that a function can use without a window of its own.
    leaf_file: RegisterFile,
}

pub(crate) fn fits(immediate: i64) -> bool {
    (-4096..4096).contains(&immediate)
}

fn register_file(integers: impl Iterator<Item = Register>) -> RegisterFile {
    let floats = || (F0 + 2..F0 + 32).chain(F0..F0 + 2);
    let integers: Vec<Register> = (2..5).chain(integers).collect();
    let pairs = integers.iter().filter(|&&even| even % 2 == 0 && integers.contains(&(even + 1)));
    let classes = vec![
        ClassData { order: integers.iter().copied().map(Reg::physical).collect(), spill_bytes: 4 },
        ClassData { order: floats().map(Reg::physical).collect(), spill_bytes: 4 },
        ClassData { order: floats().step_by(2).map(Reg::pair).collect(), spill_bytes: 8 },
        ClassData { order: pairs.copied().map(Reg::pair).collect(), spill_bytes: 8 },
    ];
    let preserved = (L0..I0 + 6).map(Reg::physical).collect();
    RegisterFile { save_cost: 0.0, ..RegisterFile::new(classes, preserved, [SP, FP], 8) }
}

impl BackEnd {
    /// Without `has_float`, floating point is done by library routines and travels in integer registers.
    pub fn new(version: Version, has_float: bool) -> Self {
        let (outs, ins) = (|| (O0..O0 + 6).rev(), || (I0..I0 + 6).rev());
        let file = register_file(outs().chain([registers::O7]).chain(ins()).chain(L0..I0));
        Self {
            version,
            has_float,
            file,
            leaf_file: register_file(ins().chain(outs()).chain(L0..I0).chain([registers::O7])),
        }
    }
}

impl Machine for BackEnd {
    fn layout(&self) -> DataLayout {
        DataLayout { long_double: Type::F128, ..DataLayout::ilp32("sparc", ByteOrder::Big) }
    }

    fn description(&self) -> Description {
        let is_v8 = self.version == Version::V8;
        Description {
            registers: 24,
            preserved_registers: 14,
            immediates: -4096..=4095,
            offsets: -4096..=4095,
            index_scales: &[1],
            has_multiply_high: is_v8,
            prefers_equality: false,
            multiply_cost: if is_v8 { 19 } else { 35 },
            divide_cost: if is_v8 { 42 } else { 150 },
            ..Description::RISC
        }
    }

    fn instruction_set(&self) -> &'static InstructionSet {
        match self.version {
            Version::V7 => &SPARC_V7,
            Version::V8 => &SPARC_V8,
        }
    }

    fn registers(&self) -> &RegisterFile {
        &self.file
    }

    fn registers_for(&self, code: &Code) -> &RegisterFile {
        if code.makes_calls() { &self.file } else { &self.leaf_file }
    }

    fn moves_window(&self, inst: &Inst) -> bool {
        matches!(inst.op(), Some(Op::Save | Op::SaveI))
    }

    /// What one `sethi` reaches.
    fn small_data(&self) -> SmallData {
        SmallData::OnePage(1024)
    }

    fn extra_helpers(&self) -> &'static [&'static str] {
        crate::routines::NAMES
    }
}
