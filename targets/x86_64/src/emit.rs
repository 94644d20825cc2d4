//! Lays a function's instructions out as bytes, with the shortest jumps that reach, or as text.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_codegen::code::{Code, Ending, Inst, Operand};
use icc_codegen::debug::LineLabels;
use icc_codegen::frame::Frame;
use icc_codegen::machine::Emission;
use icc_codegen::select::expand_template;
use icc_codegen::{Context, Result, code_section};
use icc_elf::{Encoded, Expression, RawRelocation, Statement, Symbol, SymbolType};
use icc_lcode::{Block, Storage};

use crate::instructions::{Flags, Kind, Op, inst};
use crate::unwind::{self, Unwinder};
use crate::{BackEnd, encode, peephole, print};

const ALIGNMENT: usize = 16;
/// A block is aligned only if that takes no more bytes than this.
const MOST_PADDING: usize = 10;

impl Emission for BackEnd {
    fn after_allocation(&self, code: &mut Code, _frame: &Frame, _context: &Context) {
        code.blocks.values_mut().for_each(|block| peephole::improve(&mut block.insts));
    }

    fn invert(&self, branch: &mut Inst) {
        let kind = Kind::of(branch).expect("a branch is a machine instruction");
        branch.opcode = Op::Branch.on(kind.flags.opposite()).opcode();
    }

    fn jump(&self) -> Inst {
        inst(Op::Jump, [Operand::target().into()])
    }

    fn can_split_functions(&self) -> bool {
        true
    }

    fn has_relative_tables(&self) -> bool {
        true
    }

    fn function_align(&self) -> u32 {
        ALIGNMENT as u32
    }

    fn asm_operand(
        &self,
        operand: Operand,
        storage: Option<Storage>,
        modifier: Option<char>,
        context: &Context,
    ) -> String {
        print::asm_operand(operand, storage, modifier, context)
    }

    fn emit(&self, code: &mut Code, frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
        let aligned = if context.options.optimize { aligned_blocks(code) } else { SecondaryMap::new() };
        let (hot, cold) =
            code.order.split_at(code.order.iter().take_while(|&&block| Some(block) != code.cold_part).count());

        let mut emit_part = |blocks: &[Block], before: Vec<Statement>| {
            out.extend(before);
            match context.options.text {
                true => out.push(Statement::Verbatim(text(code, blocks, frame, &aligned, context)?)),
                false => assemble(code, blocks, frame, &aligned, context, out),
            }
            Ok(())
        };
        emit_part(hot, Vec::new())?;
        if !cold.is_empty() {
            let (name, section, end) =
                (context.cold_part_name(code.symbol), code_section(code, true, context), code.extra_label(3));
            emit_part(
                cold,
                vec![section.clone(), Statement::Type(name, SymbolType::Function), Statement::Label(name)],
            )?;
            out.extend([section, Statement::Label(end), Statement::Size(name, Expression::difference(end, name))]);
        }
        out.push(code_section(code, code.is_cold, context));
        Ok(())
    }
}

/// The hot blocks that are mostly reached by a jump backward.
fn aligned_blocks(code: &Code) -> SecondaryMap<Block, bool> {
    let (mut seen, mut aligned) = (SecondaryMap::<Block, bool>::new(), SecondaryMap::new());
    for &block in &code.order {
        seen[block] = true;
        if !matches!(code.blocks[block].ending, Ending::Table(_)) {
            for (index, target) in code.successors(block).enumerate().filter(|&(_, target)| seen[target]) {
                aligned[target] |= code.edge_weight(block, index) > (0.6 * code.blocks[target].weight).max(2.0);
            }
        }
    }
    aligned
}

