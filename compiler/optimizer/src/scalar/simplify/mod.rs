//! The rewrite rules. Each looks at one instruction and those that feed it, and may build a simpler equal.
//! What a rule builds is simplified in turn, and is thrown away if the rule gives up.
//!
//! The rules keep a canonical form: a constant stands on the right and outermost, and is added, never subtracted.

mod bitwise;
mod combine;
mod compare;
mod convert;
pub mod fold;
mod library;
pub mod memory;

use std::ops::{Deref, DerefMut};

use cranelift_entity::SecondaryMap;
use icc_lcode::{BinaryOp, Builder, Op, Type, Value};

use crate::context::World;

/// A builder that stands before the instruction being simplified.
pub struct Cursor<'a, 'f> {
    pub at: &'a mut Builder<'f>,
    pub world: World<'a>,
    /// As they were before the pass. Only what is profitable may depend on them, never what is correct.
    pub uses: &'a SecondaryMap<Value, u32>,
}

impl<'f> Deref for Cursor<'_, 'f> {
    type Target = Builder<'f>;

    fn deref(&self) -> &Builder<'f> {
        self.at
    }
}

impl DerefMut for Cursor<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.at
    }
}

impl Cursor<'_, '_> {
    fn is_single_use(&self, value: Value) -> bool {
        self.uses[value] <= 1
    }
}

/// A binary operation on `I32` or `I64`.
#[derive(Clone, Copy)]
struct Binary {
    op: BinaryOp,
    ty: Type,
    left: Value,
    right: Value,
    /// The right operand, if it is a constant.
    constant: Option<i64>,
    no_wrap: bool,
}

/// A comparison of `I32`s or `I64`s.
#[derive(Clone, Copy)]
struct Comparison {
    condition: icc_lcode::Condition,
    ty: Type,
    left: Value,
    right: Value,
    constant: Option<i64>,
}

type Rules<T> = &'static [(&'static str, fn(&mut Cursor, T) -> Option<Value>)];

const BINARY: Rules<Binary> = &[
    ("canonical order", combine::canonical_order),
    ("constant folding", fold::identity),
    ("strength reduction", combine::reduce_strength),
    ("constant combining", combine::combine_constants),
    ("operation cancellation", combine::cancel),
    ("reassociation", combine::move_constant_outward),
    ("known bits", bitwise::by_known_bits),
    ("arithmetic operation folding", bitwise::fold_shifts),
    ("arithmetic operation folding", bitwise::fold_logic),
];

const COMPARISONS: Rules<Comparison> = &[
    ("canonical order", compare::canonical),
    ("known range", compare::by_range),
    ("arithmetic operation folding", compare::of_truth_value),
    ("constant combining", compare::move_constant_across),
    ("operation cancellation", compare::strip_both_sides),
];

const UNARY: Rules<Value> = &[
    ("operation cancellation", convert::cancel),
    ("known range", convert::drop_extension),
    ("arithmetic operation folding", convert::distribute),
];
const FLOATS: Rules<Value> =
    &[("constant folding", fold::exact_float_identity), ("operation cancellation", convert::of_halves)];
const SELECTS: Rules<Value> = &[("arithmetic operation folding", compare::select)];
const ACCESSES: Rules<Value> = &[
    ("constant combining", memory::fold_offset),
    ("load of a constant", memory::load_constant),
    ("known bits", memory::drop_narrowing),
];
const BLOCK_MOVES: Rules<Value> = &[("small block move", memory::shorten_move)];
const CALLS: Rules<Value> = &[("library call", library::simplify_call)];

fn first<T: Copy>(at: &mut Cursor, rules: Rules<T>, subject: T) -> Option<(&'static str, Value)> {
    let start = at.function[at.block].body.len();
    rules.iter().find_map(|&(name, rule)| {
        let block = at.block;
        at.function[block].body.truncate(start);
        Some((name, rule(at, subject)?))
    })
}

/// The name of the first rule that applies, and its result.
pub fn simplify(at: &mut Cursor, value: Value) -> Option<(&'static str, Value)> {
    let (op, ty, no_wrap, operands) = (at[value].op, at[value].ty, at[value].no_wrap, at[value].operands.clone());
    if let Some(constant) = fold::evaluate(at, op, ty, &operands) {
        return Some(("constant folding", constant));
    }
    let (left, right) = (*operands.first()?, *operands.last()?);
    let (operand_type, constant) = (at.ty(left), at.as_constant(right));
    match op {
        Op::Binary(op) if ty.is_plain_integer() && op != BinaryOp::Pair => {
            first(at, BINARY, Binary { op, ty, left, right, constant, no_wrap })
        }
        Op::Compare(condition) if operand_type.is_plain_integer() => {
            first(at, COMPARISONS, Comparison { condition, ty: operand_type, left, right, constant })
        }
        Op::Binary(_) => first(at, FLOATS, value),
        Op::Unary(_) => first(at, UNARY, value),
        Op::Select => first(at, SELECTS, value),
        Op::Load(_) | Op::Store(_) => first(at, ACCESSES, value),
        Op::CopyMemory { .. } | Op::FillMemory { .. } => first(at, BLOCK_MOVES, value),
        Op::Call(_) if !at.world.is_legalized => first(at, CALLS, value),
        _ => None,
    }
}
