//! The synthetic instructions of SPARC assemblers, and their shorter ways to write an address.

use icc_elf::MacroCall;

use crate::registers;

#[rustfmt::skip]
const SYNONYMS: [(&str, &str); 18] = [
    ("b", "ba"), ("bz", "be"), ("bnz", "bne"), ("blu", "bcs"), ("bgeu", "bcc"), ("fbz", "fbe"),
    ("fbnz", "fbne"), ("t", "ta"), ("tz", "te"), ("tnz", "tne"), ("tlu", "tcs"), ("tgeu", "tcc"), ("lduw", "ld"),
    ("stw", "st"), ("stub", "stb"), ("stsb", "stb"), ("stuh", "sth"), ("stsh", "sth"),
];

pub(crate) fn expand(call: &MacroCall) -> Option<String> {
    let (stem, suffix) = call.mnemonic.split_at(call.mnemonic.find(',').unwrap_or(call.mnemonic.len()));
    if let Some((_, usual)) = SYNONYMS.iter().find(|synonym| synonym.0 == stem) {
        return Some(format!("{usual}{suffix} {}", call.operands.join(",")));
    }
    synthetic(call).or_else(|| with_full_address(call))
}

fn is_register(text: &str) -> bool {
    registers::named(text.trim()).is_some()
}

fn synthetic(call: &MacroCall) -> Option<String> {
    let is_special = |text| ["%y", "%psr", "%wim", "%tbr"].contains(text);
    Some(match (call.mnemonic, call.operands) {
        (name @ ("save" | "restore"), []) => format!("{name} %g0,%g0,%g0"),
        ("call", [target, _argument_count]) => format!("call {target}"),
        ("call", [target]) if target.starts_with('%') => format!("jmpl {target},%o7"),
        ("tst", [value]) => format!("orcc {value},%g0,%g0"),
        ("btst", [bits, value]) if is_register(bits) => format!("andcc {bits},{value},%g0"),
        ("btst", [bits, value]) => format!("andcc {value},{bits},%g0"),
        ("bset", [bits, value]) => format!("or {value},{bits},{value}"),
        ("bclr", [bits, value]) => format!("andn {value},{bits},{value}"),
        ("btog", [bits, value]) => format!("xor {value},{bits},{value}"),
        (name @ ("not" | "neg"), [both]) => format!("{name} {both},{both}"),
        ("not", [from, to]) => format!("xnor {from},%g0,{to}"),
        ("neg", [from, to]) => format!("sub %g0,{from},{to}"),
        (name @ ("inc" | "dec" | "inccc" | "deccc"), [both]) => format!("{name} 1,{both}"),
        (name @ ("inc" | "inccc"), [step, both]) => format!("add{} {both},{step},{both}", &name[3..]),
        (name @ ("dec" | "deccc"), [step, both]) => format!("sub{} {both},{step},{both}", &name[3..]),
        ("clr", [to]) if is_register(to) => format!("mov %g0,{to}"),
        (name @ ("clr" | "clrb" | "clrh"), [address]) => format!("st{} %g0,{address}", &name[3..]),
        ("mov", [from, to]) if is_special(from) => format!("rd {from},{to}"),
        ("mov" | "wr", [from, to]) if is_special(to) => format!("wr %g0,{from},{to}"),
        ("unimp", []) => "unimp 0".to_owned(),
        ("set", [value, to]) => match (call.constant)(value).map(|value| value as i32) {
            Some(small @ -4096..4096) => format!("mov {small},{to}"),
            Some(round) if round & 0x3ff == 0 => format!("sethi %hi({value}),{to}"),
            _ => format!("sethi %hi({value}),{to}\nor {to},%lo({value}),{to}"),
        },
        // An operation that commutes may have its constant first.
        (name @ ("add" | "and" | "or" | "xor" | "addcc" | "andcc" | "orcc" | "xorcc"), [left, right, to])
            if !is_register(left) && is_register(right) =>
        {
            format!("{name} {right},{left},{to}")
        }
        _ => return None,
    })
}

/// Rewrites an address as `register+register` or `register+offset`, unless it is one already.
fn full_address(address: &str) -> Option<String> {
    match address.rsplit_once('+') {
        _ if is_register(address) => Some(format!("{address}+%g0")),
        _ if address.split(['+', '-']).next().is_some_and(is_register) => None,
        Some((offset, base)) if is_register(base) => Some(format!("{base}+{offset}")),
        _ => Some(format!("%g0+{address}")),
    }
}

fn with_full_address(call: &MacroCall) -> Option<String> {
    let mut operands: Vec<_> = call.operands.iter().map(|&operand| operand.to_owned()).collect();
    if ["jmp", "jmpl", "rett", "flush"].contains(&call.mnemonic) {
        *operands.first_mut()? = full_address(operands.first()?)?;
    } else {
        let operand = operands.iter_mut().find(|operand| operand.starts_with('['))?;
        *operand = format!("[{}]", full_address(operand.strip_prefix('[')?.strip_suffix(']')?)?);
    }
    Some(format!("{} {}", call.mnemonic, operands.join(",")))
}
