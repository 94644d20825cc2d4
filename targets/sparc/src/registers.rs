//! The registers, numbered in one sequence: the current window, the floating-point registers, then the special ones.

use icc_elf::Register;

pub const G0: Register = 0;
pub const G1: Register = 1;
pub const O0: Register = 8;
pub const SP: Register = 14;
/// Where a call leaves its own address.
pub const O7: Register = 15;
pub const L0: Register = 16;
pub const I0: Register = 24;
pub const FP: Register = 30;
pub const I7: Register = 31;
pub const F0: Register = 32;
/// The high word of a product or of a dividend.
pub const Y: Register = 64;
/// The integer condition codes.
pub const ICC: Register = 65;
/// The floating-point condition codes.
pub const FCC: Register = 66;

const GROUPS: [char; 4] = ['g', 'o', 'l', 'i'];

pub fn name(register: Register) -> String {
    match register {
        SP => "%sp".to_owned(),
        FP => "%fp".to_owned(),
        ..F0 => format!("%{}{}", GROUPS[usize::from(register / 8)], register % 8),
        F0..Y => format!("%f{}", register - F0),
        Y => "%y".to_owned(),
        ICC => "%icc".to_owned(),
        _ => "%fcc".to_owned(),
    }
}

pub fn named(name: &str) -> Option<Register> {
    let (group, digits) = name.strip_prefix('%')?.split_at_checked(1)?;
    let below = |limit| digits.parse().ok().filter(|&number: &Register| number < limit);
    match (group, digits) {
        ("s", "p") => Some(SP),
        ("f", "p") => Some(FP),
        ("r", _) => below(32),
        ("f", _) => Some(F0 + below(32)?),
        _ => Some(8 * GROUPS.iter().position(|&letter| group.starts_with(letter))? as Register + below(8)?),
    }
}
