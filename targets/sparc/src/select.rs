//! Instruction selection for integers, memory and control.

use icc_codegen::Context;
use icc_codegen::code::{Code, Ending, Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Address, Call, Constraint, Selector, TwinResults};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{Access, BinaryOp, Builder, Op as Lcode, Rewrite, Storage, Type, UnaryOp, Value};

use crate::frames::WINDOW_BYTES;
use crate::instructions::Op;
use crate::machine::{DOUBLE, I7, INTEGER, O7, SINGLE, SP, ZERO, fits, inst};
use crate::registers::{I0, O0};
use crate::{BackEnd, Sparc, conditions, pairs, registers, routines, select_float};

pub(crate) fn emit<const N: usize>(s: &mut Selector, op: Op, operands: [Operand; N]) {
    s.emit(inst(op, operands));
}

/// The row of `op` that takes `right`.
fn form_for(op: Op, right: Operand) -> Op {
    if right.reg().is_some() { op } else { op.with_immediate() }
}

/// Emits an operation or a load.
pub(crate) fn operate(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>, to: Reg) {
    let right = right.into();
    emit(s, form_for(op, right), [left.into(), right, to.into()]);
}

/// Emits an operation that writes a new integer register.
pub(crate) fn compute(s: &mut Selector, op: Op, left: Reg, right: impl Into<Operand>) -> Reg {
    let result = s.temporary(INTEGER);
    operate(s, op, left, right, result);
    result
}

pub(crate) fn store(s: &mut Selector, op: Op, value: Operand, (base, offset): (Reg, Operand)) {
    emit(s, form_for(op, offset), [value, base.into(), offset]);
}

pub(crate) fn load_immediate(to: Reg, value: i32) -> Vec<Inst> {
    if fits(value.into()) {
        return vec![inst(Op::MovI, [i64::from(value).into(), to.into()])];
    }
    let (high, low) = (i64::from(value as u32 >> 10), i64::from(value & 0x3ff));
    let rest = (low != 0).then(|| inst(Op::OrI, [to.into(), low.into(), to.into()]));
    [inst(Op::Sethi, [high.into(), to.into()])].into_iter().chain(rest).collect()
}

fn immediate(s: &mut Selector, value: i64) -> Operand {
    let build = |s: &mut Selector| s.emit_all(load_immediate(Reg::RECEIVER, value as i32));
    if fits(value) { value.into() } else { s.constant(INTEGER, build).into() }
}

pub(crate) fn second_operand(s: &mut Selector, value: Value) -> Operand {
    s.function.as_constant(value).filter(|&constant| fits(constant)).map_or_else(|| s.reg(value).into(), Operand::from)
}

fn load_high_part(s: &mut Selector, symbol: Symbol, offset: i32) {
    emit(s, Op::Sethi, [Operand::Symbol(symbol, offset, Modifier::High), Reg::RECEIVER.into()]);
}

fn load_address(s: &mut Selector, symbol: Symbol, offset: i32) {
    load_high_part(s, symbol, offset);
    operate(s, Op::Or, Reg::RECEIVER, Operand::Symbol(symbol, offset, Modifier::Low), Reg::RECEIVER);
}

/// The two operands whose sum is `pointer + offset`.
pub(crate) fn address(s: &mut Selector, pointer: Value, offset: i32) -> (Reg, Operand) {
    match s.address(pointer, offset, 2) {
        Address::Slot(slot, offset) => s.slot(slot, offset.into()),
        Address::Symbol(symbol, offset) => {
            let name = s.context.name(symbol);
            let neighbour = s.context.first_small_data.filter(|_| s.context.is_small_data(symbol, offset.into()));
            let (near, distance) = neighbour.map_or((name, offset), |first| (s.context.name(first), 0));
            (s.constant(INTEGER, |s| load_high_part(s, near, distance)), Operand::Symbol(name, offset, Modifier::Low))
        }
        Address::Sum(index, base, 0) => (s.reg(index), second_operand(s, base)),
        Address::Sum(index, base, offset) if let Lcode::Address(symbol, more) = s.function[base].op => {
            let (name, offset) = (s.context.name(symbol), offset.wrapping_add(more as i32));
            (s.reg(index), s.constant(INTEGER, |s| load_address(s, name, offset)).into())
        }
        Address::Sum(..) | Address::Plain(..) => (s.reg(pointer), immediate(s, offset.into())),
    }
}

fn load_and_store(storage: Storage) -> (Op, Op) {
    match storage {
        Storage::S8 => (Op::Ldsb, Op::Stb),
        Storage::U8 => (Op::Ldub, Op::Stb),
        Storage::S16 => (Op::Ldsh, Op::Sth),
        Storage::U16 => (Op::Lduh, Op::Sth),
        Storage::F32 => (Op::Ldf, Op::Stf),
        Storage::F64 => (Op::Lddf, Op::Stdf),
        _ => (Op::Ld, Op::St),
    }
}

