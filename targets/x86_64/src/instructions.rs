//! The instructions that the back end uses. One table drives the encoder and the printer.
//!
//! Operands are in Intel's order, the destination first.

use icc_codegen::code::{Inst, Opcode, Operand};
use icc_elf::{Modifier, Symbol};
use icc_lcode::Type;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Byte,
    Word,
    Long,
    Quad,
}

impl Size {
    pub const ALL: [Size; 4] = [Size::Byte, Size::Word, Size::Long, Size::Quad];

    pub fn of_bytes(bytes: u32) -> Size {
        Size::ALL[bytes.min(8).ilog2() as usize]
    }

    pub fn of(ty: Type) -> Size {
        Size::of_bytes(ty.bytes())
    }
}

/// A condition code as instructions encode it. Its opposite differs in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flags(pub u8);

impl Flags {
    pub const BELOW: Flags = Flags(2);
    pub const EQUAL: Flags = Flags(4);
    pub const ABOVE: Flags = Flags(7);
    pub const SIGN: Flags = Flags(8);
    pub const PARITY: Flags = Flags(10);
    pub const LESS: Flags = Flags(12);
    pub const GREATER: Flags = Flags(15);
    /// Equal and not unordered. A branch on it takes two instructions.
    pub const FLOAT_EQUAL: Flags = Flags(16);

    pub fn opposite(self) -> Flags {
        Flags(self.0 ^ 1)
    }

    pub fn is_compound(self) -> bool {
        self.0 >= 16
    }

    pub fn name(self) -> &'static str {
        ["o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"][usize::from(self.0)]
    }
}

