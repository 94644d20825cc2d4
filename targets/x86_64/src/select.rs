//! Instruction selection for integers, memory and control.
//!
//! The upper half of a register that holds an `I32` is garbage, unless [`clears_upper_half`] says otherwise.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Call, Constraint, Selector};
use icc_lcode::{Access, AtomicOp, BinaryOp, Op as Lcode, Storage, SymbolKind, Type, UnaryOp, Value};

use crate::address::{
    self, any_operand, as_scaled, full_load, immediate, memory, register_or_immediate, register_or_memory,
};
use crate::instructions::{Address, Argument, GOT_ENTRY, Kind, Op, RELATIVE, Size, THREAD_OFFSET, inst};
use crate::registers::{self, FLOAT, GENERAL, R11, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, WIDE};
use crate::{X86_64, select_compare, select_float};

pub fn emit<const N: usize>(s: &mut Selector, kind: impl Into<Kind>, arguments: [Argument; N]) {
    s.emit(inst(kind, arguments));
}

pub fn write(reg: Reg) -> Argument {
    Operand::write(reg).into()
}

pub fn update(reg: Reg) -> Argument {
    Operand::update(reg).into()
}

fn quad(op: Op) -> Kind {
    op.sized(Size::Quad)
}

/// The operands of a two-address operation, first the one whose register is best overwritten.
pub fn arrange(s: &Selector, value: Value, commutes: bool) -> (Value, Value) {
    let (left, right) = (s.function[value].operands[0], s.function[value].operands[1]);
    let rank = |operand: Value| {
        let is_direct = s.function[operand].op.is_floating() || full_load(s, operand).is_some();
        let dies_here = s.has_one_use(operand) && s.is_local(operand);
        (s.function.as_constant(operand).is_none(), !is_direct, s.flows_into(value, operand), dies_here)
    };
    if commutes && rank(right) > rank(left) { (right, left) } else { (left, right) }
}

fn clears_upper_half(s: &Selector, value: Value) -> bool {
    match s.function[value].op {
        Lcode::Binary(op) => {
            !op.is_shift() || s.function.as_constant(s.function[value].operands[1]).is_some_and(|count| count % 32 != 0)
        }
        Lcode::Unary(op) => op != UnaryOp::Low,
        op => matches!(op, Lcode::Load(_) | Lcode::Compare(_) | Lcode::Select),
    }
}

/// The instruction that fills a register of type `ty` from narrower storage.
fn extension(storage: Storage, ty: Type) -> Kind {
    match storage {
        Storage::S8 => Op::Movsb.sized(Size::of(ty)),
        Storage::S16 => Op::Movsw.sized(Size::of(ty)),
        Storage::U8 => Op::Movzb.into(),
        Storage::U16 => Op::Movzw.into(),
        _ if storage.ty() != ty => quad(Op::Movsl),
        _ => select_float::load_and_store(ty).0,
    }
}

pub fn pair(s: &mut Selector, to: Reg, low: Value, high: Value) {
    let (low, extended) = (s.reg(low), s.temporary(GENERAL));
    emit(s, Op::Mov, [write(extended), low.into()]);
    s.copy_value(to, high);
    emit(s, quad(Op::Shl), [update(to), 32.into()]);
    emit(s, quad(Op::Or), [update(to), extended.into()]);
}

