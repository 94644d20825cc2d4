//! The pseudo-instructions of MIPS assemblers, rewritten as text. Those that need a spare register take `$1`.

use icc_elf::{Endianness, MacroCall};

use crate::registers::{self, ZERO};

pub(crate) fn expand(call: &MacroCall, endianness: Endianness) -> Option<String> {
    let is_big = endianness == Endianness::Big;
    (simple(call))
        .or_else(|| arithmetic(call))
        .or_else(|| comparison(call))
        .or_else(|| memory(call, is_big))
        .or_else(|| floating(call))
}

fn is_register(text: &str) -> bool {
    registers::named(text).is_some()
}

fn simple(call: &MacroCall) -> Option<String> {
    Some(match (call.mnemonic, call.operands) {
        ("li", [to, value]) => load_constant(to, (call.constant)(value)?)?,
        ("la", [to, address]) => match (split_address(address), (call.constant)(address)) {
            ((_, None), Some(value)) => load_constant(to, value)?,
            ((symbol, None), None) => format!("lui {to},%hi({symbol})\naddiu {to},{to},%lo({symbol})"),
            ((offset, Some(base)), _) if offset.starts_with('%') || (call.constant)(offset).is_some() => {
                format!("addu {to},{base},{offset}")
            }
            ((symbol, Some(base)), _) => format!("la $1,{symbol}\naddu {to},$1,{base}"),
        },
        ("neg", [to, from]) => format!("sub {to},$0,{from}"),
        ("negu", [to, from]) => format!("subu {to},$0,{from}"),
        ("not", [to, from]) => format!("nor {to},{from},$0"),
        (name @ ("neg" | "negu" | "not"), [both]) => format!("{name} {both},{both}"),
        ("abs", [to, from]) => format!("sra $1,{from},31\nxor {to},{from},$1\nsubu {to},{to},$1"),
        ("j", [target]) if is_register(target) => format!("jr {target}"),
        ("jal", [.., target]) if is_register(target) => format!("jalr {}", call.operands.join(",")),
        ("bal", [target]) => format!("bgezal $0,{target}"),
        ("beqz", [value, target]) => format!("beq {value},$0,{target}"),
        ("bnez", [value, target]) => format!("bne {value},$0,{target}"),
        (name @ ("bc1t" | "bc1f"), ["$fcc0", target]) => format!("{name} {target}"),
        (name, ["$fcc0", left, right]) => format!("{name} {left},{right}"),
        _ => return None,
    })
}

fn load_constant(to: &str, value: i64) -> Option<String> {
    let value = u32::try_from(value).or(i32::try_from(value).map(i32::cast_unsigned)).ok()?;
    Some(match (value >> 16, value & 0xffff) {
        _ if i16::try_from(value as i32).is_ok() => format!("addiu {to},$0,{}", value as i32),
        (0, low) => format!("ori {to},$0,{low}"),
        (high, 0) => format!("lui {to},{high}"),
        (high, low) => format!("lui {to},{high}\nori {to},{to},{low}"),
    })
}

/// The register and immediate forms of each operation, and whether the immediate is sign-extended.
#[rustfmt::skip]
const FORMS: [(&str, &str, bool); 7] = [
    ("add", "addi", true), ("addu", "addiu", true), ("slt", "slti", true), ("sltu", "sltiu", true),
    ("and", "andi", false), ("or", "ori", false), ("xor", "xori", false),
];

fn arithmetic(call: &MacroCall) -> Option<String> {
    let name = call.mnemonic;
    let forms = FORMS.iter().find(|forms| forms.0 == name || forms.1 == name);
    let is_operation = forms.is_some()
        || ["sub", "subu", "nor", "sll", "srl", "sra", "mul", "div", "divu", "rem", "remu", "rol", "ror"]
            .contains(&name);
    let (to, left, right) = match *call.operands {
        _ if !is_operation => return None,
        [both, right] => return Some(format!("{name} {both},{both},{right}")),
        [to, left, right] => (to, left, right),
        _ => return None,
    };
    if !is_register(right) {
        let value = (call.constant)(right).map(|value| value as i32);
        let fits = |is_signed| value.is_none_or(|it| if is_signed { i16::try_from(it).is_ok() } else { it >> 16 == 0 });
        return Some(match (name, forms) {
            (_, Some(&(plain, immediate, is_signed))) if name == plain && fits(is_signed) => {
                format!("{immediate} {to},{left},{right}")
            }
            (_, Some(&(plain, ..))) if name == plain => format!("li $1,{right}\n{plain} {to},{left},$1"),
            ("sub", _) => format!("add {to},{left},{}", value?.wrapping_neg()),
            ("subu", _) => format!("addu {to},{left},{}", value?.wrapping_neg()),
            ("rol", _) => format!("ror {to},{left},{}", value?.wrapping_neg() & 31),
            ("ror", _) => {
                format!("srl $1,{left},{right}\nsll {to},{left},{}\nor {to},{to},$1", value?.wrapping_neg() & 31)
            }
            ("nor" | "mul" | "div" | "divu" | "rem" | "remu", _) => format!("li $1,{right}\n{name} {to},{left},$1"),
            _ => return None,
        });
    }
    Some(match name {
        "sll" | "srl" | "sra" => format!("{name}v {to},{left},{right}"),
        "mul" => format!("multu {left},{right}\nmflo {to}"),
        "div" | "divu" | "rem" | "remu" => {
            let divide = format!("div{} $0,{left},{right}", &name[3..]);
            match name.starts_with("div") {
                _ if registers::named(to) == Some(ZERO) => divide,
                true => format!("{divide}\nmflo {to}"),
                false => format!("{divide}\nmfhi {to}"),
            }
        }
        _ => return None,
    })
}

