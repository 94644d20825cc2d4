//! Instruction selection for integers, memory and control.

use icc_codegen::Context;
use icc_codegen::code::{Code, Half, Inst, Operand, Role};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Address, Call, Constraint, Selector, TwinResults};
use icc_elf::Modifier;
use icc_lcode::{Access, BinaryOp, ByteOrder, Op as Lcode, Storage, Type, UnaryOp, Value};

use crate::instructions::Op;
use crate::machine::{DOUBLE, GP, INTEGER, RA, SINGLE, SP, ZERO, inst};
use crate::{R2000, conditions, registers, select_float};

/// The code of a `break`.
const DIVISION_BY_ZERO: i64 = 7;

pub(crate) fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits an instruction that writes a new integer register.
pub(crate) fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(INTEGER);
    emit(s, op, [result.into(), left.into(), right.into()]);
    result
}

pub(crate) fn is_signed_immediate(value: i64) -> bool {
    i16::try_from(value).is_ok()
}

pub(crate) fn is_unsigned_immediate(value: i64) -> bool {
    u16::try_from(value).is_ok()
}

pub(crate) fn load_immediate(s: &mut Selector, to: Reg, value: i32) {
    let (high, low) = (i64::from((value >> 16) as u16), i64::from(value as u16));
    if is_signed_immediate(value.into()) {
        emit(s, Op::Addiu, [to.into(), ZERO.into(), i64::from(value).into()]);
    } else if high == 0 {
        emit(s, Op::Ori, [to.into(), ZERO.into(), low.into()]);
    } else {
        emit(s, Op::Lui, [to.into(), high.into()]);
        if low != 0 {
            emit(s, Op::Ori, [to.into(), to.into(), low.into()]);
        }
    }
}

fn high_part(s: &mut Selector, symbol: icc_elf::Symbol, offset: i32) -> Reg {
    s.constant(INTEGER, |s| {
        emit(s, Op::Lui, [Reg::RECEIVER.into(), Operand::Symbol(symbol, offset, Modifier::HighAdjusted)])
    })
}

/// The base and offset of `address + offset`. Up to 4 may be added to the offset if the place is aligned to 8.
fn address(s: &mut Selector, pointer: Value, offset: i32) -> (Reg, Operand) {
    let (index, (base, offset)) = match s.address(pointer, offset, 1) {
        Address::Slot(slot, offset) => return s.slot(slot, offset.into()),
        Address::Symbol(symbol, offset) if s.context.is_small_data(symbol, offset.into()) => {
            return (GP, Operand::Symbol(s.context.name(symbol), offset, Modifier::SmallData));
        }
        Address::Symbol(symbol, offset) => {
            let name = s.context.name(symbol);
            return (high_part(s, name, offset), Operand::Symbol(name, offset, Modifier::Low));
        }
        Address::Sum(index, array, offset)
            if matches!(s.function[array].op, Lcode::Address(..) | Lcode::SlotAddress(..)) =>
        {
            (s.reg(index), address(s, array, offset))
        }
        Address::Sum(..) | Address::Plain(..) => return (s.reg(pointer), i64::from(offset).into()),
    };
    (compute(s, Op::Addu, index, base), offset)
}

fn displaced(offset: Operand, by: i64) -> Operand {
    match offset {
        Operand::Slot(slot, offset) => Operand::Slot(slot, offset + by as i32),
        Operand::Symbol(symbol, offset, modifier) => Operand::Symbol(symbol, offset + by as i32, modifier),
        Operand::Immediate(offset) => Operand::Immediate(offset + by),
        _ => unreachable!("an offset is one of those"),
    }
}

fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    let constant = s.function.as_constant(right);
    let with_immediate = constant.and_then(|constant| match op {
        Add => is_signed_immediate(constant).then_some((Op::Addiu, constant)),
        Subtract => is_signed_immediate(-constant).then_some((Op::Addiu, -constant)),
        And => is_unsigned_immediate(constant).then_some((Op::Andi, constant)),
        Or => is_unsigned_immediate(constant).then_some((Op::Ori, constant)),
        Xor => is_unsigned_immediate(constant).then_some((Op::Xori, constant)),
        ShiftLeft => Some((Op::Sll, constant & 31)),
        ShiftRight => Some((Op::Srl, constant & 31)),
        ShiftRightSigned => Some((Op::Sra, constant & 31)),
        _ => None,
    });
    let left = s.reg(left);
    if let Some((op, immediate)) = with_immediate {
        return emit(s, op, [to.into(), left.into(), immediate.into()]);
    }
    let right = s.reg(right);
    let op = match op {
        Add => Op::Addu,
        Subtract => Op::Subu,
        And => Op::And,
        Or => Op::Or,
        Xor => Op::Xor,
        ShiftLeft => Op::Sllv,
        ShiftRight => Op::Srlv,
        ShiftRightSigned => Op::Srav,
        _ => unreachable!("{op} is not supported"),
    };
    emit(s, op, [to.into(), left.into(), right.into()]);
}

