//! Spells instructions in AT&T syntax.

use icc_codegen::Context;
use icc_codegen::code::{Code, Inst, Operand};
use icc_lcode::Storage;

use crate::instructions::{Address, Argument, Flags, Form, GOT_ENTRY, Kind, Op, RELATIVE, Size, arguments};
use crate::registers;

pub fn instruction(inst: &Inst, kind: Kind, code: &Code, context: &Context) -> String {
    let (row, arguments) = (kind.op.row(), arguments(inst));
    match (kind.op, inst.operands.first()) {
        (_, Some(&Operand::Block(block))) => return jump(kind, &context.spell(code.block_label(block))),
        (Op::CallForThreadLocal, Some(&Operand::Symbol(symbol, ..))) => {
            let variable = context.spell(symbol);
            return format!(
                "\tdata16 leaq\t{variable}@tlsgd(%rip), %rdi\n\t.value\t0x6666\n\trex64 call\t__tls_get_addr@PLT"
            );
        }
        (Op::Call | Op::Jump, Some(&Operand::Symbol(symbol, ..))) => {
            return format!("\t{}\t{}@PLT", row.mnemonic, context.spell(symbol));
        }
        _ => {}
    }
    let spell = |(index, &argument): (usize, &Argument)| {
        let is_source = row.form.takes_memory(index) || row.form.arity() == 1;
        let size = match row.form {
            Form::Shift(_) if index == 1 => Size::Byte,
            _ => row.source.filter(|_| is_source).unwrap_or(kind.size),
        };
        spell_argument(argument, size, context)
    };
    let spelled: Vec<String> = arguments[..row.form.arity()].iter().enumerate().rev().map(spell).collect();
    let mnemonic = match kind.op {
        Op::Movd | Op::MovdOut if kind.size == Size::Quad => "movq".into(),
        _ => row.mnemonic.replace('$', ["b", "w", "l", "q"][kind.size as usize]).replace('?', kind.flags.name()),
    };
    let gap = if spelled.is_empty() || mnemonic.ends_with('*') { "" } else { "\t" };
    format!("\t{mnemonic}{gap}{}", spelled.join(", "))
}

fn jump(kind: Kind, label: &str) -> String {
    match kind.flags {
        _ if kind.op == Op::Jump => format!("\tjmp\t{label}"),
        Flags::FLOAT_EQUAL => format!("\tjp\t0f\n\tje\t{label}\n0:"),
        flags if flags.is_compound() => format!("\tjp\t{label}\n\tjne\t{label}"),
        flags => format!("\tj{}\t{label}", flags.name()),
    }
}

fn register(reg: icc_codegen::register::Reg, size: Size) -> String {
    format!("%{}", registers::name(reg.number() as u8, size))
}

fn spell_argument(argument: Argument, size: Size, context: &Context) -> String {
    match argument {
        Argument::Memory(address) => spell_address(address, context),
        Argument::Plain(Operand::Reg(reg, ..)) => register(reg, size),
        Argument::Plain(constant) => format!("${}", spell_constant(constant, "", context)),
    }
}

fn spell_constant(constant: Operand, suffix: &str, context: &Context) -> String {
    match constant {
        Operand::Immediate(value) => value.to_string(),
        Operand::Symbol(symbol, 0, _) => format!("{}{suffix}", context.spell(symbol)),
        Operand::Symbol(symbol, addend, _) => format!("{}{suffix}{addend:+}", context.spell(symbol)),
        other => unreachable!("{other:?} is no constant"),
    }
}

fn spell_address(Address { base, index, displacement }: Address, context: &Context) -> String {
    let offset = match displacement {
        Operand::Symbol(_, _, RELATIVE) => return spell_constant(displacement, "", context) + "(%rip)",
        Operand::Symbol(_, _, GOT_ENTRY) => return spell_constant(displacement, "@GOTPCREL", context) + "(%rip)",
        Operand::Immediate(offset) if base.is_none() && index.is_none() => return format!("%fs:{offset}"),
        Operand::Immediate(0) if base.is_some() => String::new(),
        _ => spell_constant(displacement, "@tpoff", context),
    };
    let base = base.map(|base| register(base, Size::Quad)).unwrap_or_default();
    let index = index.map(|(index, scale)| format!(",{},{scale}", register(index, Size::Quad))).unwrap_or_default();
    format!("{offset}({base}{index})")
}

/// An operand of an `asm` statement, under GCC's modifiers.
pub fn asm_operand(operand: Operand, storage: Option<Storage>, modifier: Option<char>, context: &Context) -> String {
    let natural = storage.map_or(Size::Quad, |storage| Size::of_bytes(storage.bytes()));
    match (operand.reg(), modifier) {
        (_, Some('z')) => ["b", "w", "l", "q"][natural as usize].into(),
        (Some(reg), _) if storage.is_none() || modifier == Some('a') => format!("({})", register(reg, Size::Quad)),
        (Some(reg), Some('h')) => register(reg, Size::Byte).replace('l', "h"),
        (Some(reg), _) => {
            register(reg, modifier.and_then(|letter| "bwkq".find(letter)).map_or(natural, |index| Size::ALL[index]))
        }
        (None, Some('c' | 'P' | 'p' | 'a')) => spell_constant(operand, "", context),
        (None, _) => spell_argument(operand.into(), natural, context),
    }
}
