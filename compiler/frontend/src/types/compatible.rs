//! When two types are the same type, and what two declarations of one name add up to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FunctionType, Kind, Length, Type};

impl Type {
    pub fn is_compatible(&self, other: &Type) -> bool {
        self.qualifiers == other.qualifiers && self.is_alike(other)
    }

    /// Compatible but for the outermost qualifiers.
    pub fn is_alike(&self, other: &Type) -> bool {
        Comparison::default().are_alike(self, other)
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

/// Remembers its verdicts on function types, since through parameters there can be exponentially many ways to one.
#[derive(Default)]
struct Comparison {
    verdicts: FxHashMap<[*const FunctionType; 2], bool>,
}

impl Comparison {
    fn are_alike(&mut self, left: &Type, right: &Type) -> bool {
        match (&left.kind, &right.kind) {
            (Kind::Void, Kind::Void) => true,
            (Kind::Enum(a), Kind::Enum(b)) => Arc::ptr_eq(a, b),
            (Kind::Integer(_) | Kind::Enum(_), _) => left.as_integer() == right.as_integer(),
            (Kind::Float(a), Kind::Float(b)) => a == b,
            (Kind::Complex(a), Kind::Complex(b)) | (Kind::Pointer(a), Kind::Pointer(b)) => {
                Arc::ptr_eq(a, b) || (a.qualifiers == b.qualifiers && self.are_alike(a, b))
            }
            (Kind::Vector(a, own), Kind::Vector(b, others)) => own == others && self.are_alike(a, b),
            (Kind::Array(_, Length::Fixed(a)), Kind::Array(_, Length::Fixed(b))) if a != b => false,
            (Kind::Array(a, _), Kind::Array(b, _)) => self.are_alike(a, b),
            (Kind::Function(a), Kind::Function(b)) => Arc::ptr_eq(a, b) || self.verdict(a, b),
            (Kind::Record(a), Kind::Record(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn verdict(&mut self, a: &FunctionType, b: &FunctionType) -> bool {
        let key = [a, b].map(std::ptr::from_ref);
        self.verdicts.get(&key).copied().unwrap_or_else(|| {
            let verdict = self.are_alike(&a.result, &b.result) && self.lists_agree(a, b);
            self.verdicts.insert(key, verdict);
            verdict
        })
    }

    fn lists_agree(&mut self, left: &FunctionType, right: &FunctionType) -> bool {
        let mut pairs = left.parameters.iter().zip(&right.parameters);
        let same_count = left.parameters.len() == right.parameters.len();
        match (left.has_prototype, right.has_prototype) {
            (true, true) => {
                same_count && left.is_variadic == right.is_variadic && pairs.all(|(a, b)| self.parameters_agree(a, b))
            }
            (false, true) => self.lists_agree(right, left),
            (true, false) if right.parameters.is_empty() => {
                !left.is_variadic && left.parameters.iter().all(|ty| self.are_alike(&ty.promoted_argument(), ty))
            }
            // As in GCC, a prototype overrides the promotions of an old-style definition.
            (true, false) => same_count && pairs.all(|(a, b)| self.are_alike(&a.promoted_argument(), b)),
            (false, false) => true,
        }
    }

    /// A transparent union agrees with the type of any of its members.
    fn parameters_agree(&mut self, a: &Type, b: &Type) -> bool {
        self.are_alike(a, b)
            || a.transparent_members().iter().any(|member| self.are_alike(&member.ty, b))
            || b.transparent_members().iter().any(|member| self.are_alike(&member.ty, a))
    }
}
