//! When two types are the same type, and what two declarations of one name add up to.

use std::sync::Arc;

use super::{FunctionType, Kind, Length, Type};

impl Type {
    pub fn is_compatible(&self, other: &Type) -> bool {
        self.qualifiers == other.qualifiers && self.is_alike(other)
    }

    /// Compatible but for the outermost qualifiers.
    pub fn is_alike(&self, other: &Type) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Void, Kind::Void) => true,
            (Kind::Enum(a), Kind::Enum(b)) => Arc::ptr_eq(a, b),
            (Kind::Integer(_) | Kind::Enum(_), _) => self.as_integer() == other.as_integer(),
            (Kind::Float(a), Kind::Float(b)) => a == b,
            (Kind::Complex(a), Kind::Complex(b)) | (Kind::Pointer(a), Kind::Pointer(b)) => {
                Arc::ptr_eq(a, b) || a.is_compatible(b)
            }
            (Kind::Vector(a, own), Kind::Vector(b, others)) => own == others && a.is_alike(b),
            (Kind::Array(_, Length::Fixed(a)), Kind::Array(_, Length::Fixed(b))) if a != b => false,
            (Kind::Array(a, _), Kind::Array(b, _)) => a.is_alike(b),
            (Kind::Function(a), Kind::Function(b)) => Arc::ptr_eq(a, b) || a.is_compatible(b),
            (Kind::Record(a), Kind::Record(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// The type that says all that either of two compatible types does.
    pub fn composite(&self, other: &Type) -> Type {
        let kind = match (&self.kind, &other.kind) {
            (Kind::Pointer(a), Kind::Pointer(b)) if !Arc::ptr_eq(a, b) => Kind::Pointer(Arc::new(a.composite(b))),
            (Kind::Array(a, own), Kind::Array(b, others)) => {
                let length = if *own == Length::Unknown || matches!(others, Length::Fixed(_)) { others } else { own };
                Kind::Array(Arc::new(a.composite(b)), *length)
            }
            (Kind::Function(a), Kind::Function(b))
                if !a.has_prototype && (b.has_prototype || a.parameters.is_empty()) =>
            {
                other.kind.clone()
            }
            _ => self.kind.clone(),
        };
        Type { kind, ..self.clone() }
    }
}

impl FunctionType {
    fn is_compatible(&self, other: &FunctionType) -> bool {
        let pairs = || self.parameters.iter().zip(&other.parameters);
        let same_count = self.parameters.len() == other.parameters.len();
        self.result.is_alike(&other.result)
            && match (self.has_prototype, other.has_prototype) {
                (true, true) => {
                    same_count && self.is_variadic == other.is_variadic && pairs().all(|(a, b)| parameters_agree(a, b))
                }
                (false, true) => other.is_compatible(self),
                (true, false) if other.parameters.is_empty() => {
                    !self.is_variadic && self.parameters.iter().all(|ty| ty.promoted_argument().is_alike(ty))
                }
                // As in GCC, a prototype overrides the promotions of an old-style definition.
                (true, false) => same_count && pairs().all(|(a, b)| a.promoted_argument().is_alike(b)),
                (false, false) => true,
            }
    }
}

/// A transparent union agrees with the type of any of its members.
fn parameters_agree(a: &Type, b: &Type) -> bool {
    let has = |union: &Type, ty: &Type| union.transparent_members().iter().any(|member| member.ty.is_alike(ty));
    a.is_alike(b) || has(a, b) || has(b, a)
}
