//! The registers, numbered as instructions name them: global, local, and then the special ones.

use icc_elf::Register;

/// Stands for the register that an indirect pointer selects.
pub const INDIRECT: Register = 0;
/// The top of the register stack, which decides what the local registers' names mean.
pub const GR1: Register = 1;
/// The first that exists after `gr1`.
pub const GR64: Register = 64;
/// The result of a function.
pub const GR96: Register = 96;
/// Scratch that a spill or fill destroys. It also carries the number of a HIF service.
pub const TAV: Register = 121;
/// Where a trap handler resumes.
pub const TPC: Register = 122;
/// The address for a struct result.
pub const LRP: Register = 123;
/// The memory stack pointer.
pub const MSP: Register = 125;
/// The part of the register stack from `RAB` up to `RFB` is in the chip.
pub const RAB: Register = 126;
pub const RFB: Register = 127;
/// A call's return address.
pub const LR0: Register = 128;
/// The end of the frame, for the fill test of a callee.
pub const LR1: Register = 129;
/// The first outgoing argument.
pub const LR2: Register = 130;

/// `sr128` and up, which any program may use. They come first so that the back end's sets of registers stay small.
pub const USER_SPECIAL: Register = 256;
/// `sr0` and up, which belong to the supervisor.
pub const PROTECTED: Register = USER_SPECIAL + 128;

const fn special(number: Register) -> Register {
    USER_SPECIAL + (number ^ 128)
}

pub const CPS: Register = special(2);
pub const CFG: Register = special(3);
/// The indirect pointers for the result and the two operands.
pub const IPC: Register = special(128);
pub const IPA: Register = special(129);
pub const IPB: Register = special(130);
pub const Q: Register = special(131);
/// The flags, the carry among them.
pub const ALU: Register = special(132);
/// The byte pointer.
pub const BP: Register = special(133);
/// The funnel shift count.
pub const FC: Register = special(134);
/// The count for `loadm` and `storem`.
pub const CR: Register = special(135);
pub const FPS: Register = special(162);

/// Runs of special registers, by the number of the first.
#[rustfmt::skip]
const SPECIAL_NAMES: [(Register, &[&str]); 3] = [
    (0, &["vab", "ops", "cps", "cfg", "cha", "chd", "chc", "rbp", "tmc", "tmr", "pc0", "pc1", "pc2", "mmu", "lru"]),
    (128, &["ipc", "ipa", "ipb", "q", "alu", "bp", "fc", "cr"]),
    (160, &["fpe", "inte", "fps"]),
];

fn special_names() -> impl Iterator<Item = (&'static str, Register)> {
    SPECIAL_NAMES.into_iter().flat_map(|(first, names)| names.iter().copied().zip(special(first)..))
}

pub fn name(register: Register) -> String {
    match (register, special_names().find(|entry| entry.1 == register)) {
        (_, Some((name, _))) => name.to_owned(),
        (..LR0, _) => format!("gr{register}"),
        (LR0..USER_SPECIAL, _) => format!("lr{}", register - LR0),
        _ => format!("sr{}", (register - USER_SPECIAL) ^ 128),
    }
}

pub fn named(name: &str) -> Option<Register> {
    let number = name.get(2..).and_then(|digits| digits.parse().ok());
    match (name.get(..2), number) {
        (Some("gr"), Some(number @ (INDIRECT | GR1 | GR64..LR0))) => Some(number),
        (Some("lr"), Some(number @ ..128)) => Some(LR0 + number),
        (Some("sr"), Some(number @ ..256)) => Some(special(number)),
        _ => special_names().find(|entry| entry.0 == name).map(|entry| entry.1),
    }
}
