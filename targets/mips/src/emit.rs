//! Branches and hazards, for the shared code that places blocks and fills delay slots.

use icc_codegen::code::{Code, Inst, Operand};
use icc_codegen::frame::Frame;
use icc_codegen::machine::Emission;
use icc_codegen::risc::{self, Pipeline};
use icc_codegen::{Context, Result};
use icc_elf::Statement;
use icc_lcode::Storage;

use crate::BackEnd;
use crate::build::inst;
use crate::instructions::Op;

impl Emission for BackEnd {
    fn after_allocation(&self, code: &mut Code, _frame: &Frame, context: &Context) {
        risc::schedule_after_allocation(code, context);
        if context.options.optimize {
            code.blocks.values_mut().for_each(|block| _ = crate::steps::step_before_last_store(&mut block.insts));
        }
    }

    fn invert(&self, branch: &mut Inst) {
        risc::invert(branch, &[(Op::Beq, Op::Bne), (Op::Blez, Op::Bgtz), (Op::Bltz, Op::Bgez), (Op::Bc1f, Op::Bc1t)]);
    }

    fn jump(&self) -> Inst {
        inst(Op::J, [Operand::target()])
    }

    fn branch_reach(&self) -> usize {
        0x8000 / 3
    }

    fn asm_operand(
        &self,
        operand: Operand,
        storage: Option<Storage>,
        modifier: Option<char>,
        context: &Context,
    ) -> String {
        match (operand, storage, modifier) {
            (Operand::Immediate(0), _, Some('z')) => "$0".into(),
            (_, None, _) => format!("0({})", risc::asm_operand(operand, context)),
            _ => risc::asm_operand(operand, context),
        }
    }

    fn emit(&self, code: &mut Code, _frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
        risc::emit(code, self, context, out)
    }
}

impl Pipeline for BackEnd {
    fn nop(&self) -> Inst {
        inst(Op::Nop, [])
    }

    fn shadow(&self, inst: &Inst) -> u8 {
        if matches!(inst.op(), Some(Op::Mfhi | Op::Mflo)) { 2 } else { risc::exposed_latency(self, inst) }
    }

    fn is_hazard(&self, earlier: &Inst, later: &Inst) -> bool {
        match earlier.op() {
            Some(Op::Mfhi | Op::Mflo) => matches!(later.op(), Some(Op::Mult | Op::Multu | Op::Div | Op::Divu)),
            // The second half of an unaligned load takes the first from the bypass.
            Some(Op::Lwl) if later.op() == Some(Op::Lwr) => later.operands[2].reg() == earlier.operands[0].reg(),
            // A new rounding mode takes effect late.
            Some(Op::Ctc1) => later.op() != Some(Op::Nop),
            _ => risc::touches_result(self, earlier, later),
        }
    }
}