fn select_unary(s: &mut Selector, to: Reg, op: UnaryOp, operand: Value, ty: Type) {
    let size = Size::of(ty);
    let from_register = |s: &mut Selector, kind: Kind| {
        let from = s.reg(operand);
        emit(s, kind, [write(to), from.into()]);
    };
    let in_place = |s: &mut Selector, op: Op| {
        s.copy_value(to, operand);
        emit(s, op.sized(size), [update(to)]);
    };
    match op {
        UnaryOp::Negate => in_place(s, Op::Neg),
        UnaryOp::Not => in_place(s, Op::Not),
        UnaryOp::ByteSwap => in_place(s, Op::Bswap),
        UnaryOp::SignExtend8 => from_register(s, Op::Movsb.into()),
        UnaryOp::SignExtend16 => from_register(s, Op::Movsw.into()),
        UnaryOp::SignExtend => match s.foldable_load(operand) {
            Some((access, pointer)) => {
                let place = memory(s, access, pointer);
                emit(s, extension(access.storage, ty), [write(to), place]);
            }
            None => from_register(s, quad(Op::Movsl)),
        },
        UnaryOp::ZeroExtend if !clears_upper_half(s, operand) => from_register(s, Op::Mov.into()),
        UnaryOp::ZeroExtend | UnaryOp::Low => s.copy_value(to, operand),
        UnaryOp::High => {
            s.copy_value(to, operand);
            emit(s, quad(Op::Shr), [update(to), 32.into()]);
        }
        UnaryOp::TrailingZeros => from_register(s, Op::Bsf.sized(size)),
        UnaryOp::LeadingZeros => {
            from_register(s, Op::Bsr.sized(size));
            emit(s, Op::Xor, [update(to), i64::from(ty.bits() - 1).into()]);
        }
        _ => unreachable!("{op} is not supported"),
    }
}

fn arithmetic(op: BinaryOp) -> Option<Op> {
    Some(match op {
        BinaryOp::Add => Op::Add,
        BinaryOp::Subtract => Op::Sub,
        BinaryOp::And => Op::And,
        BinaryOp::Or => Op::Or,
        BinaryOp::Xor => Op::Xor,
        _ => return None,
    })
}

/// An addition that `lea` does better, since it takes three operands or more.
fn as_address(s: &mut Selector, left: Value, right: Value) -> Option<Address> {
    let is_part = |s: &Selector, value| s.has_one_use(value) && s.is_near(value);
    if let Some(offset) = immediate(s, right) {
        return Some(
            match s
                .function
                .as_binary(left, BinaryOp::Add)
                .filter(|&(_, second)| is_part(s, left) && immediate(s, second).is_none())
            {
                Some((first, second)) => address::sum(s, first, second, offset),
                None => Address::based(s.reg(left), offset),
            },
        );
    }
    let needs_lea = |value| as_scaled(s, value).is_some() || matches!(s.function[value].op, Lcode::SlotAddress(..));
    (needs_lea(left) || needs_lea(right)).then(|| address::sum(s, left, right, 0))
}

fn select_binary(s: &mut Selector, to: Reg, op: BinaryOp, value: Value) {
    use BinaryOp::*;
    let (ty, (left, right)) = (s.function[value].ty, arrange(s, value, op.is_commutative()));
    let (size, constant) = (Size::of(ty), s.function.as_constant(right));
    if let Some(address) = (op == Add).then(|| as_address(s, left, right)).flatten() {
        return emit(s, Op::Lea.sized(size), [write(to), address.memory()]);
    }
    let two_address = |s: &mut Selector, kind: Kind, source: Argument| {
        s.copy_value(to, left);
        emit(s, kind, [update(to), source]);
    };
    match (op, constant) {
        (And, Some(mask @ (0xff | 0xffff | 0xffff_ffff))) => {
            let from = s.reg(left);
            emit(s, [Op::Movzb, Op::Movzw, Op::Mov][(mask.count_ones() / 16) as usize], [write(to), from.into()]);
        }
        (Pair, _) => pair(s, to, left, right),
        (Multiply, Some(factor)) if immediate(s, right).is_some() => {
            let source = register_or_memory(s, left);
            emit(s, Op::ImulImmediate.sized(size), [write(to), source, factor.into()]);
        }
        (Multiply, _) => {
            let source = register_or_memory(s, right);
            two_address(s, Op::Imul.sized(size), source);
        }
        (Add | Subtract | And | Or | Xor, _) => {
            let source = any_operand(s, right);
            two_address(s, arithmetic(op).expect("these are the arithmetic ones").sized(size), source);
        }
        (ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, _) => {
            s.copy_value(to, left);
            let count = constant.map(|count| Argument::from(count & i64::from(ty.bits() - 1))).unwrap_or_else(|| {
                s.copy_value(RCX, right);
                RCX.into()
            });
            let shift = [Op::Shl, Op::Shr, Op::Sar, Op::Rol][op as usize - ShiftLeft as usize];
            emit(s, shift.sized(size), [update(to), count]);
        }
        (MultiplyHigh | MultiplyHighUnsigned, _) => {
            let left = s.reg(left);
            s.copy_value(RAX, right);
            emit(
                s,
                if op == MultiplyHigh { Op::ImulWide } else { Op::Mul }.sized(size),
                [left.into(), update(RAX), write(RDX)],
            );
            s.copy(GENERAL, to, RDX);
        }
        _ => {
            let (divisor, is_signed) = (s.reg(right), matches!(op, Divide | Remainder));
            s.copy_value(RAX, left);
            match (is_signed, size) {
                (true, Size::Quad) => emit(s, Op::Cqto, [RAX.into(), write(RDX)]),
                (true, _) => emit(s, Op::Cltd, [RAX.into(), write(RDX)]),
                (false, _) => emit(s, Op::Mov, [write(RDX), 0.into()]),
            }
            emit(s, if is_signed { Op::Idiv } else { Op::Div }.sized(size), [divisor.into(), update(RAX), update(RDX)]);
            s.copy(GENERAL, to, if matches!(op, Divide | DivideUnsigned) { RAX } else { RDX });
        }
    }
}

