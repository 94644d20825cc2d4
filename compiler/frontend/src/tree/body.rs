//! The body of a function. It has no blocks: a scope leaves only the cleanups that are due at its end.

use cranelift_entity::PrimaryMap;
use icc_lcode::{AsmOperand, Chunk};

use super::{Expr, Initializer};
use crate::diagnostic::Severity;
use crate::ids::{CleanupId, LabelId, LocalId};
use crate::name::Name;
use crate::source::Location;
use crate::types::Type;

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
    /// The warning that it gets if control reaches its end without a result.
    pub if_result_is_missing: Option<Severity>,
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
    /// The warning that it gets if nothing mentions it, by the pragmas where it is defined.
    pub if_unused: Option<Severity>,
    pub is_register: bool,
    /// The local holds the address of the variable, which is an array of variable size.
    pub is_indirect: bool,
    /// The machine register that it takes as an operand of `asm`.
    pub asm_register: Option<String>,
    /// The value of a `const` scalar with a constant initializer. It may initialize a static object.
    pub constant: Option<Vec<Chunk>>,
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

    /// The cleanups that are due at `from` and not at `to`, innermost first.
    pub fn cleanups_between(&self, from: Option<CleanupId>, to: Option<CleanupId>) -> impl Iterator<Item = CleanupId> {
        // An outer cleanup has a lower number, so both chains descend.
        let mut kept = self.cleanups_from(to).peekable();
        self.cleanups_from(from).take_while(move |&cleanup| {
            while kept.next_if(|&other| other > cleanup).is_some() {}
            kept.peek() != Some(&cleanup)
        })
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
    pub cases: Vec<Case>,
    pub default: LabelId,
    pub body: Vec<Statement>,
}

/// The values `low..=high` lead to the label.
pub struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
}

pub struct Asm {
    pub template: String,
    /// Each with the place to store a result, the place of a memory operand, or the value of an input.
    pub operands: Vec<(AsmOperand, Expr)>,
    pub clobbers: Vec<String>,
    pub location: Location,
}