/// How an instruction's operands are encoded. `rm` is a register or memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One of the eight classic operations: `rm, r`, `r, rm` or `rm, immediate`.
    Arithmetic(u8),
    Move,
    Test,
    /// `rm, immediate` or `rm, cl`
    Shift(u8),
    /// `r, rm`
    ToRegister(&'static [u8]),
    /// `rm, r`
    FromRegister(&'static [u8]),
    /// `rm`, with this digit in place of a register.
    Single(&'static [u8], u8),
    /// `r, rm, immediate`
    MultiplyImmediate,
    /// `r`, added to the opcode.
    InOpcode(&'static [u8]),
    Fixed(&'static [u8]),
    /// A block or a symbol.
    Transfer,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// `$` stands for the size's letter, and `?` for the condition.
    pub mnemonic: &'static str,
    pub form: Form,
    /// Comes before all else. Zero for none.
    pub prefix: u8,
    /// The size of the `rm` operand, where that is not the size of the instruction.
    pub source: Option<Size>,
}

const fn row(mnemonic: &'static str, form: Form) -> Row {
    Row { mnemonic, form, prefix: 0, source: None }
}

const fn prefixed(mnemonic: &'static str, prefix: u8, form: Form) -> Row {
    Row { mnemonic, form, prefix, source: None }
}

const fn sized(mnemonic: &'static str, source: Size, form: Form) -> Row {
    Row { mnemonic, form, prefix: 0, source: Some(source) }
}

macro_rules! instructions {
    ($($(#[$documentation:meta])* $name:ident = $row:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($(#[$documentation])* $name,)* }

        const OPS: &[Op] = &[$(Op::$name,)*];
        const TABLE: &[Row] = { use Form::*; &[$($row,)*] };
    };
}

const LOCK: u8 = 0xf0;
const SINGLE: u8 = 0xf3;
const DOUBLE: u8 = 0xf2;
const PACKED: u8 = 0x66;

instructions! {
    Add = row("add$", Arithmetic(0));
    Or = row("or$", Arithmetic(1));
    And = row("and$", Arithmetic(4));
    Sub = row("sub$", Arithmetic(5));
    Xor = row("xor$", Arithmetic(6));
    Cmp = row("cmp$", Arithmetic(7));
    Test = row("test$", Test);
    Bt = row("bt$", FromRegister(&[0x0f, 0xa3]));
    Mov = row("mov$", Move);
    Lea = row("lea$", ToRegister(&[0x8d]));
    Movzb = sized("movzb$", Size::Byte, ToRegister(&[0x0f, 0xb6]));
    Movzw = sized("movzw$", Size::Word, ToRegister(&[0x0f, 0xb7]));
    Movsb = sized("movsb$", Size::Byte, ToRegister(&[0x0f, 0xbe]));
    Movsw = sized("movsw$", Size::Word, ToRegister(&[0x0f, 0xbf]));
    Movsl = sized("movsl$", Size::Long, ToRegister(&[0x63]));
    Rol = row("rol$", Shift(0));
    Shl = row("shl$", Shift(4));
    Shr = row("shr$", Shift(5));
    Sar = row("sar$", Shift(7));
    Not = row("not$", Single(&[0xf7], 2));
    Neg = row("neg$", Single(&[0xf7], 3));
    Mul = row("mul$", Single(&[0xf7], 4));
    ImulWide = row("imul$", Single(&[0xf7], 5));
    Div = row("div$", Single(&[0xf7], 6));
    Idiv = row("idiv$", Single(&[0xf7], 7));
    Imul = row("imul$", ToRegister(&[0x0f, 0xaf]));
    ImulImmediate = row("imul$", MultiplyImmediate);
    Cltd = row("cltd", Fixed(&[0x99]));
    Cqto = row("cqto", Fixed(&[0x48, 0x99]));
    /// Newer chips run this as the faster `tzcnt`, which differs only for zero.
    Bsf = prefixed("rep bsf$", 0xf3, ToRegister(&[0x0f, 0xbc]));
    Bsr = row("bsr$", ToRegister(&[0x0f, 0xbd]));
    Bswap = row("bswap$", InOpcode(&[0x0f, 0xc8]));
    Cmov = row("cmov?", ToRegister(&[0x0f, 0x40]));
    Set = sized("set?", Size::Byte, Single(&[0x0f, 0x90], 0));
    Xchg = row("xchg$", FromRegister(&[0x87]));
    Xadd = prefixed("lock xadd$", LOCK, FromRegister(&[0x0f, 0xc1]));
    Cmpxchg = prefixed("lock cmpxchg$", LOCK, FromRegister(&[0x0f, 0xb1]));
    Mfence = row("mfence", Fixed(&[0x0f, 0xae, 0xf0]));
    Push = sized("pushq", Size::Quad, InOpcode(&[0x50]));
    Pop = sized("popq", Size::Quad, InOpcode(&[0x58]));

    Branch = row("j?", Transfer);
    Jump = row("jmp", Transfer);
    Call = row("call", Transfer);
    JumpIndirect = sized("jmp *", Size::Quad, Single(&[0xff], 4));
    CallIndirect = sized("call *", Size::Quad, Single(&[0xff], 2));
    /// The call of `__tls_get_addr` for a variable, in the exact bytes that linkers look for.
    CallForThreadLocal = row("", Transfer);
    Ret = row("ret", Fixed(&[0xc3]));
    Ud2 = row("ud2", Fixed(&[0x0f, 0x0b]));

    Movaps = row("movaps", ToRegister(&[0x0f, 0x28]));
    LoadWide = row("movups", ToRegister(&[0x0f, 0x10]));
    StoreWide = row("movups", FromRegister(&[0x0f, 0x11]));
    LoadSingle = prefixed("movss", SINGLE, ToRegister(&[0x0f, 0x10]));
    StoreSingle = prefixed("movss", SINGLE, FromRegister(&[0x0f, 0x11]));
    LoadDouble = prefixed("movsd", DOUBLE, ToRegister(&[0x0f, 0x10]));
    StoreDouble = prefixed("movsd", DOUBLE, FromRegister(&[0x0f, 0x11]));
    Movd = prefixed("movd", PACKED, ToRegister(&[0x0f, 0x6e]));
    MovdOut = prefixed("movd", PACKED, FromRegister(&[0x0f, 0x7e]));
    Movlhps = row("movlhps", ToRegister(&[0x0f, 0x16]));
    Unpckhpd = prefixed("unpckhpd", PACKED, ToRegister(&[0x0f, 0x15]));
    Andps = row("andps", ToRegister(&[0x0f, 0x54]));
    Xorps = row("xorps", ToRegister(&[0x0f, 0x57]));
    Addss = prefixed("addss", SINGLE, ToRegister(&[0x0f, 0x58]));
    Addsd = prefixed("addsd", DOUBLE, ToRegister(&[0x0f, 0x58]));
    Mulss = prefixed("mulss", SINGLE, ToRegister(&[0x0f, 0x59]));
    Mulsd = prefixed("mulsd", DOUBLE, ToRegister(&[0x0f, 0x59]));
    Subss = prefixed("subss", SINGLE, ToRegister(&[0x0f, 0x5c]));
    Subsd = prefixed("subsd", DOUBLE, ToRegister(&[0x0f, 0x5c]));
    Divss = prefixed("divss", SINGLE, ToRegister(&[0x0f, 0x5e]));
    Divsd = prefixed("divsd", DOUBLE, ToRegister(&[0x0f, 0x5e]));
    Ucomiss = row("ucomiss", ToRegister(&[0x0f, 0x2e]));
    Ucomisd = prefixed("ucomisd", PACKED, ToRegister(&[0x0f, 0x2e]));
    Cvtss2sd = prefixed("cvtss2sd", SINGLE, ToRegister(&[0x0f, 0x5a]));
    Cvtsd2ss = prefixed("cvtsd2ss", DOUBLE, ToRegister(&[0x0f, 0x5a]));
    Cvtsi2ss = prefixed("cvtsi2ss$", SINGLE, ToRegister(&[0x0f, 0x2a]));
    Cvtsi2sd = prefixed("cvtsi2sd$", DOUBLE, ToRegister(&[0x0f, 0x2a]));
    Cvttss2si = prefixed("cvttss2si", SINGLE, ToRegister(&[0x0f, 0x2c]));
    Cvttsd2si = prefixed("cvttsd2si", DOUBLE, ToRegister(&[0x0f, 0x2c]));

    Flds = row("flds", Single(&[0xd9], 0));
    Fldl = row("fldl", Single(&[0xdd], 0));
    Fldt = row("fldt", Single(&[0xdb], 5));
    Fildl = row("fildl", Single(&[0xdb], 0));
    Fildq = row("fildq", Single(&[0xdf], 5));
    Fstps = row("fstps", Single(&[0xd9], 3));
    Fstpl = row("fstpl", Single(&[0xdd], 3));
    Fstpt = row("fstpt", Single(&[0xdb], 7));
    Fistpq = row("fistpq", Single(&[0xdf], 7));
    Fldcw = row("fldcw", Single(&[0xd9], 5));
    Fnstcw = row("fnstcw", Single(&[0xd9], 7));
    Faddp = row("faddp", Fixed(&[0xde, 0xc1]));
    Fmulp = row("fmulp", Fixed(&[0xde, 0xc9]));
    /// The second on the stack minus the first. AT&T's syntax has the name reversed, as it has for `Fdivp`.
    Fsubp = row("fsubrp", Fixed(&[0xde, 0xe9]));
    Fdivp = row("fdivrp", Fixed(&[0xde, 0xf9]));
    Fchs = row("fchs", Fixed(&[0xd9, 0xe0]));
    Fabs = row("fabs", Fixed(&[0xd9, 0xe1]));
    Fucomip = row("fucomip %st(1), %st", Fixed(&[0xdf, 0xe9]));
    Fpop = row("fstp %st(0)", Fixed(&[0xdd, 0xd8]));
}

/// What a symbol in an address stands for.
pub const RELATIVE: Modifier = Modifier::Whole;
pub const GOT_ENTRY: Modifier = Modifier::High;
pub const THREAD_OFFSET: Modifier = Modifier::Low;

/// An operation with its size and condition, as packed into an opcode. SSE and x87 operations count as `Long`
/// unless they involve a 64-bit general register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub op: Op,
    pub size: Size,
    pub flags: Flags,
}

impl Op {
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub fn sized(self, size: Size) -> Kind {
        Kind { op: self, size, flags: Flags(0) }
    }

    pub fn on(self, flags: Flags) -> Kind {
        Kind { op: self, size: Size::Long, flags }
    }
}

impl From<Op> for Kind {
    fn from(op: Op) -> Kind {
        op.sized(Size::Long)
    }
}

impl Kind {
    pub fn of(inst: &Inst) -> Option<Kind> {
        let bits = usize::from(inst.opcode.machine()?);
        Some(Kind { op: OPS[bits & 0xff], size: Size::ALL[bits >> 8 & 3], flags: Flags((bits >> 10) as u8) })
    }

    pub fn opcode(self) -> Opcode {
        Opcode::Machine(self.op as u16 | (self.size as u16) << 8 | u16::from(self.flags.0) << 10)
    }
}

/// A place in memory. With no base and no symbol, it lies in the thread's own segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub base: Option<icc_codegen::register::Reg>,
    pub index: Option<(icc_codegen::register::Reg, u8)>,
    pub displacement: Operand,
}

/// One operand as the machine sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Plain(Operand),
    Memory(Address),
}

impl<T: Into<Operand>> From<T> for Argument {
    fn from(operand: T) -> Argument {
        Argument::Plain(operand.into())
    }
}

impl Address {
    pub fn based(base: icc_codegen::register::Reg, displacement: impl Into<Operand>) -> Address {
        Address { base: Some(base), index: None, displacement: displacement.into() }
    }

    pub fn symbol(symbol: Symbol, offset: i32, modifier: Modifier) -> Address {
        Address { base: None, index: None, displacement: Operand::Symbol(symbol, offset, modifier) }
    }

    pub fn memory(self) -> Argument {
        Argument::Memory(self)
    }
}

impl Argument {
    /// The number of an allocated register.
    pub fn register(self) -> Option<u8> {
        match self {
            Argument::Plain(operand) => operand.reg().map(|reg| reg.number() as u8),
            Argument::Memory(_) => None,
        }
    }

    pub fn immediate(self) -> Option<i64> {
        if let Argument::Plain(Operand::Immediate(value)) = self { Some(value) } else { None }
    }
}

pub fn inst(kind: impl Into<Kind>, arguments: impl IntoIterator<Item = Argument>) -> Inst {
    let mut inst = Inst::new(kind.into().opcode(), []);
    for argument in arguments {
        match argument {
            Argument::Plain(operand) => inst.operands.push(operand),
            Argument::Memory(Address { base, index, displacement }) => {
                inst.operands.extend([
                    Operand::Address { has_base: base.is_some(), scale: index.map_or(0, |index| index.1) },
                    displacement,
                ]);
                inst.operands.extend(base.into_iter().chain(index.map(|index| index.0)).map(Operand::read));
            }
        }
    }
    inst
}

/// The arguments of an instruction, with those that it does not name.
pub fn arguments(inst: &Inst) -> SmallVec<[Argument; 3]> {
    let mut operands = inst.operands.iter().copied();
    let mut arguments = SmallVec::new();
    while let Some(operand) = operands.next() {
        let Operand::Address { has_base, scale } = operand else {
            arguments.push(Argument::Plain(operand));
            continue;
        };
        let displacement = operands.next().expect("a displacement follows");
        let mut register_if = |present: bool| present.then(|| operands.next()?.reg()).flatten();
        let (base, index) = (register_if(has_base), register_if(scale != 0).map(|index| (index, scale)));
        arguments.push(Argument::Memory(Address { base, index, displacement }));
    }
    arguments
}

impl Form {
    /// How many arguments the instruction names.
    pub fn arity(self) -> usize {
        match self {
            Form::Fixed(_) => 0,
            Form::Single(..) | Form::InOpcode(_) | Form::Transfer => 1,
            Form::MultiplyImmediate => 3,
            _ => 2,
        }
    }

    /// Whether the argument at `index` may be in memory.
    pub fn takes_memory(self, index: usize) -> bool {
        match self {
            Form::Arithmetic(_) | Form::Move => index < 2,
            Form::Test | Form::Shift(_) | Form::FromRegister(_) | Form::Single(..) => index == 0,
            Form::ToRegister(_) | Form::MultiplyImmediate => index == 1,
            Form::InOpcode(_) | Form::Fixed(_) | Form::Transfer => false,
        }
    }
}
