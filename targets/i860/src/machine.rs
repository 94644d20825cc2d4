//! The i860 as the back end sees it: its registers and its costs.

use icc_codegen::Machine;
use icc_codegen::register::{Class, ClassData, Reg, RegisterFile};
use icc_elf::InstructionSet;
use icc_lcode::{ByteOrder, DataLayout, VaList};
use icc_optimizer::Description;

use crate::I860;
use crate::registers::{self, F0};

pub(crate) const INTEGER: Class = Class(0);
pub(crate) const SINGLE: Class = Class(1);
pub(crate) const DOUBLE: Class = Class(2);

pub(crate) const ZERO: Reg = Reg::physical(registers::R0);
pub(crate) const FLOAT_ZERO: Reg = Reg::physical(F0);
pub(crate) const LINK: Reg = Reg::physical(registers::R1);
pub(crate) const SP: Reg = Reg::physical(registers::SP);
pub(crate) const FP: Reg = Reg::physical(registers::FP);
/// Never allocated, so it is free within a recipe, a spill or a far address.
pub(crate) const SCRATCH: Reg = Reg::physical(registers::R31);

pub struct BackEnd {
    file: RegisterFile,
}

pub(crate) fn is_signed_immediate(value: i64) -> bool {
    i16::try_from(value).is_ok()
}

impl Default for BackEnd {
    fn default() -> Self {
        let floats = || (F0 + 16..F0 + 32).chain(F0 + 8..F0 + 16).chain(F0 + 2..F0 + 8);
        let classes = vec![
            ClassData { order: (16..31).rev().chain(4..16).chain([3]).map(Reg::physical).collect(), spill_bytes: 4 },
            ClassData { order: floats().map(Reg::physical).collect(), spill_bytes: 4 },
            ClassData { order: floats().step_by(2).map(Reg::pair).collect(), spill_bytes: 8 },
        ];
        let preserved = (3..16).chain(F0 + 2..F0 + 8).map(Reg::physical).collect();
        Self { file: RegisterFile::new(classes, preserved, [SP, FP], 16) }
    }
}

impl Machine for BackEnd {
    fn layout(&self) -> DataLayout {
        DataLayout { va_list: VaList::Struct(16), ..DataLayout::ilp32("i860", ByteOrder::Little) }
    }

    fn description(&self) -> Description {
        Description {
            registers: 28,
            preserved_registers: 13,
            index_scales: &[1],
            has_multiply_high: false,
            multiply_cost: 8,
            divide_cost: 70,
            ..Description::RISC
        }
    }

    fn instruction_set(&self) -> &'static InstructionSet {
        &I860
    }

    fn registers(&self) -> &RegisterFile {
        &self.file
    }
}
