//! Splits integers that fit no register into halves. Floats that fit none are turned into integers first.
//!
//! Each wide value becomes a `Pair` of its halves, which later instructions look through, so the pairs end up unused.

use cranelift_entity::{EntityRef, EntitySet};
use icc_lcode::graph::Cfg;
use icc_lcode::{Access, BinaryOp, Builder, Condition, Exit, Function, Op, Rewrite, Storage, Type, UnaryOp, Value};

use super::{memory, pieces};
use crate::{Context, Error, Result};

pub(super) fn split(function: &mut Function, aligned_halves: &mut EntitySet<Value>, context: &Context) -> Result<()> {
    let is_illegal = |ty: Type| ty != Type::Void && context.machine.class_of(ty).is_none();
    if !function.values.values().any(|instruction| is_illegal(instruction.ty)) {
        return Ok(());
    }
    for value in function
        .instructions()
        .filter(|&value| matches!(function[value].op, Op::Asm(_) | Op::Atomic(..) | Op::Result(_)))
    {
        let mut types = function[value].operands.iter().chain([&value]).map(|&used| function[used].ty);
        if let Some(ty) = types.find(|&ty| is_illegal(ty)) {
            let message = format!("an atomic or 'asm' operand of {} bytes does not fit a register", ty.bytes());
            return Err(Error { position: function[value].position, message });
        }
    }
    soften_floats(function, |ty| ty.is_float() && is_illegal(ty));
    for wide in [Type::I128, Type::I64].into_iter().filter(|&ty| is_illegal(ty)) {
        if function.values.values().any(|instruction| instruction.ty == wide) {
            split_type(function, wide, aligned_halves, context);
        }
    }
    Ok(())
}

/// Arithmetic on these types has become calls, so what is left only moves bits.
fn soften_floats(function: &mut Function, is_soft: impl Fn(Type) -> bool) {
    let integer = |ty: Type| Type::integer(ty.bytes());
    for instruction in function.values.values_mut() {
        if let Op::Load(access) | Op::Store(access) = &mut instruction.op
            && is_soft(access.storage.ty())
        {
            access.storage = Storage::of(integer(access.storage.ty()));
        }
        if is_soft(instruction.ty) {
            instruction.ty = integer(instruction.ty);
        }
    }
    function.map_floating(|op| op);
    function
        .rewrite(|at, value| at.as_unary(value, UnaryOp::Bitcast).filter(|&from| at.ty(from) == at.ty(value)).into());
}

fn split_type(function: &mut Function, wide: Type, aligned_halves: &mut EntitySet<Value>, context: &Context) {
    for block in Cfg::of(function).order {
        for parameter in std::mem::take(&mut function[block].parameters) {
            if function[parameter].ty != wide {
                function[block].parameters.push(parameter);
                continue;
            }
            let halves = [(); 2].map(|()| function.add_parameter(block, wide.half()));
            function[parameter].op = Op::Binary(BinaryOp::Pair);
            function[parameter].operands = halves[..].into();
        }
        function.rewrite_block(block, |at, value| {
            let (op, first_new) = (at[value].op, at.values.len());
            let rewrite = split_instruction(at, value, wide, context);
            if let Op::Load(whole) | Op::Store(whole) = op {
                let is_at_start = |op| matches!(op, Op::Load(half) | Op::Store(half) if half.offset == whole.offset);
                let halves = (first_new..at.values.len()).map(Value::new).filter(|&half| is_at_start(at[half].op));
                aligned_halves.extend(halves.filter(|_| !whole.unaligned));
            }
            rewrite
        });
        let mut at = Builder::new(function, block);
        if let Exit::Branch(condition) = at[block].exit
            && at.ty(condition) == wide
        {
            at[block].exit = Exit::Branch(any_bits(&mut at, condition));
        }
        for index in 0..at[block].edges.len() {
            for argument in std::mem::take(&mut at[block].edges[index].arguments) {
                let parts = if at.ty(argument) == wide { &halves(&mut at, argument)[..] } else { &[argument] };
                at[block].edges[index].arguments.extend_from_slice(parts);
            }
        }
    }
    function.forward_copies();
}

