//! Complex arithmetic, rewritten as arithmetic on the parts. From here on a complex number is just a small struct.

use std::sync::Arc;

use icc_lcode::{BinaryOp, Condition, UnaryOp, evaluate};

use super::temporary::Saved;
use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::tree::{Expr, ExprKind, Origin};
use crate::types::{ComplexPart, Float, Member, Type};

pub fn from_parts(real: Expr, imaginary: Expr) -> Expr {
    let (ty, location) = (real.ty.clone().complex(), real.location);
    Expr::new(ExprKind::Complex(Box::new(real), Box::new(imaginary)), ty, location)
}

impl Checker<'_, '_> {
    /// `__real__` or `__imag__`
    pub(super) fn complex_part(&mut self, whole: Expr, part: ComplexPart) -> Checked<Expr> {
        if whole.ty.is_complex() && (whole.is_place() || !is_constant(&whole)) {
            return Ok(self.part_in_place(whole, part));
        } else if !whole.ty.is_complex() && part == ComplexPart::Real {
            return Ok(whole);
        }
        let value = self.rvalue(whole)?;
        let mut setup = Vec::new();
        let parts = self.parts(value, &mut setup);
        Ok(fold::sequence(setup, parts[part as usize].get()))
    }

    fn part_in_place(&self, whole: Expr, part: ComplexPart) -> Expr {
        let (real, location) = (whole.ty.real().clone(), whole.location);
        let ty = real.clone().qualified(whole.ty.qualifiers);
        let (offset, align) = (part as u64 * real.size(&self.layout), real.align(&self.layout));
        let member = Member { name: None, ty: real, offset, align, bits: None, alias_key: None };
        Expr::new(ExprKind::Member(Box::new(whole), Arc::new(member)), ty, location)
    }

    /// The real and imaginary parts of any number.
    fn parts(&mut self, value: Expr, setup: &mut Vec<Expr>) -> [Saved; 2] {
        let (ty, location) = (value.ty.clone(), value.location);
        let parts = match value.kind {
            ExprKind::Complex(real, imaginary) => [*real, *imaginary],
            _ if !ty.is_complex() => [value, fold::zero(ty, location)],
            _ => {
                let local = self.store(value, setup);
                [ComplexPart::Real, ComplexPart::Imaginary]
                    .map(|part| fold::load(self.part_in_place(self.local(local, location), part)))
            }
        };
        parts.map(|part| self.save(part, setup))
    }

    pub(super) fn convert_complex(&mut self, value: Expr, to: &Type) -> Expr {
        if to.is_bool() {
            let is_nonzero = self.complex_is_nonzero(value);
            return self.convert(is_nonzero, to);
        }
        let mut setup = Vec::new();
        let [real, imaginary] = self.parts(value, &mut setup).map(|part| self.convert(part.get(), to.real()));
        fold::sequence(setup, if to.is_complex() { from_parts(real, imaginary) } else { real })
    }

    pub(super) fn complex_is_nonzero(&mut self, value: Expr) -> Expr {
        let mut setup = Vec::new();
        let [real, imaginary] = self.parts(value, &mut setup);
        fold::sequence(setup, fold::or(real.get(), imaginary.get()))
    }

    pub(super) fn negate_complex(&mut self, value: Expr) -> Expr {
        self.change_parts(value, |real, imaginary| from_parts(fold::negate(real), fold::negate(imaginary)))
    }

    pub(super) fn conjugate(&mut self, value: Expr) -> Expr {
        self.change_parts(value, |real, imaginary| from_parts(real, fold::negate(imaginary)))
    }

    fn change_parts(&mut self, value: Expr, change: fn(Expr, Expr) -> Expr) -> Expr {
        let ty = value.ty.clone();
        let mut setup = Vec::new();
        let [real, imaginary] = self.parts(value, &mut setup).map(|part| self.promote(part.get()));
        fold::sequence(setup, self.convert(change(real, imaginary), &ty))
    }

    pub(super) fn compare_complex(&mut self, condition: Condition, left: Expr, right: Expr) -> Expr {
        let (left, right) = self.balance(left, right);
        let mut setup = Vec::new();
        let ([a, b], [c, d]) = (self.parts(left, &mut setup), self.parts(right, &mut setup));
        let reals = fold::compare(condition, a.get(), c.get());
        let imaginaries = fold::compare(condition, b.get(), d.get());
        let join = if condition == Condition::Equal { fold::and } else { fold::or };
        fold::sequence(setup, join(reals, imaginaries))
    }

