//! Instruction selection.

mod conditions;
mod float;
mod integer;
mod memory;

use icc_codegen::Context;
use icc_codegen::code::{Code, Ending, Inst, Operand};
use icc_codegen::machine::Selection;
use icc_codegen::register::{Class, Reg};
use icc_codegen::select::{Call, Constant, Constraint, Operation, Selector};
use icc_elf::{Modifier, Symbol};
use icc_lcode::{BinaryOp, Builder, Op as Lcode, Rewrite, Storage, Type, UnaryOp, Value};

use self::integer::select_binary;
use self::memory::{load_address, select_load, select_store};
use crate::build::{compute, emit, inst, load_immediate, operate};
use crate::frames::{LEAST_OUTGOING, WINDOW_BYTES};
use crate::instructions::Op;
use crate::machine::{DOUBLE, I7, INTEGER, O7, SINGLE, SP, ZERO};
use crate::registers::{I0, O0};
use crate::{BackEnd, Version, pairs, registers, routines};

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
                self.version == Version::V8
            }
            _ => matches!(op, Lcode::Binary(_)),
        }
    }

    fn expand(&self, at: &mut Builder, value: Value, context: &Context) -> Rewrite {
        routines::call(at, value, self.version == Version::V7, context).into()
    }

    fn widest_move(&self) -> Storage {
        if self.has_float { Storage::F64 } else { Storage::I32 }
    }

    fn materialize(&self, s: &mut Selector, constant: Constant) {
        match constant {
            Constant::Integer(_, number) => s.emit_all(load_immediate(Reg::RECEIVER, number as i32)),
            Constant::Float(ty, bits) => float::materialize(s, ty, bits),
            Constant::Address(symbol, offset) => load_address(s, s.context.name(symbol), offset),
            Constant::SlotAddress(slot, offset) => {
                let (base, offset) = s.slot(slot, offset);
                operate(s, Op::Add, base, offset, Reg::RECEIVER);
            }
        }
    }

    fn zero_register(&self) -> Option<Reg> {
        Some(ZERO)
    }

    fn select(&self, s: &mut Selector, operation: Operation) {
        match operation {
            Operation::Load { to, access, pointer } => select_load(s, to, access, pointer),
            Operation::Store { access, pointer, stored } => select_store(s, access, pointer, stored),
            Operation::Compare { to, relation, left, right } => conditions::select_value(s, to, relation, left, right),
            Operation::Float { to, value } => float::select(s, to, value),
            Operation::Unary { to, op, operand } => {
                let operand = s.reg(operand);
                operate(s, if op == UnaryOp::Not { Op::Xnor } else { Op::Sub }, ZERO, operand, to);
            }
            Operation::Binary { to, op, left, right } => select_binary(s, to, op, left, right),
            Operation::Allocate { to, size, outgoing } => {
                let lowered = compute(s, Op::Sub, SP, size);
                operate(s, Op::And, lowered, -8, SP);
                operate(s, Op::Add, SP, i64::from(WINDOW_BYTES) + outgoing.max(LEAST_OUTGOING.into()), to);
            }
            Operation::ReturnAddress { to } => emit(s, Op::Mov, [I7.into(), to.into()]),
            Operation::Trap => emit(s, Op::Ta, [5.into()]),
            Operation::Fence => {}
            Operation::Select { .. } | Operation::Atomic { .. } => unreachable!("the machine does not support these"),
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
