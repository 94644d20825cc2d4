//! The instructions of MIPS I. Operands are in the order of the text, so a load is `[value, offset, base]`.
//!
//! A double takes an even/odd pair of floating-point registers, the low word in the even one. A single takes an even
//! register. Only loads, stores and moves to or from the integer unit may name an odd one.

use icc_elf::{Class, DelaySlot, Field, Modifier, Range, Row, Slot, instruction_table};

use crate::registers::{CONDITION, F0, HI, LO, RA};
use crate::relocation;

type Form = (&'static str, &'static [Slot]);

const RS: Slot = Slot::register(0, 0x1f << 21);
const RT: Slot = Slot::register(0, 0x1f << 16);
const RD: Slot = Slot::register(0, 0x1f << 11).written();

/// An even floating-point register in the field at `shift`.
const fn single(shift: u32) -> Slot {
    Slot { field: Field::new(0x1e << shift, Range::Unsigned).scaled(1), ..Slot::register(F0, 0) }
}

const FT: Slot = single(16);
const FS: Slot = single(11);
const FD: Slot = single(6).written();
const DT: Slot = FT.spanning(2);
const DS: Slot = FS.spanning(2);
const DD: Slot = FD.spanning(2);
const ANY_FT: Slot = Slot::register(F0, 0x1f << 16);
const ANY_FS: Slot = Slot::register(F0, 0x1f << 11);

const fn number(mask: u32) -> Slot {
    Slot::immediate(Field::new(mask, Range::Unsigned), &[])
}

const HALVES: &[(Modifier, u32)] = &[
    (Modifier::HighAdjusted, relocation::HI16),
    (Modifier::Low, relocation::LO16),
    (Modifier::SmallData, relocation::GPREL16),
];
const SIGNED: Slot = Slot::immediate(Field::new(0xffff, Range::Signed), HALVES);
const UNSIGNED: Slot = Slot::immediate(Field::new(0xffff, Range::Unsigned), HALVES);
const NEAR: Slot = Slot::relative(0xffff, 4, &[(Modifier::Whole, relocation::PC16)]);
const FAR: Slot =
    Slot::immediate(Field::new(0x03ff_ffff, Range::Region).scaled(2), &[(Modifier::Whole, relocation::JUMP26)]);

const NONE: Form = ("", &[]);
const REGISTERS: Form = ("_,_,_", &[RD, RS, RT]);
const SHIFT: Form = ("_,_,_", &[RD, RT, number(0x1f << 6)]);
const SHIFT_BY_REGISTER: Form = ("_,_,_", &[RD, RT, RS]);
const WITH_SIGNED: Form = ("_,_,_", &[RT.written(), RS, SIGNED]);
const WITH_UNSIGNED: Form = ("_,_,_", &[RT.written(), RS, UNSIGNED]);
const LOAD: Form = ("_,_(_)", &[RT.written(), SIGNED, RS]);
const MERGING_LOAD: Form = ("_,_(_)", &[RT.updated(), SIGNED, RS]);
const STORE: Form = ("_,_(_)", &[RT, SIGNED, RS]);
const COMPARE_TWO: Form = ("_,_,_", &[RS, RT, NEAR]);
const COMPARE_WITH_ZERO: Form = ("_,_", &[RS, NEAR]);
const SINGLES: Form = ("_,_,_", &[FD, FS, FT]);
const DOUBLES: Form = ("_,_,_", &[DD, DS, DT]);
const SINGLE_TO_SINGLE: Form = ("_,_", &[FD, FS]);
const SINGLE_TO_DOUBLE: Form = ("_,_", &[DD, FS]);
const DOUBLE_TO_SINGLE: Form = ("_,_", &[FD, DS]);
const DOUBLE_TO_DOUBLE: Form = ("_,_", &[DD, DS]);
const FROM_CONTROL: Form = ("_,$_", &[RT.written(), number(0x1f << 11)]);
const TO_CONTROL: Form = ("_,$_", &[RT, number(0x1f << 11)]);

const COP1: u32 = 0x11 << 26;
const S: u32 = COP1 | 16 << 21;
const D: u32 = COP1 | 17 << 21;
const W: u32 = COP1 | 20 << 21;

