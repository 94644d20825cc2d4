//! The registers, numbered in one sequence: integer, floating-point, status bits, then the control registers.

use icc_elf::Register;

pub const R0: Register = 0;
/// Where a call leaves its return address.
pub const R1: Register = 1;
pub const SP: Register = 2;
pub const FP: Register = 3;
/// The first argument, and the result.
pub const R16: Register = 16;
/// The address of the arguments in memory.
pub const R28: Register = 28;
pub const R31: Register = 31;
/// It and `f1` read as zero.
pub const F0: Register = 32;
/// The condition code.
pub const CC: Register = 64;
/// The condition code of `bla`.
pub const LCC: Register = 65;
/// The count of the last `shr`, by which `shrd` shifts.
pub const SC: Register = 66;
pub const FIR: Register = 72;
pub const PSR: Register = 73;
pub const FSR: Register = 76;

const CONTROL_NAMES: [&str; 6] = ["fir", "psr", "dirbase", "db", "fsr", "epsr"];

pub fn name(register: Register) -> String {
    match register {
        SP => "%sp".to_owned(),
        FP => "%fp".to_owned(),
        ..F0 => format!("%r{register}"),
        F0..CC => format!("%f{}", register - F0),
        CC..FIR => "%psr".to_owned(),
        _ => format!("%{}", CONTROL_NAMES.get(usize::from(register - FIR)).unwrap_or(&"?")),
    }
}

pub fn named(name: &str) -> Option<Register> {
    let name = name.strip_prefix('%')?;
    let numbered = |letter| name.strip_prefix(letter)?.parse().ok().filter(|&number: &Register| number < 32);
    let control = CONTROL_NAMES.iter().position(|&known| known == name).map(|number| FIR + number as Register);
    match name {
        "sp" => Some(SP),
        "fp" => Some(FP),
        _ => control.or_else(|| numbered('r')).or_else(|| Some(F0 + numbered('f')?)),
    }
}
