//! The instructions of the Am29000. Operands are in the order of the text, so the result comes first.
//!
//! Most instructions have two rows: the last operand is a register, or (a name that ends in `I`) 8 unsigned bits.
//! A boolean is bit 31. A double takes an even/odd pair of registers, the high word in the even one.

use icc_elf::{Class, DelaySlot, Field, Modifier, Range, Register, Row, Slot, instruction_table};

use crate::registers::{ALU, BP, FC, IPA, IPB, IPC, PROTECTED, Q, USER_SPECIAL};
use crate::relocation::{self, SPLIT_MASK};

type Form = (&'static str, &'static [Slot]);

pub(crate) const IMMEDIATE_BIT: u32 = 1 << 24;

/// The control field of a load or store.
pub mod control {
    pub const WORD: u32 = 0;
    pub const BYTE: u32 = 1;
    pub const HALF: u32 = 2;
    /// Extends the sign, or on a system without narrow accesses, sets the byte pointer.
    pub const SIGNED: u32 = 16;
}

const fn number(mask: u32) -> Slot {
    Slot::immediate(Field::new(mask, Range::Unsigned), &[])
}

const RC: Slot = Slot::register(0, 0xff << 16).written();
const RA: Slot = Slot::register(0, 0xff << 8);
const RB: Slot = Slot::register(0, 0xff);
const NEW_RA: Slot = RA.written();
const DC: Slot = RC.spanning(2);
const DA: Slot = RA.spanning(2);
const DB: Slot = RB.spanning(2);
const SR: Slot = Slot::register(USER_SPECIAL, 0x7f << 8);
const PROTECTED_SR: Slot = Slot::register(PROTECTED, 0x7f << 8);
const BYTE: Slot = number(0xff);
const VECTOR: Slot = number(0xff << 16);
const COPROCESSOR: Slot = number(1 << 23);
const CONTROL: Slot = number(0x7f << 16);
const LOW_HALF: Slot = Slot::immediate(Field::new(SPLIT_MASK, Range::Part), &[(Modifier::Whole, relocation::LOW_HALF)]);
const HIGH_HALF: Slot =
    Slot::immediate(Field::new(SPLIT_MASK, Range::Part).scaled(16), &[(Modifier::Whole, relocation::HIGH_HALF)]);
const NEAR: Slot = Slot::relative(SPLIT_MASK, 0, &[(Modifier::Whole, relocation::RELATIVE)]);
const ABSOLUTE: Slot = Slot::immediate(Field::new(SPLIT_MASK, Range::Unsigned).scaled(2), &[]);

const NONE: Form = ("", &[]);
const REGISTERS: &[Slot] = &[RC, RA, RB];
const DOUBLES: &[Slot] = &[DC, DA, DB];

const fn row(mnemonic: &'static str, opcode: u32, slots: &'static [Slot]) -> Row {
    let syntax = "_,_,_,_,_,_".split_at(2 * slots.len() - 1).0;
    Row::new(mnemonic, opcode << 24, (syntax, slots))
}

const fn both(row: Row, with_immediate: &'static [Slot]) -> [Row; 2] {
    [row, Row { bits: row.bits | IMMEDIATE_BIT, slots: with_immediate, ..row }]
}

const fn operation(
    mnemonic: &'static str,
    opcode: u32,
    reads: &'static [Register],
    writes: &'static [Register],
) -> [Row; 2] {
    both(row(mnemonic, opcode, REGISTERS).reading(reads).writing(writes), &[RC, RA, BYTE])
}

/// Traps unless the relation holds.
const fn assertion(mnemonic: &'static str, opcode: u32) -> [Row; 2] {
    both(row(mnemonic, opcode, &[VECTOR, RA, RB]).class(Class::System), &[VECTOR, RA, BYTE])
}

const fn load(mnemonic: &'static str, opcode: u32, class: Class) -> [Row; 2] {
    let load = row(mnemonic, opcode, &[COPROCESSOR, CONTROL, NEW_RA, RB]).class(class).latency(2);
    both(load, &[COPROCESSOR, CONTROL, NEW_RA, BYTE])
}

