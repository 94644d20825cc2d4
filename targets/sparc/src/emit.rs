//! Branches and delay slots, for the shared code that places blocks and fills the slots.

use icc_codegen::code::{Code, Inst, Opcode, Operand};
use icc_codegen::frame::Frame;
use icc_codegen::machine::Emission;
use icc_codegen::risc::{self, Pipeline};
use icc_codegen::{Context, Result};
use icc_elf::{Class, Statement};
use icc_lcode::Storage;

use crate::BackEnd;
use crate::build::inst;
use crate::frames::as_the_caller_names;
use crate::instructions::Op;

impl Emission for BackEnd {
    fn after_allocation(&self, code: &mut Code, _frame: &Frame, context: &Context) {
        risc::rename_for_window(code, self, |reg, is_open| if is_open { reg } else { as_the_caller_names(reg) });
        if context.options.optimize {
            code.blocks.values_mut().for_each(|block| crate::comparisons::drop_needless(&mut block.insts));
        }
        risc::schedule_after_allocation(code, context);
    }

    fn invert(&self, branch: &mut Inst) {
        branch.opcode = Opcode::Machine(branch.op::<Op>().expect("a branch is an instruction").opposite() as u16);
    }

    fn jump(&self) -> Inst {
        inst(Op::Ba, [Operand::target()])
    }

    fn asm_operand(&self, operand: Operand, storage: Option<Storage>, _: Option<char>, context: &Context) -> String {
        let text = risc::asm_operand(operand, context);
        if storage.is_none() { format!("[{text}]") } else { text }
    }

    fn emit(&self, code: &mut Code, _frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
        risc::emit(code, self, context, out)
    }
}

impl Pipeline for BackEnd {
    fn nop(&self) -> Inst {
        inst(Op::Nop, [])
    }

    fn after_filling(&self, code: &mut Code) {
        crate::comparisons::set_codes_in_slots(code);
    }

    fn belongs_in_slot(&self, inst: &Inst) -> bool {
        matches!(inst.op(), Some(Op::Restore | Op::RestoreI))
    }

    fn annulled(&self, branch: Opcode) -> Option<Opcode> {
        let op = Op::from(icc_elf::Opcode(branch.machine()?));
        (op.row().class == Class::Branch).then(|| Opcode::Machine(op.annulling() as u16))
    }

    fn undelayed(&self, branch: Opcode) -> Option<Opcode> {
        (branch == Opcode::Machine(Op::Ba as u16)).then_some(Opcode::Machine(Op::BaAnnulled as u16))
    }
}