fn text(
    code: &Code,
    blocks: &[Block],
    frame: &Frame,
    aligned: &SecondaryMap<Block, bool>,
    context: &Context,
) -> Result<String> {
    let mut lines = vec!["\t.cfi_startproc".to_owned()];
    let mut unwinder = Unwinder::new(frame);
    let mut labels = LineLabels::new(code, context);
    let mut is_target = SecondaryMap::<Block, bool>::new();
    code.order.iter().flat_map(|&block| code.successors(block)).for_each(|target| is_target[target] = true);
    for &block in blocks {
        lines.extend(aligned[block].then(|| format!("\t.p2align\t{},,{MOST_PADDING}", ALIGNMENT.ilog2())));
        lines.extend(is_target[block].then(|| format!("{}:", context.spell(code.block_label(block)))));
        lines.extend(unwinder.enter(code.blocks[block].has_frame).iter().map(unwind::Rule::directive));
        for inst in &code.blocks[block].insts {
            lines.extend(labels.before(inst).map(|label| format!("{}:", context.spell(label))));
            lines.push(match Kind::of(inst) {
                Some(kind) => print::instruction(inst, kind, code, context),
                None => format!("\t{}", expand_template(inst, lines.len(), code, context)?),
            });
            lines.extend(unwinder.step(inst).iter().map(unwind::Rule::directive));
        }
    }
    Ok(lines.join("\n") + "\n\t.cfi_endproc")
}

/// A block whose place is not settled yet.
struct Stretch {
    block: Block,
    /// Where its instructions lie among those of all blocks, without its jump.
    body: std::ops::Range<usize>,
    jump: Option<(Kind, Block)>,
    is_long: bool,
    /// The jump's target, if that lies in the function's other section.
    far: Option<Symbol>,
}

impl Stretch {
    /// The jump instructions: each condition, or `None` for always, and whether it only skips the next one.
    fn jumps(&self) -> impl Iterator<Item = (Option<Flags>, bool)> {
        let steps = match self.jump.map(|(kind, _)| (kind.op, kind.flags)) {
            None => [None, None],
            Some((Op::Jump, _)) => [Some((None, false)), None],
            Some((_, Flags::FLOAT_EQUAL)) => [Some((Some(Flags::PARITY), true)), Some((Some(Flags::EQUAL), false))],
            Some((_, flags)) if flags.is_compound() => {
                [Flags::PARITY, Flags::EQUAL.opposite()].map(|flags| Some((Some(flags), false)))
            }
            Some((_, flags)) => [Some((Some(flags), false)), None],
        };
        steps.into_iter().flatten()
    }

    fn jump_size(&self, (flags, only_skips): (Option<Flags>, bool)) -> usize {
        if self.is_long && !only_skips { 5 + usize::from(flags.is_some()) } else { 2 }
    }

    fn size(&self) -> usize {
        self.body.len() + self.jumps().map(|jump| self.jump_size(jump)).sum::<usize>()
    }
}

/// Lengthens jumps until all reach, and gives the offset of each block.
fn settle(stretches: &mut [Stretch], aligned: &SecondaryMap<Block, bool>) -> SecondaryMap<Block, usize> {
    let mut offsets = SecondaryMap::new();
    loop {
        stretches.iter().fold(0, |end: usize, stretch| {
            let padding = end.next_multiple_of(ALIGNMENT) - end;
            offsets[stretch.block] = end + if aligned[stretch.block] && padding <= MOST_PADDING { padding } else { 0 };
            offsets[stretch.block] + stretch.size()
        });
        let mut changed = false;
        for stretch in stretches.iter_mut().filter(|stretch| !stretch.is_long) {
            let Some((_, target)) = stretch.jump else { continue };
            let start = offsets[stretch.block];
            let reaches = |from: usize| i8::try_from(offsets[target] as i64 - from as i64).is_ok();
            stretch.is_long = !reaches(start + stretch.body.len() + 2) || !reaches(start + stretch.size());
            changed |= stretch.is_long;
        }
        if !changed {
            return offsets;
        }
    }
}

/// One instruction that does nothing and is `length` bytes long.
fn padding(length: usize) -> &'static [u8] {
    const LONGEST: [u8; 10] = [0x66, 0x2e, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0];
    match length {
        0..=2 => &[0x66, 0x90][2 - length..],
        3 => &[0x0f, 0x1f, 0x00],
        4 => &[0x0f, 0x1f, 0x40, 0x00],
        5 | 6 => &[0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00][6 - length..],
        7 => &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
        8 | 9 => &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0][9 - length..],
        _ => &LONGEST,
    }
}