fn halves(at: &mut Builder, value: Value) -> [Value; 2] {
    let half = at.ty(value).half();
    match at[value].op {
        Op::Constant(bits) => [bits, bits >> 32].map(|bits| at.constant(half, bits)),
        Op::Undefined => [at.undefined(half); 2],
        _ => [0, 1].map(|index| at.resolve(at[value].operands[index])),
    }
}

fn any_bits(at: &mut Builder, value: Value) -> Value {
    let [low, high] = halves(at, value);
    at.binary(BinaryOp::Or, low, high)
}

fn split_instruction(at: &mut Builder, value: Value, wide: Type, context: &Context) -> Rewrite {
    let (op, ty) = (at[value].op, at.ty(value));
    if ty != wide && at[value].operands.iter().all(|&operand| at.ty(operand) != wide) {
        return Rewrite::Keep;
    }
    let mut operands = at[value].operands.clone();
    if op == Op::Select && at.ty(operands[0]) == wide {
        operands[0] = any_bits(at, operands[0]);
        at[value].operands[0] = operands[0];
    }
    let (x, y) = (operands[0], operands[operands.len() - 1]);
    Rewrite::Replace(match op {
        Op::Store(access) => {
            for (access, half) in memory::halves(access, context).into_iter().zip(halves(at, y)) {
                at.store(access, x, half);
            }
            return Rewrite::Remove;
        }
        Op::Select if ty != wide => return Rewrite::Keep,
        Op::Compare(condition) => compare(at, condition, x, y),
        Op::Unary(UnaryOp::High) if ty != wide => halves(at, x)[1],
        Op::Unary(UnaryOp::Low) if ty != wide => {
            let [low, _] = halves(at, x);
            at.resize(low, ty, false)
        }
        Op::Unary(UnaryOp::Bitcast) if ty != wide => {
            let halves = halves(at, x);
            at.emit(Op::Binary(BinaryOp::Pair), ty, &halves)
        }
        _ => {
            // The pair belongs to no block: nothing will use it.
            let halves = split_result(at, op, &operands, wide.half(), context);
            at[value].op = Op::Binary(BinaryOp::Pair);
            at[value].operands = halves[..].into();
            return Rewrite::Remove;
        }
    })
}

fn split_result(at: &mut Builder, op: Op, operands: &[Value], half: Type, context: &Context) -> [Value; 2] {
    let (x, y) = (operands[0], operands[operands.len() - 1]);
    match op {
        Op::Load(access) => memory::halves(access, context).map(|access: Access| at.load(access, x)),
        Op::Binary(BinaryOp::Pair) => [x, y],
        Op::Unary(UnaryOp::Bitcast) => pieces::halves(at, x),
        Op::Unary(UnaryOp::ZeroExtend) => [at.resize(x, half, false), at.constant(half, 0)],
        Op::Unary(UnaryOp::SignExtend) => {
            let low = at.resize(x, half, true);
            [low, sign_of(at, low)]
        }
        Op::Unary(UnaryOp::Not) => halves(at, x).map(|part| at.unary(UnaryOp::Not, part)),
        Op::Unary(UnaryOp::Negate) => {
            let (zero, x) = (at.constant(half, 0), halves(at, x));
            binary(at, BinaryOp::Subtract, [zero; 2], x)
        }
        Op::Select => {
            let (yes, no) = (halves(at, operands[1]), halves(at, y));
            [0, 1].map(|index| at.select(x, yes[index], no[index]))
        }
        Op::Binary(op) if op.is_shift() => {
            let x = halves(at, x);
            shift(at, op, x, y)
        }
        Op::Binary(op) => {
            let (x, y) = (halves(at, x), halves(at, y));
            binary(at, op, x, y)
        }
        _ => unreachable!("{op:?} on wide integers has been expanded"),
    }
}

