//! The instructions of the i860 XR. Operands are in the order of the text, so the result comes last.
//!
//! An immediate (a name that ends in `I`) always takes the place of the first operand: `subs 5,a,b` is `5 - a`, and
//! `shl 5,a,b` shifts `a`. A double takes an even/odd pair of registers, the low word in the even one.

use icc_elf::{Class, DelaySlot, Field, Modifier, Range, Row, Slot, instruction_table};

use crate::registers::{CC, F0, FIR, LCC, R1, SC};
use crate::relocation::{HIGH, HIGHADJ, LOW, PC16, PC26, SPLIT, SPLIT_MASK};

type Form = (&'static str, &'static [Slot]);

pub(crate) const IMMEDIATE_BIT: u32 = 1 << 26;
pub(crate) const PIPELINED: u32 = 1 << 10;
pub(crate) const DOUBLE_SOURCE: u32 = 1 << 8;
pub(crate) const DOUBLE_RESULT: u32 = 1 << 7;
pub(crate) const FLOATING: u32 = 0x12 << 26;
const SS: u32 = FLOATING;
const SD: u32 = FLOATING | DOUBLE_RESULT;
const DS: u32 = FLOATING | DOUBLE_SOURCE;
const DD: u32 = SD | DS;

const SRC1: Slot = Slot::register(0, 0x1f << 11);
const SRC2: Slot = Slot::register(0, 0x1f << 21);
const DEST: Slot = Slot::register(0, 0x1f << 16).written();
const FSRC1: Slot = Slot::register(F0, 0x1f << 11);
const FSRC2: Slot = Slot::register(F0, 0x1f << 21);
/// The register that `fst` stores is in the field of a result.
const FDATA: Slot = Slot::register(F0, 0x1f << 16);
const FDEST: Slot = FDATA.written();
const DSRC1: Slot = FSRC1.spanning(2);
const DSRC2: Slot = FSRC2.spanning(2);
const DDEST: Slot = FDEST.spanning(2);
const CONTROL: Slot = Slot::register(FIR, 7 << 21);

const HALVES: &[(Modifier, u32)] =
    &[(Modifier::Low, LOW[0]), (Modifier::High, HIGH), (Modifier::HighAdjusted, HIGHADJ)];
const SIGNED: Slot = Slot::immediate(Field::new(0xffff, Range::Signed), HALVES);
const UNSIGNED: Slot = Slot::immediate(Field::new(0xffff, Range::Unsigned), HALVES);
const SMALL: Slot = Slot::immediate(Field::new(0x1f << 11, Range::Unsigned), &[]);
const NEAR: Slot = Slot::relative(SPLIT_MASK, 4, &[(Modifier::Whole, PC16)]);
const FAR: Slot = Slot::relative(0x03ff_ffff, 4, &[(Modifier::Whole, PC26)]);

/// The offset of an access of 2^`$scale` bytes, whose low bits belong to the opcode.
macro_rules! offset {
    ($mask:expr, $scale:literal, $relocation:expr) => {
        Slot::immediate(
            Field::new($mask >> $scale << $scale, Range::Signed).scaled($scale),
            &[(Modifier::Low, $relocation)],
        )
    };
}

const BYTE_OFFSET: Slot = offset!(0xffff, 0, LOW[0]);
const SHORT_OFFSET: Slot = offset!(0xffff, 1, LOW[1]);
const LONG_OFFSET: Slot = offset!(0xffff, 2, LOW[1]);
const SINGLE_OFFSET: Slot = offset!(0xffff, 2, LOW[2]);
const DOUBLE_OFFSET: Slot = offset!(0xffff, 3, LOW[3]);
const QUAD_OFFSET: Slot = offset!(0xffff, 4, LOW[3]);
const SPLIT_BYTE_OFFSET: Slot = offset!(SPLIT_MASK, 0, SPLIT[0]);
const SPLIT_SHORT_OFFSET: Slot = offset!(SPLIT_MASK, 1, SPLIT[1]);
const SPLIT_LONG_OFFSET: Slot = offset!(SPLIT_MASK, 2, SPLIT[1]);

