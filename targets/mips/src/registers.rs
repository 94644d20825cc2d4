//! The registers, numbered in one sequence: integer, floating-point, then the special ones.

use icc_elf::Register;

pub const ZERO: Register = 0;
pub const AT: Register = 1;
pub const V0: Register = 2;
pub const A0: Register = 4;
pub const A3: Register = 7;
pub const GP: Register = 28;
pub const SP: Register = 29;
pub const FP: Register = 30;
pub const RA: Register = 31;
pub const F0: Register = 32;
pub const HI: Register = 64;
pub const LO: Register = 65;
/// The floating-point unit's condition bit.
pub const CONDITION: Register = 66;

#[rustfmt::skip]
const CONVENTIONAL_NAMES: [&str; 32] = [
    "zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7",
    "s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7", "t8", "t9", "k0", "k1", "gp", "sp", "fp", "ra",
];

pub fn name(register: Register) -> String {
    match register {
        GP | SP => format!("${}", CONVENTIONAL_NAMES[usize::from(register)]),
        ..F0 => format!("${register}"),
        F0..HI => format!("$f{}", register - F0),
        HI => "hi".to_owned(),
        LO => "lo".to_owned(),
        _ => "the floating-point condition".to_owned(),
    }
}

pub fn named(name: &str) -> Option<Register> {
    let name = name.strip_prefix('$')?;
    let numbered = |digits: &str| digits.parse().ok().filter(|&number: &Register| number < 32);
    let conventional = CONVENTIONAL_NAMES.iter().position(|&known| known == name).map(|number| number as Register);
    conventional
        .or((name == "s8").then_some(FP))
        .or_else(|| numbered(name))
        .or_else(|| Some(F0 + numbered(name.strip_prefix('f')?)?))
}
