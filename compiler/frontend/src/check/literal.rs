//! Gives types to numbers, characters and strings.

use icc_lcode::{ByteOrder, Chunk, evaluate};
use lang_c::span::Node;

use super::{Checker, complex, fold};
use crate::diagnostic::{Checked, Warning};
use crate::dialect::Standard;
use crate::limits;
use crate::literal::{self, Encoding, FloatSuffix, Number, Units};
use crate::name::Name;
use crate::source::Location;
use crate::token::{Token, TokenKind};
use crate::tree::{Definition, Expr, ExprKind, Global, Origin};
use crate::types::{Float, FloatRank, Integer, Length, Rank, Type};

impl Checker<'_, '_> {
    pub(super) fn constant(&mut self, token: Token) -> Checked<Expr> {
        let (spelling, location) = (self.session.names.bytes(token.text), token.location);
        if token.kind == TokenKind::Character {
            let character = literal::character(spelling, self.options.char_is_signed)
                .map_err(|message| self.error(location, message))?;
            self.warn_about_escape(&character.units, location);
            if character.units.values.len() > 1 {
                self.warn(Warning::Multichar, location, "multi-character character constant");
            }
            let ty = match character.encoding {
                Encoding::Plain => Integer::INT,
                Encoding::Utf8 => Integer::new(Rank::Char, false, &self.layout),
                encoding => self.unit_type(encoding),
            };
            return Ok(fold::integer(character.value.into(), ty.into(), location));
        }
        let (value, is_imaginary) = match literal::number(spelling).map_err(|message| self.error(location, message))? {
            Number::Integer(integer) => {
                (fold::integer(integer.value.into(), self.type_of_integer(&integer), location), integer.is_imaginary)
            }
            Number::Float(float) => (self.float_constant(&float, location)?, float.is_imaginary),
        };
        Ok(if is_imaginary { complex::from_parts(fold::zero(value.ty.clone(), location), value) } else { value })
    }

    fn type_of_integer(&self, literal: &literal::Integer) -> Type {
        let ranks = [Rank::Int, Rank::Long, Rank::LongLong].into_iter().skip(literal.longs);
        let is_c89 = self.options.dialect.standard == Standard::C89;
        let is_allowed = |integer: &Integer| match integer.is_signed {
            true => !literal.is_unsigned,
            false => literal.is_unsigned || !literal.is_decimal || (is_c89 && integer.rank >= Rank::Long),
        };
        let mut types =
            ranks.flat_map(|rank| [true, false].map(|is_signed| Integer::new(rank, is_signed, &self.layout)));
        let fitting = types.find(|integer| is_allowed(integer) && integer.holds(literal.value.into()));
        let widest =
            || if self.options.is_64_bit() { self.signed(Rank::Int128) } else { self.unsigned(Rank::LongLong) };
        fitting.map_or_else(widest, Type::from)
    }

    fn float_constant(&mut self, literal: &literal::Float, location: Location) -> Checked<Expr> {
        let rank = match literal.suffix {
            FloatSuffix::Float => FloatRank::Float,
            FloatSuffix::Double => FloatRank::Double,
            FloatSuffix::LongDouble => FloatRank::LongDouble,
            FloatSuffix::Float128 => self.require_128_bits(location).map(|()| FloatRank::Float128)?,
        };
        let float = Float::new(rank, &self.layout);
        let bits = evaluate::parse_float(float.format, &literal.digits)
            .ok_or_else(|| self.error(location, "invalid floating constant"))?;
        Ok(Expr::new(ExprKind::Float(bits), float.into(), location))
    }

    fn unit_type(&self, encoding: Encoding) -> Integer {
        match encoding {
            Encoding::Plain | Encoding::Utf8 => {
                Integer::new(Rank::PlainChar, self.options.char_is_signed, &self.layout)
            }
            Encoding::Utf16 => Integer::new(Rank::Short, false, &self.layout),
            Encoding::Utf32 => Integer::UNSIGNED,
            Encoding::Wide => Integer::INT,
        }
    }

    fn warn_about_escape(&mut self, units: &Units, location: Location) {
        if let Some(letter) = units.unknown_escape {
            self.warn(
                Warning::UnknownEscape,
                location,
                format!("unknown escape sequence '\\{}'", letter.escape_debug()),
            );
        }
    }

