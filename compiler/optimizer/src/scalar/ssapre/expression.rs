//! The expressions that SSAPRE moves, and the places where their values can be had.

use icc_lcode::graph::EdgeRef;
use icc_lcode::{Access, BinaryOp, Builder, Function, Op, Storage, Type, UnaryOp, Value};

use crate::analysis::place::{Base, Place, decompose};
use crate::analysis::speculation::can_fault;
use crate::context::World;
use crate::edit::reinterpret::{can_extract, extract};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// A unary operation has its operand twice.
    Arithmetic(Op, Type, [Value; 2]),
    /// The access holds the whole offset from the base.
    Load(Base, Access),
}

/// A value from which the expression's can be had.
#[derive(Clone, Copy, Debug)]
pub enum Real {
    Same(Value),
    /// Some bits of what was loaded or stored, from this bit up.
    Part(Value, u32),
    Constant(i64),
}

impl Expression {
    /// `None` for what is as cheap to compute again as to keep.
    pub fn of(function: &Function, value: Value, world: &World) -> Option<Expression> {
        let instruction = &function[value];
        let operands =
            [*instruction.operands.first()?, *instruction.operands.last()?].map(|used| function.resolve(used));
        let constant = function.as_constant(operands[1]);
        let has_indexing = !world.machine.index_scales.is_empty() && instruction.ty == function.pointer;
        match instruction.op {
            Op::Load(access) if !access.volatile => Expression::load(function, operands[0], access),
            Op::Unary(UnaryOp::Low | UnaryOp::ZeroExtend) => None,
            Op::Binary(BinaryOp::Add) if constant.is_some() || has_indexing => None,
            Op::Binary(BinaryOp::ShiftLeft)
                if has_indexing && constant.is_some_and(|count| world.machine.can_scale_index(count)) =>
            {
                None
            }
            Op::Unary(_) | Op::Binary(_) => Some(Expression::Arithmetic(instruction.op, instruction.ty, operands)),
            _ => None,
        }
    }

    fn load(function: &Function, address: Value, access: Access) -> Option<Expression> {
        let (base, offset) = decompose(function, address);
        let offset = offset.checked_add(access.offset.into()).filter(|offset| offset.unsigned_abs() < 1 << 30)?;
        Some(Expression::Load(base, access.at(offset as i32)))
    }

    pub fn place(self) -> Option<Place> {
        let Expression::Load(base, access) = self else { return None };
        Some(Place { base, offset: access.offset.into(), bytes: access.storage.bytes().into(), class: access.class })
    }

    pub fn operands(self) -> impl Iterator<Item = Value> {
        let operands = match self {
            Expression::Arithmetic(_, _, operands) => operands.map(Some),
            Expression::Load(Base::Value(base), _) => [Some(base), None],
            Expression::Load(..) => [None, None],
        };
        operands.into_iter().flatten()
    }

    /// In simple instructions.
    pub fn cost(self, world: &World) -> f32 {
        match self {
            Expression::Load(..) => 1.5,
            Expression::Arithmetic(Op::Binary(op), ..) if op.is_division() || op == BinaryOp::FloatDivide => {
                world.machine.divide_cost as f32 / 2.0
            }
            Expression::Arithmetic(Op::Binary(BinaryOp::Multiply), ..) => (world.machine.multiply_cost as f32).min(4.0),
            Expression::Arithmetic(_, ty, _) if ty.is_float() => 3.0,
            Expression::Arithmetic(..) => 1.0,
        }
    }

    pub fn can_fault(self, function: &Function, world: &World) -> bool {
        match self {
            Expression::Arithmetic(op, _, operands) => can_fault(function, op, &operands),
            _ => self.place().is_some_and(|place| !place.is_always_valid(function, world)),
        }
    }

