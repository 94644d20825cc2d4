//! The operations. Each variant's comment gives its operands in order.

use crate::named::named_enum;
use crate::{Access, AsmId, CallId, ShapeId, Slot, Storage, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An integer, or the bits of a float, of at most 64 bits. Wider constants are a [`BinaryOp::Pair`].
    Constant(i64),
    /// The address of a symbol plus an offset.
    Address(Symbol, i64),
    /// The address of a stack slot plus an offset.
    SlotAddress(Slot, i64),
    /// Any value at all.
    Undefined,
    /// A parameter of a block; those of the entry block are the function's.
    Parameter,
    /// `value`. Passes leave copies behind, and `Function::forward_copies` removes them.
    Copy,
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `left, right`: an `I32` that is 1 or 0.
    Compare(Condition),
    /// `condition, if_nonzero, if_zero`
    Select,
    /// `value, expected`: the value, with a hint for branch prediction.
    Expect,
    /// `address`
    Load(Access),
    /// `address, value`
    Store(Access),
    /// `destination, source, length`. The two ranges are the same or disjoint, and both have this alignment.
    CopyMemory {
        align: u32,
    },
    /// `destination, byte, length`
    FillMemory {
        align: u32,
    },
    /// Sequentially consistent. Gives the old value, extended as the storage says.
    Atomic(AtomicOp, Storage),
    Fence,
    /// `callee, arguments...`. An aggregate result's address comes before the arguments.
    Call(CallId),
    /// `inputs...`. Outputs are taken with [`Op::Result`].
    Asm(AsmId),
    /// `producer`: one of the results of the call or `asm` that comes directly before it and its siblings.
    Result(u32),
    /// `size`: that many bytes of stack, aligned for any scalar, which last until a return or a `RestoreStack`.
    Allocate,
    SaveStack,
    /// `saved`
    RestoreStack,
    /// `address of a va_list`
    VaStart,
    /// `address of a va_list`: the next scalar argument, or the address of the next aggregate one.
    VaArg(ShapeId),
    FrameAddress,
    ReturnAddress,
    /// Stops the program abnormally.
    Trap,
}

impl Op {
    /// Whether values of this kind belong to no block and may be used anywhere.
    pub fn is_floating(self) -> bool {
        matches!(self, Op::Constant(_) | Op::Address(..) | Op::SlotAddress(..) | Op::Undefined)
    }

    /// Whether the result depends on the operands alone.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Op::Copy | Op::Unary(_) | Op::Binary(_) | Op::Compare(_) | Op::Select | Op::Expect)
    }

    /// Whether the operation must be kept even if nothing uses its result.
    pub fn has_effect(self) -> bool {
        match self {
            Op::Load(access) => access.volatile,
            Op::Parameter | Op::Result(_) | Op::SaveStack | Op::FrameAddress | Op::ReturnAddress => false,
            _ => !self.is_arithmetic() && !self.is_floating(),
        }
    }
}

named_enum! {
    pub enum UnaryOp {
        Negate = "neg",
        Not = "not",
        /// Copies bit 7 of an `I32` upward.
        SignExtend8 = "sext8",
        SignExtend16 = "sext16",
        /// To a wider integer type.
        SignExtend = "sext",
        ZeroExtend = "zext",
        /// The low bits of any wider value, as an integer.
        Low = "low",
        /// The upper half of the bits of a value, as an integer.
        High = "high",
        /// The same bits as another type of the same size.
        Bitcast = "bitcast",
        /// Undefined for zero. The counts have the type of their operand.
        LeadingZeros = "clz",
        TrailingZeros = "ctz",
        CountOnes = "popcount",
        ByteSwap = "bswap",
        FloatNegate = "fneg",
        FloatAbs = "fabs",
        SignedToFloat = "stof",
        UnsignedToFloat = "utof",
        FloatToSigned = "ftos",
        FloatToUnsigned = "ftou",
        FloatToFloat = "ftof",
    }
}

