//! Conditional branches after allocation, when a test may at last stand apart from its branch.

use icc_codegen::code::{Inst, Opcode, Operand};

use crate::build::inst;
use crate::instructions::Op;
use crate::machine::{FLOAT_ZERO, ZERO};

/// An instruction that only sets the condition code.
pub fn discarding(op: Op, [first, second]: [Operand; 2]) -> Inst {
    inst(op, [first, second, if op.row().mnemonic.starts_with("pf") { FLOAT_ZERO } else { ZERO }.into()])
}

/// The test that a selected `bc` or `bnc` carries, and the bare branch.
pub fn separate(branch: &Inst) -> Option<[Inst; 2]> {
    let (op @ (Op::Bc | Op::Bnc), &[target, Operand::Immediate(test), first, second]) =
        (branch.op()?, &branch.operands[..])
    else {
        return None;
    };
    Some([discarding(Op::ALL[test as usize], [first, second]), inst(op, [target])])
}

/// A taken `bte` costs three cycles. An `xor` and a `bc.t` with its slot filled cost two.
pub fn prefer_delayed_form(insts: &mut Vec<Inst>) {
    let Some(branch) = insts.pop_if(|last| matches!(last.op(), Some(Op::Bte | Op::BteI | Op::Btne | Op::BtneI))) else {
        return;
    };
    let (first, second, position) = (branch.operands[0], branch.operands[1], branch.position);
    let op = if [Op::Bte, Op::BteI].map(|op| Opcode::Machine(op as u16)).contains(&branch.opcode) {
        Op::Bc
    } else {
        Op::Bnc
    };
    let test = discarding(if first.reg().is_some() { Op::Xor } else { Op::XorI }, [first, second]);
    insts.extend([test, inst(op, [branch.operands[2]])].map(|inst| Inst { position, ..inst }));
}