/// The operation and other operand, if `stored` is computed from what the place holds.
fn as_update(s: &Selector, access: Access, pointer: Value, stored: Value) -> Option<(Op, Value)> {
    let Lcode::Binary(op) = s.function[stored].op else { return None };
    let (left, right) = s.function.as_binary(stored, op).filter(|_| s.has_one_use(stored) && !access.volatile)?;
    let is_old = |value| {
        s.foldable_load(value).is_some_and(|(load, from)| {
            from == pointer && load.offset == access.offset && load.storage.bytes() == access.storage.bytes()
        })
    };
    let other = if is_old(left) { right } else { Some(left).filter(|_| op.is_commutative() && is_old(right))? };
    Some((arithmetic(op)?, other))
}

fn select_store(s: &mut Selector, access: Access, pointer: Value, stored: Value) {
    let (place, size, ty) = (memory(s, access, pointer), Size::of_bytes(access.storage.bytes()), access.storage.ty());
    if ty.is_float() {
        if let Some(bits) = s.function.as_constant(stored).filter(|&bits| i32::try_from(bits).is_ok()) {
            return emit(s, Op::Mov.sized(size), [place, bits.into()]);
        }
        let stored = s.reg(stored);
        return emit(s, select_float::load_and_store(ty).1, [place, stored.into()]);
    }
    let (op, operand) = as_update(s, access, pointer, stored).unwrap_or((Op::Mov, stored));
    let operand = register_or_immediate(s, operand);
    let signed = Storage::integer(access.storage.bytes(), true);
    emit(s, op.sized(size), [place, operand.immediate().map_or(operand, |constant| signed.wrap(constant).into())]);
}

fn select_atomic(s: &mut Selector, to: Reg, op: AtomicOp, storage: Storage, operands: &[Value]) {
    let (place, size) = (address::address(s, operands[0], 0).memory(), Size::of_bytes(storage.bytes()));
    let old = s.temporary(GENERAL);
    match op {
        AtomicOp::Load => return emit(s, extension(storage, storage.ty()), [write(to), place]),
        AtomicOp::CompareExchange => {
            let new = s.reg(operands[2]);
            s.copy_value(RAX, operands[1]);
            emit(s, Op::Cmpxchg.sized(size), [place, new.into(), update(RAX)]);
            s.copy(GENERAL, old, RAX);
        }
        _ => {
            s.copy_value(old, operands[1]);
            if op == AtomicOp::Subtract {
                emit(s, quad(Op::Neg), [update(old)]);
            }
            emit(s, if op == AtomicOp::Exchange { Op::Xchg } else { Op::Xadd }.sized(size), [place, update(old)]);
        }
    }
    emit(s, extension(storage, storage.ty()), [write(to), old.into()]);
}

