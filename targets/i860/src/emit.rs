//! Branches and delay slots, for the shared code that places blocks and fills the slots.

use icc_codegen::code::{Code, Ending, Inst, Opcode, Operand};
use icc_codegen::frame::Frame;
use icc_codegen::machine::Emission;
use icc_codegen::risc::{self, Pipeline};
use icc_codegen::{Context, Result};
use icc_elf::Statement;
use icc_lcode::Storage;

use crate::build::inst;
use crate::instructions::Op;
use crate::{BackEnd, branches, increments};

/// From this probability on, a branch is better off with a delay slot that is wasted when it is not taken.
const USUALLY_TAKEN: f32 = 0.7;

impl Emission for BackEnd {
    fn after_allocation(&self, code: &mut Code, _frame: &Frame, context: &Context) {
        if context.options.optimize {
            increments::fold_into_accesses(code, self);
        }
        risc::schedule_after_allocation(code, context);
    }

    fn invert(&self, branch: &mut Inst) {
        risc::invert(branch, &[(Op::Bc, Op::Bnc), (Op::Bte, Op::Btne), (Op::BteI, Op::BtneI)]);
    }

    fn jump(&self) -> Inst {
        inst(Op::Br, [Operand::target()])
    }

    fn branch_reach(&self) -> usize {
        0x8000 / 5
    }

    fn asm_operand(&self, operand: Operand, storage: Option<Storage>, _: Option<char>, context: &Context) -> String {
        let text = risc::asm_operand(operand, context);
        if storage.is_none() { format!("0({text})") } else { text }
    }

    fn emit(&self, code: &mut Code, _frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
        for block in code.blocks.values_mut().filter(|_| context.options.optimize) {
            if block.ending == Ending::Branch && block.successors[0].1 >= USUALLY_TAKEN {
                branches::prefer_delayed_form(&mut block.insts);
            }
        }
        risc::emit(code, self, context, out)
    }
}

impl Pipeline for BackEnd {
    fn nop(&self) -> Inst {
        inst(Op::Nop, [])
    }

    fn annulled(&self, branch: Opcode) -> Option<Opcode> {
        let forms = [(Op::Bc, Op::BcT), (Op::Bnc, Op::BncT)];
        forms
            .into_iter()
            .find(|form| branch == Opcode::Machine(form.0 as u16))
            .map(|form| Opcode::Machine(form.1 as u16))
    }
}
