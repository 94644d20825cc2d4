//! Inline assembly, which only a back end looks into.

use crate::Storage;

/// An `asm` statement. Operands are numbered as in the template: the outputs, then the inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InlineAsm {
    /// In GCC's extended syntax with numbered operands; each `%` of a basic `asm` has been doubled.
    pub template: String,
    pub operands: Vec<AsmOperand>,
    /// Register names. Every `asm` is taken to be volatile and to clobber memory and the condition codes.
    pub clobbers: Vec<String>,
}

/// An output in a register is an `Op::Result`, numbered among its kind; every other operand takes the next input.
/// So `+r` is written as an output and a further input whose constraint is that output's number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AsmOperand {
    /// As in GCC, without `=` and `+`; `{name}` asks for one register. Exactly `m` means that the input is an address.
    pub constraint: String,
    pub storage: Storage,
    pub is_result: bool,
}
