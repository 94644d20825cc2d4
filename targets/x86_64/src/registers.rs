//! The registers, numbered as instructions encode them: 16 general ones, then 16 for SSE.

use icc_codegen::register::{Class, ClassData, Reg, RegisterFile};

use crate::instructions::Size;

pub const GENERAL: Class = Class(0);
pub const FLOAT: Class = Class(1);
/// `long double` and `_Float128` are kept as 16 bytes in the SSE registers.
pub const WIDE: Class = Class(2);

pub const RAX: Reg = Reg::physical(0);
pub const RCX: Reg = Reg::physical(1);
pub const RDX: Reg = Reg::physical(2);
pub const RBX: Reg = Reg::physical(3);
pub const RSP: Reg = Reg::physical(4);
pub const RBP: Reg = Reg::physical(5);
pub const RSI: Reg = Reg::physical(6);
pub const RDI: Reg = Reg::physical(7);
pub const R11: Reg = Reg::physical(11);
/// The top of the x87 stack, which holds results only. A copy to it pushes, and a copy from it pops.
pub const X87_TOP: Reg = Reg::physical(32);
pub const X87_SECOND: Reg = Reg::physical(33);

pub const fn xmm(number: u16) -> Reg {
    Reg::physical(16 + number)
}

pub fn is_x87(reg: Reg) -> bool {
    reg == X87_TOP || reg == X87_SECOND
}

pub fn file() -> RegisterFile {
    let general = [0, 2, 6, 7, 1, 8, 9, 10, 11, 3, 5, 14, 15, 12, 13].map(Reg::physical).to_vec();
    let sse = |spill_bytes| ClassData { order: (0..16).map(xmm).collect(), spill_bytes };
    let preserved = [3, 5, 12, 13, 14, 15].map(Reg::physical).into_iter().collect();
    RegisterFile::new(vec![ClassData { order: general, spill_bytes: 8 }, sse(8), sse(16)], preserved, [RSP, RBP], 16)
}

pub fn name(number: u8, size: Size) -> String {
    let stem = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"][usize::from(number % 8)];
    match (number, size) {
        (16.., _) => format!("xmm{}", number - 16),
        (8.., _) => format!("r{number}{}", ["b", "w", "d", ""][size as usize]),
        (_, Size::Byte) => format!("{}l", stem.trim_end_matches('x')),
        _ => format!("{}{stem}", ["", "", "e", "r"][size as usize]),
    }
}

pub fn named(text: &str) -> Option<Reg> {
    let text = text.trim_start_matches('%');
    (0..32)
        .find(|&number| Size::ALL.iter().any(|&size| name(number, size) == text))
        .map(|number| Reg::physical(number.into()))
}
