//! Operations that one instruction does together: both halves of a product, or a quotient and its remainder.

use icc_lcode::{BinaryOp, Function, Op, Value};
use rustc_hash::FxHashMap;

use super::Selector;
use crate::register::Reg;

/// What a multiplication or a division must deliver.
pub struct TwinResults {
    pub is_signed: bool,
    /// For the lower half of the product, or the quotient.
    pub low: Option<Reg>,
    /// For the upper half, or the remainder.
    pub high: Option<Reg>,
}

/// The operation that gives the lower result, and whether `op` gives the upper one.
fn kind(op: Op) -> Option<(BinaryOp, bool)> {
    use BinaryOp::*;
    match op {
        Op::Binary(op @ (Multiply | Divide | DivideUnsigned)) => Some((op, false)),
        Op::Binary(MultiplyHigh | MultiplyHighUnsigned) => Some((Multiply, true)),
        Op::Binary(Remainder) => Some((Divide, true)),
        Op::Binary(RemainderUnsigned) => Some((DivideUnsigned, true)),
        _ => None,
    }
}

/// For each instruction of `body` that has a twin: that twin, and whether it comes earlier.
pub(super) fn find(function: &Function, body: &[Value]) -> FxHashMap<Value, (Value, bool)> {
    let (mut twins, mut waiting) = (FxHashMap::default(), FxHashMap::default());
    for &value in body {
        let Some((low, is_high)) = kind(function[value].op) else { continue };
        let key = |is_high| (low, is_high, &function[value].operands[..]);
        match waiting.remove(&key(!is_high)) {
            Some(earlier) => twins.extend([(value, (earlier, true)), (earlier, (value, false))]),
            None => _ = waiting.insert(key(is_high), value),
        }
    }
    twins
}

impl Selector<'_> {
    /// The registers that the current multiplication or division is to set, or `None` if an earlier twin will set
    /// them. A machine that asks this for one operation must ask it for the twin too.
    pub fn twin_results(&mut self) -> Option<TwinResults> {
        let value = self.current;
        let twin = self.twins.get(&value).copied();
        if let Some((earlier, true)) = twin {
            self.reg(earlier);
            return None;
        }
        let mut results = TwinResults { is_signed: true, low: None, high: None };
        for member in [value].into_iter().chain(twin.map(|twin| twin.0)) {
            use BinaryOp::*;
            let op = self.function[member].op;
            results.is_signed &= !matches!(op, Op::Binary(MultiplyHighUnsigned | DivideUnsigned | RemainderUnsigned));
            *if kind(op)?.1 { &mut results.high } else { &mut results.low } = self.registers[member];
        }
        Some(results)
    }
}