const fn load(mnemonic: &'static str, opcode: u32, form: Form) -> Row {
    Row::new(mnemonic, opcode << 26, form).class(Class::Load).exposed_latency(2)
}

const fn store(mnemonic: &'static str, opcode: u32, form: Form) -> Row {
    Row::new(mnemonic, opcode << 26, form).class(Class::Store)
}

const fn transfer(class: Class, mnemonic: &'static str, bits: u32, form: Form) -> Row {
    Row::new(mnemonic, bits, form).class(class).delayed(DelaySlot::Always)
}

const fn branch(mnemonic: &'static str, bits: u32, form: Form) -> Row {
    transfer(Class::Branch, mnemonic, bits, form)
}

const fn system(mnemonic: &'static str, bits: u32, form: Form) -> Row {
    Row::new(mnemonic, bits, form).class(Class::System)
}

/// The low four bits of `bits` ask for: unordered, equal, less, and a trap if unordered.
const fn compare(mnemonic: &'static str, bits: u32) -> Row {
    let form: Form = if bits & D == D { ("_,_", &[DS, DT]) } else { ("_,_", &[FS, FT]) };
    Row::new(mnemonic, bits | 0x30, form).writing(&[CONDITION]).exposed_latency(2)
}

instruction_table! {
    Nop = Row::new("nop", 0, NONE);
    Move = Row::new("move", 0x25, ("_,_", &[RD, RS]));
    Sll = Row::new("sll", 0x00, SHIFT);
    Srl = Row::new("srl", 0x02, SHIFT);
    Sra = Row::new("sra", 0x03, SHIFT);
    Sllv = Row::new("sllv", 0x04, SHIFT_BY_REGISTER);
    Srlv = Row::new("srlv", 0x06, SHIFT_BY_REGISTER);
    Srav = Row::new("srav", 0x07, SHIFT_BY_REGISTER);
    /// Traps on overflow, as `Sub` and `Addi` do.
    Add = Row::new("add", 0x20, REGISTERS);
    Addu = Row::new("addu", 0x21, REGISTERS);
    Sub = Row::new("sub", 0x22, REGISTERS);
    Subu = Row::new("subu", 0x23, REGISTERS);
    And = Row::new("and", 0x24, REGISTERS);
    Or = Row::new("or", 0x25, REGISTERS);
    Xor = Row::new("xor", 0x26, REGISTERS);
    Nor = Row::new("nor", 0x27, REGISTERS);
    Slt = Row::new("slt", 0x2a, REGISTERS);
    Sltu = Row::new("sltu", 0x2b, REGISTERS);
    Addi = Row::new("addi", 0x08 << 26, WITH_SIGNED);
    Addiu = Row::new("addiu", 0x09 << 26, WITH_SIGNED);
    Slti = Row::new("slti", 0x0a << 26, WITH_SIGNED);
    Sltiu = Row::new("sltiu", 0x0b << 26, WITH_SIGNED);
    Andi = Row::new("andi", 0x0c << 26, WITH_UNSIGNED);
    Ori = Row::new("ori", 0x0d << 26, WITH_UNSIGNED);
    Xori = Row::new("xori", 0x0e << 26, WITH_UNSIGNED);
    Lui = Row::new("lui", 0x0f << 26, ("_,_", &[RT.written(), UNSIGNED]));

    /// Neither of the next two instructions may write the register that `Mfhi` or `Mflo` reads.
    Mfhi = Row::new("mfhi", 0x10, ("_", &[RD])).reading(&[HI]);
    Mflo = Row::new("mflo", 0x12, ("_", &[RD])).reading(&[LO]);
    Mthi = Row::new("mthi", 0x11, ("_", &[RS])).writing(&[HI]);
    Mtlo = Row::new("mtlo", 0x13, ("_", &[RS])).writing(&[LO]);
    Mult = Row::new("mult", 0x18, ("_,_", &[RS, RT])).writing(&[HI, LO]).latency(12);
    Multu = Row::new("multu", 0x19, ("_,_", &[RS, RT])).writing(&[HI, LO]).latency(12);
    /// Without the `$0`, assemblers take `div` for a macro that checks its divisor.
    Div = Row::new("div", 0x1a, ("$0,_,_", &[RS, RT])).writing(&[HI, LO]).latency(35);
    Divu = Row::new("divu", 0x1b, ("$0,_,_", &[RS, RT])).writing(&[HI, LO]).latency(35);

    Lb = load("lb", 0x20, LOAD);
    Lh = load("lh", 0x21, LOAD);
    Lwl = load("lwl", 0x22, MERGING_LOAD);
    Lw = load("lw", 0x23, LOAD);
    Lbu = load("lbu", 0x24, LOAD);
    Lhu = load("lhu", 0x25, LOAD);
    Lwr = load("lwr", 0x26, MERGING_LOAD);
    Lwc1 = load("lwc1", 0x31, ("_,_(_)", &[ANY_FT.written(), SIGNED, RS]));
    Sb = store("sb", 0x28, STORE);
    Sh = store("sh", 0x29, STORE);
    Swl = store("swl", 0x2a, STORE);
    Sw = store("sw", 0x2b, STORE);
    Swr = store("swr", 0x2e, STORE);
    Swc1 = store("swc1", 0x39, ("_,_(_)", &[ANY_FT, SIGNED, RS]));

    /// An unconditional branch, within 128 KiB.
    B = transfer(Class::Jump, "b", 0x04 << 26, ("_", &[NEAR]));
    Beq = branch("beq", 0x04 << 26, COMPARE_TWO);
    Bne = branch("bne", 0x05 << 26, COMPARE_TWO);
    Blez = branch("blez", 0x06 << 26, COMPARE_WITH_ZERO);
    Bgtz = branch("bgtz", 0x07 << 26, COMPARE_WITH_ZERO);
    Bltz = branch("bltz", 0x0400_0000, COMPARE_WITH_ZERO);
    Bgez = branch("bgez", 0x0401_0000, COMPARE_WITH_ZERO);
    Bltzal = transfer(Class::Call, "bltzal", 0x0410_0000, COMPARE_WITH_ZERO).writing(&[RA]);
    Bgezal = transfer(Class::Call, "bgezal", 0x0411_0000, COMPARE_WITH_ZERO).writing(&[RA]);
    Bc1f = branch("bc1f", COP1 | 0x0100_0000, ("_", &[NEAR])).reading(&[CONDITION]);
    Bc1t = branch("bc1t", COP1 | 0x0101_0000, ("_", &[NEAR])).reading(&[CONDITION]);
    J = transfer(Class::Jump, "j", 0x02 << 26, ("_", &[FAR]));
    Jal = transfer(Class::Call, "jal", 0x03 << 26, ("_", &[FAR])).writing(&[RA]);
    Jr = transfer(Class::Jump, "jr", 0x08, ("_", &[RS]));
    Jalr = transfer(Class::Call, "jalr", 0xf809, ("_", &[RS])).writing(&[RA]);
    /// `jalr` with the return address in another register than `$31`.
    JalrInto = transfer(Class::Call, "jalr", 0x09, ("_,_", &[RD, RS]));

    Syscall = system("syscall", 0x0c, NONE);
    SyscallWithCode = system("syscall", 0x0c, ("_", &[number(0xf_ffff << 6)]));
    Break = system("break", 0x0d, NONE);
    /// By convention, code 7 means a division by zero and 6 an overflow.
    BreakWithCode = system("break", 0x0d, ("_", &[number(0x3ff << 16)]));
    BreakWithCodes = system("break", 0x0d, ("_,_", &[number(0x3ff << 16), number(0x3ff << 6)]));
    Mfc0 = system("mfc0", 0x4000_0000, FROM_CONTROL).exposed_latency(2);
    Mtc0 = system("mtc0", 0x4080_0000, TO_CONTROL);
    Tlbr = system("tlbr", 0x4200_0001, NONE);
    Tlbwi = system("tlbwi", 0x4200_0002, NONE);
    Tlbwr = system("tlbwr", 0x4200_0006, NONE);
    Tlbp = system("tlbp", 0x4200_0008, NONE);
    Rfe = system("rfe", 0x4200_0010, NONE);

    Mfc1 = Row::new("mfc1", COP1, ("_,_", &[RT.written(), ANY_FS])).exposed_latency(2);
    /// The integer register comes first, though it is the source.
    Mtc1 = Row::new("mtc1", COP1 | 4 << 21, ("_,_", &[RT, ANY_FS.written()])).exposed_latency(2);
    Cfc1 = system("cfc1", COP1 | 2 << 21, FROM_CONTROL).reading(&[CONDITION]).exposed_latency(2);
    Ctc1 = system("ctc1", COP1 | 6 << 21, TO_CONTROL).writing(&[CONDITION]).exposed_latency(2);
    AddS = Row::new("add.s", S, SINGLES).latency(2);
    AddD = Row::new("add.d", D, DOUBLES).latency(2);
    SubS = Row::new("sub.s", S | 1, SINGLES).latency(2);
    SubD = Row::new("sub.d", D | 1, DOUBLES).latency(2);
    MulS = Row::new("mul.s", S | 2, SINGLES).latency(4);
    MulD = Row::new("mul.d", D | 2, DOUBLES).latency(5);
    DivS = Row::new("div.s", S | 3, SINGLES).latency(12);
    DivD = Row::new("div.d", D | 3, DOUBLES).latency(19);
    AbsS = Row::new("abs.s", S | 5, SINGLE_TO_SINGLE);
    AbsD = Row::new("abs.d", D | 5, DOUBLE_TO_DOUBLE);
    MovS = Row::new("mov.s", S | 6, SINGLE_TO_SINGLE);
    MovD = Row::new("mov.d", D | 6, DOUBLE_TO_DOUBLE);
    NegS = Row::new("neg.s", S | 7, SINGLE_TO_SINGLE);
    NegD = Row::new("neg.d", D | 7, DOUBLE_TO_DOUBLE);
    CvtSD = Row::new("cvt.s.d", D | 0x20, DOUBLE_TO_SINGLE).latency(2);
    CvtSW = Row::new("cvt.s.w", W | 0x20, SINGLE_TO_SINGLE).latency(3);
    CvtDS = Row::new("cvt.d.s", S | 0x21, SINGLE_TO_DOUBLE);
    CvtDW = Row::new("cvt.d.w", W | 0x21, SINGLE_TO_DOUBLE).latency(3);
    /// Rounds by the mode in the control register: MIPS I has no `trunc.w`.
    CvtWS = Row::new("cvt.w.s", S | 0x24, SINGLE_TO_SINGLE).latency(2);
    CvtWD = Row::new("cvt.w.d", D | 0x24, DOUBLE_TO_SINGLE).latency(2);

    CFS = compare("c.f.s", S);
    CFD = compare("c.f.d", D);
    CUnS = compare("c.un.s", S | 1);
    CUnD = compare("c.un.d", D | 1);
    CEqS = compare("c.eq.s", S | 2);
    CEqD = compare("c.eq.d", D | 2);
    CUeqS = compare("c.ueq.s", S | 3);
    CUeqD = compare("c.ueq.d", D | 3);
    COltS = compare("c.olt.s", S | 4);
    COltD = compare("c.olt.d", D | 4);
    CUltS = compare("c.ult.s", S | 5);
    CUltD = compare("c.ult.d", D | 5);
    COleS = compare("c.ole.s", S | 6);
    COleD = compare("c.ole.d", D | 6);
    CUleS = compare("c.ule.s", S | 7);
    CUleD = compare("c.ule.d", D | 7);
    CSfS = compare("c.sf.s", S | 8);
    CSfD = compare("c.sf.d", D | 8);
    CNgleS = compare("c.ngle.s", S | 9);
    CNgleD = compare("c.ngle.d", D | 9);
    CSeqS = compare("c.seq.s", S | 10);
    CSeqD = compare("c.seq.d", D | 10);
    CNglS = compare("c.ngl.s", S | 11);
    CNglD = compare("c.ngl.d", D | 11);
    CLtS = compare("c.lt.s", S | 12);
    CLtD = compare("c.lt.d", D | 12);
    CNgeS = compare("c.nge.s", S | 13);
    CNgeD = compare("c.nge.d", D | 13);
    CLeS = compare("c.le.s", S | 14);
    CLeD = compare("c.le.d", D | 14);
    CNgtS = compare("c.ngt.s", S | 15);
    CNgtD = compare("c.ngt.d", D | 15);
}