fn sign_of(at: &mut Builder, value: Value) -> Value {
    at.binary_with(BinaryOp::ShiftRightSigned, value, i64::from(at.ty(value).bits()) - 1)
}

fn binary(at: &mut Builder, op: BinaryOp, x: [Value; 2], y: [Value; 2]) -> [Value; 2] {
    let (low, half) = (at.binary(op, x[0], y[0]), at.ty(x[0]));
    let is_extended = |at: &Builder, [low, high]: [Value; 2]| {
        at.as_binary_with_constant(high, BinaryOp::ShiftRightSigned) == Some((low, i64::from(half.bits()) - 1))
    };
    let high = match op {
        BinaryOp::Add | BinaryOp::Subtract => {
            let (smaller, larger) = if op == BinaryOp::Add { (low, y[0]) } else { (x[0], y[0]) };
            let carry = at.compare(Condition::Below, smaller, larger);
            let (high, carry) = (at.binary(op, x[1], y[1]), at.resize(carry, half, false));
            at.binary(op, high, carry)
        }
        BinaryOp::Multiply if is_extended(at, x) && is_extended(at, y) => at.binary(BinaryOp::MultiplyHigh, x[0], y[0]),
        BinaryOp::Multiply => {
            let carry = at.binary(BinaryOp::MultiplyHighUnsigned, x[0], y[0]);
            let crossed = [at.binary(op, x[0], y[1]), at.binary(op, x[1], y[0])];
            crossed.into_iter().fold(carry, |sum, product| at.binary(BinaryOp::Add, sum, product))
        }
        _ => at.binary(op, x[1], y[1]),
    };
    [low, high]
}

/// Works on the half that bits leave (`source`) and the half that they enter (`sink`).
fn shift(at: &mut Builder, op: BinaryOp, [low, high]: [Value; 2], count: Value) -> [Value; 2] {
    let is_left = op == BinaryOp::ShiftLeft;
    let (source, sink) = if is_left { (low, high) } else { (high, low) };
    let (onward, back) = if is_left { (op, BinaryOp::ShiftRight) } else { (BinaryOp::ShiftRight, BinaryOp::ShiftLeft) };
    let (half, width) = (at.ty(low), i64::from(at.ty(low).bits()));
    let shifted = at.binary(op, source, count);
    let fill = if op == BinaryOp::ShiftRightSigned { sign_of(at, high) } else { at.constant(half, 0) };
    // Two steps back, since one of the full width would be no shift at all.
    let (crossing, rest) = (at.binary_with(back, source, 1), at.unary(UnaryOp::Not, count));
    let (crossing, staying) = (at.binary(back, crossing, rest), at.binary(onward, sink, count));
    let merged = at.binary(BinaryOp::Or, staying, crossing);
    let (source, sink) = match at.as_constant(count) {
        Some(count) if count & width != 0 => (fill, shifted),
        Some(_) => (shifted, merged),
        None => {
            let is_far = at.binary_with(BinaryOp::And, count, width);
            (at.select(is_far, fill, shifted), at.select(is_far, shifted, merged))
        }
    };
    if is_left { [source, sink] } else { [sink, source] }
}

fn compare(at: &mut Builder, condition: Condition, x: Value, y: Value) -> Value {
    let (x, y) = (halves(at, x), halves(at, y));
    if condition.is_equality() {
        let [low, high] = binary(at, BinaryOp::Xor, x, y);
        let difference = at.binary(BinaryOp::Or, low, high);
        return at.compare_with(condition, difference, 0);
    }
    if at.as_constant(y[0]) == Some(0) && matches!(condition.signed(), Condition::Less | Condition::GreaterEqual) {
        return at.compare(condition, x[1], y[1]);
    }
    let is_tied = at.compare(Condition::Equal, x[1], y[1]);
    let (by_low, by_high) = (at.compare(condition.unsigned(), x[0], y[0]), at.compare(condition, x[1], y[1]));
    at.select(is_tied, by_low, by_high)
}