const NONE: Form = ("", &[]);
const REGISTERS: Form = ("_,_,_", &[SRC1, SRC2, DEST]);
const WITH_SIGNED: &[Slot] = &[SIGNED, SRC2, DEST];
const WITH_UNSIGNED: &[Slot] = &[UNSIGNED, SRC2, DEST];
const THREE_FLOATING: Form = ("_,_,_", &[FSRC1, FSRC2, FDEST]);
const FROM_FIRST: Form = ("_,_", &[FSRC1, FDEST]);

const fn both(row: Row, with_immediate: &'static [Slot]) -> [Row; 2] {
    [row, Row { bits: row.bits | IMMEDIATE_BIT, slots: with_immediate, ..row }]
}

/// Its condition code comes a cycle too late for a branch that follows.
const fn additive(mnemonic: &'static str, opcode: u32) -> [Row; 2] {
    both(Row::new(mnemonic, opcode << 26, REGISTERS).writing(&[CC]).lagging(1), WITH_SIGNED)
}

/// With a register, with an immediate, and with an immediate in the high half.
const fn logical(mnemonics: [&'static str; 2], opcode: u32) -> [Row; 3] {
    let [plain, low] = both(Row::new(mnemonics[0], opcode << 26, REGISTERS).writing(&[CC]), WITH_UNSIGNED);
    [plain, low, Row { mnemonic: mnemonics[1], bits: low.bits | 2 << 26, ..low }]
}

const fn load(mnemonic: &'static str, bits: u32, with_offset: &'static [Slot]) -> [Row; 2] {
    both(Row::new(mnemonic, bits, ("_(_),_", REGISTERS.1)).class(Class::Load).latency(2), with_offset)
}

const fn store(mnemonic: &'static str, bits: u32, slots: &'static [Slot]) -> Row {
    Row::new(mnemonic, bits, ("_,_(_)", slots)).class(Class::Store)
}

/// With an index and with an offset; then both again with auto-increment, which leaves the address in the base.
const fn floating_access(row: Row, syntax: [&'static str; 2], slots: [&'static [Slot]; 4]) -> [Row; 4] {
    let [indexed, offset] = both(Row { syntax: syntax[0], slots: slots[0], ..row }, slots[1]);
    let [stepped_by_index, stepped] =
        both(Row { syntax: syntax[1], slots: slots[2], bits: row.bits | 1, ..row }, slots[3]);
    [indexed, offset, stepped_by_index, stepped]
}

macro_rules! floating_load {
    ($mnemonic:literal, $bits:expr, $offset:expr, $span:literal) => {{
        const TO: Slot = FDEST.spanning($span);
        const STEPPED: Slot = SRC2.updated();
        let slots: [&[Slot]; 4] =
            [&[SRC1, SRC2, TO], &[$offset, SRC2, TO], &[SRC1, STEPPED, TO], &[$offset, STEPPED, TO]];
        floating_access(Row::new($mnemonic, $bits, NONE).class(Class::Load).latency(3), ["_(_),_", "_(_)++,_"], slots)
    }};
}

macro_rules! floating_store {
    ($mnemonic:literal, $bits:expr, $offset:expr, $span:literal) => {{
        const FROM: Slot = FDATA.spanning($span);
        const STEPPED: Slot = SRC2.updated();
        let slots: [&[Slot]; 4] =
            [&[FROM, SRC1, SRC2], &[FROM, $offset, SRC2], &[FROM, SRC1, STEPPED], &[FROM, $offset, STEPPED]];
        floating_access(Row::new($mnemonic, $bits, NONE).class(Class::Store), ["_,_(_)", "_,_(_)++"], slots)
    }};
}

const fn transfer(class: Class, mnemonic: &'static str, bits: u32, slots: &'static [Slot]) -> Row {
    Row::new(mnemonic, bits, ("_", slots)).class(class).delayed(DelaySlot::Always)
}

/// Without a delay slot, and with one that runs only if the branch is taken.
const fn on_condition(mnemonics: [&'static str; 2], opcode: u32) -> [Row; 2] {
    let row = Row::new(mnemonics[0], opcode << 26, ("_", &[FAR])).class(Class::Branch).reading(&[CC]);
    [row, Row { mnemonic: mnemonics[1], bits: row.bits | 1 << 26, ..row }.delayed(DelaySlot::IfTaken)]
}

const fn on_equality(mnemonic: &'static str, opcode: u32) -> [Row; 2] {
    both(Row::new(mnemonic, opcode << 26, ("_,_,_", &[SRC1, SRC2, NEAR])).class(Class::Branch), &[SMALL, SRC2, NEAR])
}

const fn system(mnemonic: &'static str, bits: u32, form: Form) -> Row {
    Row::new(mnemonic, bits, form).class(Class::System)
}

/// A scalar operation of the adder or the multiplier.
const fn scalar(mnemonic: &'static str, bits: u32, slots: &'static [Slot]) -> Row {
    Row::new(mnemonic, bits, (if slots.len() == 3 { "_,_,_" } else { "_,_" }, slots)).latency(3)
}

const fn compare(mnemonic: &'static str, bits: u32) -> Row {
    let slots: &[Slot] = if bits & DOUBLE_SOURCE != 0 { &[DSRC1, DSRC2, FDEST] } else { THREE_FLOATING.1 };
    Row::new(mnemonic, bits | PIPELINED, ("_,_,_", slots)).writing(&[CC]).lagging(1)
}

/// For each `name = operation`, a row in each of the three precisions.
macro_rules! in_all_precisions {
    ($form:expr, $bits:expr; $($name:ident = $operation:literal)*) => {
        &[$(
            Row::new(concat!(stringify!($name), ".ss"), SS | $bits | $operation, $form),
            Row::new(concat!(stringify!($name), ".sd"), SD | $bits | $operation, $form),
            Row::new(concat!(stringify!($name), ".dd"), DD | $bits | $operation, $form),
        )*]
    };
}

/// For each `name = operation`, its scalar and its pipelined row.
macro_rules! graphics {
    ($form:expr; $($name:ident = $operation:literal)*) => {
        &[$(
            Row::new(stringify!($name), DD | $operation, $form),
            Row::new(concat!("p", stringify!($name)), DD | PIPELINED | $operation, $form),
        )*]
    };
}

instruction_table! {
    Nop = Row::new("nop", 0x28 << 26, NONE);
    Fnop = Row::new("fnop", 0x2c << 26, NONE);
    /// A shift by nothing, which unlike an addition keeps the condition code.
    Mov = Row::new("mov", 0x28 << 26, ("_,_", &[SRC2, DEST]));
    FmovSs = Row::new("fmov.ss", SS | 0x49, FROM_FIRST);
    FmovDd = Row::new("fmov.dd", DD | 0x49, ("_,_", &[DSRC1, DDEST]));

    /// Sets the condition code to the carry.
    Addu, AdduI = additive("addu", 0x20);
    /// Sets the condition code if the first operand is at least the second, unsigned.
    Subu, SubuI = additive("subu", 0x22);
    /// Sets the condition code if the exact sum is negative.
    Adds, AddsI = additive("adds", 0x24);
    /// Sets the condition code if the first operand is less than the second, signed.
    Subs, SubsI = additive("subs", 0x26);
    Shl, ShlI = both(Row::new("shl", 0x28 << 26, REGISTERS), WITH_SIGNED);
    Shr, ShrI = both(Row::new("shr", 0x2a << 26, REGISTERS).writing(&[SC]), WITH_SIGNED);
    Shra, ShraI = both(Row::new("shra", 0x2e << 26, REGISTERS), WITH_SIGNED);
    Shrd = Row::new("shrd", 0x2c << 26, REGISTERS).reading(&[SC]);
    /// The logical operations set the condition code if their result is zero.
    And, AndI, Andh = logical(["and", "andh"], 0x30);
    /// The first operand is the one that is inverted.
    Andnot, AndnotI, Andnoth = logical(["andnot", "andnoth"], 0x34);
    Or, OrI, Orh = logical(["or", "orh"], 0x38);
    Xor, XorI, Xorh = logical(["xor", "xorh"], 0x3c);

    /// Sign-extends, as `LdS` does. No load extends with zeros.
    LdB, LdBI = load("ld.b", 0, &[BYTE_OFFSET, SRC2, DEST]);
    LdS, LdSI = load("ld.s", 0x04 << 26, &[SHORT_OFFSET, SRC2, DEST]);
    LdL, LdLI = load("ld.l", 0x04 << 26 | 1, &[LONG_OFFSET, SRC2, DEST]);
    StB = store("st.b", 0x03 << 26, &[SRC1, SPLIT_BYTE_OFFSET, SRC2]);
    StS = store("st.s", 0x07 << 26, &[SRC1, SPLIT_SHORT_OFFSET, SRC2]);
    StL = store("st.l", 0x07 << 26 | 1, &[SRC1, SPLIT_LONG_OFFSET, SRC2]);
    FldL, FldLI, FldLStep, FldLStepI = floating_load!("fld.l", 0x08 << 26 | 2, SINGLE_OFFSET, 1);
    FldD, FldDI, FldDStep, FldDStepI = floating_load!("fld.d", 0x08 << 26, DOUBLE_OFFSET, 2);
    FldQ, FldQI, FldQStep, FldQStepI = floating_load!("fld.q", 0x08 << 26 | 4, QUAD_OFFSET, 4);
    PfldL, PfldLI, PfldLStep, PfldLStepI = floating_load!("pfld.l", 0x18 << 26 | 2, SINGLE_OFFSET, 1);
    PfldD, PfldDI, PfldDStep, PfldDStepI = floating_load!("pfld.d", 0x18 << 26, DOUBLE_OFFSET, 2);
    FstL, FstLI, FstLStep, FstLStepI = floating_store!("fst.l", 0x0a << 26 | 2, SINGLE_OFFSET, 1);
    FstD, FstDI, FstDStep, FstDStepI = floating_store!("fst.d", 0x0a << 26, DOUBLE_OFFSET, 2);
    FstQ, FstQI, FstQStep, FstQStepI = floating_store!("fst.q", 0x0a << 26 | 4, QUAD_OFFSET, 4);

    Br = transfer(Class::Jump, "br", 0x1a << 26, &[FAR]);
    Bri = transfer(Class::Jump, "bri", 0x10 << 26, &[SRC1]).cycles(2);
    Call = transfer(Class::Call, "call", 0x1b << 26, &[FAR]).writing(&[R1]);
    Calli = transfer(Class::Call, "calli", 0x13 << 26 | 2, &[SRC1]).writing(&[R1]).cycles(2);
    Bc, BcT = on_condition(["bc", "bc.t"], 0x1c);
    Bnc, BncT = on_condition(["bnc", "bnc.t"], 0x1e);
    Btne, BtneI = on_equality("btne", 0x14);
    Bte, BteI = on_equality("bte", 0x16);
    Bla = Row::new("bla", 0x2d << 26, ("_,_,_", const { &[SRC1, SRC2.updated(), NEAR] }))
        .class(Class::Branch).delayed(DelaySlot::Always).reading(&[LCC]).writing(&[LCC]);

    Trap = system("trap", 0x11 << 26, REGISTERS);
    Lock = system("lock", 0x13 << 26 | 1, NONE);
    Intovr = system("intovr", 0x13 << 26 | 4, NONE);
    Unlock = system("unlock", 0x13 << 26 | 7, NONE);
    LdC = system("ld.c", 0x0c << 26, ("_,_", &[CONTROL, DEST])).latency(2);
    StC = system("st.c", 0x0e << 26, ("_,_", const { &[SRC1, CONTROL.written()] })).cycles(3);
    Flush = system("flush", 0x0d << 26 | 4, ("_(_)", &[QUAD_OFFSET, SRC2]));
    FlushStep = system("flush", 0x0d << 26 | 5, ("_(_)++", const { &[QUAD_OFFSET, SRC2.updated()] }));

    Ixfr = Row::new("ixfr", 0x02 << 26, ("_,_", &[SRC1, FDEST])).latency(3);
    Fxfr = Row::new("fxfr", SS | 0x40, ("_,_", &[FSRC1, DEST])).latency(2);
    FmulSs = scalar("fmul.ss", SS | 0x20, &[FSRC1, FSRC2, FDEST]);
    FmulSd = scalar("fmul.sd", SD | 0x20, &[FSRC1, FSRC2, DDEST]);
    FmulDd = scalar("fmul.dd", DD | 0x20, &[DSRC1, DSRC2, DDEST]).latency(4);
    /// The low word of its result is that of the integer product of the operands' low words.
    FmlowDd = scalar("fmlow.dd", DD | 0x21, &[DSRC1, DSRC2, DDEST]);
    /// An estimate of the reciprocal, good to seven bits.
    FrcpSs = scalar("frcp.ss", SS | 0x22, &[FSRC2, FDEST]);
    FrcpSd = scalar("frcp.sd", SD | 0x22, &[FSRC2, DDEST]);
    FrcpDd = scalar("frcp.dd", DD | 0x22, &[DSRC2, DDEST]);
    FrsqrSs = scalar("frsqr.ss", SS | 0x23, &[FSRC2, FDEST]);
    FrsqrSd = scalar("frsqr.sd", SD | 0x23, &[FSRC2, DDEST]);
    FrsqrDd = scalar("frsqr.dd", DD | 0x23, &[DSRC2, DDEST]);
    FaddSs = scalar("fadd.ss", SS | 0x30, &[FSRC1, FSRC2, FDEST]);
    FaddSd = scalar("fadd.sd", SD | 0x30, &[FSRC1, FSRC2, DDEST]);
    FaddDd = scalar("fadd.dd", DD | 0x30, &[DSRC1, DSRC2, DDEST]);
    FsubSs = scalar("fsub.ss", SS | 0x31, &[FSRC1, FSRC2, FDEST]);
    FsubSd = scalar("fsub.sd", SD | 0x31, &[FSRC1, FSRC2, DDEST]);
    FsubDd = scalar("fsub.dd", DD | 0x31, &[DSRC1, DSRC2, DDEST]);
    /// The integer is the low word of the result.
    FixSd = scalar("fix.sd", SD | 0x32, &[FSRC1, DDEST]);
    FixDd = scalar("fix.dd", DD | 0x32, &[DSRC1, DDEST]);
    FtruncSd = scalar("ftrunc.sd", SD | 0x3a, &[FSRC1, DDEST]);
    FtruncDd = scalar("ftrunc.dd", DD | 0x3a, &[DSRC1, DDEST]);
    FamovSs = scalar("famov.ss", SS | 0x33, &[FSRC1, FDEST]);
    FamovSd = scalar("famov.sd", SD | 0x33, &[FSRC1, DDEST]);
    FamovDs = scalar("famov.ds", DS | 0x33, &[DSRC1, FDEST]);
    FamovDd = scalar("famov.dd", DD | 0x33, &[DSRC1, DDEST]);
    /// A comparison advances the adder's pipeline, so its result should go to `f0`.
    PfgtSs = compare("pfgt.ss", SS | 0x34);
    PfgtDd = compare("pfgt.dd", DS | 0x34);
    /// Clears the condition code if the relation holds.
    PfleSs = compare("pfle.ss", SD | 0x34);
    PfleDd = compare("pfle.dd", DD | 0x34);
    PfeqSs = compare("pfeq.ss", SS | 0x35);
    PfeqDd = compare("pfeq.dd", DS | 0x35);
    /// Integer arithmetic on floating-point registers.
    FiaddSs = Row::new("fiadd.ss", SS | 0x49, THREE_FLOATING);
    FiaddDd = Row::new("fiadd.dd", DD | 0x49, ("_,_,_", &[DSRC1, DSRC2, DDEST]));
    FisubSs = Row::new("fisub.ss", SS | 0x4d, THREE_FLOATING);
    FisubDd = Row::new("fisub.dd", DD | 0x4d, ("_,_,_", &[DSRC1, DSRC2, DDEST]));

    ..
    /// The pipelined, dual-operation and graphics instructions.
    Specialized = &[
        in_all_precisions!(THREE_FLOATING, PIPELINED; pfmul = 0x20 pfadd = 0x30 pfsub = 0x31),
        in_all_precisions!(FROM_FIRST, PIPELINED; pfamov = 0x33),
        &[
            Row::new("pfamov.ds", DS | PIPELINED | 0x33, FROM_FIRST),
            Row::new("pfmul3.dd", DD | PIPELINED | 0x24, THREE_FLOATING),
            Row::new("pfix.sd", SD | PIPELINED | 0x32, FROM_FIRST),
            Row::new("pfix.dd", DD | PIPELINED | 0x32, FROM_FIRST),
            Row::new("pftrunc.sd", SD | PIPELINED | 0x3a, FROM_FIRST),
            Row::new("pftrunc.dd", DD | PIPELINED | 0x3a, FROM_FIRST),
            Row::new("pfiadd.ss", SS | PIPELINED | 0x49, THREE_FLOATING),
            Row::new("pfiadd.dd", DD | PIPELINED | 0x49, THREE_FLOATING),
            Row::new("pfisub.ss", SS | PIPELINED | 0x4d, THREE_FLOATING),
            Row::new("pfisub.dd", DD | PIPELINED | 0x4d, THREE_FLOATING),
            store("pst.d", 0x0f << 26, const { &[FDATA.spanning(2), DOUBLE_OFFSET, SRC2] }),
            Row { syntax: "_,_(_)++", ..store("pst.d", 0x0f << 26 | 1, const { &[FDATA.spanning(2), DOUBLE_OFFSET, SRC2.updated()] }) },
        ],
        in_all_precisions!(THREE_FLOATING, PIPELINED;
            r2p1 = 0 r2pt = 1 r2ap1 = 2 r2apt = 3 i2p1 = 4 i2pt = 5 i2ap1 = 6 i2apt = 7
            rat1p2 = 8 m12apm = 9 ra1p2 = 10 m12ttpa = 11 iat1p2 = 12 m12tpm = 13 ia1p2 = 14 m12tpa = 15
            r2s1 = 16 r2st = 17 r2as1 = 18 r2ast = 19 i2s1 = 20 i2st = 21 i2as1 = 22 i2ast = 23
            rat1s2 = 24 m12asm = 25 ra1s2 = 26 m12ttsa = 27 iat1s2 = 28 m12tsm = 29 ia1s2 = 30 m12tsa = 31),
        in_all_precisions!(THREE_FLOATING, 0;
            mr2p1 = 0 mr2pt = 1 mr2mp1 = 2 mr2mpt = 3 mi2p1 = 4 mi2pt = 5 mi2mp1 = 6 mi2mpt = 7
            mrmt1p2 = 8 mm12mpm = 9 mrm1p2 = 10 mm12ttpm = 11 mimt1p2 = 12 mm12tpm = 13 mim1p2 = 14
            mr2s1 = 16 mr2st = 17 mr2ms1 = 18 mr2mst = 19 mi2s1 = 20 mi2st = 21 mi2ms1 = 22 mi2mst = 23
            mrmt1s2 = 24 mm12msm = 25 mrm1s2 = 26 mm12ttsm = 27 mimt1s2 = 28 mm12tsm = 29 mim1s2 = 30),
        graphics!(THREE_FLOATING; faddp = 0x50 faddz = 0x51 fzchkl = 0x57 fzchks = 0x5f),
        graphics!(FROM_FIRST; form = 0x5a),
    ];
}

impl Op {
    /// The row with an immediate, given the one with a register.
    pub fn with_immediate(self) -> Self {
        Self::ALL[self as usize + 1]
    }
}