/// Multiplies or divides, which leaves two results in `lo` and `hi`.
fn select_twins(s: &mut Selector, value: Value, is_division: bool, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results(value) else { return };
    let op = if is_division { [Op::Divu, Op::Div] } else { [Op::Multu, Op::Mult] }[usize::from(is_signed)];
    let may_be_zero = s.function.as_constant(right).is_none_or(|divisor| divisor == 0);
    let [left, right] = [left, right].map(|side| Operand::from(s.reg(side)));
    if is_division && may_be_zero {
        // The chip does not notice a zero divisor. The check costs nothing, since the division takes longer.
        s.bundle(|s| {
            emit(s, Op::Bne, [right, ZERO.into(), 12.into()]);
            emit(s, op, [left, right]);
            emit(s, Op::BreakWithCode, [DIVISION_BY_ZERO.into()]);
        });
    } else {
        emit(s, op, [left, right]);
    }
    low.into_iter().for_each(|to| emit(s, Op::Mflo, [to.into()]));
    high.into_iter().for_each(|to| emit(s, Op::Mfhi, [to.into()]));
}

impl R2000 {
    /// The "left" instruction names the word's most significant byte, and the "right" one its least.
    fn select_unaligned_word(&self, s: &mut Selector, offset: i32, is_load: bool, reg: Reg, pointer: Value) {
        let (base, left) = (s.reg(pointer), if self.byte_order == ByteOrder::Big { 0 } else { 3 });
        let place = |byte: i32| Operand::from(i64::from(offset.wrapping_add(byte)));
        let (ops, first) = match is_load {
            true => ([Op::Lwl, Op::Lwr], Operand::write(reg)),
            false => ([Op::Swl, Op::Swr], reg.into()),
        };
        emit(s, ops[0], [first, place(left), base.into()]);
        emit(s, ops[1], [reg.into(), place(3 - left), base.into()]);
    }

    fn select_access(&self, s: &mut Selector, access: Access, is_load: bool, reg: Reg, pointer: Value) {
        if access.unaligned && access.storage == Storage::I32 {
            return self.select_unaligned_word(s, access.offset, is_load, reg, pointer);
        }
        let (base, offset) = address(s, pointer, access.offset);
        let (load, store) = match access.storage {
            Storage::S8 => (Op::Lb, Op::Sb),
            Storage::U8 => (Op::Lbu, Op::Sb),
            Storage::S16 => (Op::Lh, Op::Sh),
            Storage::U16 => (Op::Lhu, Op::Sh),
            Storage::I32 => (Op::Lw, Op::Sw),
            _ => (Op::Lwc1, Op::Swc1),
        };
        let op = if is_load { load } else { store };
        if access.storage != Storage::F64 {
            return emit(s, op, [reg.into(), offset, base.into()]);
        }
        for (half, word) in self.words_of_double() {
            let role = if is_load && half == Half::Second { Role::Update } else { Role::Read };
            emit(s, op, [Operand::Reg(reg, role, half), displaced(offset, word), base.into()]);
        }
    }
}

