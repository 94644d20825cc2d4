//! An instruction: an operation, its operands, and the place in the source that it comes from.

use smallvec::SmallVec;

use crate::{Op, Type, Value};

pub type Operands = SmallVec<[Value; 4]>;

/// A place in the source. `file` indexes the module's files; line zero means no place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub ty: Type,
    /// The addition, subtraction, multiplication, negation or left shift does not overflow as a signed operation.
    pub no_wrap: bool,
    pub operands: Operands,
    pub position: Position,
}

impl Instruction {
    pub fn new(op: Op, ty: Type, operands: &[Value]) -> Instruction {
        Instruction { op, ty, no_wrap: false, operands: operands.into(), position: Position::default() }
    }
}