fn assemble(
    code: &Code,
    blocks: &[Block],
    frame: &Frame,
    aligned: &SecondaryMap<Block, bool>,
    context: &Context,
    out: &mut Vec<Statement>,
) {
    let (mut bodies, mut stretches, mut rules) = (Encoded::default(), Vec::new(), Vec::new());
    let (mut labels, mut lines) = (LineLabels::new(code, context), Vec::new());
    let mut unwinder = Unwinder::new(frame);
    let mut is_here = EntitySet::new();
    is_here.extend(blocks.iter().copied());
    for &block in blocks {
        let (start, mut jump) = (bodies.bytes.len(), None);
        rules.extend(unwinder.enter(code.blocks[block].has_frame).into_iter().map(|rule| (block, 0, rule)));
        for inst in &code.blocks[block].insts {
            lines.extend(labels.before(inst).map(|label| (block, bodies.bytes.len() - start, label)));
            // Only an `asm` without text gets here.
            let Some(kind) = Kind::of(inst) else { continue };
            match inst.target() {
                Some(target) => jump = Some((kind, target)),
                None => encode::encode(inst, kind, context, &mut bodies),
            }
            rules.extend(unwinder.step(inst).into_iter().map(|rule| (block, bodies.bytes.len() - start, rule)));
        }
        let far = jump.filter(|&(_, target)| !is_here.contains(target)).map(|(_, target)| code.block_label(target));
        stretches.push(Stretch { block, body: start..bodies.bytes.len(), jump, is_long: far.is_some(), far });
    }
    let offsets = settle(&mut stretches, aligned);
    let mut whole = Encoded::default();
    let mut relocations = bodies.relocations.into_iter().peekable();
    for stretch in &stretches {
        let start = offsets[stretch.block];
        whole.bytes.extend(padding(start - whole.bytes.len()));
        whole.bytes.extend(&bodies.bytes[stretch.body.clone()]);
        while let Some(relocation) = relocations.next_if(|relocation| (relocation.offset as usize) < stretch.body.end) {
            let offset = (relocation.offset as usize - stretch.body.start + start) as u32;
            whole.relocations.push(RawRelocation { offset, ..relocation });
        }
        encode_jumps(stretch, &offsets, &mut whole);
    }
    if !code.pool.is_empty() || code.cold_part.is_some() {
        whole.labels = blocks.iter().map(|&block| (offsets[block] as u32, code.block_label(block))).collect();
    }
    whole.labels.extend(lines.into_iter().map(|(block, offset, label)| ((offsets[block] + offset) as u32, label)));
    whole.labels.sort_by_key(|&(offset, _)| offset);
    let rules = rules.into_iter().map(|(block, offset, rule)| (offsets[block] + offset, rule));
    let start = code.extra_label(1 + u32::from(blocks[0] != code.order[0]));
    let entry = unwind::frame_entry(start, whole.bytes.len(), rules);
    out.extend([Statement::Label(start), Statement::Encoded(Box::new(whole))]);
    out.extend(entry);
}

fn encode_jumps(stretch: &Stretch, offsets: &SecondaryMap<Block, usize>, out: &mut Encoded) {
    let Some((_, target)) = stretch.jump else { return };
    for (flags, only_skips) in stretch.jumps() {
        let size = stretch.jump_size((flags, only_skips));
        let destination = if only_skips { offsets[stretch.block] + stretch.size() } else { offsets[target] };
        let distance = (destination as i32 - (out.bytes.len() + size) as i32).to_le_bytes();
        match (flags, size) {
            (None, 2) => out.bytes.push(0xeb),
            (None, _) => out.bytes.push(0xe9),
            (Some(flags), 2) => out.bytes.push(0x70 + flags.0),
            (Some(flags), _) => out.bytes.extend([0x0f, 0x80 + flags.0]),
        }
        match stretch.far.filter(|_| !only_skips) {
            Some(symbol) => encode::relocate(out, crate::relocation::PC32, symbol, -4),
            None => out.bytes.extend(&distance[..if size == 2 { 1 } else { 4 }]),
        }
    }
}
