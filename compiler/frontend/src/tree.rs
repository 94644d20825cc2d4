//! The typed tree: a checked program in which every conversion is written out and every constant is folded.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use icc_lcode::{AsmOperand, AtomicOp, BinaryOp, Chunk, Condition, Effects, Symbol, UnaryOp, Visibility};

use crate::name::Name;
use crate::source::Location;
use crate::types::{Member, Type};

macro_rules! entities {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(u32);
        entity_impl!($name);
    )*};
}
entities!(LocalId, LabelId, CleanupId);

#[derive(Default)]
pub struct Program {
    pub globals: PrimaryMap<Symbol, Global>,
    /// In the order of their definitions.
    pub bodies: Vec<(Symbol, Body)>,
    pub assembly: Vec<String>,
}

/// A function, an object of static duration, or a literal that lives in memory.
pub struct Global {
    /// The name in the source, or the empty name.
    pub name: Name,
    pub link_name: String,
    pub ty: Type,
    pub location: Location,
    pub is_internal: bool,
    pub is_thread_local: bool,
    pub is_mentioned: bool,
    pub origin: Origin,
    pub definition: Definition,
    pub inline: InlineDeclarations,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    /// Only by a call, or by the compiler for its own use.
    Implicit,
    /// A `static` variable of this function.
    Function(Symbol),
    StringLiteral,
    CompoundLiteral,
}

pub enum Definition {
    None,
    Tentative,
    Data(Vec<Chunk>),
    Function,
}

/// What the declarations of a function at file scope have said, which decides if its definition is external.
#[derive(Clone, Copy, Default)]
pub struct InlineDeclarations {
    pub any_inline: bool,
    pub any_without_inline: bool,
    pub any_extern_inline: bool,
    pub any_plain_inline: bool,
    pub defined_extern_inline: bool,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Flags: u32 {
        const ALWAYS_INLINE = 1;
        const COLD = 1 << 1;
        const COMMON = 1 << 2;
        const DEPRECATED = 1 << 3;
        const GNU_INLINE = 1 << 4;
        const MALLOC = 1 << 5;
        const MAY_ALIAS = 1 << 6;
        const NO_COMMON = 1 << 7;
        const NO_INLINE = 1 << 8;
        const NO_RETURN = 1 << 9;
        const PACKED = 1 << 10;
        const RETURNS_TWICE = 1 << 11;
        const TRANSPARENT_UNION = 1 << 12;
        const UNUSED = 1 << 13;
        const USED = 1 << 14;
        const WARN_UNUSED_RESULT = 1 << 15;
        const WEAK = 1 << 16;
        const WEAK_REFERENCE = 1 << 17;
        const ALIGNAS = 1 << 18;
        const NO_STRICT_ALIASING = 1 << 19;
        const WRAPS = 1 << 20;
    }
}

#[derive(Clone, Default)]
pub struct Attributes {
    pub flags: Flags,
    pub align: Option<u32>,
    pub effects: Option<Effects>,
    pub visibility: Option<Visibility>,
    pub section: Option<String>,
    pub alias: Option<String>,
    pub asm_name: Option<String>,
    /// With its priority, if it has one.
    pub constructor: Option<Option<u16>>,
    pub destructor: Option<Option<u16>>,
    pub format: Option<Format>,
    pub cleanup: Option<Symbol>,
    pub mode: Option<Name>,
    pub vector_size: Option<i128>,
    /// The type after the colon in `enum e : T`.
    pub underlying: Option<Type>,
}

/// Which arguments of a function are a format and its values, counting from 0.
#[derive(Clone, Copy)]
pub struct Format {
    pub is_scanf: bool,
    pub string: usize,
    pub first_value: usize,
}

#[derive(Default)]
pub struct Body {
    pub parameters: Vec<LocalId>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub labels: PrimaryMap<LabelId, Label>,
    /// The labels whose addresses are taken. Each one's address is its index here plus one.
    pub addressed_labels: Vec<LabelId>,
    pub cleanups: PrimaryMap<CleanupId, Cleanup>,
    pub statements: Vec<Statement>,
    pub end: Location,
}

pub struct Local {
    /// The empty name for a temporary.
    pub name: Name,
    pub ty: Type,
    pub align: u32,
    pub location: Location,
    /// The end of its scope.
    pub end: Location,
    pub is_mentioned: bool,
    pub is_register: bool,
    /// The local holds the address of the variable, which is an array of variable size.
    pub is_indirect: bool,
    /// The machine register that it takes as an operand of `asm`.
    pub asm_register: Option<String>,
}

#[derive(Default)]
pub struct Label {
    pub is_defined: bool,
    /// The innermost cleanup that is due where the label stands.
    pub cleanup: Option<CleanupId>,
}

/// Something to do on leaving the scope of a variable.
pub struct Cleanup {
    pub outer: Option<CleanupId>,
    pub action: Expr,
    /// What the scope is, if no jump may enter it.
    pub barrier: Option<&'static str>,
}

impl Body {
    /// A cleanup and those around it, innermost first.
    pub fn cleanups_from(&self, innermost: Option<CleanupId>) -> impl Iterator<Item = CleanupId> {
        std::iter::successors(innermost, |&cleanup| self.cleanups[cleanup].outer)
    }
}

pub enum Statement {
    Evaluate(Expr),
    Initialize(LocalId, Initializer),
    If(Box<If>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Label(LabelId),
    /// Also `break` and `continue`.
    Goto {
        target: LabelId,
        cleanup: Option<CleanupId>,
        location: Location,
    },
    ComputedGoto(Expr),
    Return {
        value: Option<Expr>,
        cleanup: Option<CleanupId>,
        location: Location,
    },
    /// The end of a variable's scope, reached without a jump.
    Cleanup(CleanupId),
    Asm(Box<Asm>),
}

pub struct If {
    pub condition: Expr,
    pub then: Vec<Statement>,
    pub otherwise: Vec<Statement>,
}

pub struct Loop {
    pub condition: Option<Expr>,
    pub tests_first: bool,
    pub body: Vec<Statement>,
    pub step: Option<Expr>,
    pub on_continue: LabelId,
    pub on_break: LabelId,
    pub location: Location,
}

pub struct Switch {
    pub value: Expr,
    /// Disjoint ranges, in the order of the source.
    pub cases: Vec<(i128, i128, LabelId)>,
    pub default: LabelId,
    pub body: Vec<Statement>,
}

pub struct Asm {
    pub template: String,
    /// Each with the place to store a result, the place of a memory operand, or the value of an input.
    pub operands: Vec<(AsmOperand, Expr)>,
    pub clobbers: Vec<String>,
    pub location: Location,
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
    /// Repeats this many bytes from an earlier offset, for a range designator.
    Copy {
        from: u64,
        size: u64,
    },
}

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
    /// A statement expression. Its value is computed before the statements that follow it, which are cleanups.
    Statements(Box<(Vec<Statement>, Expr, Vec<Statement>)>),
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
            Load(place) if place.ty.is(crate::types::Qualifiers::VOLATILE) => true,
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
