//! Constant folding, and the identities that leave one operand or a constant.

use icc_lcode::{BinaryOp, Condition, Function, Linkage, Op, Type, Value, evaluate};

use super::{Binary, Cursor};

/// The bits of a constant of any width.
fn bits(function: &Function, value: Value) -> Option<u128> {
    match function[value].op {
        Op::Constant(bits) => Some(bits as u128),
        Op::Binary(BinaryOp::Pair) if function[value].ty.bytes() == 16 => {
            let [low, high] = [0, 1].map(|half| function.as_constant(function[value].operands[half]));
            Some(u128::from(low? as u64) | (high? as u128) << 64)
        }
        _ => None,
    }
}

/// The floating value that `op` gives for these operands, if they settle it.
pub fn evaluate(function: &mut Function, op: Op, ty: Type, operands: &[Value]) -> Option<Value> {
    let first = *operands.first().filter(|_| op.is_arithmetic() && ty.bytes() <= 8)?;
    let (from, last) = (function[first].ty, operands[operands.len() - 1]);
    let result = match op {
        Op::Unary(op) => evaluate::unary(op, from, ty, bits(function, first)?)?,
        Op::Binary(BinaryOp::Add) if function.as_constant(first).is_none() => {
            return displace(function, first, function.as_constant(last)?);
        }
        Op::Binary(op) => evaluate::binary(op, ty, bits(function, first)?, bits(function, last)?)?,
        Op::Compare(condition) => {
            evaluate::compare(condition, from, bits(function, first)?, bits(function, last)?).into()
        }
        Op::Select => {
            return Some(operands[1 + usize::from(function.as_constant(first)? == 0)])
                .filter(|&chosen| function[chosen].op.is_floating());
        }
        Op::Expect => bits(function, first)?,
        _ => return None,
    };
    // Machines differ in the NaN that an invalid operation makes.
    let is_new_nan = matches!(op, Op::Binary(op) if op.is_float()) && evaluate::is_nan(ty, result);
    (!is_new_nan).then(|| function.constant(ty, result as i64))
}

fn displace(function: &mut Function, address: Value, by: i64) -> Option<Value> {
    match function[address].op {
        Op::Address(symbol, offset) => Some(function.address(symbol, offset.wrapping_add(by))),
        Op::SlotAddress(slot, offset) => Some(function.slot_address(slot, offset.wrapping_add(by))),
        _ => None,
    }
}

/// The distance between two addresses within one object.
pub(super) fn distance(function: &Function, left: Value, right: Value) -> Option<i64> {
    match (function[left].op, function[right].op) {
        (Op::Address(a, x), Op::Address(b, y)) if a == b => Some(x.wrapping_sub(y)),
        (Op::SlotAddress(a, x), Op::SlotAddress(b, y)) if a == b => Some(x.wrapping_sub(y)),
        _ => (left == right).then_some(0),
    }
}

/// Whether two addresses are surely unequal: one is null, or they lie inside different objects.
pub(super) fn differ(at: &Cursor, left: Value, right: Value) -> bool {
    let is_inside = |value: Value| match at[value].op {
        Op::SlotAddress(slot, offset) => (offset as u64) < at.slots[slot].size,
        Op::Address(symbol, offset) => {
            let is_function = at.world.symbol(symbol).kind == icc_lcode::SymbolKind::Function
                && at.world.symbol(symbol).linkage.is_final();
            at.world.module.aliases.is_empty()
                && ((offset as u64) < at.world.facts.size_of(symbol) || (is_function && offset == 0))
        }
        _ => false,
    };
    let is_never_null = match at[left].op {
        Op::Address(symbol, offset) => {
            (0..1 << 20).contains(&offset) && at.world.symbol(symbol).linkage != Linkage::WeakImport
        }
        op => matches!(op, Op::SlotAddress(_, 0..0x10_0000)),
    };
    (is_never_null && at.as_constant(right) == Some(0))
        || (is_inside(left) && is_inside(right) && distance(at, left, right).is_none())
}

pub(super) fn identity(at: &mut Cursor, Binary { op, ty, left, right, constant, .. }: Binary) -> Option<Value> {
    use BinaryOp::*;
    let is_same = left == right;
    Some(match (op, constant) {
        (Add | Subtract | Or | Xor, Some(0)) | (Multiply | Divide | DivideUnsigned, Some(1)) | (And, Some(-1)) => left,
        (Multiply | MultiplyHigh | MultiplyHighUnsigned | And, Some(0)) | (Or, Some(-1)) => right,
        (Remainder | RemainderUnsigned, Some(1)) | (Remainder, Some(-1)) => at.constant(ty, 0),
        (_, Some(count)) if op.is_shift() && count % i64::from(ty.bits()) == 0 => left,
        _ if op.is_shift() && at.as_constant(left) == Some(0) => left,
        (ShiftRightSigned, _) if at.as_constant(left) == Some(-1) => left,
        (And | Or, _) if is_same => left,
        (Xor, _) if is_same => at.constant(ty, 0),
        (Subtract, _) => {
            let distance = distance(at, left, right)?;
            at.constant(ty, distance)
        }
        _ => return None,
    })
}

/// Few identities hold for -0.0, infinities and NaN too. `x + 0` and `x * 0` are not among them.
pub(super) fn exact_float_identity(at: &mut Cursor, value: Value) -> Option<Value> {
    let (Op::Binary(op), ty) = (at[value].op, at.ty(value)) else { return None };
    let (left, bits) = at.as_binary_with_constant(value, op).filter(|_| ty == Type::F32 || ty == Type::F64)?;
    let number = if ty == Type::F32 { f64::from(f32::from_bits(bits as u32)) } else { f64::from_bits(bits as u64) };
    let is_power_of_two = number.to_bits() << 12 == 0 && (1e-30..1e30).contains(&number.abs());
    match op {
        BinaryOp::FloatMultiply | BinaryOp::FloatDivide if number == 1.0 => Some(left),
        BinaryOp::FloatSubtract if bits == 0 => Some(left),
        BinaryOp::FloatDivide if is_power_of_two && !at.world.is_legalized => {
            let inverse = if ty == Type::F32 {
                (number.recip() as f32).to_bits().into()
            } else {
                number.recip().to_bits() as i64
            };
            let inverse = at.constant(ty, inverse);
            Some(at.binary(BinaryOp::FloatMultiply, left, inverse))
        }
        _ => None,
    }
}

/// Whether a condition holds between a value and itself.
pub(super) fn is_reflexive(condition: Condition) -> bool {
    matches!(condition.signed(), Condition::Equal | Condition::LessEqual | Condition::GreaterEqual)
}