fn materialize_address(s: &mut Selector, symbol: icc_lcode::Symbol, offset: i32) {
    let (to, name) = (Reg::RECEIVER, s.context.name(symbol));
    let step = |s: &mut Selector, op, address: Address| emit(s, quad(op), [write(to), address.memory()]);
    if address::is_relative(s, symbol) {
        step(s, Op::Lea, Address::symbol(name, offset, RELATIVE));
    } else if s.context.symbol(symbol).kind == SymbolKind::ThreadLocal {
        step(s, Op::Mov, Address { base: None, index: None, displacement: 0.into() });
        step(s, Op::Lea, Address::based(to, Operand::Symbol(name, offset, THREAD_OFFSET)));
    } else {
        step(s, Op::Mov, Address::symbol(name, 0, GOT_ENTRY));
        if offset != 0 {
            step(s, Op::Lea, Address::based(to, i64::from(offset)));
        }
    }
}

impl Selection for X86_64 {
    fn class_of(&self, ty: Type) -> Option<Class> {
        match ty {
            Type::I32 | Type::I64 => Some(GENERAL),
            Type::F32 | Type::F64 => Some(FLOAT),
            Type::F80 | Type::F128 => Some(WIDE),
            Type::I128 | Type::Void => None,
        }
    }

    fn supports(&self, op: Lcode, from: Type, to: Type) -> bool {
        match op {
            Lcode::Unary(UnaryOp::Low | UnaryOp::High) | Lcode::Binary(BinaryOp::Pair) => true,
            Lcode::Unary(UnaryOp::CountOnes | UnaryOp::UnsignedToFloat | UnaryOp::FloatToUnsigned) => false,
            Lcode::Atomic(op, _) => !matches!(op, AtomicOp::And | AtomicOp::Or | AtomicOp::Xor | AtomicOp::Nand),
            Lcode::Select => to.is_integer(),
            _ => from != Type::F128 && to != Type::F128,
        }
    }

    fn widest_move(&self) -> Storage {
        Storage::F128
    }

    fn materialize(&self, s: &mut Selector, value: Value) {
        let (to, ty) = (Reg::RECEIVER, s.function[value].ty);
        match s.function[value].op {
            Lcode::Constant(bits) if ty.is_float() => select_float::materialize(s, to, ty, ty.unsigned(bits).into()),
            Lcode::Constant(value) if ty == Type::I32 || u32::try_from(value).is_ok() => {
                emit(s, Op::Mov, [write(to), Type::I32.wrap(value).into()])
            }
            Lcode::Constant(value) => emit(s, quad(Op::Mov), [write(to), value.into()]),
            Lcode::Address(symbol, offset) => materialize_address(s, symbol, offset as i32),
            _ => {
                let address = address::address(s, value, 0);
                emit(s, quad(Op::Lea), [write(to), address.memory()]);
            }
        }
    }

    fn select(&self, s: &mut Selector, value: Value) {
        let function = s.function;
        let (op, ty, operands) = (function[value].op, function[value].ty, &function[value].operands);
        let to = if ty == Type::Void { RAX } else { s.reg(value) };
        match op {
            Lcode::Load(access) => {
                let place = memory(s, access, operands[0]);
                emit(s, extension(access.storage, ty), [write(to), place]);
            }
            Lcode::Store(access) => select_store(s, access, operands[0], operands[1]),
            Lcode::Compare(relation) => {
                let flags = select_compare::compare(s, relation, operands[0], operands[1]);
                select_compare::set(s, to, flags);
            }
            Lcode::Unary(_) | Lcode::Binary(_) if ty.is_float() || function[operands[0]].ty.is_float() => {
                select_float::select(s, to, value)
            }
            Lcode::Unary(op) => select_unary(s, to, op, operands[0], ty),
            Lcode::Binary(op) => select_binary(s, to, op, value),
            Lcode::Select => select_compare::select(s, value, [operands[0], operands[1], operands[2]]),
            Lcode::Atomic(op, storage) => select_atomic(s, to, op, storage, operands),
            Lcode::Allocate => {
                let size = s.reg(operands[0]);
                let outgoing = s.code.slots[s.code.outgoing].size.next_multiple_of(16) as i64;
                emit(s, quad(Op::Sub), [update(RSP), size.into()]);
                emit(s, quad(Op::And), [update(RSP), (-16).into()]);
                emit(s, quad(Op::Lea), [write(to), Address::based(RSP, outgoing).memory()]);
            }
            Lcode::SaveStack => emit(s, quad(Op::Mov), [write(to), RSP.into()]),
            Lcode::RestoreStack => {
                let saved = s.reg(operands[0]);
                emit(s, quad(Op::Mov), [write(RSP), saved.into()]);
            }
            Lcode::FrameAddress => emit(s, quad(Op::Mov), [write(to), RBP.into()]),
            Lcode::ReturnAddress => emit(s, quad(Op::Mov), [write(to), Address::based(RBP, 8).memory()]),
            Lcode::Fence => emit(s, Op::Mfence, []),
            Lcode::Trap => emit(s, Op::Ud2, []),
            _ => unreachable!("{op:?} has been legalized away"),
        }
    }

