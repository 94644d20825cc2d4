//! Call frame information, which debuggers, profilers and thread cancellation need to walk the stack.

use icc_codegen::code::{Inst, Operand};
use icc_codegen::frame::Frame;
use icc_codegen::register::Reg;
use icc_elf::{Encoded, RawRelocation, Section, SectionKind, Statement, Symbol};
use smallvec::{SmallVec, smallvec};

use crate::instructions::{Kind, Op};
use crate::registers::{RBP, RSP};

#[derive(Clone, Copy)]
pub enum Rule {
    /// The caller's stack pointer is this far above the register.
    Anchor(Reg, u32),
    /// The register has been saved this far below the caller's stack pointer.
    Saved(Reg, u32),
    Unchanged(Reg),
}

type Rules = SmallVec<[Rule; 2]>;

/// Follows the instructions in the order of the code.
pub struct Unwinder<'f> {
    frame: &'f Frame,
    anchor: (Reg, u32),
    has_saved: bool,
}

const AT_ENTRY: (Reg, u32) = (RSP, 8);

impl<'f> Unwinder<'f> {
    pub fn new(frame: &'f Frame) -> Unwinder<'f> {
        Unwinder { frame, anchor: AT_ENTRY, has_saved: false }
    }

    fn anchor_at(&mut self, anchor: (Reg, u32)) -> Rules {
        if std::mem::replace(&mut self.anchor, anchor) == anchor {
            Rules::new()
        } else {
            smallvec![Rule::Anchor(anchor.0, anchor.1)]
        }
    }

    fn saved(&self) -> impl Iterator<Item = (Reg, u32)> {
        self.frame.saved.iter().copied().zip((16..).step_by(8))
    }

    /// What changes at the start of a block.
    pub fn enter(&mut self, has_frame: bool) -> Rules {
        let built =
            if self.frame.needs.uses_frame_pointer { (RBP, 16) } else { (RSP, self.frame.incoming_offset as u32) };
        let mut rules = self.anchor_at(if has_frame { built } else { AT_ENTRY });
        if std::mem::replace(&mut self.has_saved, has_frame) != has_frame {
            rules.extend(
                self.saved().map(|(reg, depth)| if has_frame { Rule::Saved(reg, depth) } else { Rule::Unchanged(reg) }),
            );
        }
        rules
    }

    /// What changes after an instruction.
    pub fn step(&mut self, inst: &Inst) -> Rules {
        let (Some(kind), (anchor, depth)) = (Kind::of(inst), self.anchor) else { return Rules::new() };
        match (kind.op, &inst.operands[..], anchor) {
            (Op::Push, &[Operand::Reg(pushed, ..)], _) => {
                self.has_saved = true;
                let mut rules = self.anchor_at((anchor, if anchor == RSP { depth + 8 } else { depth }));
                rules.extend(self.saved().find(|saved| saved.0 == pushed).map(|(reg, depth)| Rule::Saved(reg, depth)));
                rules
            }
            (Op::Pop, _, RSP) => self.anchor_at((RSP, depth - 8)),
            (Op::Pop, &[Operand::Reg(RBP, ..)], RBP) => self.anchor_at(AT_ENTRY),
            (Op::Sub, &[Operand::Reg(RSP, ..), Operand::Immediate(size)], RSP) => {
                self.anchor_at((RSP, depth + size as u32))
            }
            (Op::Add, &[Operand::Reg(RSP, ..), Operand::Immediate(size)], RSP) => {
                self.anchor_at((RSP, depth - size as u32))
            }
            (Op::Mov, &[Operand::Reg(RBP, ..), Operand::Reg(RSP, ..)], RSP) if self.frame.needs.uses_frame_pointer => {
                self.anchor_at((RBP, depth))
            }
            _ => Rules::new(),
        }
    }
}

pub fn dwarf_number(reg: Reg) -> u8 {
    [0, 2, 1, 3, 7, 6, 4, 5].get(usize::from(reg.number())).copied().unwrap_or(reg.number() as u8)
}

fn push_leb128(bytes: &mut Vec<u8>, mut value: u32) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

impl Rule {
    pub fn directive(&self) -> String {
        match *self {
            Rule::Anchor(reg, depth) => format!("\t.cfi_def_cfa {}, {depth}", dwarf_number(reg)),
            Rule::Saved(reg, depth) => format!("\t.cfi_offset {}, -{depth}", dwarf_number(reg)),
            Rule::Unchanged(reg) => format!("\t.cfi_restore {}", dwarf_number(reg)),
        }
    }

    fn encode(self, bytes: &mut Vec<u8>) {
        match self {
            Rule::Anchor(reg, depth) => {
                bytes.extend([0x0c, dwarf_number(reg)]);
                push_leb128(bytes, depth);
            }
            Rule::Saved(reg, depth) => bytes.extend([0x80 | dwarf_number(reg), (depth / 8) as u8]),
            Rule::Unchanged(reg) => bytes.push(0xc0 | dwarf_number(reg)),
        }
    }
}

/// The common entry: addresses are relative and 32 bits wide, and the return address lies on top of the stack.
/// Each function brings its own copy, and the linker merges them.
const COMMON_ENTRY: [u8; 24] =
    [20, 0, 0, 0, 0, 0, 0, 0, 1, b'z', b'R', 0, 1, 0x78, 16, 1, 0x1b, 0x0c, 7, 8, 0x90, 1, 0, 0];

/// The `.eh_frame` entry for `size` bytes of code at `start`, with each rule's offset in it.
pub fn frame_entry(start: Symbol, size: usize, rules: impl Iterator<Item = (usize, Rule)>) -> [Statement; 3] {
    let header = COMMON_ENTRY.len();
    let mut bytes = COMMON_ENTRY.to_vec();
    bytes.extend([0, header as u32 + 4, 0, size as u32].into_iter().flat_map(u32::to_le_bytes).chain([0]));
    let mut reached = 0;
    for (offset, rule) in rules {
        match offset - std::mem::replace(&mut reached, offset) {
            0 => {}
            distance @ ..0x40 => bytes.push(0x40 | distance as u8),
            distance => bytes.extend([0x04].into_iter().chain((distance as u32).to_le_bytes())),
        }
        rule.encode(&mut bytes);
    }
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    let length = (bytes.len() - header - 4) as u32;
    bytes[header..header + 4].copy_from_slice(&length.to_le_bytes());
    let relocations =
        vec![RawRelocation { offset: header as u32 + 8, kind: crate::relocation::PC32, symbol: start, addend: 0 }];
    let entry = Encoded { bytes, labels: Vec::new(), relocations };
    [
        Statement::Section(Section::new(".eh_frame", SectionKind::ReadOnly)),
        Statement::Align(8),
        Statement::Encoded(Box::new(entry)),
    ]
}