    /// Joins the adjacent string literals that begin at a token.
    fn string_units(&mut self, first: usize) -> Checked<(Units, Encoding)> {
        let unit = self.unit;
        let strings = || unit.tokens[first..].iter().take_while(|token| token.kind == TokenKind::String);
        let encoding_of = |token: &Token| literal::split_quoted(self.session.names.bytes(token.text)).0;
        let mut prefixed = strings().map(encoding_of).filter(|&encoding| encoding != Encoding::Plain);
        let encoding = prefixed.next().unwrap_or(Encoding::Plain);
        let (agree, location) = (prefixed.all(|other| other == encoding), unit.tokens[first].location);
        self.require(agree, location, "string literals of different kinds cannot be joined")?;
        if strings().map(|token| self.session.names.bytes(token.text).len()).sum::<usize>() > limits::STRING_BYTES {
            return Err(self.past_limit(location, "bytes in a string literal", limits::STRING_BYTES));
        }
        let mut units = Units::default();
        for token in strings() {
            let body = literal::split_quoted(self.session.names.bytes(token.text)).1;
            units.append(body, encoding).map_err(|message| self.error(token.location, message))?;
        }
        self.warn_about_escape(&units, location);
        Ok((units, encoding))
    }

    /// The text of a string that is meant for the compiler or the assembler.
    pub(super) fn string_text<T>(&mut self, node: &Node<T>) -> Checked<String> {
        Ok(self.string_units(self.index_of(node))?.0.to_text())
    }

    pub(super) fn string_literal(&mut self, first: usize) -> Checked<Expr> {
        let (units, encoding) = self.string_units(first)?;
        let width = encoding.unit_bytes();
        let mut bytes = Vec::with_capacity((units.values.len() + 1) * width);
        for unit in units.values {
            match self.layout.byte_order {
                ByteOrder::Little => bytes.extend_from_slice(&unit.to_le_bytes()[..width]),
                ByteOrder::Big => bytes.extend_from_slice(&unit.to_be_bytes()[4 - width..]),
            }
        }
        Ok(self.string(bytes, self.unit_type(encoding), self.unit.tokens[first].location))
    }

    pub(super) fn narrow_string(&mut self, bytes: Vec<u8>, location: Location) -> Expr {
        self.string(bytes, self.unit_type(Encoding::Plain), location)
    }

    /// Equal strings share one object.
    fn string(&mut self, mut bytes: Vec<u8>, unit: Integer, location: Location) -> Expr {
        bytes.resize(bytes.len() + usize::from(unit.bytes), 0);
        let key = (bytes, unit);
        let symbol = self.strings.get(&key).copied().unwrap_or_else(|| {
            let ty = Type::from(unit).array(Length::Fixed(key.0.len() as u64 / u64::from(unit.bytes)));
            let symbol = self.add_global(Name::EMPTY, ty, Origin::StringLiteral, location);
            self.program.globals[symbol].definition = Definition::Data(vec![Chunk::Bytes(key.0.clone())]);
            self.strings.insert(key, symbol);
            symbol
        });
        self.global(symbol, location)
    }

    /// The bytes of a string literal, with their terminator.
    pub(super) fn string_bytes(&self, place: &Expr) -> Option<&[u8]> {
        let ExprKind::Global(symbol) = place.kind else { return None };
        match &self.program.globals[symbol] {
            Global { origin: Origin::StringLiteral, definition: Definition::Data(chunks), .. } => {
                chunks.first().and_then(|chunk| if let Chunk::Bytes(bytes) = chunk { Some(&bytes[..]) } else { None })
            }
            _ => None,
        }
    }

    /// The text of the narrow string literal that a pointer points to, up to its first null character.
    pub(super) fn pointed_string(&self, pointer: &Expr) -> Option<&[u8]> {
        let ExprKind::Address(place) = &pointer.kind else { return None };
        let bytes = self.string_bytes(place).filter(|_| place.ty.element().is_some_and(Type::is_character))?;
        bytes.split(|&byte| byte == 0).next()
    }
}
