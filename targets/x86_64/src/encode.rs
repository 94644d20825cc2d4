//! Turns one instruction into bytes, choosing the same encoding as GNU as. Jumps to blocks are left to the caller.

use icc_codegen::Context;
use icc_codegen::code::{Inst, Operand};
use icc_elf::{Encoded, RawRelocation, Symbol};

use crate::instructions::{Address, Argument, Form, GOT_ENTRY, Kind, Op, RELATIVE, Size, arguments};
use crate::relocation;

/// An instruction with a ModRM byte.
struct Parts<'a> {
    kind: Kind,
    opcode: &'a [u8],
    /// A register, or else a digit that extends the opcode.
    reg: Result<u8, u8>,
    rm: Argument,
    /// The value and its size in bytes.
    immediate: Option<(i64, usize)>,
}

pub fn relocate(out: &mut Encoded, kind: u32, symbol: Symbol, addend: i64) {
    out.relocations.push(RawRelocation { offset: out.bytes.len() as u32, kind, symbol, addend });
    out.bytes.extend([0; 4]);
}

fn is_short(value: i64) -> bool {
    i8::try_from(value).is_ok()
}

pub fn encode(inst: &Inst, kind: Kind, context: &Context, out: &mut Encoded) {
    let arguments = arguments(inst);
    let full = |value: i64| Some((value, 1 << (kind.size as usize).min(2)));
    let immediate = arguments.get(1).and_then(|second| second.immediate());
    let register = |index: usize| Ok(arguments[index].register().expect("the form has a register here"));
    let mut put = |opcode: &[u8], reg, rm: usize, immediate| {
        Parts { kind, opcode, reg, rm: arguments[rm], immediate }.encode(out)
    };
    let is_load = matches!(arguments.get(1), Some(Argument::Memory(_)));
    let into_accumulator = arguments.first().and_then(|first| first.register()) == Some(0);
    match (kind.op.row().form, immediate) {
        (Form::Arithmetic(digit), Some(value)) if is_short(value) && kind.size != Size::Byte => {
            put(&[0x83], Err(digit), 0, Some((value, 1)))
        }
        (Form::Arithmetic(digit), Some(value)) if into_accumulator => {
            without_modrm(kind, &[8 * digit + 5], 0, full(value), out)
        }
        (Form::Arithmetic(digit), Some(value)) => put(&[0x81], Err(digit), 0, full(value)),
        (Form::Arithmetic(digit), None) if is_load => put(&[8 * digit + 3], register(0), 1, None),
        (Form::Arithmetic(digit), None) => put(&[8 * digit + 1], register(1), 0, None),
        (Form::Move, Some(value)) => match arguments[0].register() {
            Some(number) if kind.size == Size::Long => without_modrm(kind, &[0xb8], number, full(value), out),
            Some(number) if i32::try_from(value).is_err() => {
                without_modrm(kind, &[0xb8], number, Some((value, 8)), out)
            }
            _ => put(&[0xc7], Err(0), 0, full(value)),
        },
        (Form::Move, None) if is_load => put(&[0x8b], register(0), 1, None),
        (Form::Move, None) => put(&[0x89], register(1), 0, None),
        (Form::Test, Some(value)) if into_accumulator => without_modrm(kind, &[0xa9], 0, full(value), out),
        (Form::Test, Some(value)) => put(&[0xf7], Err(0), 0, full(value)),
        (Form::Test, None) => put(&[0x85], register(1), 0, None),
        (Form::Shift(digit), Some(1)) => put(&[0xd1], Err(digit), 0, None),
        (Form::Shift(digit), Some(count)) => put(&[0xc1], Err(digit), 0, Some((count, 1))),
        (Form::Shift(digit), None) => put(&[0xd3], Err(digit), 0, None),
        (Form::ToRegister(opcode), _) => put(opcode, register(0), 1, None),
        (Form::FromRegister(opcode), _) => put(opcode, register(1), 0, None),
        (Form::Single(opcode, digit), _) => put(opcode, Err(digit), 0, None),
        (Form::MultiplyImmediate, _) => match arguments[2].immediate().expect("the form has an immediate here") {
            factor if is_short(factor) => put(&[0x6b], register(0), 1, Some((factor, 1))),
            factor => put(&[0x69], register(0), 1, full(factor)),
        },
        (Form::InOpcode(opcode), _) => without_modrm(kind, opcode, register(0).unwrap_or_default(), None, out),
        (Form::Fixed(bytes), _) => out.bytes.extend(bytes),
        (Form::Transfer, _) => encode_call(kind.op, inst.operands[0], context, out),
    }
}

