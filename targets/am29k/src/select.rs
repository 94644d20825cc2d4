//! Instruction selection for integers, memory and control.

use icc_codegen::Context;
use icc_codegen::code::{Code, Half, Inst, Operand, Role};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Address, Call, Constraint, Selector, TwinResults};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, BinaryOp, Condition, Op as Lcode, Storage, Type, UnaryOp, Value};

use crate::conditions::{boolean, is_nonzero};
use crate::instructions::{Op, control};
use crate::machine::{DOUBLE, GR1, LINK, MSP, Q, RETURN_ADDRESS, WORD, fits, inst};
use crate::{BackEnd, registers, select_float};

/// The trap for `__builtin_trap`, which has no handler.
const ABORT_VECTOR: i64 = 76;

pub(crate) fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// Emits the row of `op` that takes `right`.
pub(crate) fn operate(s: &mut Selector, op: Op, to: Reg, left: Reg, right: impl Into<Operand>) {
    let right = right.into();
    emit(s, if right.reg().is_some() { op } else { op.with_immediate() }, [to.into(), left.into(), right]);
}

/// Emits an operation that writes a new register.
pub(crate) fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(WORD);
    operate(s, op, result, left, right);
    result
}

pub(crate) fn access(op: Op, control: u32, value: Operand, address: Reg) -> Inst {
    inst(op, [0.into(), i64::from(control).into(), value, address.into()])
}

pub(crate) fn load_immediate(to: Operand, value: i32) -> Vec<Inst> {
    let low = inst(if value >> 16 == -1 { Op::Constn } else { Op::Const }, [to, i64::from(value).into()]);
    let high = (!matches!(value >> 16, 0 | -1)).then(|| inst(Op::Consth, [to, i64::from(value).into()]));
    [low].into_iter().chain(high).collect()
}

pub(crate) fn constant(s: &mut Selector, value: i32) -> Reg {
    s.constant(WORD, |s| s.emit_all(load_immediate(Reg::RECEIVER.into(), value)))
}

fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    for op in [Op::Const, Op::Consth] {
        emit(s, op, [Reg::RECEIVER.into(), Operand::Symbol(symbol, offset, Modifier::Whole)]);
    }
}

fn load_slot_address(s: &mut Selector, slot: icc_lcode::Slot, offset: i64) {
    let (base, offset) = s.slot(slot, offset);
    operate(s, Op::Add, Reg::RECEIVER, base, offset);
}

pub(crate) fn last_operand(s: &mut Selector, value: Value) -> Operand {
    s.function.as_constant(value).filter(|&constant| fits(constant)).map_or_else(|| s.reg(value).into(), Operand::from)
}

fn add_constant(s: &mut Selector, to: Reg, from: Reg, amount: i32) {
    match i64::from(amount) {
        amount if fits(amount.abs()) => operate(s, if amount < 0 { Op::Sub } else { Op::Add }, to, from, amount.abs()),
        _ => {
            let amount = constant(s, amount);
            operate(s, Op::Add, to, from, amount);
        }
    }
}

/// A register that holds `pointer + offset`, since an access has no displacement.
fn address(s: &mut Selector, pointer: Value, offset: i32) -> Reg {
    let (base, offset) = match s.address(pointer, offset, 0) {
        Address::Slot(slot, offset) => return s.constant(WORD, |s| load_slot_address(s, slot, offset.into())),
        Address::Symbol(symbol, offset) => {
            return s.constant(WORD, |s| load_address(s, s.context.name(symbol), offset));
        }
        _ if offset == 0 => return s.reg(pointer),
        _ => (s.reg(pointer), offset),
    };
    let sum = s.temporary(WORD);
    add_constant(s, sum, base, offset);
    sum
}