fn select_access(s: &mut Selector, value: Value, access: Access, to: Reg) {
    let mut inst = match s.function[value].operands[..] {
        [pointer, stored] => storing(s, access, pointer, stored),
        ref operands => {
            let (base, offset) = address(s, operands[0], access.offset);
            inst(form_for(load_and_store(access.storage).0, offset), [base.into(), offset, to.into()])
        }
    };
    inst.operands.extend(s.interface.aligned_halves.contains(value).then_some(pairs::ALIGNED));
    s.emit(inst);
}

fn storing(s: &mut Selector, access: Access, pointer: Value, value: Value) -> Inst {
    // A float's constant bits need not pass through a floating-point register.
    let (op, stored) = match (access.storage, s.function[value].op) {
        (Storage::F32, Lcode::Constant(0)) => (Op::St, ZERO),
        _ => (load_and_store(access.storage).1, s.reg(value)),
    };
    let (base, offset) = address(s, pointer, access.offset);
    inst(form_for(op, offset), [stored.into(), base.into(), offset])
}

/// Folds a comparison into the addition or subtraction of its result, as the carry.
fn select_with_carry(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) -> Option<()> {
    let (relation, a, b) = s.function.as_compare(right).filter(|_| s.has_one_use(right) && s.is_local(right))?;
    let is_opposite = conditions::set_carry(s, relation, a, b)?;
    if let Some((x, y)) = s.foldable_binary(left, op).filter(|_| !is_opposite) {
        let (x, y) = (s.reg(x), second_operand(s, y));
        operate(s, if op == BinaryOp::Add { Op::Addx } else { Op::Subx }, x, y, to);
        return Some(());
    }
    let left = s.reg(left);
    match (op, is_opposite) {
        (BinaryOp::Add, _) => conditions::add_carry(s, to, left, is_opposite),
        (_, false) => operate(s, Op::Subx, left, 0, to),
        (_, true) => operate(s, Op::Addx, left, -1, to),
    }
    Some(())
}

fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, left: Value, right: Value) {
    use BinaryOp::*;
    let orders = [(left, right), (right, left)].into_iter().take(if op.is_commutative() { 2 } else { 1 });
    for (left, right) in orders {
        if matches!(op, Add | Subtract) && select_with_carry(s, to, op, left, right).is_some() {
            return;
        }
        if let (And | Or, Some(inverted)) = (op, s.function.as_unary(right, UnaryOp::Not).filter(|_| s.is_near(right)))
        {
            let (left, right) = (s.reg(left), s.reg(inverted));
            return operate(s, if op == And { Op::Andn } else { Op::Orn }, left, right, to);
        }
    }
    let constant = s.function.as_constant(right);
    let left = s.reg(left);
    let right = match constant {
        Some(count) if op.is_shift() => (count & 31).into(),
        _ => second_operand(s, right),
    };
    let row = match op {
        Add => Op::Add,
        Subtract => Op::Sub,
        And => Op::And,
        Or => Op::Or,
        Xor => Op::Xor,
        ShiftLeft => Op::Sll,
        ShiftRight => Op::Srl,
        ShiftRightSigned => Op::Sra,
        Divide | DivideUnsigned => {
            let high = if op == Divide { compute(s, Op::Sra, left, 31) } else { ZERO };
            emit(s, Op::WriteY, [high.into(), ZERO.into()]);
            if op == Divide { Op::Sdiv } else { Op::Udiv }
        }
        _ => unreachable!("{op} is not supported"),
    };
    operate(s, row, left, right, to);
}

fn select_product(s: &mut Selector, value: Value, left: Value, right: Value) {
    let Some(TwinResults { is_signed, low, high }) = s.twin_results(value) else { return };
    let (left, right) = (s.reg(left), second_operand(s, right));
    operate(s, if is_signed { Op::Smul } else { Op::Umul }, left, right, low.unwrap_or(ZERO));
    high.into_iter().for_each(|to| emit(s, Op::ReadY, [to.into()]));
}

/// A tail call's arguments go where this function's own came.
fn pass_tail_arguments_in_own_window(code: &mut Code) {
    let is_out = |reg: Reg| !reg.is_virtual() && (O0..O0 + 6).contains(&reg.number());
    for block in code.blocks.values_mut().filter(|block| block.ending == Ending::Return) {
        let Some((call, earlier)) = block.insts.split_last_mut() else { continue };
        for argument in call.clone().registers().map(|(reg, _)| reg).filter(|&reg| is_out(reg)) {
            let rename = |reg| if reg == argument { Reg::physical(argument.number() - O0 + I0) } else { reg };
            let setter = earlier.iter_mut().rfind(|inst| inst.registers().any(|(reg, _)| reg == argument));
            setter.into_iter().chain([&mut *call]).for_each(|inst| inst.map_registers(rename));
        }
    }
}