fn encode_call(op: Op, callee: Operand, context: &Context, out: &mut Encoded) {
    let Operand::Symbol(mut symbol, ..) = callee else { unreachable!("jumps to blocks are encoded with the layout") };
    if op == Op::CallForThreadLocal {
        out.bytes.extend([0x66, 0x48, 0x8d, 0x3d]);
        relocate(out, relocation::TLSGD, symbol, -4);
        out.bytes.extend([0x66, 0x66, 0x48]);
        symbol = context.name(context.helper("__tls_get_addr"));
    }
    out.bytes.push(if op == Op::Jump { 0xe9 } else { 0xe8 });
    relocate(out, relocation::PLT32, symbol, -4);
}

/// The prefixes and the opcode. `extension` holds REX's bits R, X and B, and is `Some(0)` if a REX is needed anyway.
fn start(kind: Kind, opcode: &[u8], added: u8, extension: Option<u8>, out: &mut Encoded) {
    let prefix = kind.op.row().prefix;
    out.bytes.extend((kind.size == Size::Word).then_some(0x66).into_iter().chain((prefix != 0).then_some(prefix)));
    let wide = (kind.size == Size::Quad).then_some(8);
    out.bytes.extend(wide.or(extension).map(|_| 0x40 | wide.unwrap_or(0) | extension.unwrap_or(0)));
    out.bytes.extend(opcode);
    let last = out.bytes.last_mut().expect("an opcode has a byte");
    *last = *last + added + kind.flags.0 - u8::from(kind.size == Size::Byte);
}

fn finish(immediate: Option<(i64, usize)>, out: &mut Encoded) {
    if let Some((value, bytes)) = immediate {
        out.bytes.extend(&value.to_le_bytes()[..bytes]);
    }
}

fn without_modrm(kind: Kind, opcode: &[u8], register: u8, immediate: Option<(i64, usize)>, out: &mut Encoded) {
    start(kind, opcode, register % 8, (register >= 8).then_some(1), out);
    finish(immediate, out);
}

impl Parts<'_> {
    fn encode(self, out: &mut Encoded) {
        let number = |reg: icc_codegen::register::Reg| reg.number() as u8;
        let (base, index) = match self.rm {
            Argument::Memory(address) => (address.base.map(number), address.index.map(|index| number(index.0))),
            plain => (plain.register(), None),
        };
        let high = |register: Option<u8>| register.map_or(0, |register| register >> 3 & 1);
        let extension = high(self.reg.ok()) << 2 | high(index) << 1 | high(base);
        // Without a REX prefix, these would be %ah, %ch, %dh and %bh.
        let is_new_byte = |register: Option<u8>, size| size == Size::Byte && matches!(register, Some(4..8));
        let needs_rex = is_new_byte(self.reg.ok(), self.kind.size)
            || is_new_byte(self.rm.register(), self.kind.op.row().source.unwrap_or(self.kind.size));
        if let Argument::Memory(Address { base: None, index: None, displacement: Operand::Immediate(_) }) = self.rm {
            out.bytes.push(0x64);
        }
        start(self.kind, self.opcode, 0, (extension != 0 || needs_rex).then_some(extension), out);
        let field = (self.reg.unwrap_or_else(|digit| digit) % 8) << 3;
        match self.rm {
            Argument::Memory(address) => {
                encode_address(field, address, self.immediate.map_or(0, |immediate| immediate.1), out)
            }
            _ => out.bytes.push(0xc0 | field | (base.expect("an operand is a register or in memory") % 8)),
        }
        finish(self.immediate, out);
    }
}

/// `trailing` bytes of the instruction follow the address.
fn encode_address(field: u8, address: Address, trailing: usize, out: &mut Encoded) {
    const NO_INDEX: u8 = 4;
    const NO_BASE: u8 = 5;
    let base = address.base.map(|base| base.number() as u8 % 8);
    if let Operand::Symbol(symbol, addend, modifier @ (RELATIVE | GOT_ENTRY)) = address.displacement {
        out.bytes.push(field | NO_BASE);
        let kind = if modifier == GOT_ENTRY { relocation::REX_GOTPCRELX } else { relocation::PC32 };
        return relocate(out, kind, symbol, i64::from(addend) - 4 - trailing as i64);
    }
    let (mode, bytes) = match (address.displacement, base) {
        (_, None) => (0x00, 4),
        (Operand::Immediate(0), Some(base)) if base != NO_BASE => (0x00, 0),
        (Operand::Immediate(offset), _) if is_short(offset) => (0x40, 1),
        _ => (0x80, 4),
    };
    match (base, address.index) {
        (Some(base), None) if base != NO_INDEX => out.bytes.push(mode | field | base),
        (_, index) => {
            let index =
                index.map_or(NO_INDEX << 3, |(reg, scale)| (scale.ilog2() as u8) << 6 | (reg.number() as u8 % 8) << 3);
            out.bytes.extend([mode | field | NO_INDEX, index | base.unwrap_or(NO_BASE)]);
        }
    }
    match address.displacement {
        Operand::Symbol(symbol, addend, _) => relocate(out, relocation::TPOFF32, symbol, addend.into()),
        Operand::Immediate(offset) => finish(Some((offset, bytes)), out),
        other => unreachable!("{other:?} is no displacement"),
    }
}