fn select_access(s: &mut Selector, op: Op, how: Access, reg: Reg, pointer: Value) {
    let is_load = op == Op::Load;
    let (control, halves): (_, &[Half]) = match how.storage {
        Storage::S8 if is_load => (control::SIGNED | control::BYTE, &[Half::Both]),
        Storage::S16 if is_load => (control::SIGNED | control::HALF, &[Half::Both]),
        Storage::S8 | Storage::U8 => (control::BYTE, &[Half::Both]),
        Storage::S16 | Storage::U16 => (control::HALF, &[Half::Both]),
        Storage::F64 => (control::WORD, &[Half::First, Half::Second]),
        _ => (control::WORD, &[Half::Both]),
    };
    for (&half, more) in halves.iter().zip([0, 4]) {
        let role = if is_load && half == Half::Second { Role::Update } else { Role::Read };
        let address = address(s, pointer, how.offset.wrapping_add(more));
        s.emit(access(op, control, Operand::Reg(reg, role, half), address));
    }
}

fn select_division(s: &mut Selector, value: Value, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results(value) else { return };
    let (left, right) = (s.reg(left), s.reg(right));
    if is_signed {
        let sign = compute(s, Op::Sra, left, 31);
        emit(s, Op::Mtsr, [Q.into(), sign.into()]);
    } else {
        emit(s, Op::Mtsrim, [Q.into(), 0.into()]);
    }
    let quotient = low.unwrap_or_else(|| s.temporary(WORD));
    operate(s, if is_signed { Op::Divide } else { Op::Dividu }, quotient, left, right);
    high.into_iter().for_each(|to| emit(s, Op::Mfsr, [to.into(), Q.into()]));
}

fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    let function = s.function;
    if let (Subtract, Some(minuend)) = (op, function.as_constant(left).filter(|&constant| fits(constant))) {
        let right = s.reg(right);
        return operate(s, Op::Subr, to, right, minuend);
    }
    let is_inverted = |value| function.as_unary(value, UnaryOp::Not).is_some() && s.is_near(value);
    let is_swapped = op == And && is_inverted(left) && function.as_constant(right).is_none();
    let (left, right) = if is_swapped { (right, left) } else { (left, right) };
    let left = s.reg(left);
    let (row, right) = match (op, function.as_constant(right)) {
        (Add, Some(amount)) => return add_constant(s, to, left, amount as i32),
        (Subtract, Some(amount)) => return add_constant(s, to, left, (amount as i32).wrapping_neg()),
        (And, Some(mask)) if fits(!mask) => (Op::Andn, (!mask).into()),
        (And, None) if let Some(mask) = function.as_unary(right, UnaryOp::Not).filter(|_| s.is_near(right)) => {
            (Op::Andn, s.reg(mask).into())
        }
        (ShiftLeft, Some(count)) => (Op::Sll, (count & 31).into()),
        (ShiftRight, Some(count)) => (Op::Srl, (count & 31).into()),
        (ShiftRightSigned, Some(count)) => (Op::Sra, (count & 31).into()),
        (Add, _) => (Op::Add, s.reg(right).into()),
        (Subtract, _) => (Op::Sub, s.reg(right).into()),
        (And, _) => (Op::And, last_operand(s, right)),
        (Or, _) => (Op::Or, last_operand(s, right)),
        (Xor, _) => (Op::Xor, last_operand(s, right)),
        (ShiftLeft, _) => (Op::Sll, s.reg(right).into()),
        (ShiftRight, _) => (Op::Srl, s.reg(right).into()),
        (ShiftRightSigned, _) => (Op::Sra, s.reg(right).into()),
        (Multiply, _) => (Op::Multiply, s.reg(right).into()),
        (MultiplyHigh, _) => (Op::Multm, s.reg(right).into()),
        (MultiplyHighUnsigned, _) => (Op::Multmu, s.reg(right).into()),
        _ => unreachable!("{op} is not supported"),
    };
    operate(s, row, to, left, right);
}

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 | Type::F32 => Some(WORD),
            Type::F64 => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use UnaryOp::*;
        match op {
            Lcode::Unary(Negate | Not | Low | High | Bitcast | LeadingZeros) => true,
            Lcode::Unary(SignedToFloat | UnsignedToFloat | FloatToSigned | FloatToUnsigned | FloatToFloat) => true,
            Lcode::Binary(op) => op != BinaryOp::RotateLeft,
            Lcode::Compare(relation) => relation != Condition::Unordered,
            _ => false,
        }
    }

    fn materialize(&self, s: &mut Selector, value: Value) {
        let half = |half| Operand::Reg(Reg::RECEIVER, Role::Read, half);
        let insts = match (s.function[value].op, s.function[value].ty) {
            (Lcode::Constant(bits), Type::F64) => [
                load_immediate(half(Half::First), (bits >> 32) as i32),
                load_immediate(half(Half::Second), bits as i32),
            ]
            .concat(),
            (Lcode::Constant(bits), _) => load_immediate(half(Half::Both), bits as i32),
            (Lcode::Address(symbol, offset), _) => return load_address(s, s.context.name(symbol), offset as i32),
            (Lcode::SlotAddress(slot, offset), _) => return load_slot_address(s, slot, offset),
            (op, _) => unreachable!("{op:?} does not float"),
        };
        s.emit_all(insts);
    }

    fn select(&self, s: &mut Selector, value: Value) {
        let function = s.function;
        let (op, operands) = (function[value].op, &function[value].operands);
        let to = if function[value].ty == Type::Void { MSP } else { s.reg(value) };
        match op {
            Lcode::Load(access) => select_access(s, Op::Load, access, to, operands[0]),
            Lcode::Store(access) => {
                let stored = s.reg(operands[1]);
                select_access(s, Op::Store, access, stored, operands[0]);
            }
            Lcode::Compare(relation) => {
                let (bit, is_opposite) = boolean(s, relation, operands[0], operands[1]);
                let bit = if is_opposite { compute(s, Op::Nor, bit, 0) } else { bit };
                operate(s, Op::Srl, to, bit, 31);
            }
            _ if s.involves_float(value) => select_float::select(s, to, value),
            Lcode::Binary(op) if op.is_division() => select_division(s, value, operands[0], operands[1]),
            Lcode::Binary(op) => select_binary(s, to, op, operands[0], operands[1]),
            Lcode::Unary(op) => match (op, s.reg(operands[0])) {
                (UnaryOp::LeadingZeros, operand) => emit(s, Op::Clz, [to.into(), operand.into()]),
                (_, operand) => operate(s, if op == UnaryOp::Not { Op::Nor } else { Op::Subr }, to, operand, 0),
            },
            Lcode::Allocate => {
                let size = s.reg(operands[0]);
                let lowered = compute(s, Op::Sub, MSP, size);
                operate(s, Op::Andn, MSP, lowered, 7);
                operate(s, Op::Add, to, MSP, s.code.slots[s.code.outgoing].size.next_multiple_of(8) as i64);
            }
            Lcode::SaveStack | Lcode::RestoreStack | Lcode::FrameAddress => s.select_stack_move(value),
            Lcode::ReturnAddress => operate(s, Op::Add, to, RETURN_ADDRESS, 0),
            Lcode::Trap => emit(s, Op::Asneq, [ABORT_VECTOR.into(), GR1.into(), GR1.into()]),
            Lcode::Fence => {}
            _ => unreachable!("{op:?} has been legalized away"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        let (bit, is_opposite) = match s.branch_comparison(condition) {
            Some((relation, left, right)) => boolean(s, relation, left, right),
            None => is_nonzero(s, condition),
        };
        emit(s, if is_opposite { Op::Jmpf } else { Op::Jmpt }, [bit.into(), Operand::target()]);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: Symbol) {
        let (index, table, target) = (s.reg(index), s.constant(WORD, |s| load_address(s, table, 0)), s.temporary(WORD));
        let offset = compute(s, Op::Sll, index, 2);
        let entry = compute(s, Op::Add, table, offset);
        s.emit(access(Op::Load, control::WORD, target.into(), entry));
        emit(s, Op::Jmpi, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        match call.symbol {
            Some(symbol) => inst(Op::Call, [LINK.into(), Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)]),
            None => inst(Op::Calli, [LINK.into(), s.reg(call.callee).into()]),
        }
    }

    /// A callee's arguments lie in its caller's frame, which a tail call would give up.
    fn allows_tail_call(&self, _call: &Call) -> bool {
        false
    }

    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Jmpi, [LINK.into()])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        self.class_of(ty).filter(|_| letter == 'r').map(Constraint::Any)
    }

    /// A local register has no fixed name.
    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(name).filter(|&number| number < registers::LR0 || number == Q.number())?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