    /// At least one operand is complex, and their parts have one type.
    pub(super) fn complex_arithmetic(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let (left_is_real, right_is_real) = (left.ty.is_real(), right.ty.is_real());
        let mut setup = Vec::new();
        let ([a, b], [c, d]) = (self.parts(left, &mut setup), self.parts(right, &mut setup));
        let apply = |op, x: &Saved, y: &Saved| fold::binary(op, x.get(), y.get());
        let products = |op, [w, x, y, z]: [&Saved; 4]| fold::binary(op, apply(Multiply, w, x), apply(Multiply, y, z));
        let result = match (op, a.ty.as_float()) {
            (Add | Subtract, _) if right_is_real => from_parts(apply(op, &a, &c), b.get()),
            (Add, _) if left_is_real => from_parts(apply(op, &a, &c), d.get()),
            (Subtract, _) if left_is_real => from_parts(apply(op, &a, &c), fold::negate(d.get())),
            (Add | Subtract, _) => from_parts(apply(op, &a, &c), apply(op, &b, &d)),
            _ if right_is_real => from_parts(apply(op, &a, &c), apply(op, &b, &c)),
            (Multiply, _) if left_is_real => from_parts(apply(op, &a, &c), apply(op, &a, &d)),
            (_, Some(float)) => {
                match fold_floats(op, float.format, [&a, &b, &c, &d].map(|part| fold::bits(&part.get()))) {
                    Some(parts) => {
                        let [real, imaginary] = parts.map(|bits| fold::from_bits(bits, a.ty.clone(), a.get().location));
                        from_parts(real, imaginary)
                    }
                    None => self.call_complex_helper(op, float, [a, b, c, d]),
                }
            }
            (Multiply, _) => from_parts(products(Subtract, [&a, &c, &b, &d]), products(Add, [&a, &d, &b, &c])),
            _ => {
                let over_norm = |numerator| fold::binary(Divide, numerator, products(Add, [&c, &c, &d, &d]));
                from_parts(over_norm(products(Add, [&a, &c, &b, &d])), over_norm(products(Subtract, [&b, &c, &a, &d])))
            }
        };
        fold::sequence(setup, result)
    }

    /// The helpers, under libgcc's names, avoid needless overflow and get infinities right.
    fn call_complex_helper(&mut self, op: BinaryOp, float: Float, parts: [Saved; 4]) -> Expr {
        let mode = match float.format {
            icc_lcode::Type::F32 => 's',
            icc_lcode::Type::F64 => 'd',
            icc_lcode::Type::F80 => 'x',
            _ => 't',
        };
        let name =
            self.session.names.intern(format!("__{}{mode}c3", if op == BinaryOp::Multiply { "mul" } else { "div" }));
        let arguments = Vec::from(parts.map(|part| part.get()));
        let (function, location) = (self.library_type("crrrr", float.rank), arguments[0].location);
        let (result, ty) = (function.result.clone(), Type::from(function));
        let known = self.linked.get(&name).copied();
        let symbol = known.unwrap_or_else(|| self.add_global(name, ty.clone(), Origin::Implicit, location));
        let callee = self.decay(Expr::new(ExprKind::Global(symbol), ty, location));
        Expr::new(ExprKind::Call(Box::new(callee), arguments), result, location)
    }
}

/// The product or quotient of `a + ib` and `c + id`, if they are constants. It is worked out in the widest format, and left
/// to the helpers if even that loses the result.
fn fold_floats(op: BinaryOp, format: icc_lcode::Type, parts: [Option<u128>; 4]) -> Option<[u128; 2]> {
    use BinaryOp::{FloatAdd, FloatDivide, FloatMultiply, FloatSubtract};
    const WIDEST: icc_lcode::Type = icc_lcode::Type::F128;
    let convert = |from, to, bits| evaluate::unary(UnaryOp::FloatToFloat, from, to, bits);
    let apply = |op, x, y| evaluate::binary(op, WIDEST, x, y);
    let products = |op, [w, x, y, z]: [u128; 4]| apply(op, apply(FloatMultiply, w, x)?, apply(FloatMultiply, y, z)?);
    let [a, b, c, d] = parts.map(|part| convert(format, WIDEST, part?));
    let [a, b, c, d] = [a?, b?, c?, d?];
    let is_infinite = |part: &u128| part & !evaluate::sign_bit(WIDEST) == evaluate::infinity(WIDEST);
    if let Some(nan) = [a, b, c, d].into_iter().find(|&part| evaluate::is_nan(WIDEST, part))
        && ![a, b, c, d].iter().any(is_infinite)
    {
        return Some([convert(WIDEST, format, nan)?; 2]);
    }
    let [real, imaginary] = if op == BinaryOp::Multiply {
        [products(FloatSubtract, [a, c, b, d])?, products(FloatAdd, [a, d, b, c])?]
    } else {
        let in_range = evaluate::smallest_normal(WIDEST)..evaluate::infinity(WIDEST);
        let norm = products(FloatAdd, [c, c, d, d]).filter(|norm| in_range.contains(norm))?;
        let [real, imaginary] = [products(FloatAdd, [a, c, b, d])?, products(FloatSubtract, [b, c, a, d])?];
        [apply(FloatDivide, real, norm)?, apply(FloatDivide, imaginary, norm)?]
    };
    let is_lost = evaluate::is_nan(WIDEST, real) && evaluate::is_nan(WIDEST, imaginary);
    (!is_lost).then_some([convert(WIDEST, format, real)?, convert(WIDEST, format, imaginary)?])
}

fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Complex(real, imaginary) => is_constant(real) && is_constant(imaginary),
        _ => fold::bits(value).is_some(),
    }
}
