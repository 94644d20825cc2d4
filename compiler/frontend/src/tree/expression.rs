//! Expressions and initializers. An expression either designates a place or gives a value; `Load` leads from the one
//! to the other.

use std::sync::Arc;

use icc_lcode::{AtomicOp, BinaryOp, Condition, Symbol, UnaryOp};

use super::Statement;
use crate::ids::LocalId;
use crate::source::Location;
use crate::types::{Member, Qualifiers, Type};

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub location: Location,
}

pub enum ExprKind {
    /// Of an integer or pointer type.
    Integer(i128),
    /// The bits in the type's format.
    Float(u128),

    Local(LocalId),
    Global(Symbol),
    Dereference(Box<Expr>),
    /// An element of an array, by its offset in bytes. Unlike a pointer, this remembers where the array is.
    Element(Box<Expr>, Box<Expr>),
    /// Of a record or a complex number, which need not be an lvalue.
    Member(Box<Expr>, Arc<Member>),
    CompoundLiteral(LocalId, Initializer),

    Load(Box<Expr>),
    Address(Box<Expr>),
    Convert(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Compare(Condition, Box<Expr>, Box<Expr>),
    /// From its real and imaginary parts.
    Complex(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    /// The last gives the value.
    Sequence(Vec<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// A compound assignment or increment. `update` computes the new value from [`ExprKind::Current`].
    Modify {
        target: Box<Expr>,
        update: Box<Expr>,
        gives_old: bool,
    },
    Current,
    Call(Box<Expr>, Vec<Expr>),
    Intrinsic(Intrinsic, Vec<Expr>),
    Statements(Box<StatementExpression>),
}

/// `({ before; value; })`
pub struct StatementExpression {
    pub before: Vec<Statement>,
    pub value: Expr,
    /// They run once the value has been computed.
    pub cleanups: Vec<Statement>,
}

/// The operations that built-in functions come down to. Each one's comment gives its arguments.
#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    /// `size`
    Allocate,
    SaveStack,
    /// `saved`
    RestoreStack,
    /// `address of a va_list`
    VaStart,
    /// `address of a va_list`
    VaArg,
    /// `value, expected`
    Expect,
    /// `destination, source, length`
    CopyMemory,
    /// `destination, byte, length`
    FillMemory,
    /// As in Lcode.
    Atomic(AtomicOp),
    Fence,
    FrameAddress,
    ReturnAddress,
    Trap,
    Unreachable,
}

/// What to store in an object, in order. What no part covers is zero.
#[derive(Default)]
pub struct Initializer {
    pub parts: Vec<Part>,
}

pub struct Part {
    /// For a bit-field, of the record that holds it.
    pub offset: u64,
    pub content: Content,
}

pub enum Content {
    Value(Expr),
    BitField(Arc<Member>, Expr),
    /// The first bytes of a string literal.
    String(Symbol, u64),
    /// Undoes what earlier parts stored in this many bytes.
    Zeros(u64),
    /// Copies what is already at this offset to the other elements of range designators.
    Repeat(Repetition),
}

pub struct Repetition {
    pub size: u64,
    /// Only this member is copied, and the offset is that of its record.
    pub bit_field: Option<Arc<Member>>,
    /// The outermost first.
    pub ranges: Vec<Steps>,
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub count: u64,
    pub stride: u64,
}

impl Repetition {
    /// How many elements it fills, with the first.
    pub fn count(&self) -> u64 {
        self.ranges.iter().fold(1, |count, range| count.saturating_mul(range.count))
    }

    /// How far each of the other elements lies from the first.
    pub fn distances(&self) -> impl Iterator<Item = u64> {
        (1..self.count()).map(|index| {
            let step = |(rest, sum), range: &Steps| (rest / range.count, sum + rest % range.count * range.stride);
            self.ranges.iter().rev().fold((index, 0), step).1
        })
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, location: Location) -> Expr {
        Expr { kind, ty, location }
    }

    pub fn as_integer(&self) -> Option<i128> {
        if let ExprKind::Integer(value) = self.kind { Some(value) } else { None }
    }

    /// Whether this designates an object or a function, rather than giving a value.
    pub fn is_place(&self) -> bool {
        use ExprKind::*;
        matches!(self.kind, Local(_) | Global(_) | Dereference(_) | Element(..) | Member(..) | CompoundLiteral(..))
    }

    pub fn is_bit_field(&self) -> bool {
        matches!(&self.kind, ExprKind::Member(_, member) if member.bits.is_some())
    }

    pub fn is_lvalue(&self) -> bool {
        match &self.kind {
            ExprKind::Member(whole, _) => whole.is_lvalue(),
            _ => self.is_place(),
        }
    }

    /// The function that this expression is the address of.
    pub fn as_function(&self) -> Option<Symbol> {
        match &self.kind {
            ExprKind::Address(place) if let ExprKind::Global(symbol) = place.kind => {
                place.ty.is_function().then_some(symbol)
            }
            _ => None,
        }
    }

    /// False only if evaluating this certainly changes nothing.
    pub fn may_have_effect(&self) -> bool {
        use ExprKind::*;
        match &self.kind {
            Integer(_) | Float(_) | Local(_) | Global(_) | Current => false,
            Load(place) if place.ty.has_part(Qualifiers::VOLATILE) => true,
            Dereference(a) | Member(a, _) | Load(a) | Address(a) | Convert(a) | Unary(_, a) | Not(a) => {
                a.may_have_effect()
            }
            Element(a, b) | Binary(_, a, b) | Compare(_, a, b) | Complex(a, b) | And(a, b) | Or(a, b) => {
                a.may_have_effect() || b.may_have_effect()
            }
            Conditional(parts) => parts.iter().any(Expr::may_have_effect),
            _ => true,
        }
    }
}
