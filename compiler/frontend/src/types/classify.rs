//! The standard's classes of types: integer, real, arithmetic, scalar, complete and so on.

use super::{Integer, Kind, Length, Rank, Type};

impl Type {
    pub fn is_void(&self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub fn is_bool(&self) -> bool {
        self.as_integer() == Some(Integer::BOOL)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Enum(_))
    }

    pub fn is_signed(&self) -> bool {
        self.as_integer().is_some_and(|integer| integer.is_signed)
    }

    pub fn is_character(&self) -> bool {
        matches!(self.kind, Kind::Integer(Integer { rank: Rank::PlainChar | Rank::Char, .. }))
    }

    pub fn is_float(&self) -> bool {
        matches!(self.kind, Kind::Float(_))
    }

    pub fn is_complex(&self) -> bool {
        matches!(self.kind, Kind::Complex(_))
    }

    pub fn is_real(&self) -> bool {
        self.is_integer() || self.is_float()
    }

    pub fn is_arithmetic(&self) -> bool {
        self.is_real() || self.is_complex()
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub fn is_vector(&self) -> bool {
        matches!(self.kind, Kind::Vector(..))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function(_))
    }

    pub fn is_record(&self) -> bool {
        matches!(self.kind, Kind::Record(_))
    }

    pub fn is_unsized_array(&self) -> bool {
        matches!(self.kind, Kind::Array(_, Length::Unknown))
    }

    pub fn is_complete(&self) -> bool {
        match &self.kind {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Unknown) => false,
            Kind::Enum(enumeration) => enumeration.underlying.get().is_some(),
            Kind::Record(record) => record.body.get().is_some(),
            _ => true,
        }
    }

    pub fn has_variable_size(&self) -> bool {
        match &self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(element, _) => element.has_variable_size(),
            _ => false,
        }
    }

    pub fn is_variably_modified(&self) -> bool {
        match &self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => inner.is_variably_modified(),
            _ => false,
        }
    }
}
