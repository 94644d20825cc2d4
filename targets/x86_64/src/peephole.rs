//! Picks shorter instructions once registers are known. The flags are never live from one block to the next.

use icc_codegen::code::{Inst, Operand};

use crate::instructions::{Address, Argument, Flags, Kind, Op, Size, arguments, inst};
use crate::registers::RSP;

pub fn improve(insts: &mut Vec<Inst>) {
    let mut reversed = Vec::with_capacity(insts.len());
    // Whether a later instruction reads the flags, and whether all that do look only at zero and sign.
    let (mut flags_are_live, mut only_zero_and_sign) = (false, true);
    while let Some(mut current) = insts.pop() {
        let Some(kind) = Kind::of(&current) else {
            reversed.push(current);
            continue;
        };
        let position = current.position;
        if !flags_are_live
            && let Some(fused) = insts.last().and_then(|before| fuse_move_and_add(before, &current, kind))
        {
            insts.pop();
            current = Inst { position, ..fused };
        } else if !flags_are_live && let Some(shorter) = shorten(&current, kind) {
            current = Inst { position, ..shorter };
        }
        match kind.op {
            Op::Branch | Op::Set | Op::Cmov => {
                only_zero_and_sign &= [Flags::EQUAL, Flags::SIGN].contains(&Flags(kind.flags.0 & !1));
                flags_are_live = true;
            }
            Op::Test
                if only_zero_and_sign
                    && insts.last_mut().is_some_and(|before| sets_flags_for(before, &current, kind)) =>
            {
                continue;
            }
            Op::Cmp
            | Op::Test
            | Op::Bt
            | Op::Ucomiss
            | Op::Ucomisd
            | Op::Fucomip
            | Op::Add
            | Op::Sub
            | Op::And
            | Op::Or
            | Op::Xor => {
                (flags_are_live, only_zero_and_sign) = (false, true);
            }
            _ => {}
        }
        reversed.push(current);
    }
    reversed.reverse();
    *insts = reversed;
}

/// Whether `before` leaves the flags as the test of a register with itself would, perhaps after becoming an `add`.
fn sets_flags_for(before: &mut Inst, test: &Inst, kind: Kind) -> bool {
    let (Some(earlier), &[Operand::Reg(first, ..), Operand::Reg(second, ..)]) = (Kind::of(before), &test.operands[..])
    else {
        return false;
    };
    if first != second
        || earlier.size != kind.size
        || before.operands.first().and_then(|operand| operand.reg()) != Some(first)
    {
        return false;
    }
    if let Some(add) = shorten(before, earlier).filter(|_| earlier.op == Op::Lea) {
        *before = Inst { position: before.position, ..add };
        return true;
    }
    matches!(earlier.op, Op::Add | Op::Sub | Op::And | Op::Or | Op::Xor)
}

fn shorten(current: &Inst, kind: Kind) -> Option<Inst> {
    if !matches!(kind.op, Op::Mov | Op::Lea) {
        return None;
    }
    let [Argument::Plain(Operand::Reg(to, ..)), source] = arguments(current)[..] else { return None };
    let add = |addend: Operand| Some(inst(Op::Add.sized(kind.size), [Operand::update(to).into(), addend.into()]));
    match (kind.op, source) {
        (Op::Mov, Argument::Plain(Operand::Immediate(0))) => Some(inst(Op::Xor, [Operand::write(to).into(); 2])),
        (Op::Lea, Argument::Memory(Address { base: Some(base), index, displacement })) if to != RSP => {
            match (index, displacement) {
                (None, Operand::Immediate(_)) if base == to => add(displacement),
                (Some((index, 1)), Operand::Immediate(0)) if base == to => add(index.into()),
                (Some((index, 1)), Operand::Immediate(0)) if index == to => add(base.into()),
                _ => None,
            }
        }
        _ => None,
    }
}

fn fuse_move_and_add(before: &Inst, current: &Inst, kind: Kind) -> Option<Inst> {
    let (&[Operand::Reg(to, ..), Operand::Reg(from, ..)], &[Operand::Reg(sum, ..), addend]) =
        (&before.operands[..], &current.operands[..])
    else {
        return None;
    };
    if Kind::of(before)? != Op::Mov.sized(Size::Quad) || to != sum || to == RSP || from == RSP {
        return None;
    }
    let address = match (kind.op, addend) {
        (Op::Add, Operand::Reg(other, ..)) if other != to => {
            Address { index: Some((other, 1)), ..Address::based(from, 0) }
        }
        (Op::Shl, Operand::Immediate(1)) => Address { index: Some((from, 1)), ..Address::based(from, 0) },
        (Op::Shl, Operand::Immediate(count @ (2 | 3))) => {
            Address { base: None, index: Some((from, 1 << count)), displacement: 0.into() }
        }
        _ => return None,
    };
    Some(inst(Op::Lea.sized(kind.size), [Operand::write(to).into(), address.memory()]))
}
