//! Conversions: the implicit ones, those of assignment with their constraints, and casts.

use icc_lcode::{Condition, UnaryOp, evaluate};

use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::name::Name;
use crate::source::Location;
use crate::tree::{Content, Expr, ExprKind, Initializer, Part};
use crate::types::{Integer, Kind, Qualifiers, Rank, Type};

/// Why a value is converted as if by assignment.
#[derive(Clone, Copy)]
pub enum Purpose {
    Assignment,
    Initialization,
    Return,
    /// With its index, and the function's name if it has one.
    Argument(usize, Option<Name>),
}

pub fn is_null_pointer(expr: &Expr) -> bool {
    let is_plain_void = |pointee: &Type| pointee.is_void() && pointee.qualifiers.is_empty();
    expr.as_integer() == Some(0) && expr.ty.pointee().is_none_or(is_plain_void)
}

/// The width of the bit-field that an expression reads or assigns.
fn bit_field_width(expr: &Expr) -> Option<u32> {
    match &expr.kind {
        ExprKind::Member(_, member) => member.bits.map(|bits| bits.width),
        ExprKind::Load(place) | ExprKind::Assign(place, _) | ExprKind::Modify { target: place, .. } => {
            bit_field_width(place)
        }
        ExprKind::Sequence(parts) => parts.last().and_then(bit_field_width),
        _ => None,
    }
}

pub fn promoted_type(expr: &Expr) -> Type {
    match (expr.ty.as_integer(), bit_field_width(expr)) {
        (None, _) => expr.ty.unqualified(),
        (Some(_), Some(..32)) => Type::int(),
        (Some(integer), _) if integer.rank < Rank::Int => Type::int(),
        (Some(integer), Some(32)) => Integer { is_signed: integer.is_signed, ..Integer::INT }.into(),
        (Some(integer), _) => integer.into(),
    }
}

/// The type in which two numbers, or their parts, meet.
pub fn common_real_type(left: &Expr, right: &Expr) -> Type {
    let [left, right] = [left, right].map(|value| promoted_type(value).real().promoted_integer());
    let (Some(a), Some(b)) = (left.as_integer(), right.as_integer()) else {
        let rank = |ty: &Type| ty.as_float().map(|float| float.rank);
        return if rank(&left) >= rank(&right) { left.kind.into() } else { right.kind.into() };
    };
    let (higher, lower) = if a.rank >= b.rank { (a, b) } else { (b, a) };
    Integer { is_signed: higher.is_signed && (lower.is_signed || higher.bytes > lower.bytes), ..higher }.into()
}

impl Checker<'_, '_> {
    /// The value of an expression: an lvalue is read, and an array or function becomes a pointer.
    pub(super) fn rvalue(&mut self, expr: Expr) -> Checked<Expr> {
        if expr.ty.is_array() || expr.ty.is_function() {
            Ok(self.decay(expr))
        } else if !expr.is_place() {
            Ok(expr)
        } else if expr.ty.is_complete() || expr.ty.is_void() {
            Ok(fold::load(expr))
        } else {
            Err(self.type_error(expr.location, "invalid use of the incomplete type {}", &expr.ty))
        }
    }

    pub(super) fn decay(&mut self, place: Expr) -> Expr {
        let target = place.ty.element().unwrap_or(&place.ty).clone();
        let ty = Type { may_alias: target.may_alias || place.ty.may_alias, ..target }.pointer();
        Expr { ty, ..self.address(place) }
    }

    pub(super) fn promote(&mut self, value: Expr) -> Expr {
        let ty = promoted_type(&value);
        self.convert(value, &ty)
    }

    /// The usual arithmetic conversions. A real operand stays real beside a complex one.
    pub(super) fn balance(&mut self, left: Expr, right: Expr) -> (Expr, Expr) {
        let common = common_real_type(&left, &right);
        let mut bring = |value: Expr| {
            let ty = if value.ty.is_complex() { common.clone().complex() } else { common.clone() };
            self.convert(value, &ty)
        };
        (bring(left), bring(right))
    }

    /// A real or pointer value that is zero exactly if `value` is.
    pub(super) fn truth(&mut self, value: Expr) -> Checked<Expr> {
        if !value.ty.is_scalar() {
            return Err(self.type_error(value.location, "a scalar is required here, not {}", &value.ty));
        }
        Ok(match &value.kind {
            ExprKind::Address(place) if self.is_never_null(place) => fold::int(1, value.location),
            _ if value.ty.is_complex() => self.complex_is_nonzero(value),
            _ => value,
        })
    }

