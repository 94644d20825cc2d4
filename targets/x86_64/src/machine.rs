//! The machine as a whole.

use icc_codegen::Machine;
use icc_codegen::register::{Reg, RegisterFile};
use icc_elf::InstructionSet;
use icc_lcode::{DataLayout, Module};
use icc_optimizer::Description;

pub struct BackEnd {
    file: RegisterFile,
}

impl Default for BackEnd {
    fn default() -> BackEnd {
        BackEnd { file: crate::registers::file() }
    }
}

/// Whether the module must be compiled to text, and go through the system's assembler.
pub fn has_inline_assembly(module: &Module) -> bool {
    let has_text = |asm: &icc_lcode::InlineAsm| !asm.template.trim().is_empty();
    !module.assembly.is_empty() || module.functions.iter().any(|function| function.asms.values().any(has_text))
}

impl Machine for BackEnd {
    fn layout(&self) -> DataLayout {
        DataLayout::lp64("x86_64")
    }

    fn dwarf_register(&self, reg: Reg) -> u16 {
        crate::unwind::dwarf_number(reg).into()
    }

    fn description(&self) -> Description {
        let displacements = i32::MIN.into()..=i32::MAX.into();
        Description {
            registers: 15,
            preserved_registers: 6,
            immediates: displacements.clone(),
            offsets: displacements,
            index_scales: &[1, 2, 4, 8],
            allows_unaligned: true,
            has_select: true,
            has_rotate: true,
            has_threads: true,
            has_multiply_high: true,
            prefers_equality: false,
            multiply_cost: 3,
            divide_cost: 25,
        }
    }

    fn instruction_set(&self) -> &'static InstructionSet {
        &crate::X86_64
    }

    fn registers(&self) -> &RegisterFile {
        &self.file
    }

    fn extra_helpers(&self) -> &'static [&'static str] {
        &["__tls_get_addr"]
    }
}