impl Selection for R2000 {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 => Some(INTEGER),
            Type::F32 if self.has_float => Some(SINGLE),
            Type::F64 if self.has_float => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use UnaryOp::*;
        match op {
            Lcode::Unary(op) => matches!(
                op,
                Negate
                    | Not
                    | Low
                    | High
                    | Bitcast
                    | FloatNegate
                    | FloatAbs
                    | SignedToFloat
                    | FloatToSigned
                    | FloatToFloat
            ),
            Lcode::Binary(op) => op != BinaryOp::RotateLeft,
            Lcode::Load(access) | Lcode::Store(access) => access.storage == Storage::I32,
            _ => matches!(op, Lcode::Compare(_)),
        }
    }

    fn materialize(&self, s: &mut Selector, value: Value) {
        let to = Operand::from(Reg::RECEIVER);
        match s.function[value].op {
            Lcode::Constant(bits) if s.function[value].ty.is_float() => {
                select_float::materialize(s, self, s.function[value].ty, bits)
            }
            Lcode::Constant(value) => load_immediate(s, Reg::RECEIVER, value as i32),
            Lcode::Address(symbol, offset) => {
                let name = s.context.name(symbol);
                let part = |modifier| Operand::Symbol(name, offset as i32, modifier);
                if s.context.is_small_data(symbol, offset) {
                    return emit(s, Op::Addiu, [to, GP.into(), part(Modifier::SmallData)]);
                }
                emit(s, Op::Lui, [to, part(Modifier::HighAdjusted)]);
                emit(s, Op::Addiu, [to, to, part(Modifier::Low)]);
            }
            Lcode::SlotAddress(slot, offset) => {
                let (base, offset) = s.slot(slot, offset);
                emit(s, Op::Addiu, [to, base.into(), offset]);
            }
            op => unreachable!("{op:?} does not float"),
        }
    }

    fn zero_register(&self) -> Option<Reg> {
        Some(ZERO)
    }

    fn select(&self, s: &mut Selector, value: Value) {
        let function = s.function;
        let (op, operands) = (function[value].op, &function[value].operands);
        let to = if function[value].ty == Type::Void { ZERO } else { s.reg(value) };
        match op {
            Lcode::Load(access) => self.select_access(s, access, true, to, operands[0]),
            Lcode::Store(access) => {
                let stored = s.reg(operands[1]);
                self.select_access(s, access, false, stored, operands[0]);
            }
            _ if s.involves_float(value) => select_float::select(s, to, value),
            Lcode::Compare(condition) => conditions::select_value(s, to, condition, operands[0], operands[1]),
            Lcode::Binary(op) if op.is_multiplication() || op.is_division() => {
                select_twins(s, value, op.is_division(), operands[0], operands[1])
            }
            Lcode::Binary(op) => select_binary(s, to, op, operands[0], operands[1]),
            Lcode::Unary(UnaryOp::Not)
                if s.has_one_use(operands[0])
                    && let Some((left, right)) = function.as_binary(operands[0], BinaryOp::Or) =>
            {
                let (left, right) = (s.reg(left), s.reg(right));
                emit(s, Op::Nor, [to.into(), left.into(), right.into()]);
            }
            Lcode::Unary(op) => {
                let operand = s.reg(operands[0]);
                emit(s, if op == UnaryOp::Not { Op::Nor } else { Op::Subu }, [to.into(), ZERO.into(), operand.into()]);
            }
            Lcode::Allocate => {
                let size = s.reg(operands[0]);
                let padded = compute(s, Op::Addiu, size, 7);
                let units = compute(s, Op::Srl, padded, 3);
                let size = compute(s, Op::Sll, units, 3);
                emit(s, Op::Subu, [SP.into(), SP.into(), size.into()]);
                let outgoing = s.code.slots[s.code.outgoing].size.next_multiple_of(8) as i64;
                emit(s, Op::Addiu, [to.into(), SP.into(), outgoing.into()]);
            }
            Lcode::SaveStack | Lcode::RestoreStack | Lcode::FrameAddress => s.select_stack_move(value),
            Lcode::ReturnAddress => {
                let (base, offset) = s.slot(s.code.incoming, -4);
                emit(s, Op::Lw, [to.into(), offset, base.into()]);
            }
            Lcode::Trap => emit(s, Op::Break, []),
            Lcode::Fence => {}
            _ => unreachable!("{op:?} has been legalized away"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        conditions::select_branch(s, condition);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: icc_elf::Symbol) {
        let (index, high, target) = (s.reg(index), high_part(s, table, 0), s.temporary(INTEGER));
        let offset = compute(s, Op::Sll, index, 2);
        let entry = compute(s, Op::Addu, offset, high);
        emit(s, Op::Lw, [target.into(), Operand::Symbol(table, 0, Modifier::Low), entry.into()]);
        emit(s, Op::Jr, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        if let Some(symbol) = call.symbol {
            return inst(
                if call.is_tail { Op::J } else { Op::Jal },
                [Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)],
            );
        }
        if !call.is_tail {
            // The chip may restart the jump after it has linked, so the address must not be in `$31`.
            return inst(Op::Jalr, [s.reg(call.callee).into(), Operand::Reg(RA, Role::EarlyWrite, Half::Both)]);
        }
        // The epilogue would overwrite a preserved register.
        let t9 = Reg::physical(25);
        s.copy_value(t9, call.callee);
        inst(Op::Jr, [t9.into()])
    }

    /// `$31` is free for other work while the frame holds the return address, so the jump names it only later.
    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Jr, [ZERO.into()])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' | 'd' | 'y' => Some(Constraint::Any(INTEGER)),
            'f' => self.class_of(ty).filter(|&class| class != INTEGER).map(Constraint::Any),
            _ => None,
        }
    }

    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(&format!("${}", name.trim_start_matches('$')))?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
