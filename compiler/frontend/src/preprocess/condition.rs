//! Evaluates the expression of an `#if`, in 64 bits, by precedence climbing.

use super::Preprocessor;
use crate::diagnostic::{Checked, Reported, Warning};
use crate::dialect::Standard;
use crate::limits;
use crate::literal::{self, Number};
use crate::punct::Punct;
use crate::token::{Token, TokenKind};

#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    is_unsigned: bool,
}

impl Value {
    fn truth(holds: bool) -> Value {
        Value { bits: holds.into(), is_unsigned: false }
    }

    fn holds(self) -> bool {
        self.bits != 0
    }
}

impl Preprocessor<'_> {
    pub(super) fn condition(&mut self, directive: Token) -> Checked<bool> {
        let line = self.rest_of_line();
        let outer_depth = std::mem::take(&mut self.argument_depth);
        self.in_condition = true;
        let tokens = self.expand_operand(line);
        (self.in_condition, self.argument_depth) = (false, outer_depth);

        let end = Token::end(directive.location);
        let mut evaluator = Evaluator { preprocessor: self, tokens: &tokens?, end, depth: 0 };
        let value = evaluator.expression(0, true)?;
        match evaluator.peek() {
            token if token.is_end() => Ok(value.holds()),
            token => Err(evaluator.unexpected(token, "an operator")),
        }
    }
}

struct Evaluator<'a, 'p> {
    preprocessor: &'a mut Preprocessor<'p>,
    tokens: &'a [Token],
    end: Token,
    depth: usize,
}

const UNARY_PRECEDENCE: u8 = 13;

fn precedence(operator: Punct) -> Option<u8> {
    use Punct::*;
    Some(match operator {
        Comma => 1,
        Question => 2,
        OrOr => 3,
        AndAnd => 4,
        Bar => 5,
        Caret => 6,
        Ampersand => 7,
        Equal | NotEqual => 8,
        Less | Greater | LessEqual | GreaterEqual => 9,
        ShiftLeft | ShiftRight => 10,
        Plus | Minus => 11,
        Star | Slash | Percent => 12,
        _ => return None,
    })
}

impl Evaluator<'_, '_> {
    fn peek(&self) -> Token {
        self.tokens.first().copied().unwrap_or(self.end)
    }

    fn advance(&mut self) -> Token {
        self.tokens.split_off_first().copied().unwrap_or(self.end)
    }

    fn expect(&mut self, punct: Punct) -> Checked<()> {
        let token = self.advance();
        if token.is(punct) { Ok(()) } else { Err(self.unexpected(token, &format!("'{}'", punct.spelling()))) }
    }

    fn unexpected(&mut self, token: Token, wanted: &str) -> Reported {
        let place = match token.is_end() {
            true => "at the end of the condition".to_owned(),
            false => format!("before '{}' in the condition", self.preprocessor.names.text(token.text)),
        };
        self.preprocessor.error(token.location, format!("expected {wanted} {place}"))
    }

    /// Reads operators that bind tighter than `floor`. An operand that is not `live` may divide by zero.
    fn expression(&mut self, floor: u8, live: bool) -> Checked<Value> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(self.preprocessor.past_limit(self.peek().location, "levels of nesting", limits::NESTING));
        }
        let mut left = self.operand(live)?;
        while let TokenKind::Punct(operator) = self.peek().kind
            && let Some(level) = precedence(operator).filter(|&level| level > floor)
        {
            let token = self.advance();
            left = match operator {
                Punct::AndAnd => Value::truth(self.expression(level, live && left.holds())?.holds() && left.holds()),
                Punct::OrOr => Value::truth(self.expression(level, live && !left.holds())?.holds() || left.holds()),
                Punct::Comma => self.expression(level, live)?,
                Punct::Question => {
                    let then = self.expression(0, live && left.holds())?;
                    self.expect(Punct::Colon)?;
                    let otherwise = self.expression(level - 1, live && !left.holds())?;
                    let bits = if left.holds() { then.bits } else { otherwise.bits };
                    Value { bits, is_unsigned: then.is_unsigned || otherwise.is_unsigned }
                }
                _ => {
                    let right = self.expression(level, live)?;
                    if live && !right.holds() && matches!(operator, Punct::Slash | Punct::Percent) {
                        return Err(self.preprocessor.error(token.location, "division by zero in #if"));
                    }
                    apply(operator, left, right)
                }
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, live: bool) -> Checked<Value> {
        let token = self.advance();
        let Preprocessor { names, options, warnings, .. } = &*self.preprocessor;
        let text = names.bytes(token.text);
        let literal = match token.kind {
            TokenKind::Punct(Punct::OpenParen) => {
                let value = self.expression(0, live)?;
                return self.expect(Punct::CloseParen).map(|()| value);
            }
            TokenKind::Punct(operator @ (Punct::Plus | Punct::Minus | Punct::Tilde | Punct::Not)) => {
                let value = self.expression(UNARY_PRECEDENCE, live)?;
                return Ok(match operator {
                    Punct::Minus => Value { bits: value.bits.wrapping_neg(), ..value },
                    Punct::Tilde => Value { bits: !value.bits, ..value },
                    Punct::Not => Value::truth(!value.holds()),
                    _ => value,
                });
            }
            TokenKind::Identifier if text == b"true" && options.dialect.standard >= Standard::C23 => {
                Ok(Value::truth(true))
            }
            TokenKind::Identifier => {
                if live && warnings.severity(Warning::Undef).is_some() {
                    let message = format!("'{}' is not defined, and evaluates to 0", names.text(token.text));
                    self.preprocessor.warn(Warning::Undef, token.location, message);
                }
                Ok(Value::truth(false))
            }
            TokenKind::Number => literal::number(text).and_then(|number| match number {
                Number::Integer(integer) if !integer.is_imaginary => Ok(Value {
                    bits: integer.value as i64,
                    is_unsigned: integer.is_unsigned || (integer.value as i64) < 0,
                }),
                _ => Err("floating constant in preprocessor expression".to_owned()),
            }),
            TokenKind::Character => literal::character(text, options.char_is_signed)
                .map(|character| Value { bits: character.value, is_unsigned: character.encoding.is_unsigned() }),
            _ => return Err(self.unexpected(token, "a value")),
        };
        literal.map_err(|message| self.preprocessor.error(token.location, message))
    }
}

fn apply(operator: Punct, left: Value, right: Value) -> Value {
    use Punct::*;
    let widen = |value: Value, is_unsigned| if is_unsigned { i128::from(value.bits as u64) } else { value.bits.into() };
    if let ShiftLeft | ShiftRight = operator {
        let (value, count) = (widen(left, left.is_unsigned), widen(right, right.is_unsigned));
        let distance = count.abs().min(64);
        let shifted = if (operator == ShiftLeft) == (count >= 0) { value << distance } else { value >> distance };
        return Value { bits: shifted as i64, ..left };
    }
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (widen(left, is_unsigned), widen(right, is_unsigned));
    let exact = match operator {
        Equal => return Value::truth(a == b),
        NotEqual => return Value::truth(a != b),
        Less => return Value::truth(a < b),
        Greater => return Value::truth(a > b),
        LessEqual => return Value::truth(a <= b),
        GreaterEqual => return Value::truth(a >= b),
        Bar => a | b,
        Caret => a ^ b,
        Ampersand => a & b,
        Plus => a + b,
        Minus => a - b,
        Star => a.wrapping_mul(b),
        Slash => a.checked_div(b).unwrap_or(0),
        _ => a.checked_rem(b).unwrap_or(0),
    };
    Value { bits: exact as i64, is_unsigned }
}
