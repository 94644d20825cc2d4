//! The pseudo-instructions of GNU as for the i860. An operand that is too large goes through `%r31`.

use icc_elf::MacroCall;

pub(crate) fn expand(call: &MacroCall) -> Option<String> {
    let is_value = |text: &str| !text.starts_with('%') && !text.contains('@');
    let is_short = |text| (call.constant)(text).is_some_and(|value| i16::try_from(value as i32).is_ok());
    Some(match (call.mnemonic, call.operands) {
        ("mov", [value, to]) if is_short(value) => format!("adds {value},%r0,{to}"),
        ("mov", [value, to]) if is_value(value) => format!("or [{value}]@l,%r0,{to}\norh [{value}]@h,{to},{to}"),
        (name @ ("fmov.sd" | "fmov.ds" | "pfmov.sd" | "pfmov.ds"), [from, to]) => {
            format!("{} {from},{to}", name.replace("fmov", "famov"))
        }
        (name @ ("pfmov.ss" | "pfmov.dd"), [from, to]) => format!("{} {from},%f0,{to}", name.replace("fmov", "fiadd")),
        (name @ ("adds" | "addu" | "subs" | "subu" | "and" | "andnot" | "or" | "xor"), [value, other, to])
            if is_value(value) && *other != "%r31" =>
        {
            format!("mov {value},%r31\n{name} %r31,{other},{to}")
        }
        (name, [address, to]) if name.contains("ld.") => {
            let (high, address) = through_spare(address, is_short)?;
            format!("{high}\n{name} {address},{to}")
        }
        (name, [from, address]) if name.contains("st.") && *from != "%r31" => {
            let (high, address) = through_spare(address, is_short)?;
            format!("{high}\n{name} {from},{address}")
        }
        _ => return None,
    })
}

/// For a full-sized `offset(base)`: the instructions that take its high half, and what is left of the address.
fn through_spare<'a>(address: &'a str, is_short: impl Fn(&'a str) -> bool) -> Option<(String, String)> {
    let (offset, base) = address.strip_suffix(')')?.rsplit_once('(')?;
    let indexing = if base == "%r0" { String::new() } else { format!("\naddu {base},%r31,%r31") };
    let is_large = !offset.starts_with('%') && !offset.contains('@') && !is_short(offset) && base != "%r31";
    is_large.then(|| (format!("orh [{offset}]@ha,%r0,%r31{indexing}"), format!("[{offset}]@l(%r31)")))
}
