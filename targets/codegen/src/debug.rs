//! Notes where lines and variables end up, for `-g`.

use icc_elf::dwarf::{self, CodeMap, Placed};
use icc_elf::{Statement, Symbol, Symbols};
use icc_lcode::{Position, SymbolKind};

use crate::Context;
use crate::code::{Code, Inst};
use crate::frame::Frame;

/// Follows a function's instructions in their final order, and asks for a label wherever a new line begins.
pub struct LineLabels {
    /// Nothing if the function needs no description.
    scope: Option<u32>,
    lines: Vec<(Symbol, Position)>,
}

impl LineLabels {
    pub fn new(code: &Code, context: &Context) -> LineLabels {
        // The function's other labels have the scope of its symbol.
        let scope = context.symbol(code.symbol).debug.as_ref().map(|_| code.symbol.as_u32() | 1 << 30);
        LineLabels { scope, lines: Vec::new() }
    }

    pub fn before(&mut self, Inst { position, .. }: &Inst) -> Option<Symbol> {
        let label = Symbol::Local { scope: self.scope?, number: self.lines.len() as u32 };
        let is_new = match self.lines[..] {
            [] => true,
            // The prologue ends even if the body begins on the same line.
            [(_, heading)] => *position != heading,
            [.., (_, last)] => (position.file, position.line) != (last.file, last.line),
        };
        (is_new && position.line > 0).then(|| self.lines.push_mut((label, *position)).0)
    }
}

pub(crate) fn describe_function<'m>(code: &Code, frame: &Frame, context: &Context<'m>) -> Option<Placed<'m>> {
    let (definition, machine) = (context.symbol(code.symbol).debug.as_deref()?, context.machine);
    let mut labels = LineLabels::new(code, context);
    code.order.iter().flat_map(|&block| &code.blocks[block].insts).for_each(|inst| _ = labels.before(inst));
    let place =
        |slot| Some((machine.dwarf_register(code.base_of(slot, machine.registers())), frame.slot_offsets[slot]?));
    let places =
        definition.variables.iter().map(|variable| variable.slot.filter(|_| !context.options.optimize).and_then(place));
    let map = CodeMap { end: code.extra_label(0), lines: labels.lines, frame: places.collect() };
    Some(Placed { definition, start: Some(context.name(code.symbol)), code: Some(map) })
}

pub(crate) fn emit<'m>(mut placed: Vec<Placed<'m>>, context: &Context<'m>, symbols: &mut Symbols) -> Vec<Statement> {
    placed.extend(context.module.data.iter().filter_map(|data| {
        let symbol = context.symbol(data.symbol);
        let start = (symbol.kind != SymbolKind::ThreadLocal).then(|| context.name(data.symbol));
        Some(Placed { definition: symbol.debug.as_deref()?, start, code: None })
    }));
    dwarf::describe(&placed, &context.module.files, &context.machine.instruction_set().format, symbols)
}
