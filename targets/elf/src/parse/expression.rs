//! Expressions, with the operators and precedences of GNU as.

use super::{Names, Outcome};
use crate::Expression;

const DEEPEST_NESTING: u32 = 200;

/// Longer spellings come before their prefixes.
#[rustfmt::skip]
const OPERATORS: [(&str, u8); 19] = [
    ("<<", 5), (">>", 5), ("*", 5), ("/", 5), ("%", 5),
    ("&&", 1), ("||", 1), ("|", 4), ("&", 4), ("^", 4), ("+", 3), ("-", 3),
    ("==", 2), ("!=", 2), ("<>", 2), ("<=", 2), (">=", 2), ("<", 2), (">", 2),
];

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.' | '$') || !character.is_ascii()
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t>(pub &'t str);

impl<'t> Cursor<'t> {
    pub fn eat(&mut self, expected: &str) -> bool {
        self.0 = self.0.trim_start();
        self.0.strip_prefix(expected).map(|rest| self.0 = rest).is_some()
    }

    pub fn is_done(self) -> bool {
        self.0.trim_start().is_empty()
    }

    /// A run of name characters, or anything in quotes.
    pub fn name(&mut self) -> Option<&'t str> {
        let text = self.0.trim_start();
        let (name, rest) = match text.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => text.split_at(text.find(|next| !is_name_character(next)).unwrap_or(text.len())),
        };
        self.0 = rest;
        (!name.is_empty()).then_some(name)
    }

    pub fn expression(&mut self, names: &mut Names) -> Outcome<Expression> {
        self.binary(names, 0, 0)
    }

    fn binary(&mut self, names: &mut Names, weaker: u8, depth: u32) -> Outcome<Expression> {
        let mut left = self.unary(names, depth)?;
        while let Some(&(operator, strength)) = OPERATORS.iter().find(|entry| self.0.trim_start().starts_with(entry.0))
            && strength > weaker
        {
            self.eat(operator);
            left = combine(left, operator, self.binary(names, strength, depth + 1)?)?;
        }
        Ok(left)
    }

    fn unary(&mut self, names: &mut Names, depth: u32) -> Outcome<Expression> {
        if depth > DEEPEST_NESTING {
            return Err(format!("the expression is nested deeper than the limit of {DEEPEST_NESTING}"));
        }
        for (opening, closing) in [("(", ")"), ("[", "]")] {
            if self.eat(opening) {
                let inner = self.binary(names, 0, depth + 1)?;
                return if self.eat(closing) { Ok(inner) } else { Err(format!("expected '{closing}'")) };
            }
        }
        for (operator, left, binary) in [("-", 0, "-"), ("+", 0, "+"), ("~", -1, "^")] {
            if self.eat(operator) {
                return combine(Expression::constant(left), binary, self.unary(names, depth + 1)?);
            }
        }
        if self.eat("!") {
            return Ok(Expression::constant((self.unary(names, depth + 1)?.as_constant() == Some(0)).into()));
        }
        let is_number = self.0.starts_with(|first: char| first.is_ascii_digit());
        match self.name() {
            Some(word) if is_number => match word.strip_suffix(['b', 'f']) {
                Some(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => names.numeric_label(word),
                _ => number(word).map(Expression::constant),
            },
            Some(name) => Ok(names.value(name)),
            None => Err("expected an expression".to_owned()),
        }
    }
}

fn number(word: &str) -> Outcome<i64> {
    let (digits, radix) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (word, if word.starts_with('0') { 8 } else { 10 }),
    };
    u64::from_str_radix(digits, radix).map(|value| value as i64).map_err(|_| format!("'{word}' is not a valid number"))
}

pub(crate) fn subtract(left: Expression, right: Expression) -> Outcome<Expression> {
    add(left, Expression { symbol: right.minus, minus: right.symbol, addend: right.addend.wrapping_neg() })
}

fn add(left: Expression, right: Expression) -> Outcome<Expression> {
    if left.symbol.and(right.symbol).or(left.minus.and(right.minus)).is_some() {
        return Err("an expression may add one symbol and subtract one, but no more".to_owned());
    }
    let (symbol, minus) = (left.symbol.or(right.symbol), left.minus.or(right.minus));
    let addend = left.addend.wrapping_add(right.addend);
    Ok(if symbol == minus { Expression::constant(addend) } else { Expression { symbol, minus, addend } })
}

fn combine(left: Expression, operator: &str, right: Expression) -> Outcome<Expression> {
    let (left, right) = match (operator, left.as_constant(), right.as_constant()) {
        ("+", ..) => return add(left, right),
        ("-", ..) => return subtract(left, right),
        ("/" | "%", _, Some(0)) => return Err("division by zero".to_owned()),
        (_, Some(left), Some(right)) => (left, right),
        _ => return Err(format!("the operands of '{operator}' must be constants")),
    };
    let truth = |holds: bool| -i64::from(holds);
    Ok(Expression::constant(match operator {
        "<<" => left.unbounded_shl(right as u32),
        ">>" => (left as u64).unbounded_shr(right as u32) as i64,
        "*" => left.wrapping_mul(right),
        "/" => left.wrapping_div(right),
        "%" => left.wrapping_rem(right),
        "|" => left | right,
        "&" => left & right,
        "^" => left ^ right,
        "&&" => (left != 0 && right != 0).into(),
        "||" => (left != 0 || right != 0).into(),
        "==" => truth(left == right),
        "<=" => truth(left <= right),
        ">=" => truth(left >= right),
        "<" => truth(left < right),
        ">" => truth(left > right),
        _ => truth(left != right),
    }))
}

/// Reads one character of a string, escaped or not, and returns it with the rest.
pub(super) fn unescape(text: &[u8]) -> (u8, &[u8]) {
    fn digits(text: &[u8], radix: u8, most: usize) -> (u8, &[u8]) {
        let values = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix.into()));
        let (value, count) =
            values.fold((0u8, 0), |(sum, count), digit| (sum.wrapping_mul(radix).wrapping_add(digit as u8), count + 1));
        (value, &text[count..])
    }
    match text {
        [b'\\', b'0'..=b'7', ..] => digits(&text[1..], 8, 3),
        [b'\\', b'x', rest @ ..] => digits(rest, 16, usize::MAX),
        [b'\\', letter, rest @ ..] => {
            let control = b"abtnvfr".iter().position(|known| known == letter);
            (control.map_or(*letter, |index| 7 + index as u8), rest)
        }
        [byte, rest @ ..] => (*byte, rest),
        [] => (0, text),
    }
}

pub(super) fn string(text: &str) -> Outcome<Vec<u8>> {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let mut rest = inside.ok_or_else(|| format!("expected a string, not '{text}'"))?.as_bytes();
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let byte;
        (byte, rest) = unescape(rest);
        bytes.push(byte);
    }
    Ok(bytes)
}
