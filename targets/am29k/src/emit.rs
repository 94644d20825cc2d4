//! Branches and hazards, for the shared code that places blocks and fills delay slots.

use icc_codegen::code::{Code, Inst, Operand};
use icc_codegen::frame::Frame;
use icc_codegen::machine::Emission;
use icc_codegen::risc::{self, Pipeline};
use icc_codegen::{Context, Machine, Result};
use icc_elf::{Modifier, Statement};
use icc_lcode::Storage;

use crate::BackEnd;
use crate::build::inst;
use crate::instructions::Op;
use crate::machine::{LINK, SCRATCH};
use crate::registers::{LR0, USER_SPECIAL};
use crate::window::Window;

/// In instructions, allowing for their delay slots and for the linker's stubs.
const REACH: usize = 0x8000 / 4;

/// In a function too long for 16 bits of distance, jumps and calls go through a register.
fn lengthen_transfers(code: &mut Code) {
    for block in code.order.clone() {
        for old in std::mem::take(&mut code.blocks[block].insts) {
            let (target, mut transfer) = match (old.op(), old.target()) {
                (Some(Op::Jmp), Some(to)) => {
                    (Operand::Symbol(code.block_label(to), 0, Modifier::Whole), inst(Op::Jmpi, [SCRATCH.into()]))
                }
                (Some(Op::Call), _) => (old.operands[1], inst(Op::Calli, [LINK.into(), SCRATCH.into()])),
                _ => {
                    code.blocks[block].insts.push(old);
                    continue;
                }
            };
            transfer.operands.extend(old.operands.iter().skip(2).copied());
            let steps = [inst(Op::Const, [SCRATCH.into(), target]), inst(Op::Consth, [SCRATCH.into(), target])];
            let steps = steps.into_iter().chain([Inst { clobbers: old.clobbers, ..transfer }]);
            code.blocks[block].insts.extend(steps.map(|step| Inst { position: old.position, ..step }));
        }
    }
}

impl Emission for BackEnd {
    fn after_allocation(&self, code: &mut Code, frame: &Frame, context: &Context) {
        let window = Window::new(&frame.needs);
        risc::rename_for_window(code, self, |reg, is_open| window.final_name(reg, is_open));
        risc::schedule_after_allocation(code, context);
    }

    fn invert(&self, branch: &mut Inst) {
        risc::invert(branch, &[(Op::Jmpt, Op::Jmpf)]);
    }

    fn jump(&self) -> Inst {
        inst(Op::Jmp, [Operand::target()])
    }

    fn branch_reach(&self) -> usize {
        REACH
    }

    fn asm_operand(&self, operand: Operand, _: Option<Storage>, _: Option<char>, context: &Context) -> String {
        risc::asm_operand(operand, context)
    }

    fn emit(&self, code: &mut Code, _frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
        if code.order.iter().map(|&block| code.blocks[block].insts.len()).sum::<usize>() > REACH {
            lengthen_transfers(code);
        }
        risc::emit(code, self, context, out)
    }
}

impl Pipeline for BackEnd {
    fn nop(&self) -> Inst {
        inst(Op::Nop, [])
    }

    fn shadow(&self, inst: &Inst) -> u8 {
        self.moves_window(inst).into()
    }

    fn is_hazard(&self, _earlier: &Inst, later: &Inst) -> bool {
        later.registers().any(|(reg, _)| (LR0..USER_SPECIAL).contains(&reg.number()))
    }

    fn belongs_in_slot(&self, inst: &Inst) -> bool {
        inst.op() == Some(Op::Asleu)
    }
}