    /// The same expression in terms of the values at the start of an edge.
    pub fn across(self, function: &Function, edge: EdgeRef) -> Option<Expression> {
        let (parameters, arguments) = (&function[function[edge].target].parameters, &function[edge].arguments);
        let argument = |value: Value| {
            let index = (function[value].op == Op::Parameter)
                .then(|| parameters.iter().position(|&parameter| parameter == value))
                .flatten();
            index.map_or(value, |index| function.resolve(arguments[index]))
        };
        match self {
            Expression::Arithmetic(op, ty, operands) => Some(Expression::Arithmetic(op, ty, operands.map(argument))),
            Expression::Load(Base::Value(base), access) if argument(base) != base => {
                Expression::load(function, argument(base), access)
            }
            Expression::Load(..) => Some(self),
        }
    }

    /// If `operand` is an injuring definition, `a = b + k`, the product as it was before and `k`.
    pub fn before_injury(self, function: &Function, operand: Value) -> Option<(Expression, i64)> {
        let Expression::Arithmetic(op @ Op::Binary(BinaryOp::Multiply), ty, [injured, factor]) = self else {
            return None;
        };
        let (earlier, step) = function
            .as_binary_with_constant(injured, BinaryOp::Add)
            .filter(|_| operand == injured && injured != factor)?;
        let is_cheap_to_repair = function.as_constant(factor).is_some() || step.unsigned_abs() == 1;
        is_cheap_to_repair.then(|| (Expression::Arithmetic(op, ty, [function.resolve(earlier), factor]), step))
    }

    /// What an earlier memory operation leaves of this load's value.
    pub fn left_by(self, function: &Function, operation: Value, world: &World) -> Option<Real> {
        let (Expression::Load(_, wanted), place) = (self, self.place()?) else { return None };
        let (value, access) = match function[operation].op {
            Op::Load(access) if access.storage.bytes() == wanted.storage.bytes() => (operation, access),
            Op::Store(access) => (function[operation].operands[1], access),
            Op::FillMemory { .. }
                if wanted.storage.bytes() <= 8 && Place::written_by(function, operation)?.covers(place) =>
            {
                let byte = function.as_constant(function[operation].operands[1])?;
                return Some(Real::Constant(wanted.storage.wrap(i64::from_le_bytes([byte as u8; 8]))));
            }
            _ => return None,
        };
        let earlier = Place::of(function, access, function[operation].operands[0]);
        if access.volatile || !earlier.covers(place) || !can_extract(access.storage, wanted.storage) {
            return None;
        }
        let is_exact = access.storage == wanted.storage && (value == operation || !access.storage.is_narrow());
        let shift = world.module.layout.shift_of(
            (place.offset - earlier.offset) as u32,
            wanted.storage.bytes(),
            access.storage.bytes(),
        );
        Some(if is_exact { Real::Same(value) } else { Real::Part(value, shift) })
    }

    pub fn ty(self) -> Type {
        match self {
            Expression::Arithmetic(_, ty, _) => ty,
            Expression::Load(_, access) => access.storage.ty(),
        }
    }

    pub fn compute(self, at: &mut Builder) -> Value {
        match self {
            Expression::Arithmetic(op @ Op::Unary(_), ty, [operand, _]) => at.emit(op, ty, &[operand]),
            Expression::Arithmetic(op, ty, operands) => at.emit(op, ty, &operands),
            Expression::Load(base, access) => {
                let address = match base {
                    Base::Slot(slot) => at.slot_address(slot, 0),
                    Base::Symbol(symbol) => at.address(symbol, 0),
                    Base::Value(value) => value,
                };
                at.load(access, address)
            }
        }
    }

    pub fn obtain(self, at: &mut Builder, real: Real) -> Value {
        match (real, self) {
            (Real::Same(value), _) => value,
            (Real::Constant(bits), _) => at.constant(self.ty(), bits),
            (Real::Part(value, shift), Expression::Load(_, access)) => extract(at, value, shift, access.storage),
            (Real::Part(value, shift), _) => extract(at, value, shift, Storage::of(self.ty())),
        }
    }

    /// Brings the product up to date after injuries that add up to `steps`, with one addition for them all.
    pub fn repair(self, at: &mut Builder, product: Value, steps: i64) -> Value {
        let Expression::Arithmetic(_, _, [_, factor]) = self else { return product };
        if steps == 0 {
            return product;
        }
        let growth = at.binary_with(BinaryOp::Multiply, factor, steps);
        at.binary(BinaryOp::Add, product, growth)
    }
}