    /// Converts between scalar types, or to `void`.
    pub(super) fn convert(&mut self, value: Expr, to: &Type) -> Expr {
        let (to, location) = (to.unqualified(), value.location);
        let is_same = match (&value.ty.kind, &to.kind) {
            (Kind::Pointer(_), Kind::Pointer(_)) => true,
            _ => value.ty.is_alike(&to) && bit_field_width(&value).is_none(),
        };
        if is_same {
            return Expr { ty: to, ..value };
        } else if (to.is_complex() || value.ty.is_complex()) && !to.is_void() {
            return self.convert_complex(value, &to);
        }
        let Some(bits) = fold::bits(&value).filter(|_| !to.is_void()) else {
            return match &value.kind {
                ExprKind::Address(place) if to.is_bool() && self.is_never_null(place) => fold::integer(1, to, location),
                _ => Expr::new(ExprKind::Convert(Box::new(value)), to, location),
            };
        };
        fold::from_bits(self.convert_constant(bits, &value.ty, &to), to, location)
    }

    fn convert_constant(&self, bits: u128, from: &Type, to: &Type) -> u128 {
        let (wide, source, target) = (icc_lcode::Type::I128, fold::format(from), fold::format(to));
        let converted = match (from.is_float(), to.as_integer()) {
            _ if to.is_bool() => Some(evaluate::compare(Condition::NotEqual, source, bits, 0).into()),
            (true, None) => evaluate::unary(UnaryOp::FloatToFloat, source, target, bits),
            (true, Some(integer)) => Some(saturate(bits, source, integer)),
            _ if to.is_float() && from.is_signed() => evaluate::unary(UnaryOp::SignedToFloat, wide, target, bits),
            _ if to.is_float() => evaluate::unary(UnaryOp::UnsignedToFloat, wide, target, bits),
            // As in GCC, a pointer is sign-extended into a wider integer.
            _ if to.is_pointer() || from.is_pointer() => Some(evaluate::signed(self.layout.pointer, bits) as u128),
            _ => None,
        };
        converted.unwrap_or(bits)
    }

    pub(super) fn convert_for(&mut self, purpose: Purpose, value: Expr, to: &Type) -> Checked<Expr> {
        let warning = match (&to.kind, &value.ty.kind) {
            _ if to.is_arithmetic() && value.ty.is_arithmetic() => {
                self.warn_if_changed(&value, to);
                None
            }
            (Kind::Record(_) | Kind::Vector(..), _) if to.is_alike(&value.ty) => return Ok(value),
            // The result of a comparison suits any vector of integers of its shape, so signs do not count.
            (Kind::Vector(a, own), Kind::Vector(b, others))
                if own == others
                    && a.is_integer()
                    && b.is_integer()
                    && a.size(&self.layout) == b.size(&self.layout) =>
            {
                return Ok(self.reinterpret(value, to));
            }
            (Kind::Record(_), _)
                if !to.transparent_members().is_empty() && matches!(purpose, Purpose::Argument(..)) =>
            {
                return self.convert_to_union(value, to, true);
            }
            (Kind::Pointer(target), Kind::Pointer(source)) => pointer_mismatch(target, source),
            (Kind::Pointer(_), _) if value.ty.is_integer() => {
                (!is_null_pointer(&value)).then_some((Warning::IntConversion, "makes a pointer from an integer"))
            }
            (_, Kind::Pointer(_)) if to.is_integer() => {
                (!to.is_bool()).then_some((Warning::IntConversion, "makes an integer from a pointer"))
            }
            (_, Kind::Void) => return Err(self.error(value.location, "a void value is not ignored, as it ought to be")),
            _ => {
                return Err(self
                    .error(value.location, format!("incompatible types: {}", self.describe(purpose, &value.ty, to))));
            }
        };
        if let Some((warning, complaint)) =
            warning.filter(|&(warning, _)| self.pragmas.warnings.severity(warning).is_some())
        {
            self.warn(warning, value.location, format!("{} {complaint}", self.describe(purpose, &value.ty, to)));
        }
        Ok(self.convert(value, to))
    }

    fn warn_if_changed(&mut self, value: &Expr, to: &Type) {
        if let (Some(constant), Some(integer)) = (value.as_integer(), to.as_integer())
            && !to.is_bool()
            && !self.is_in_dead_operand
            && integer.bytes < value.ty.size(&self.layout) as u8
            && !integer.holds(constant)
            && !(Integer { is_signed: !integer.is_signed, ..integer }).holds(constant)
        {
            let message = format!(
                "conversion to '{}' changes the value {constant} to {}",
                self.spell(to),
                integer.wrap(constant)
            );
            self.warn(Warning::Overflow, value.location, message);
        }
    }