impl Selection for BackEnd {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 => Some(INTEGER),
            Type::F32 if self.has_float => Some(SINGLE),
            Type::F64 if self.has_float => Some(DOUBLE),
            _ => None,
        }
    }

    fn supports(&self, op: Lcode, _from: Type, _to: Type) -> bool {
        use BinaryOp::*;
        use UnaryOp::*;
        match op {
            Lcode::Unary(Negate | Not | Low | High | Bitcast) | Lcode::Compare(_) => true,
            Lcode::Unary(FloatNegate | FloatAbs | SignedToFloat | FloatToSigned | FloatToFloat) => true,
            Lcode::Binary(RotateLeft | Remainder | RemainderUnsigned) => false,
            Lcode::Binary(MultiplyHigh | MultiplyHighUnsigned | Multiply | Divide | DivideUnsigned) => {
                self.version == Sparc::V8
            }
            _ => matches!(op, Lcode::Binary(_)),
        }
    }

    fn expand(&self, at: &mut Builder, value: Value, context: &Context) -> Rewrite {
        routines::call(at, value, self.version, context).into()
    }

    fn widest_move(&self) -> Storage {
        if self.has_float { Storage::F64 } else { Storage::I32 }
    }

    fn materialize(&self, s: &mut Selector, value: Value) {
        match (s.function[value].op, s.function[value].ty) {
            (Lcode::Constant(bits), ty @ (Type::F32 | Type::F64)) => select_float::materialize(s, ty, bits),
            (Lcode::Constant(value), _) => s.emit_all(load_immediate(Reg::RECEIVER, value as i32)),
            (Lcode::Address(symbol, offset), _) => load_address(s, s.context.name(symbol), offset as i32),
            (Lcode::SlotAddress(slot, offset), _) => {
                let (base, offset) = s.slot(slot, offset);
                operate(s, Op::Add, base, offset, Reg::RECEIVER);
            }
            (op, _) => unreachable!("{op:?} does not float"),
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
            Lcode::Load(access) | Lcode::Store(access) => select_access(s, value, access, to),
            Lcode::Compare(relation) => conditions::select_value(s, to, relation, operands[0], operands[1]),
            _ if s.involves_float(value) => select_float::select(s, to, value),
            Lcode::Binary(op) if op.is_multiplication() => select_product(s, value, operands[0], operands[1]),
            Lcode::Binary(op) => select_binary(s, to, op, operands[0], operands[1]),
            Lcode::Unary(op) => {
                let operand = s.reg(operands[0]);
                operate(s, if op == UnaryOp::Not { Op::Xnor } else { Op::Sub }, ZERO, operand, to);
            }
            Lcode::Allocate => {
                let size = s.reg(operands[0]);
                let lowered = compute(s, Op::Sub, SP, size);
                operate(s, Op::And, lowered, -8, SP);
                let reserved = u64::from(WINDOW_BYTES) + s.code.slots[s.code.outgoing].size.next_multiple_of(8).max(32);
                operate(s, Op::Add, SP, reserved as i64, to);
            }
            Lcode::SaveStack | Lcode::RestoreStack | Lcode::FrameAddress => s.select_stack_move(value),
            Lcode::ReturnAddress => emit(s, Op::Mov, [I7.into(), to.into()]),
            Lcode::Trap => emit(s, Op::Ta, [5.into()]),
            Lcode::Fence => {}
            _ => unreachable!("{op:?} has been legalized away"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        let branch = match s.branch_comparison(condition) {
            Some((relation, left, right)) => conditions::compare(s, relation, left, right),
            None => {
                conditions::test(s, condition);
                Op::Bne
            }
        };
        emit(s, branch, [Operand::target()]);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: Symbol) {
        let (index, table) = (s.reg(index), s.constant(INTEGER, |s| load_address(s, table, 0)));
        let offset = compute(s, Op::Sll, index, 2);
        let target = compute(s, Op::Ld, table, offset);
        emit(s, Op::Jmp, [target.into(), ZERO.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        let mut inst = match (call.symbol, call.is_tail) {
            (Some(symbol), is_tail) => inst(
                if is_tail { Op::Ba } else { Op::Call },
                [Operand::Symbol(s.context.name(symbol), 0, Modifier::Whole)],
            ),
            (None, false) => inst(Op::Jmpl, [s.reg(call.callee).into(), ZERO.into(), O7.into()]),
            (None, true) => {
                // It must survive the change of window.
                let global = Reg::physical(4);
                s.copy_value(global, call.callee);
                inst(Op::Jmp, [global.into(), ZERO.into()])
            }
        };
        inst.operands
            .extend(self.size_of_result_in_memory(call.signature).map(|size| Operand::Immediate(size as i64 & 0xfff)));
        inst
    }

    fn select_return(&self, s: &mut Selector) -> Inst {
        match self.size_of_result_in_memory(&s.function.signature) {
            Some(_) => inst(Op::JmpI, [I7.into(), 12.into()]),
            None => inst(Op::Retl, []),
        }
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' => Some(Constraint::Any(INTEGER)),
            'f' | 'e' => self.class_of(ty).filter(|&class| class != INTEGER).map(Constraint::Any),
            _ => None,
        }
    }

    fn register_named(&self, name: &str, ty: Type) -> Option<Reg> {
        let number = registers::named(&format!("%{}", name.trim_start_matches('%')))?;
        Some(Reg::holding(ty, number))
    }

    fn before_allocation(&self, code: &mut Code, context: &Context) {
        pass_tail_arguments_in_own_window(code);
        if context.options.optimize {
            pairs::join(code);
        }
        icc_codegen::risc::schedule_before_allocation(code, context);
    }
}
