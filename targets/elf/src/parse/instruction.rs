//! Matches the text of an instruction against the rows of the machine's table.

use std::cell::RefCell;

use super::expression::Cursor;
use super::lines::arguments;
use super::{Outcome, Parser, split_word};
use crate::{
    DelaySlot, Expression, Instruction, MacroCall, Modifier, Opcode, Operand, Range, Register, Slot, SlotKind,
    Statement, decode,
};

/// How many times a machine's macros may rewrite one instruction.
const DEEPEST_EXPANSION: u32 = 4;
/// How many instructions back a hazard can reach.
const HAZARD_WINDOW: usize = 3;

impl Parser<'_> {
    pub(super) fn instruction(&mut self, mnemonic: &str, operands: &str, depth: u32) -> Outcome {
        let mnemonic = &*mnemonic.to_ascii_lowercase();
        let mut complaint = None;
        if let Some(instruction) = self.find_row(mnemonic, operands, &mut complaint) {
            return self.emit_instruction(instruction);
        }
        if let Some((prefix, bit)) = self.machine.dialect.mnemonic_prefix
            && let Some(rest) = mnemonic.strip_prefix(prefix)
            && let Some(instruction) = self.find_row(rest, operands, &mut complaint)
            && !instruction.operands.iter().any(|operand| matches!(operand, Operand::Symbolic { .. }))
            && let Some(word) = self.machine.row(instruction.opcode).encode(&instruction.operands)
        {
            self.emit(Statement::Word { size: 4, value: Expression::constant((word | bit).into()) });
            return Ok(());
        }
        let complaint = complaint.unwrap_or_else(|| match self.rows.contains_key(mnemonic) || depth > 0 {
            true => format!("invalid operands in '{mnemonic} {operands}'"),
            false => format!("unknown instruction '{}'", format!("{mnemonic} {operands}").trim_end()),
        });
        let Some(expansion) = self.expand_macro(mnemonic, operands).filter(|_| depth < DEEPEST_EXPANSION) else {
            return Err(complaint);
        };
        let is_known = self.rows.contains_key(mnemonic);
        let outcome =
            expansion.lines().map(split_word).try_for_each(|(word, rest)| self.instruction(word, rest, depth + 1));
        outcome.map_err(|inner| if is_known { complaint } else { inner })
    }

    fn expand_macro(&mut self, mnemonic: &str, operands: &str) -> Option<String> {
        let machine = self.machine;
        let parser = RefCell::new(self);
        let constant = &|text: &str| parser.borrow_mut().constant(text).ok();
        (machine.expand)(&MacroCall { mnemonic, operands: &arguments(operands), constant })
    }

    fn emit_instruction(&mut self, instruction: Instruction) -> Outcome {
        self.pad_hazards(Some(&instruction))?;
        let has_delay_slot = self.machine.row(instruction.opcode).delay_slot != DelaySlot::None;
        self.append(instruction);
        if self.reorder && has_delay_slot { self.append_nop() } else { Ok(()) }
    }

    pub(super) fn pad_hazards(&mut self, next: Option<&Instruction>) -> Outcome {
        while self.reorder && self.machine.needs_padding(&self.recent, next) {
            self.append_nop()?;
        }
        Ok(())
    }

    fn append_nop(&mut self) -> Outcome {
        let format = &self.machine.format;
        self.append(decode(self.machine.table, format.read(format.nop) as u32).ok_or("the machine has no no-op")?);
        Ok(())
    }

    fn append(&mut self, instruction: Instruction) {
        if self.recent.len() == HAZARD_WINDOW {
            self.recent.remove(0);
        }
        self.recent.push(instruction.clone());
        self.emit(Statement::Instruction(instruction));
    }

    /// The first row that takes these operands. `complaint` is set if one fails only for the value of an operand.
    fn find_row(&mut self, mnemonic: &str, operands: &str, complaint: &mut Option<String>) -> Option<Instruction> {
        let candidates = self.rows.get(mnemonic)?.clone();
        candidates.into_iter().find_map(|opcode| self.match_row(opcode, Cursor(operands), complaint))
    }

    fn match_row(&mut self, opcode: Opcode, mut text: Cursor, complaint: &mut Option<String>) -> Option<Instruction> {
        let row = self.machine.row(opcode);
        let mut slots = row.slots.iter();
        let mut instruction = Instruction::new(opcode, []);
        for character in row.syntax.chars() {
            match character {
                ' ' => {}
                '_' => instruction.operands.push(self.operand(slots.next()?, &mut text, complaint)?),
                // In `[base-4]` the sign belongs to the offset.
                '+' if text.0.trim_start().starts_with('-') => {}
                _ => text.eat(character.encode_utf8(&mut [0; 4])).then_some(())?,
            }
        }
        text.is_done().then_some(instruction)
    }

    fn register(&self, text: &mut Cursor) -> Option<Register> {
        let start = text.0.trim_start();
        let mut rest = Cursor(start.strip_prefix('%').unwrap_or(start));
        rest.name()?;
        let register = (self.machine.register_named)(&start[..start.len() - rest.0.len()])?;
        *text = rest;
        Some(register)
    }

    fn operand(&mut self, slot: &Slot, text: &mut Cursor, complaint: &mut Option<String>) -> Option<Operand> {
        let wants_register = matches!(slot.kind, SlotKind::Register { .. });
        let mut after_parenthesis = Cursor(text.0.trim_start().trim_start_matches('('));
        let operand = match (wants_register, self.register(&mut after_parenthesis)) {
            (true, _) => Operand::Register(self.register(text)?),
            (false, Some(_)) => return None,
            (false, None) => {
                let (modifier, value) = self.modified_expression(text)?;
                self.value_operand(slot, modifier, value)?
            }
        };
        if slot.value_of(operand).is_some() {
            return Some(operand);
        }
        if let Operand::Immediate(value) = operand {
            *complaint = Some(format!("the operand {value} is out of range or misaligned"));
        }
        None
    }

    fn modified_expression(&mut self, text: &mut Cursor) -> Option<(Modifier, Expression)> {
        let spellings = self.machine.dialect.modifiers.iter().chain(&[(Modifier::Whole, "", "")]);
        spellings.copied().find_map(|(modifier, before, after)| {
            let mut rest = *text;
            rest.eat(before).then_some(())?;
            let value = rest.expression(&mut self.names).ok().filter(|_| rest.eat(after))?;
            *text = rest;
            Some((modifier, value))
        })
    }

    fn value_operand(&mut self, slot: &Slot, modifier: Modifier, value: Expression) -> Option<Operand> {
        Some(match (value.symbol, value.minus) {
            (Some(symbol), None) => Operand::Symbolic { modifier, symbol, addend: value.addend as i32 },
            (None, None) if slot.kind != SlotKind::Immediate => return None,
            (None, None) if modifier != Modifier::Whole => {
                let relocation = self.machine.format.relocation(slot.relocation(modifier)?)?;
                Operand::Immediate(slot.field.extract(relocation.apply(0, value.addend, 0)?))
            }
            // 0xffffffff is another way to write -1.
            (None, None) if slot.field.range == Range::Signed && u32::try_from(value.addend).is_ok() => {
                Operand::Immediate((value.addend as i32).into())
            }
            (None, None) => Operand::Immediate(value.addend),
            // A difference gets a name of its own, to be settled once both labels have their places.
            _ => {
                let symbol = self.names.symbols.fresh_label();
                self.statements.push(Statement::Alias(symbol, value));
                Operand::Symbolic { modifier, symbol, addend: 0 }
            }
        })
    }
}
