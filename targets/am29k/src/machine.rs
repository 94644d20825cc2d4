//! The Am29000 as the back end sees it: its registers and its costs.
//!
//! What a local register is called depends on the size of the frame, which is known only after allocation. Until
//! then its arguments, those of its calls and its locals go by the stand-in numbers below. See [`crate::window`].

use std::ops::Range;

use icc_codegen::Machine;
use icc_codegen::code::Inst;
use icc_codegen::register::{Class, ClassData, Reg, RegisterFile};
use icc_elf::{InstructionSet, Register};
use icc_lcode::{ByteOrder, DataLayout};
use icc_optimizer::Description;

use crate::AM29000;
use crate::registers::{self, GR96, LR0, LR2};

/// Holds integers and floats alike.
pub(crate) const WORD: Class = Class(0);
pub(crate) const DOUBLE: Class = Class(1);

/// These become `lr2` and up. Under those names, a call would seem to destroy the locals that a small frame puts there.
pub(crate) const OUTGOING: Range<Register> = 16..32;
/// As many as leave the largest frame, with its caller's arguments, within the chip's 128.
pub(crate) const LOCALS: Range<Register> = LR2 + 16..LR2 + 92;
/// Those that turn out to hold no argument become locals.
pub(crate) const INCOMING: Range<Register> = LR0 + 112..LR0 + 128;
/// The arguments of a `...`. They may really be the caller's locals, so they are only read.
pub(crate) const UNNAMED: Range<Register> = 32..48;

/// The caller's `lr0`.
pub(crate) const RETURN_ADDRESS: Reg = Reg::physical(UNNAMED.end);
pub(crate) const GR1: Reg = Reg::physical(registers::GR1);
/// Never allocated, so it is free within a recipe, a spill or a far address.
pub(crate) const SCRATCH: Reg = Reg::physical(registers::TAV);
pub(crate) const MSP: Reg = Reg::physical(registers::MSP);
pub(crate) const FP: Reg = Reg::physical(LOCALS.start);
pub(crate) const LINK: Reg = Reg::physical(LR0);
pub(crate) const Q: Reg = Reg::physical(registers::Q);

pub struct BackEnd {
    file: RegisterFile,
}

pub(crate) fn fits(immediate: i64) -> bool {
    (0..256).contains(&immediate)
}

impl Default for BackEnd {
    fn default() -> Self {
        let globals = || (116..120).chain(GR96 + 2..112).chain(GR96..GR96 + 2);
        let words = [120].into_iter().chain(globals()).chain(INCOMING).chain(LOCALS).chain(OUTGOING);
        let classes = vec![
            ClassData { order: words.map(Reg::physical).collect(), spill_bytes: 4 },
            ClassData { order: globals().chain(LOCALS).step_by(2).map(Reg::pair).collect(), spill_bytes: 8 },
        ];
        let preserved = LOCALS.chain(INCOMING).map(Reg::physical).collect();
        Self { file: RegisterFile { save_cost: 0.0, ..RegisterFile::new(classes, preserved, [MSP, FP], 8) } }
    }
}

impl Machine for BackEnd {
    fn layout(&self) -> DataLayout {
        DataLayout { max_scalar_align: 4, char_is_signed: false, ..DataLayout::ilp32("am29k", ByteOrder::Big) }
    }

    fn description(&self) -> Description {
        Description {
            registers: 113,
            preserved_registers: 92,
            immediates: -255..=255,
            offsets: 0..=0,
            prefers_equality: false,
            multiply_cost: 42,
            divide_cost: 56,
            ..Description::RISC
        }
    }

    fn instruction_set(&self) -> &'static InstructionSet {
        &AM29000
    }

    fn registers(&self) -> &RegisterFile {
        &self.file
    }

    fn moves_window(&self, inst: &Inst) -> bool {
        inst.registers().any(|(reg, role)| reg == GR1 && role.writes())
    }

    fn needs_separate_sections(&self) -> bool {
        true
    }
}