const fn store(mnemonic: &'static str, opcode: u32, class: Class) -> [Row; 2] {
    both(row(mnemonic, opcode, &[COPROCESSOR, CONTROL, RA, RB]).class(class), &[COPROCESSOR, CONTROL, RA, BYTE])
}

const fn transfer(class: Class, mnemonic: &'static str, opcode: u32, slots: &'static [Slot]) -> Row {
    row(mnemonic, opcode, slots).class(class).delayed(DelaySlot::Always)
}

/// For the special registers from 128 on, and for those below.
const fn special(row: Row, protected: &'static [Slot]) -> [Row; 2] {
    [Row { bits: row.bits | 128 << 8, ..row }, Row { slots: protected, ..row }.class(Class::System)]
}

const fn system(mnemonic: &'static str, opcode: u32) -> Row {
    Row::new(mnemonic, opcode << 24, NONE).class(Class::System)
}

/// The chip lacks it, and traps to a routine that takes about this many cycles.
const fn trapped(mnemonic: &'static str, opcode: u32, cycles: u8, slots: &'static [Slot]) -> Row {
    row(mnemonic, opcode, slots).cycles(cycles).writing(&[Q])
}

instruction_table! {
    Nop = Row::new("nop", 0x7040_0101, NONE);
    Const = row("const", 0x03, &[NEW_RA, LOW_HALF]);
    /// Takes the high half of its operand, and keeps the low half of the register.
    Consth = row("consth", 0x02, const { &[RA.updated(), HIGH_HALF] });
    /// Fills the high half with ones.
    Constn = row("constn", 0x01, &[NEW_RA, LOW_HALF]);

    /// The suffixes: `r` reverses the operands, `c` takes the carry, `s` and `u` trap on signed and unsigned overflow.
    Add, AddI = operation("add", 0x14, &[], &[ALU]);
    Addc, AddcI = operation("addc", 0x1c, &[ALU], &[ALU]);
    Adds, AddsI = operation("adds", 0x10, &[], &[ALU]);
    Addu, AdduI = operation("addu", 0x12, &[], &[ALU]);
    Addcs, AddcsI = operation("addcs", 0x18, &[ALU], &[ALU]);
    Addcu, AddcuI = operation("addcu", 0x1a, &[ALU], &[ALU]);
    Sub, SubI = operation("sub", 0x24, &[], &[ALU]);
    Subc, SubcI = operation("subc", 0x2c, &[ALU], &[ALU]);
    Subs, SubsI = operation("subs", 0x20, &[], &[ALU]);
    Subu, SubuI = operation("subu", 0x22, &[], &[ALU]);
    Subcs, SubcsI = operation("subcs", 0x28, &[ALU], &[ALU]);
    Subcu, SubcuI = operation("subcu", 0x2a, &[ALU], &[ALU]);
    Subr, SubrI = operation("subr", 0x34, &[], &[ALU]);
    Subrc, SubrcI = operation("subrc", 0x3c, &[ALU], &[ALU]);
    Subrs, SubrsI = operation("subrs", 0x30, &[], &[ALU]);
    Subru, SubruI = operation("subru", 0x32, &[], &[ALU]);
    Subrcs, SubrcsI = operation("subrcs", 0x38, &[ALU], &[ALU]);
    Subrcu, SubrcuI = operation("subrcu", 0x3a, &[ALU], &[ALU]);
    And, AndI = operation("and", 0x90, &[], &[]);
    Or, OrI = operation("or", 0x92, &[], &[]);
    Xor, XorI = operation("xor", 0x94, &[], &[]);
    Xnor, XnorI = operation("xnor", 0x96, &[], &[]);
    Nor, NorI = operation("nor", 0x98, &[], &[]);
    Nand, NandI = operation("nand", 0x9a, &[], &[]);
    Andn, AndnI = operation("andn", 0x9c, &[], &[]);
    Sll, SllI = operation("sll", 0x80, &[], &[]);
    Srl, SrlI = operation("srl", 0x82, &[], &[]);
    Sra, SraI = operation("sra", 0x86, &[], &[]);
    Extract, ExtractI = operation("extract", 0x7a, &[FC], &[]);
    Clz, ClzI = both(row("clz", 0x08, &[RC, RB]), &[RC, BYTE]);
    Exbyte, ExbyteI = operation("exbyte", 0x0a, &[BP], &[]);
    Inbyte, InbyteI = operation("inbyte", 0x0c, &[BP], &[]);
    Exhw, ExhwI = operation("exhw", 0x7c, &[BP], &[]);
    Inhw, InhwI = operation("inhw", 0x78, &[BP], &[]);
    Exhws = row("exhws", 0x7e, &[RC, RA]).reading(&[BP]);

    Cplt, CpltI = operation("cplt", 0x40, &[], &[]);
    Cpltu, CpltuI = operation("cpltu", 0x42, &[], &[]);
    Cple, CpleI = operation("cple", 0x44, &[], &[]);
    Cpleu, CpleuI = operation("cpleu", 0x46, &[], &[]);
    Cpgt, CpgtI = operation("cpgt", 0x48, &[], &[]);
    Cpgtu, CpgtuI = operation("cpgtu", 0x4a, &[], &[]);
    Cpge, CpgeI = operation("cpge", 0x4c, &[], &[]);
    Cpgeu, CpgeuI = operation("cpgeu", 0x4e, &[], &[]);
    Cpeq, CpeqI = operation("cpeq", 0x60, &[], &[]);
    Cpneq, CpneqI = operation("cpneq", 0x62, &[], &[]);
    Cpbyte, CpbyteI = operation("cpbyte", 0x2e, &[], &[]);
    Aslt, AsltI = assertion("aslt", 0x50);
    Asltu, AsltuI = assertion("asltu", 0x52);
    Asle, AsleI = assertion("asle", 0x54);
    Asleu, AsleuI = assertion("asleu", 0x56);
    Asgt, AsgtI = assertion("asgt", 0x58);
    Asgtu, AsgtuI = assertion("asgtu", 0x5a);
    Asge, AsgeI = assertion("asge", 0x5c);
    Asgeu, AsgeuI = assertion("asgeu", 0x5e);
    Aseq, AseqI = assertion("aseq", 0x70);
    Asneq, AsneqI = assertion("asneq", 0x72);

    /// The steps of multiplication and division.
    Mul, MulI = operation("mul", 0x64, &[Q], &[Q]);
    Mull, MullI = operation("mull", 0x66, &[Q], &[Q]);
    Mulu, MuluI = operation("mulu", 0x74, &[Q], &[Q]);
    Div0, Div0I = both(row("div0", 0x68, &[RC, RB]).reading(&[Q]).writing(&[Q, ALU]), &[RC, BYTE]);
    Div, DivI = operation("div", 0x6a, &[Q, ALU], &[Q, ALU]);
    Divl, DivlI = operation("divl", 0x6c, &[Q, ALU], &[Q, ALU]);
    Divrem, DivremI = operation("divrem", 0x6e, &[ALU], &[]);

    /// `[0, control, value, address]`, as for a store. There is no displacement.
    Load, LoadI = load("load", 0x16, Class::Load);
    Loadl, LoadlI = load("loadl", 0x06, Class::Load);
    Loadset, LoadsetI = load("loadset", 0x26, Class::System);
    /// Moves one register more than `cr` says.
    Loadm, LoadmI = load("loadm", 0x36, Class::System);
    Store, StoreI = store("store", 0x1e, Class::Store);
    Storel, StorelI = store("storel", 0x0e, Class::Store);
    Storem, StoremI = store("storem", 0x3e, Class::System);

    Jmp, JmpAbsolute = both(transfer(Class::Jump, "jmp", 0xa0, &[NEAR]), &[ABSOLUTE]);
    Jmpf, JmpfAbsolute = both(transfer(Class::Branch, "jmpf", 0xa4, &[RA, NEAR]), &[RA, ABSOLUTE]);
    Jmpt, JmptAbsolute = both(transfer(Class::Branch, "jmpt", 0xac, &[RA, NEAR]), &[RA, ABSOLUTE]);
    Jmpfdec, JmpfdecAbsolute = both(
        transfer(Class::Branch, "jmpfdec", 0xb4, const { &[RA.updated(), NEAR] }),
        const { &[RA.updated(), ABSOLUTE] },
    );
    Call, CallAbsolute = both(transfer(Class::Call, "call", 0xa8, &[NEW_RA, NEAR]), &[NEW_RA, ABSOLUTE]);
    Jmpi = transfer(Class::Jump, "jmpi", 0xc0, &[RB]);
    Jmpfi = transfer(Class::Branch, "jmpfi", 0xc4, &[RA, RB]);
    Jmpti = transfer(Class::Branch, "jmpti", 0xcc, &[RA, RB]);
    Calli = transfer(Class::Call, "calli", 0xc8, &[NEW_RA, RB]);

    Mfsr, MfsrProtected = special(row("mfsr", 0xc6, &[RC, SR]), &[RC, PROTECTED_SR]);
    Mtsr, MtsrProtected = special(row("mtsr", 0xce, const { &[SR.written(), RB] }), const { &[PROTECTED_SR.written(), RB] });
    Mtsrim, MtsrimProtected = special(
        row("mtsrim", 0x04, const { &[SR.written(), number(SPLIT_MASK)] }),
        const { &[PROTECTED_SR.written(), number(SPLIT_MASK)] },
    );
    Setip = row("setip", 0x9e, REGISTERS).class(Class::System).writing(&[IPC, IPA, IPB]);
    Emulate = row("emulate", 0xd7, &[VECTOR, RA, RB]).class(Class::System);
    Mftlb = row("mftlb", 0xb6, &[RC, RA]).class(Class::System);
    Mttlb = row("mttlb", 0xbe, &[RA, RB]).class(Class::System);
    Halt = system("halt", 0x89);
    Inv = system("inv", 0x9f);
    Iret = system("iret", 0x88);
    Iretinv = system("iretinv", 0x8c);

    Multm = trapped("multm", 0xde, 42, REGISTERS);
    Multmu = trapped("multmu", 0xdf, 42, REGISTERS);
    Multiply = trapped("multiply", 0xe0, 42, REGISTERS);
    Multiplu = trapped("multiplu", 0xe2, 42, REGISTERS);
    /// `q` holds the high word of the dividend, and gets the remainder.
    Divide = trapped("divide", 0xe1, 56, REGISTERS).reading(&[Q]);
    Dividu = trapped("dividu", 0xe3, 44, REGISTERS).reading(&[Q]);
    /// `[to, from, is unsigned, rounding, new format, old format]`, where 0, 1 and 2 mean integer, float and double.
    Convert = trapped("convert", 0xe4, 45, const { &[RC, RA, number(0x80), number(0x70), number(0x0c), number(0x03)] });
    Sqrt = trapped("sqrt", 0xe5, 250, const { &[RC, RA, number(0x03)] });
    Classify = trapped("class", 0xe6, 25, const { &[RC, RA, number(0x03)] });
    Feq = trapped("feq", 0xea, 22, REGISTERS);
    Deq = trapped("deq", 0xeb, 28, &[RC, DA, DB]);
    Fgt = trapped("fgt", 0xec, 22, REGISTERS);
    Dgt = trapped("dgt", 0xed, 28, &[RC, DA, DB]);
    Fge = trapped("fge", 0xee, 22, REGISTERS);
    Dge = trapped("dge", 0xef, 28, &[RC, DA, DB]);
    Fadd = trapped("fadd", 0xf0, 60, REGISTERS);
    Dadd = trapped("dadd", 0xf1, 85, DOUBLES);
    Fsub = trapped("fsub", 0xf2, 60, REGISTERS);
    Dsub = trapped("dsub", 0xf3, 85, DOUBLES);
    Fmul = trapped("fmul", 0xf4, 75, REGISTERS);
    Dmul = trapped("dmul", 0xf5, 180, DOUBLES);
    Fdiv = trapped("fdiv", 0xf6, 80, REGISTERS);
    Ddiv = trapped("ddiv", 0xf7, 250, DOUBLES);
    Fdmul = trapped("fdmul", 0xf9, 80, &[DC, RA, RB]);
}

impl Op {
    /// The row with an immediate, given the one with a register.
    pub fn with_immediate(self) -> Self {
        Self::ALL[self as usize + 1]
    }
}
