//! Compares the format strings of `printf` and `scanf` with their arguments.

use super::Checker;
use crate::diagnostic::Warning;
use crate::tree::{Expr, Format};
use crate::types::{FloatRank, Integer, Rank, Type};

/// A conversion, such as `%-*.3ld`.
struct Conversion<'t> {
    text: &'t str,
    stars: usize,
    length: &'t str,
    letter: char,
}

/// Reads the conversion that `text` begins with, and returns what follows it.
fn conversion(text: &str) -> Option<(Conversion<'_>, &str)> {
    let after_flags = text[1..].trim_start_matches(|c: char| c.is_ascii_digit() || "-+ #'I*.".contains(c));
    let after_length = after_flags.trim_start_matches(['h', 'l', 'L', 'q', 'j', 'z', 'Z', 't']);
    let letter = after_length.chars().next()?;
    let mut rest = &after_length[letter.len_utf8()..];
    if letter == '[' {
        let first_member = usize::from(rest.starts_with('^')) + 1;
        rest = &rest[first_member + rest.get(first_member..)?.find(']')? + 1..];
    }
    let stars = text[..text.len() - after_flags.len()].matches('*').count();
    let length = &after_flags[..after_flags.len() - after_length.len()];
    Some((Conversion { text: &text[..text.len() - rest.len()], stars, length, letter }, rest))
}

impl Checker<'_, '_> {
    pub(super) fn check_format(&mut self, format: Format, arguments: &[Expr]) {
        if self.pragmas.warnings.severity(Warning::Format).is_some()
            && let Some(string) = arguments.get(format.string)
            && let Some(text) = self.pointed_string(string).filter(|text| !text.contains(&b'$'))
        {
            let values = arguments.get(format.first_value..).unwrap_or_default();
            for (culprit, message) in self.format_faults(&String::from_utf8_lossy(text), format.is_scanf, values) {
                self.warn(Warning::Format, culprit.unwrap_or(string).location, message);
            }
        }
    }

    fn format_faults<'e>(&self, mut text: &str, is_scanf: bool, values: &'e [Expr]) -> Vec<(Option<&'e Expr>, String)> {
        let (mut faults, mut values) = (Vec::new(), values.iter());
        while let Some(start) = text.find('%') {
            let Some((conversion, rest)) = conversion(&text[start..]) else {
                faults.push((None, "the format ends in the middle of a conversion".to_owned()));
                return faults;
            };
            text = rest;
            let wanted = match conversion.letter {
                '%' => continue,
                'm' if !is_scanf => continue,
                // `%ms` allocates its string.
                'm' => return faults,
                _ if is_scanf && conversion.stars > 0 => continue,
                _ => self.converted_type(&conversion, is_scanf),
            };
            let Some(wanted) = wanted else {
                faults.push((None, format!("unknown conversion '{}' in the format", conversion.text.escape_debug())));
                return faults;
            };
            for wanted in std::iter::repeat_n(Type::int(), conversion.stars).chain([wanted]) {
                let expects =
                    format!("format '{}' expects an argument of type '{}'", conversion.text, self.spell(&wanted));
                match values.next() {
                    None => faults.push((None, format!("{expects}, but there is none"))),
                    Some(value) if !suits(&value.ty, &wanted) => {
                        faults.push((Some(value), format!("{expects}, not '{}'", self.spell(&value.ty))))
                    }
                    Some(_) => {}
                }
            }
        }
        faults.extend(values.next().map(|extra| (Some(extra), "too many arguments for the format".to_owned())));
        faults
    }

    fn converted_type(&self, conversion: &Conversion, is_scanf: bool) -> Option<Type> {
        let rank = match conversion.length {
            "hh" => Rank::Char,
            "h" => Rank::Short,
            "l" => Rank::Long,
            "ll" | "L" | "q" => Rank::LongLong,
            "j" => Integer::of_size(8, true, &self.layout).rank,
            "z" | "Z" | "t" => self.size_type().as_integer()?.rank,
            _ => Rank::Int,
        };
        let ty = match (conversion.letter, rank) {
            ('d' | 'i', _) => self.signed(rank),
            ('u' | 'o' | 'x' | 'X' | 'b' | 'B', _) => self.unsigned(rank),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', Rank::LongLong) => self.float(FloatRank::LongDouble),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', Rank::Long) => self.float(FloatRank::Double),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', _) => self.float(FloatRank::Float),
            ('c', Rank::Long) | ('C', _) => Type::int(),
            ('c', _) => self.char_type(),
            ('p', _) => Type::void().pointer(),
            ('n', _) => return Some(self.signed(rank).pointer()),
            ('s' | '[', Rank::Long) | ('S', _) => return Some(Type::int().pointer()),
            ('s' | '[', _) => return Some(self.char_type().pointer()),
            _ => return None,
        };
        Some(if is_scanf { ty.pointer() } else { ty.promoted_argument() })
    }
}

/// As in GCC, signedness does not matter, and `%p` takes any pointer.
fn suits(given: &Type, wanted: &Type) -> bool {
    match (given.pointee(), wanted.pointee(), given.as_integer(), wanted.as_integer()) {
        (Some(given), Some(wanted), ..) => wanted.is_void() || suits(given, wanted),
        (.., Some(given), Some(wanted)) => given.rank.max(Rank::Char) == wanted.rank.max(Rank::Char),
        _ => given.is_alike(wanted),
    }
}
