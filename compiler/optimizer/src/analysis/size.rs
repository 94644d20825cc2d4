//! Estimates of code size, in machine instructions.

use icc_lcode::{Block, Exit, Function, Op, UnaryOp, Value};

pub fn of_value(function: &Function, value: Value) -> u32 {
    match function[value].op {
        Op::Copy | Op::Expect | Op::Result(_) | Op::Unary(UnaryOp::Low | UnaryOp::ZeroExtend) => 0,
        Op::Call(_) => 1 + function[value].operands.len() as u32,
        Op::CopyMemory { .. } | Op::FillMemory { .. } | Op::Asm(_) => 5,
        Op::VaArg(_) | Op::VaStart => 8,
        _ => 1,
    }
}

pub fn of_block(function: &Function, block: Block) -> u32 {
    let exit = match &function[block].exit {
        Exit::Switch(_, cases) => 5 + cases.len() as u32,
        Exit::Branch(_) => 1,
        Exit::Jump | Exit::Return(_) | Exit::Unreachable => 0,
    };
    exit + function[block].body.iter().map(|&value| of_value(function, value)).sum::<u32>()
}

pub fn of_blocks(function: &Function, blocks: &[Block]) -> u32 {
    blocks.iter().map(|&block| of_block(function, block)).sum()
}

pub fn of_function(function: &Function) -> u32 {
    of_blocks(function, &function.layout)
}
