//! Writes a type as C spells it, for diagnostics and debuggers.

use super::{Float, FloatRank, Integer, Kind, Length, Qualifiers, Rank, Type};
use crate::name::{Name, Names};

/// Written out, a type can be exponentially longer than its declarations.
const MOST_PARAMETERS: usize = 64;

impl Integer {
    pub fn spelling(self) -> &'static str {
        let (signed, unsigned) = match self.rank {
            Rank::Bool => ("_Bool", "_Bool"),
            Rank::PlainChar => ("char", "char"),
            Rank::Char => ("signed char", "unsigned char"),
            Rank::Short => ("short", "unsigned short"),
            Rank::Int => ("int", "unsigned int"),
            Rank::Long => ("long", "unsigned long"),
            Rank::LongLong => ("long long", "unsigned long long"),
            Rank::Int128 => ("__int128", "unsigned __int128"),
        };
        if self.is_signed { signed } else { unsigned }
    }
}

impl Float {
    pub fn spelling(self) -> &'static str {
        match self.rank {
            FloatRank::Float => "float",
            FloatRank::Double => "double",
            FloatRank::LongDouble => "long double",
            FloatRank::Float128 => "_Float128",
        }
    }
}

impl Type {
    pub fn spelling(&self, names: &Names) -> String {
        self.spelling_within(names, &mut { MOST_PARAMETERS })
    }

    fn spelling_within(&self, names: &Names, room: &mut usize) -> String {
        self.around(String::new(), names, room).trim_end().to_owned()
    }

    /// A declaration of `inner` with this type. `room` is how many more parameters may be written out.
    fn around(&self, inner: String, names: &Names, room: &mut usize) -> String {
        let words = [
            (Qualifiers::CONST, "const "),
            (Qualifiers::VOLATILE, "volatile "),
            (Qualifiers::RESTRICT, "restrict "),
            (Qualifiers::ATOMIC, "_Atomic "),
        ];
        let qualifiers: String = words.iter().filter(|(flag, _)| self.is(*flag)).map(|(_, word)| *word).collect();
        let tagged = |keyword: &str, tag: Option<Name>| {
            format!("{keyword} {}", tag.map_or("<anonymous>".into(), |tag| names.text(tag)))
        };
        let base = match &self.kind {
            _ if self.typedef != Name::EMPTY => names.text(self.typedef).into_owned(),
            Kind::Void => "void".to_owned(),
            Kind::Integer(integer) => integer.spelling().to_owned(),
            Kind::Float(float) => float.spelling().to_owned(),
            Kind::Complex(part) => format!("_Complex {}", part.spelling(names)),
            Kind::Vector(element, length) => format!("__vector({length}) {}", element.spelling(names)),
            Kind::Enum(enumeration) => tagged("enum", enumeration.tag),
            Kind::Record(record) => tagged(if record.is_union { "union" } else { "struct" }, record.tag),
            Kind::Pointer(pointee)
                if pointee.typedef == Name::EMPTY && (pointee.is_array() || pointee.is_function()) =>
            {
                return pointee.around(format!("(*{qualifiers}{inner})"), names, room);
            }
            Kind::Pointer(pointee) => return pointee.around(format!("*{qualifiers}{inner}"), names, room),
            Kind::Array(element, Length::Fixed(length)) => {
                return element.around(format!("{inner}[{length}]"), names, room);
            }
            Kind::Array(element, Length::Variable(_)) => return element.around(format!("{inner}[*]"), names, room),
            Kind::Array(element, Length::Unknown) => return element.around(format!("{inner}[]"), names, room),
            Kind::Function(function) => {
                let mut list = match room.checked_sub(function.parameters.len()) {
                    Some(rest) => {
                        *room = rest;
                        function.parameters.iter().map(|ty| ty.spelling_within(names, room)).collect()
                    }
                    None => vec!["<parameters>".to_owned()],
                };
                if function.is_variadic {
                    list.push("...".to_owned());
                } else if list.is_empty() && function.has_prototype {
                    list.push("void".to_owned());
                }
                return function.result.around(format!("{inner}({})", list.join(", ")), names, room);
            }
        };
        format!("{qualifiers}{base} {inner}")
    }
}