/// Branches on, and values of, the relations that the chip lacks.
fn comparison(call: &MacroCall) -> Option<String> {
    let (kind, relation) = call.mnemonic.split_at_checked(1)?;
    let (relation, sign) = relation.strip_suffix('u').map_or((relation, ""), |relation| (relation, "u"));
    // Sets `to` to whether the relation, or else its opposite, holds.
    let less = |to: &str, left: &str, right: &str| match relation {
        "lt" | "ge" => Some(format!("slt{sign} {to},{left},{right}")),
        "gt" | "le" if is_register(right) => Some(format!("slt{sign} {to},{right},{left}")),
        "gt" | "le" => Some(format!("li $1,{right}\nslt{sign} {to},$1,{left}")),
        _ => None,
    };
    Some(match (kind, relation, call.operands) {
        ("b", "eq" | "ne", [left, right, target]) if !is_register(right) => match (call.constant)(right)? {
            0 => format!("b{relation} {left},$0,{target}"),
            _ => format!("li $1,{right}\nb{relation} {left},$1,{target}"),
        },
        ("b", "lt" | "gt", [left, right, target]) => format!("{}\nbne $1,$0,{target}", less("$1", left, right)?),
        ("b", "ge" | "le", [left, right, target]) => format!("{}\nbeq $1,$0,{target}", less("$1", left, right)?),
        ("s", "eq", [to, left, right]) => format!("xor {to},{left},{right}\nsltiu {to},{to},1"),
        ("s", "ne", [to, left, right]) => format!("xor {to},{left},{right}\nsltu {to},$0,{to}"),
        ("s", "gt", [to, left, right]) => less(to, left, right)?,
        ("s", "ge" | "le", [to, left, right]) => format!("{}\nxori {to},{to},1", less(to, left, right)?),
        _ => return None,
    })
}

/// The offset and base register of `offset(base)`, either of which may be absent.
fn split_address(address: &str) -> (&str, Option<&str>) {
    match address.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        Some(("", base)) if is_register(base) => ("0", Some(base)),
        Some((offset, base)) if is_register(base) => (offset, Some(base)),
        _ => (address, None),
    }
}

/// The address `bytes` beyond `address`.
fn beyond(address: &str, bytes: u32) -> String {
    let (offset, base) = split_address(address);
    let offset = match offset.strip_suffix(')').filter(|_| offset.starts_with('%')) {
        Some(open) => format!("{open}+{bytes})"),
        None => format!("{offset}+{bytes}"),
    };
    base.map_or(offset.clone(), |base| format!("{offset}({base})"))
}

fn memory(call: &MacroCall, is_big: bool) -> Option<String> {
    let (name, &[value, address]) = (call.mnemonic, call.operands) else { return None };
    let partner = || Some(registers::name(registers::named(value)? + 1));
    let (most, least) = if is_big { (0, 1) } else { (1, 0) };
    Some(match name {
        "l.s" => format!("lwc1 {value},{address}"),
        "s.s" => format!("swc1 {value},{address}"),
        "l.d" | "s.d" | "ldc1" | "sdc1" => {
            let (op, halves) = (&name[..1], [partner()?, value.to_owned()]);
            format!("{op}wc1 {},{address}\n{op}wc1 {},{}", halves[most], halves[least], beyond(address, 4))
        }
        "ulw" | "usw" => {
            let op = &name[1..];
            format!(
                "{op}l {value},{}\n{op}r {value},{}",
                beyond(address, 3 * most as u32),
                beyond(address, 3 * least as u32)
            )
        }
        "lb" | "lbu" | "lh" | "lhu" | "lw" | "lwl" | "lwr" | "lwc1" | "sb" | "sh" | "sw" | "swl" | "swr" | "swc1" => {
            let (offset, base) = split_address(address);
            if offset.starts_with('%') || (call.constant)(offset).is_some_and(|it| i16::try_from(it).is_ok()) {
                return Some(format!("{name} {value},{offset}({})", base.unwrap_or("$0")));
            }
            // As in GNU as, a load builds its address in its own destination when it can.
            let can_use_value = ["lb", "lbu", "lh", "lhu", "lw"].contains(&name)
                && ![Some(ZERO), base.and_then(registers::named)].contains(&registers::named(value));
            let spare = if can_use_value { value } else { "$1" };
            let indexing = base.map(|base| format!("addu {spare},{spare},{base}\n")).unwrap_or_default();
            format!("lui {spare},%hi({offset})\n{indexing}{name} {value},%lo({offset})({spare})")
        }
        _ => return None,
    })
}

fn floating(call: &MacroCall) -> Option<String> {
    Some(match (call.mnemonic, call.operands) {
        ("li.s", [to, value]) => format!("li $1,{}\nmtc1 $1,{to}", value.parse::<f32>().ok()?.to_bits()),
        ("li.d", [to, value]) => {
            let (bits, odd) = (value.parse::<f64>().ok()?.to_bits(), registers::name(registers::named(to)? + 1));
            format!("li $1,{}\nmtc1 $1,{odd}\nli $1,{}\nmtc1 $1,{to}", bits >> 32, bits as u32)
        }
        // The conversion runs with the rounding mode set to "toward zero".
        (name @ ("trunc.w.s" | "trunc.w.d"), [to, from, saved]) => format!(
            "cfc1 {saved},$31\ncfc1 {saved},$31\nnop\nori $1,{saved},3\nxori $1,$1,2\nctc1 $1,$31\nnop\n\
             cvt{} {to},{from}\nctc1 {saved},$31\nnop",
            &name["trunc".len()..]
        ),
        _ => return None,
    })
}