named_enum! {
    pub enum BinaryOp {
        Add = "add",
        Subtract = "sub",
        Multiply = "mul",
        /// The upper half of the double-width product.
        MultiplyHigh = "mulh",
        MultiplyHighUnsigned = "mulhu",
        Divide = "div",
        DivideUnsigned = "divu",
        Remainder = "rem",
        RemainderUnsigned = "remu",
        And = "and",
        Or = "or",
        Xor = "xor",
        /// The count of a shift or rotation is an `I32`, taken modulo the width.
        ShiftLeft = "shl",
        ShiftRight = "shr",
        ShiftRightSigned = "sar",
        RotateLeft = "rotl",
        /// `low, high`: two integer halves joined into the bits of any type.
        Pair = "pair",
        FloatAdd = "fadd",
        FloatSubtract = "fsub",
        FloatMultiply = "fmul",
        FloatDivide = "fdiv",
    }
}

impl BinaryOp {
    pub fn is_commutative(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Multiply | MultiplyHigh | MultiplyHighUnsigned | And | Or | Xor | FloatAdd | FloatMultiply)
    }

    pub fn is_shift(self) -> bool {
        use BinaryOp::*;
        matches!(self, ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft)
    }

    pub fn is_multiplication(self) -> bool {
        matches!(self, BinaryOp::Multiply | BinaryOp::MultiplyHigh | BinaryOp::MultiplyHighUnsigned)
    }

    /// Whether this is an integer division, which traps on zero.
    pub fn is_division(self) -> bool {
        use BinaryOp::*;
        matches!(self, Divide | DivideUnsigned | Remainder | RemainderUnsigned)
    }

    pub fn is_float(self) -> bool {
        use BinaryOp::*;
        matches!(self, FloatAdd | FloatSubtract | FloatMultiply | FloatDivide)
    }
}

named_enum! {
    /// `Less` to `GreaterEqual` compare signed integers or floats; `Below` to `AboveEqual` unsigned integers.
    /// With a NaN, only `NotEqual` and `Unordered` hold.
    pub enum Condition {
        Equal = "eq",
        NotEqual = "ne",
        Less = "lt",
        LessEqual = "le",
        Greater = "gt",
        GreaterEqual = "ge",
        Below = "ltu",
        BelowEqual = "leu",
        Above = "gtu",
        AboveEqual = "geu",
        Unordered = "unordered",
    }
}

impl Condition {
    /// The condition that means the same with the operands exchanged.
    pub fn swapped(self) -> Condition {
        use Condition::*;
        match self {
            Less => Greater,
            LessEqual => GreaterEqual,
            Greater => Less,
            GreaterEqual => LessEqual,
            Below => Above,
            BelowEqual => AboveEqual,
            Above => Below,
            AboveEqual => BelowEqual,
            Equal | NotEqual | Unordered => self,
        }
    }

    /// The opposite condition. Not for ordered comparisons of floats: with a NaN, both are false.
    pub fn negated(self) -> Condition {
        use Condition::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            Below => AboveEqual,
            BelowEqual => Above,
            Above => BelowEqual,
            AboveEqual => Below,
            Unordered => unreachable!("only floats are unordered"),
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Condition::Equal | Condition::NotEqual)
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Condition::Below | Condition::BelowEqual | Condition::Above | Condition::AboveEqual)
    }

    /// The same relation between unsigned integers.
    pub fn unsigned(self) -> Condition {
        use Condition::*;
        match self {
            Less => Below,
            LessEqual => BelowEqual,
            Greater => Above,
            GreaterEqual => AboveEqual,
            _ => self,
        }
    }

    /// The same relation between signed integers.
    pub fn signed(self) -> Condition {
        use Condition::*;
        match self {
            Below => Less,
            BelowEqual => LessEqual,
            Above => Greater,
            AboveEqual => GreaterEqual,
            _ => self,
        }
    }
}

named_enum! {
    /// `Load` takes `address`; `CompareExchange` takes `address, expected, new`; the others take `address, value`.
    pub enum AtomicOp {
        Load = "load",
        Exchange = "exchange",
        CompareExchange = "cas",
        Add = "add",
        Subtract = "sub",
        And = "and",
        Or = "or",
        Xor = "xor",
        Nand = "nand",
    }
}
