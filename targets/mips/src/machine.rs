//! The R2000 as the back end sees it: its registers and its costs.

use icc_codegen::register::{Class, ClassData, Reg, RegisterFile};
use icc_codegen::{Machine, SmallData};
use icc_elf::{InstructionSet, Register};
use icc_lcode::{ByteOrder, DataLayout};
use icc_optimizer::Description;

use crate::registers::{self, F0};
use crate::{MIPS, MIPSEL};

pub(crate) const INTEGER: Class = Class(0);
pub(crate) const SINGLE: Class = Class(1);
pub(crate) const DOUBLE: Class = Class(2);

pub(crate) const ZERO: Reg = Reg::physical(registers::ZERO);
/// Never allocated, so it is free within a recipe, a spill or a far address.
pub(crate) const AT: Reg = Reg::physical(registers::AT);
pub(crate) const GP: Reg = Reg::physical(registers::GP);
pub(crate) const SP: Reg = Reg::physical(registers::SP);
pub(crate) const FP: Reg = Reg::physical(registers::FP);
pub(crate) const RA: Reg = Reg::physical(registers::RA);

pub struct BackEnd {
    pub(crate) byte_order: ByteOrder,
    pub(crate) has_float: bool,
    file: RegisterFile,
}

impl BackEnd {
    /// Without `has_float`, floating point is done by library routines and travels in integer registers.
    pub fn new(byte_order: ByteOrder, has_float: bool) -> BackEnd {
        let integers = [3].into_iter().chain(8..16).chain([24, 25, 7, 6, 5, 4, 2]).chain(16..24).chain([30, 31]);
        let floats = || {
            [4, 6, 8, 10, 16, 18, 14, 12, 2, 0, 20, 22, 24, 26, 28, 30].into_iter().map(|number: Register| F0 + number)
        };
        let classes = vec![
            ClassData { order: integers.map(Reg::physical).collect(), spill_bytes: 4 },
            ClassData { order: floats().map(Reg::physical).collect(), spill_bytes: 4 },
            ClassData { order: floats().map(Reg::pair).collect(), spill_bytes: 8 },
        ];
        let preserved = (16..24).chain([30]).chain(F0 + 20..F0 + 32).map(Reg::physical).collect();
        BackEnd { byte_order, has_float, file: RegisterFile::new(classes, preserved, [SP, FP], 8) }
    }
}

impl Machine for BackEnd {
    fn layout(&self) -> DataLayout {
        DataLayout::ilp32(self.instruction_set().format.name, self.byte_order)
    }

    fn description(&self) -> Description {
        Description::RISC
    }

    fn instruction_set(&self) -> &'static InstructionSet {
        match self.byte_order {
            ByteOrder::Big => &MIPS,
            ByteOrder::Little => &MIPSEL,
        }
    }

    fn registers(&self) -> &RegisterFile {
        &self.file
    }

    fn small_data(&self) -> SmallData {
        SmallData::NearGlobalPointer
    }
}