    fn describe(&self, purpose: Purpose, from: &Type, to: &Type) -> String {
        let (from, to) = (self.spell(from), self.spell(&to.unqualified()));
        match purpose {
            Purpose::Assignment => format!("assigning '{from}' to '{to}'"),
            Purpose::Initialization => format!("initializing '{to}' with '{from}'"),
            Purpose::Return => format!("returning '{from}' from a function that returns '{to}'"),
            Purpose::Argument(index, function) => {
                let function = function.map(|name| format!(" of '{}'", self.text(name))).unwrap_or_default();
                format!("passing '{from}' for '{to}' as argument {}{function}", index + 1)
            }
        }
    }

    pub(super) fn cast(&mut self, value: Expr, to: &Type, location: Location) -> Checked<Expr> {
        let is_address = |ty: &Type| ty.is_pointer() || ty.is_integer();
        if to.is_void() || (to.is_arithmetic() && value.ty.is_arithmetic()) || (is_address(to) && is_address(&value.ty))
        {
            Ok(Expr { location, ..self.convert(value, to) })
        } else if (to.is_record() || to.is_vector()) && to.is_alike(&value.ty) {
            Ok(value)
        } else if [to, &value.ty].iter().all(|ty| ty.is_vector() || ty.is_integer())
            && to.size(&self.layout) == value.ty.size(&self.layout)
        {
            Ok(self.reinterpret(value, to))
        } else if to.as_record().is_some_and(|record| record.is_union) {
            self.convert_to_union(value, to, false)
        } else {
            Err(self.error(location, format!("cannot cast '{}' to '{}'", self.spell(&value.ty), self.spell(to))))
        }
    }

    /// Makes a union from the value of one of its members. A transparent one takes any suitable pointer too.
    fn convert_to_union(&mut self, value: Expr, union: &Type, is_transparent: bool) -> Checked<Expr> {
        let takes_pointer = |ty: &Type| match (ty.pointee(), value.ty.pointee()) {
            (Some(target), Some(source)) => target.is_void() || source.is_void() || target.is_alike(source),
            (target, _) => target.is_some() && is_null_pointer(&value),
        };
        let members = union.as_record().map_or(&[][..], |record| record.members());
        let Some(member) = members
            .iter()
            .find(|member| member.ty.is_alike(&value.ty) || (is_transparent && takes_pointer(&member.ty)))
        else {
            return Err(self.type_error(value.location, "the union has no member of type {}", &value.ty));
        };
        let (location, value) = (value.location, self.convert(value, &member.ty));
        let content =
            if member.bits.is_some() { Content::BitField(member.clone(), value) } else { Content::Value(value) };
        let literal = ExprKind::CompoundLiteral(
            self.temporary(union.clone(), location),
            Initializer { parts: vec![Part { offset: 0, content }] },
        );
        Ok(fold::load(Expr::new(literal, union.clone(), location)))
    }
}

/// What is wrong with pointing at `source` through a pointer to `target`.
fn pointer_mismatch(target: &Type, source: &Type) -> Option<(Warning, &'static str)> {
    let rank = |ty: &Type| ty.as_integer().map(|integer| integer.rank.max(Rank::Char)).filter(|_| !ty.is_bool());
    if target.is_void() || source.is_void() || target.is_alike(source) {
        let lost = source.qualifiers.difference(target.qualifiers).difference(Qualifiers::ATOMIC);
        (!lost.is_empty()).then_some((Warning::DiscardedQualifiers, "discards qualifiers"))
    } else if rank(target).is_some() && rank(target) == rank(source) {
        Some((Warning::PointerSign, "changes the signedness of the target"))
    } else {
        Some((Warning::IncompatiblePointerTypes, "mixes incompatible pointer types"))
    }
}

/// Converts a floating constant as GCC does: a value out of range gives the nearest one in range.
fn saturate(bits: u128, format: icc_lcode::Type, integer: Integer) -> u128 {
    let largest = u128::MAX >> (128 - integer.bits() + u32::from(integer.is_signed));
    let op = if integer.is_signed { UnaryOp::FloatToSigned } else { UnaryOp::FloatToUnsigned };
    match evaluate::unary(op, format, icc_lcode::Type::I128, bits) {
        Some(exact) if integer.holds(exact as i128) => exact,
        _ if evaluate::compare(Condition::Greater, format, bits, 0) => largest,
        _ if integer.is_signed && !evaluate::is_nan(format, bits) => !largest,
        _ => 0,
    }
}