    fn select_branch(&self, s: &mut Selector, condition: Value) {
        let flags = select_compare::test(s, condition);
        emit(s, Op::Branch.on(flags), [Operand::target().into()]);
    }

    fn select_table_jump(&self, s: &mut Selector, index: Value, table: icc_elf::Symbol) {
        let base = s.constant(GENERAL, |s| {
            emit(s, quad(Op::Lea), [write(Reg::RECEIVER), Address::symbol(table, 0, RELATIVE).memory()])
        });
        let (entry, target) =
            (Address { index: Some((s.reg(index), 4)), ..Address::based(base, 0) }, s.temporary(GENERAL));
        emit(s, quad(Op::Movsl), [write(target), entry.memory()]);
        emit(s, quad(Op::Add), [update(target), base.into()]);
        emit(s, Op::JumpIndirect, [target.into()]);
    }

    fn select_call(&self, s: &mut Selector, call: &Call) -> Inst {
        match (call.symbol, call.is_tail) {
            (Some(symbol), _) => {
                let is_variable = s.context.symbol(symbol).kind == SymbolKind::ThreadLocal;
                let op =
                    if is_variable { Op::CallForThreadLocal } else { [Op::Call, Op::Jump][usize::from(call.is_tail)] };
                inst(op, [Operand::Symbol(s.context.name(symbol), 0, RELATIVE).into()])
            }
            (None, false) => inst(Op::CallIndirect, [s.reg(call.callee).into()]),
            (None, true) => {
                // The epilogue would overwrite a preserved register.
                s.copy_value(R11, call.callee);
                inst(Op::JumpIndirect, [R11.into()])
            }
        }
    }

    fn select_return(&self, _: &mut Selector) -> Inst {
        inst(Op::Ret, [])
    }

    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint> {
        match letter {
            'r' | 'q' | 'R' | 'l' => Some(Constraint::Any(GENERAL)),
            'x' | 'v' => self.class_of(ty).filter(|&class| class != GENERAL).map(Constraint::Any),
            _ => "abcdSDQ"
                .find(letter)
                .filter(|_| ty.is_integer())
                .map(|index| Constraint::Fixed([RAX, RBX, RCX, RDX, RSI, RDI, RBX][index])),
        }
    }

    fn register_named(&self, name: &str, _ty: Type) -> Option<Reg> {
        registers::named(name)
    }

    fn accepts_spilled(&self, inst: &Inst, index: usize) -> bool {
        let (Some(kind), Operand::Reg(_, role, _)) = (Kind::of(inst), inst.operands[index]) else { return false };
        // These mean something else with an operand in memory, or need more of it than a slot has.
        let is_excluded = matches!(kind.op, Op::Bt | Op::Movlhps | Op::Unpckhpd | Op::Andps | Op::Xorps | Op::Movaps);
        let has_memory = inst.operands.iter().any(|operand| matches!(operand, Operand::Address { .. }));
        // A narrower write would leave the upper half of the slot as it was.
        !is_excluded
            && !has_memory
            && kind.op.row().form.takes_memory(index)
            && (!role.writes() || kind.size == Size::Quad)
    }
}
