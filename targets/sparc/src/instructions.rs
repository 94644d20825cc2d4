//! The instructions of SPARC V8. Operands are in the order of the text, so the result comes last.
//!
//! Most instructions have two rows: the second operand is a register, or (a name that ends in `I`) 13 signed bits.
//! A double takes an even/odd pair of registers, the high word in the even one.

use icc_elf::{Class, DelaySlot, Field, Modifier, Range, Register, Row, Slot, instruction_table};

use crate::registers::{F0, FCC, I7, ICC, O7, Y};
use crate::relocation;

type Form = (&'static str, &'static [Slot]);
/// With a register, and with an immediate.
type Forms = (&'static str, &'static [Slot], &'static [Slot]);

pub(crate) const IMMEDIATE_BIT: u32 = 1 << 13;
pub(crate) const ANNUL_BIT: u32 = 1 << 29;
pub(crate) const CONDITION_SHIFT: u32 = 25;

const RS1: Slot = Slot::register(0, 0x1f << 14);
const RS2: Slot = Slot::register(0, 0x1f);
const RD: Slot = Slot::register(0, 0x1f << 25);
const FS1: Slot = Slot::register(F0, 0x1f << 14);
const FS2: Slot = Slot::register(F0, 0x1f);
const FD: Slot = Slot::register(F0, 0x1f << 25);
const DS1: Slot = FS1.spanning(2);
const DS2: Slot = FS2.spanning(2);
const DD: Slot = FD.spanning(2);

const SIMM13: Slot = Slot::immediate(
    Field::new(0x1fff, Range::Signed),
    &[(Modifier::Low, relocation::LO10), (Modifier::Whole, relocation::SIMM13)],
);
const IMM22: Slot = Slot::immediate(Field::new(0x3f_ffff, Range::Unsigned), &[(Modifier::High, relocation::HI22)]);
const NEAR: Slot = Slot::relative(0x3f_ffff, 0, &[(Modifier::Whole, relocation::WDISP22)]);
const FAR: Slot = Slot::relative(0x3fff_ffff, 0, &[(Modifier::Whole, relocation::WDISP30)]);

/// Both forms of a syntax whose operands are `$before`, the two that make an address or a sum, and `$after`.
macro_rules! forms {
    ($syntax:literal, [$($before:expr)?], [$($after:expr)?]) => {
        ($syntax, const { &[$($before,)? RS1, RS2, $($after)?] }, const { &[$($before,)? RS1, SIMM13, $($after)?] })
    };
}

const ARITHMETIC: Forms = forms!("_, _, _", [], [RD.written()]);
const LOAD: Forms = forms!("[_+_], _", [], [RD.written()]);
const STORE: Forms = forms!("_, [_+_]", [RD], []);
const SUM: Forms = forms!("_+_", [], []);
const SINGLES: Form = ("_, _, _", &[FS1, FS2, FD.written()]);
const DOUBLES: Form = ("_, _, _", &[DS1, DS2, DD.written()]);
const SINGLE_TO_SINGLE: Form = ("_, _", &[FS2, FD.written()]);
const SINGLE_TO_DOUBLE: Form = ("_, _", &[FS2, DD.written()]);
const DOUBLE_TO_SINGLE: Form = ("_, _", &[DS2, FD.written()]);
const DOUBLE_TO_DOUBLE: Form = ("_, _", &[DS2, DD.written()]);
const NONE: Form = ("", &[]);

const fn operation(mnemonic: &'static str, op3: u32) -> Row {
    Row::new(mnemonic, 2 << 30 | op3 << 19, NONE)
}

const fn both(row: Row, (syntax, with_register, with_immediate): Forms) -> [Row; 2] {
    [
        Row { syntax, slots: with_register, ..row },
        Row { syntax, slots: with_immediate, bits: row.bits | IMMEDIATE_BIT, ..row },
    ]
}

const fn arithmetic(
    mnemonic: &'static str,
    op3: u32,
    reads: &'static [Register],
    writes: &'static [Register],
) -> [Row; 2] {
    both(operation(mnemonic, op3).reading(reads).writing(writes), ARITHMETIC)
}

const fn shift(mnemonic: &'static str, op3: u32) -> [Row; 2] {
    const COUNT: Slot = Slot::immediate(Field::new(0x1f, Range::Unsigned), &[]);
    both(operation(mnemonic, op3), (ARITHMETIC.0, ARITHMETIC.1, const { &[RS1, COUNT, RD.written()] }))
}

const fn multiply(mnemonic: &'static str, op3: u32, writes: &'static [Register]) -> [Row; 2] {
    both(operation(mnemonic, op3).writing(writes).cycles(19), ARITHMETIC)
}

const fn divide(mnemonic: &'static str, op3: u32, writes: &'static [Register]) -> [Row; 2] {
    both(operation(mnemonic, op3).reading(&[Y]).writing(writes).cycles(39), ARITHMETIC)
}

/// Instructions and data share one bus, so each word of data costs a cycle.
const fn load(mnemonic: &'static str, op3: u32, cycles: u8, forms: Forms) -> [Row; 2] {
    both(Row::new(mnemonic, 3 << 30 | op3 << 19, NONE).class(Class::Load).cycles(cycles).latency(cycles + 1), forms)
}

const fn store(mnemonic: &'static str, op3: u32, cycles: u8, forms: Forms) -> [Row; 2] {
    both(Row::new(mnemonic, 3 << 30 | op3 << 19, NONE).class(Class::Store).cycles(cycles), forms)
}

const fn system(mnemonic: &'static str, op3: u32, forms: Forms) -> [Row; 2] {
    both(operation(mnemonic, op3).class(Class::System), forms)
}

const fn privileged(mnemonic: &'static str, op3: u32, form: Form) -> Row {
    Row::new(mnemonic, operation(mnemonic, op3).bits, form).class(Class::System)
}

const fn jump(mnemonic: &'static str, bits: u32, form: Form) -> Row {
    Row::new(mnemonic, bits, form).class(Class::Jump).delayed(DelaySlot::Always)
}

/// The plain form, and the one that annuls its delay slot when it is not taken.
const fn branch(mnemonics: [&'static str; 2], condition: u32, codes: &'static [Register]) -> [Row; 2] {
    let bits = condition << CONDITION_SHIFT | if codes[0] == FCC { 6 << 22 } else { 2 << 22 };
    let row = jump(mnemonics[0], bits, ("_", &[NEAR])).class(Class::Branch).reading(codes);
    [row, Row { mnemonic: mnemonics[1], bits: bits | ANNUL_BIT, ..row }.delayed(DelaySlot::IfTaken)]
}

const fn trap(mnemonic: &'static str, condition: u32) -> Row {
    const NUMBER: Slot = Slot::immediate(Field::new(0x7f, Range::Unsigned), &[]);
    let bits = operation(mnemonic, 0x3a).bits | condition << CONDITION_SHIFT | IMMEDIATE_BIT;
    Row::new(mnemonic, bits, ("_", &[NUMBER])).class(Class::System).reading(&[ICC])
}

const fn floating(mnemonic: &'static str, opf: u32, latency: u8, form: Form) -> Row {
    Row::new(mnemonic, operation(mnemonic, 0x34).bits | opf << 5, form).latency(latency)
}

/// The instruction after it may not be a branch on its result.
const fn compare(mnemonic: &'static str, opf: u32, slots: &'static [Slot]) -> Row {
    Row::new(mnemonic, operation(mnemonic, 0x35).bits | opf << 5, ("_, _", slots)).writing(&[FCC]).exposed_latency(2)
}

instruction_table! {
    Nop = Row::new("nop", 0x0100_0000, NONE);
    Mov, MovI = both(operation("mov", 0x02), ("_, _", const { &[RS2, RD.written()] }, const { &[SIMM13, RD.written()] }));
    Cmp, CmpI = both(operation("cmp", 0x14).writing(&[ICC]), forms!("_, _", [], []));
    /// Returns from a function that has a window, which `restore` gives up in the delay slot.
    Ret = jump("ret", 0x81c7_e008, NONE).reading(&[I7]).cycles(2);
    /// Returns from a leaf function.
    Retl = jump("retl", 0x81c3_e008, NONE).reading(&[O7]).cycles(2);

    Sethi = Row::new("sethi", 0x0100_0000, ("_, _", const { &[IMM22, RD.written()] }));
    Add, AddI = arithmetic("add", 0x00, &[], &[]);
    And, AndI = arithmetic("and", 0x01, &[], &[]);
    Or, OrI = arithmetic("or", 0x02, &[], &[]);
    Xor, XorI = arithmetic("xor", 0x03, &[], &[]);
    Sub, SubI = arithmetic("sub", 0x04, &[], &[]);
    Andn, AndnI = arithmetic("andn", 0x05, &[], &[]);
    Orn, OrnI = arithmetic("orn", 0x06, &[], &[]);
    Xnor, XnorI = arithmetic("xnor", 0x07, &[], &[]);
    Addx, AddxI = arithmetic("addx", 0x08, &[ICC], &[]);
    Subx, SubxI = arithmetic("subx", 0x0c, &[ICC], &[]);
    Addcc, AddccI = arithmetic("addcc", 0x10, &[], &[ICC]);
    Andcc, AndccI = arithmetic("andcc", 0x11, &[], &[ICC]);
    Orcc, OrccI = arithmetic("orcc", 0x12, &[], &[ICC]);
    Xorcc, XorccI = arithmetic("xorcc", 0x13, &[], &[ICC]);
    Subcc, SubccI = arithmetic("subcc", 0x14, &[], &[ICC]);
    Andncc, AndnccI = arithmetic("andncc", 0x15, &[], &[ICC]);
    Orncc, OrnccI = arithmetic("orncc", 0x16, &[], &[ICC]);
    Xnorcc, XnorccI = arithmetic("xnorcc", 0x17, &[], &[ICC]);
    Addxcc, AddxccI = arithmetic("addxcc", 0x18, &[ICC], &[ICC]);
    Subxcc, SubxccI = arithmetic("subxcc", 0x1c, &[ICC], &[ICC]);
    Taddcc, TaddccI = arithmetic("taddcc", 0x20, &[], &[ICC]);
    Tsubcc, TsubccI = arithmetic("tsubcc", 0x21, &[], &[ICC]);
    Mulscc, MulsccI = arithmetic("mulscc", 0x24, &[Y, ICC], &[Y, ICC]);
    Sll, SllI = shift("sll", 0x25);
    Srl, SrlI = shift("srl", 0x26);
    Sra, SraI = shift("sra", 0x27);
    ReadY = Row::new("rd", 0x8140_0000, ("%y, _", const { &[RD.written()] })).reading(&[Y]);
    /// Writes the exclusive or of its operands, which the next three instructions may not see.
    WriteY, WriteYI = both(operation("wr", 0x30).writing(&[Y]).exposed_latency(4), forms!("_, _, %y", [], []));
    Save, SaveI = system("save", 0x3c, ARITHMETIC);
    Restore, RestoreI = system("restore", 0x3d, ARITHMETIC);

    Ld, LdI = load("ld", 0x00, 2, LOAD);
    Ldub, LdubI = load("ldub", 0x01, 2, LOAD);
    Lduh, LduhI = load("lduh", 0x02, 2, LOAD);
    Ldd, LddI = load("ldd", 0x03, 3, forms!("[_+_], _", [], [RD.written().spanning(2)]));
    Ldsb, LdsbI = load("ldsb", 0x09, 2, LOAD);
    Ldsh, LdshI = load("ldsh", 0x0a, 2, LOAD);
    Ldf, LdfI = load("ld", 0x20, 2, forms!("[_+_], _", [], [FD.written()]));
    Ldfsr, LdfsrI = load("ld", 0x21, 2, forms!("[_+_], %fsr", [], []));
    Lddf, LddfI = load("ldd", 0x23, 3, forms!("[_+_], _", [], [DD.written()]));
    St, StI = store("st", 0x04, 3, STORE);
    Stb, StbI = store("stb", 0x05, 3, STORE);
    Sth, SthI = store("sth", 0x06, 3, STORE);
    Std, StdI = store("std", 0x07, 4, forms!("_, [_+_]", [RD.spanning(2)], []));
    Stf, StfI = store("st", 0x24, 3, forms!("_, [_+_]", [FD], []));
    Stfsr, StfsrI = store("st", 0x25, 3, forms!("%fsr, [_+_]", [], []));
    Stdf, StdfI = store("std", 0x27, 4, forms!("_, [_+_]", [DD], []));
    Ldstub, LdstubI = store("ldstub", 0x0d, 4, LOAD);
    Swap, SwapI = store("swap", 0x0f, 4, forms!("[_+_], _", [], [RD.updated()]));

    Call = jump("call", 1 << 30, ("_", &[FAR])).class(Class::Call).writing(&[O7]);
    /// `jmpl` that discards the link.
    Jmp, JmpI = both(jump("jmp", 0x81c0_0000, NONE).cycles(2), SUM);
    Jmpl, JmplI = both(jump("jmpl", 0x81c0_0000, NONE).class(Class::Call).cycles(2), forms!("_+_, _", [], [RD.written()]));
    Ba = jump("ba", 0x1080_0000, ("_", &[NEAR]));
    /// Annuls its delay slot although it is taken, and so behaves as if it had none.
    BaAnnulled = jump("ba,a", 0x3080_0000, ("_", &[NEAR])).delayed(DelaySlot::None).cycles(2);
    Bn, BnAnnulled = branch(["bn", "bn,a"], 0, &[ICC]);
    Be, BeAnnulled = branch(["be", "be,a"], 1, &[ICC]);
    Ble, BleAnnulled = branch(["ble", "ble,a"], 2, &[ICC]);
    Bl, BlAnnulled = branch(["bl", "bl,a"], 3, &[ICC]);
    Bleu, BleuAnnulled = branch(["bleu", "bleu,a"], 4, &[ICC]);
    Bcs, BcsAnnulled = branch(["bcs", "bcs,a"], 5, &[ICC]);
    Bneg, BnegAnnulled = branch(["bneg", "bneg,a"], 6, &[ICC]);
    Bvs, BvsAnnulled = branch(["bvs", "bvs,a"], 7, &[ICC]);
    Bne, BneAnnulled = branch(["bne", "bne,a"], 9, &[ICC]);
    Bg, BgAnnulled = branch(["bg", "bg,a"], 10, &[ICC]);
    Bge, BgeAnnulled = branch(["bge", "bge,a"], 11, &[ICC]);
    Bgu, BguAnnulled = branch(["bgu", "bgu,a"], 12, &[ICC]);
    Bcc, BccAnnulled = branch(["bcc", "bcc,a"], 13, &[ICC]);
    Bpos, BposAnnulled = branch(["bpos", "bpos,a"], 14, &[ICC]);
    Bvc, BvcAnnulled = branch(["bvc", "bvc,a"], 15, &[ICC]);
    Fbne, FbneAnnulled = branch(["fbne", "fbne,a"], 1, &[FCC]);
    Fblg, FblgAnnulled = branch(["fblg", "fblg,a"], 2, &[FCC]);
    Fbul, FbulAnnulled = branch(["fbul", "fbul,a"], 3, &[FCC]);
    Fbl, FblAnnulled = branch(["fbl", "fbl,a"], 4, &[FCC]);
    Fbug, FbugAnnulled = branch(["fbug", "fbug,a"], 5, &[FCC]);
    Fbg, FbgAnnulled = branch(["fbg", "fbg,a"], 6, &[FCC]);
    Fbu, FbuAnnulled = branch(["fbu", "fbu,a"], 7, &[FCC]);
    Fbe, FbeAnnulled = branch(["fbe", "fbe,a"], 9, &[FCC]);
    Fbue, FbueAnnulled = branch(["fbue", "fbue,a"], 10, &[FCC]);
    Fbge, FbgeAnnulled = branch(["fbge", "fbge,a"], 11, &[FCC]);
    Fbuge, FbugeAnnulled = branch(["fbuge", "fbuge,a"], 12, &[FCC]);
    Fble, FbleAnnulled = branch(["fble", "fble,a"], 13, &[FCC]);
    Fbule, FbuleAnnulled = branch(["fbule", "fbule,a"], 14, &[FCC]);
    Fbo, FboAnnulled = branch(["fbo", "fbo,a"], 15, &[FCC]);
    Tn = trap("tn", 0);
    Te = trap("te", 1);
    Tle = trap("tle", 2);
    Tl = trap("tl", 3);
    Tleu = trap("tleu", 4);
    Tcs = trap("tcs", 5);
    Tneg = trap("tneg", 6);
    Tvs = trap("tvs", 7);
    Ta = trap("ta", 8);
    Tne = trap("tne", 9);
    Tg = trap("tg", 10);
    Tge = trap("tge", 11);
    Tgu = trap("tgu", 12);
    Tcc = trap("tcc", 13);
    Tpos = trap("tpos", 14);
    Tvc = trap("tvc", 15);

    Unimp = Row::new("unimp", 0, ("_", &[IMM22])).class(Class::System);
    Flush, FlushI = system("flush", 0x3b, SUM);
    Rett, RettI = system("rett", 0x39, SUM);
    ReadPsr = privileged("rd", 0x29, ("%psr, _", const { &[RD.written()] }));
    ReadWim = privileged("rd", 0x2a, ("%wim, _", const { &[RD.written()] }));
    ReadTbr = privileged("rd", 0x2b, ("%tbr, _", const { &[RD.written()] }));
    WritePsr, WritePsrI = system("wr", 0x31, forms!("_, _, %psr", [], []));
    WriteWim, WriteWimI = system("wr", 0x32, forms!("_, _, %wim", [], []));
    WriteTbr, WriteTbrI = system("wr", 0x33, forms!("_, _, %tbr", [], []));

    Fmovs = floating("fmovs", 0x01, 2, SINGLE_TO_SINGLE);
    Fnegs = floating("fnegs", 0x05, 2, SINGLE_TO_SINGLE);
    Fabss = floating("fabss", 0x09, 2, SINGLE_TO_SINGLE);
    Fsqrts = floating("fsqrts", 0x29, 37, SINGLE_TO_SINGLE);
    Fsqrtd = floating("fsqrtd", 0x2a, 65, DOUBLE_TO_DOUBLE);
    Fadds = floating("fadds", 0x41, 4, SINGLES);
    Faddd = floating("faddd", 0x42, 4, DOUBLES);
    Fsubs = floating("fsubs", 0x45, 4, SINGLES);
    Fsubd = floating("fsubd", 0x46, 4, DOUBLES);
    Fmuls = floating("fmuls", 0x49, 5, SINGLES);
    Fmuld = floating("fmuld", 0x4a, 7, DOUBLES);
    Fdivs = floating("fdivs", 0x4d, 20, SINGLES);
    Fdivd = floating("fdivd", 0x4e, 35, DOUBLES);
    Fitos = floating("fitos", 0xc4, 5, SINGLE_TO_SINGLE);
    Fdtos = floating("fdtos", 0xc6, 4, DOUBLE_TO_SINGLE);
    Fitod = floating("fitod", 0xc8, 4, SINGLE_TO_DOUBLE);
    Fstod = floating("fstod", 0xc9, 2, SINGLE_TO_DOUBLE);
    Fstoi = floating("fstoi", 0xd1, 6, SINGLE_TO_SINGLE);
    Fdtoi = floating("fdtoi", 0xd2, 7, DOUBLE_TO_SINGLE);
    Fcmps = compare("fcmps", 0x51, &[FS1, FS2]);
    Fcmpd = compare("fcmpd", 0x52, &[DS1, DS2]);
    Fcmpes = compare("fcmpes", 0x55, &[FS1, FS2]);
    Fcmped = compare("fcmped", 0x56, &[DS1, DS2]);

    /// V7 lacks this row and all that follow.
    Umul, UmulI = multiply("umul", 0x0a, &[Y]);
    Smul, SmulI = multiply("smul", 0x0b, &[Y]);
    Umulcc, UmulccI = multiply("umulcc", 0x1a, &[Y, ICC]);
    Smulcc, SmulccI = multiply("smulcc", 0x1b, &[Y, ICC]);
    Udiv, UdivI = divide("udiv", 0x0e, &[]);
    Sdiv, SdivI = divide("sdiv", 0x0f, &[]);
    Udivcc, UdivccI = divide("udivcc", 0x1e, &[ICC]);
    Sdivcc, SdivccI = divide("sdivcc", 0x1f, &[ICC]);
    Fsmuld = floating("fsmuld", 0x69, 7, ("_, _, _", const { &[FS1, FS2, DD.written()] }));
    Stbar = Row::new("stbar", 0x8143_c000, NONE).class(Class::System);
}

impl Op {
    /// The row with an immediate, given the one with a register.
    pub fn with_immediate(self) -> Self {
        Self::ALL[self as usize + 1]
    }

    pub fn has_immediate(self) -> bool {
        let row = self.row();
        row.bits >> 31 == 1 && row.bits & IMMEDIATE_BIT != 0 && row.slots.len() > 1
    }

    /// The row with a register, given the one with an immediate.
    pub fn with_register(self) -> Self {
        Self::ALL[self as usize - 1]
    }

    /// The form of a plain addition, subtraction or logical operation that sets the condition codes.
    pub fn setting_codes(self) -> Option<Self> {
        let distance = Self::Addcc as usize - Self::Add as usize;
        (Self::Add as usize..=Self::XnorI as usize)
            .contains(&(self as usize))
            .then(|| Self::ALL[self as usize + distance])
    }

    /// The branch that annuls its delay slot, given the one that does not.
    pub fn annulling(self) -> Self {
        Self::ALL[self as usize + 1]
    }

    /// The branch that is taken when this one is not.
    pub fn opposite(self) -> Self {
        let bits = self.row().bits ^ 8 << CONDITION_SHIFT;
        *Self::ALL.iter().find(|op| op.row().bits == bits).expect("every condition has its opposite")
    }
}
