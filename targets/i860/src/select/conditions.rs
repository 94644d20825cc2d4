//! Comparisons.
//!
//! Nearly every instruction sets the condition code, those that make a constant or reach a far spill slot included.
//! So until registers are allocated, a comparison must not be a separate instruction that others could follow.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::register::Reg;
use icc_codegen::select::Selector;
use icc_lcode::{BinaryOp, Condition, Type, UnaryOp, Value};

use super::float;
use crate::branches::discarding;
use crate::build::{emit, inst, logical_form};
use crate::instructions::Op;
use crate::machine::{ZERO, is_signed_immediate};
use crate::narrow;

/// An instruction that discards its result and sets the condition code.
struct Test {
    op: Op,
    operands: [Operand; 2],
    /// Whether the code is then clear if the relation holds.
    is_opposite: bool,
}

fn float_test(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Test {
    use Condition::*;
    let is_swapped = matches!(relation, Less | GreaterEqual);
    let [single, double] = match relation {
        Equal | NotEqual => [Op::PfeqSs, Op::PfeqDd],
        Greater | Less => [Op::PfgtSs, Op::PfgtDd],
        _ => [Op::PfleSs, Op::PfleDd],
    };
    let op = if s.function[left].ty == Type::F32 { single } else { double };
    let operands = if is_swapped { [right, left] } else { [left, right] }.map(|side| float::source(s, side).into());
    Test { op, operands, is_opposite: matches!(relation, NotEqual | LessEqual | GreaterEqual) }
}

/// A test whose code says that `value` is zero.
fn zero_test(s: &mut Selector, value: Value, is_opposite: bool) -> Test {
    if let Some((left, right)) = s.foldable_binary(value, BinaryOp::And) {
        for (mask, bits) in [(left, right), (right, left)] {
            if let Some(mask) = s.function.as_unary(mask, UnaryOp::Not).filter(|_| s.is_near(mask)) {
                return Test { op: Op::Andnot, operands: [mask, bits].map(|side| s.reg(side).into()), is_opposite };
            }
        }
    }
    for (op, row) in [(BinaryOp::And, Op::And), (BinaryOp::Or, Op::Or)] {
        if let Some((left, right)) = s.foldable_binary(value, op) {
            let (op, first) = logical_form(s, row, right);
            return Test { op, operands: [first, s.reg(left).into()], is_opposite };
        }
    }
    Test { op: Op::Or, operands: [ZERO.into(), s.reg(value).into()], is_opposite }
}

fn test(s: &mut Selector, relation: Condition, left: Value, right: Value) -> Test {
    use Condition::*;
    let (relation, left, right) = narrow::without_masks(s.function, (relation, left, right));
    if s.function[left].ty.is_float() {
        return float_test(s, relation, left, right);
    }
    let constant = s.function.as_constant(right);
    if relation.is_equality() && constant == Some(0) {
        return zero_test(s, left, relation == NotEqual);
    }
    let left = Operand::from(s.reg(left));
    let (op, operands, is_opposite) = match (relation, constant) {
        (Equal | NotEqual, _) => {
            let (op, first) = logical_form(s, Op::Xor, right);
            (op, [first, left], relation == NotEqual)
        }
        // A logical instruction's code comes a cycle sooner.
        (Less | GreaterEqual, Some(0)) | (LessEqual | Greater, Some(-1)) => {
            (Op::Andh, [0x8000.into(), left], matches!(relation, Less | LessEqual))
        }
        _ => {
            // `subs` tests first < second, and `subu` first >= second. A constant can only come first.
            let (relation, op) = (relation.signed(), if relation.is_unsigned() { Op::Subu } else { Op::Subs });
            let is_strict = matches!(relation, Less | GreaterEqual);
            let limit = constant.filter(|&it| !(is_strict && it == 0)).map(|it| it - i64::from(is_strict));
            let (op, operands, asks_less) = match limit.filter(|&limit| is_signed_immediate(limit)) {
                Some(limit) => (op.with_immediate(), [limit.into(), left], matches!(relation, Greater | GreaterEqual)),
                None if is_strict => (op, [left, s.reg(right).into()], relation == Less),
                None => (op, [s.reg(right).into(), left], relation == Greater),
            };
            (op, operands, asks_less != matches!(op, Op::Subs | Op::SubsI))
        }
    };
    Test { op, operands, is_opposite }
}

pub fn select_value(s: &mut Selector, to: Reg, relation: Condition, left: Value, right: Value) {
    if (relation, s.function.as_constant(right), s.function[left].ty) == (Condition::Less, Some(0), Type::I32) {
        let left = s.reg(left);
        return emit(s, Op::ShrI, [31.into(), left.into(), to.into()]);
    }
    let Test { op, operands, is_opposite } = test(s, relation, left, right);
    s.bundle(|s| {
        s.emit(discarding(op, operands));
        emit(s, Op::Mov, [ZERO.into(), to.into()]);
        emit(s, if is_opposite { Op::BncT } else { Op::BcT }, [8.into()]);
        emit(s, Op::OrI, [1.into(), ZERO.into(), to.into()]);
    });
}

/// `bte` or `btne`, if it can do the comparison by itself.
fn equality_branch(s: &mut Selector, is_equal: bool, left: Value, right: Option<Value>) -> Option<Inst> {
    let op = if is_equal { Op::Bte } else { Op::Btne };
    let is_foldable = |op| s.foldable_binary(left, op).is_some();
    let (op, first) = match right.map_or(Some(0), |right| s.function.as_constant(right)) {
        _ if s.function[left].ty.is_float() => return None,
        Some(0) if is_foldable(BinaryOp::And) || is_foldable(BinaryOp::Or) => return None,
        Some(small @ 0..32) => (op.with_immediate(), small.into()),
        Some(32..0x1_0000) => return None,
        _ => (op, s.reg(right?).into()),
    };
    Some(inst(op, [first, s.reg(left).into(), Operand::target()]))
}

/// A `bc` or `bnc` carries its test after its own operand, until [`crate::branches::separate`] takes them apart.
pub fn select_branch(s: &mut Selector, condition: Value) {
    let comparison = s.branch_comparison(condition).map(|it| narrow::without_masks(s.function, it));
    let direct = match comparison {
        Some((relation, left, right)) if relation.is_equality() => {
            equality_branch(s, relation == Condition::Equal, left, Some(right))
        }
        Some(_) => None,
        None => equality_branch(s, false, condition, None),
    };
    let branch = direct.unwrap_or_else(|| {
        let Test { op, operands: [first, second], is_opposite } = match comparison {
            Some((relation, left, right)) => test(s, relation, left, right),
            None => zero_test(s, condition, true),
        };
        inst(if is_opposite { Op::Bnc } else { Op::Bc }, [Operand::target(), (op as i64).into(), first, second])
    });
    s.emit(branch);
}
