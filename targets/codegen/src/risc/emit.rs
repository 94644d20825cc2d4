//! Turns placed code into statements, with no-ops wherever the chip would not wait by itself.

use icc_elf::{DelaySlot, Instruction, Statement};

use super::{Pipeline, delay_slots, row};
use crate::code::{Code, Inst, Opcode, Operand};
use crate::debug::LineLabels;
use crate::select::expand_template;
use crate::{Context, Result};

pub fn emit(code: &mut Code, machine: &dyn Pipeline, context: &Context, out: &mut Vec<Statement>) -> Result<()> {
    delay_slots::fill(code, machine, context.options.optimize);
    if context.options.optimize {
        machine.after_filling(code);
    }
    pad_branch_targets(code, machine);
    pad_straight_line(code, machine);
    let mut lines = LineLabels::new(code, context);
    for (index, &block) in code.order.iter().enumerate() {
        out.extend((index > 0).then(|| Statement::Label(code.block_label(block))));
        for inst in &code.blocks[block].insts {
            out.extend(lines.before(inst).map(Statement::Label));
            match inst.opcode {
                Opcode::Machine(_) => out.push(final_instruction(inst, code, machine)),
                Opcode::Bundle(recipe) => out.extend(code.recipes[recipe].iter().cloned().map(|mut step| {
                    step.map_registers(|reg| {
                        if reg.is_virtual() { inst.operands[reg.index()].reg().unwrap_or(reg) } else { reg }
                    });
                    final_instruction(&step, code, machine)
                })),
                _ => {
                    let text = expand_template(inst, out.len(), code, context)?;
                    if let Some(file) = context.module.files.get(inst.position.file as usize) {
                        out.push(Statement::Position { file: file.as_str().into(), line: inst.position.line });
                    }
                    out.push(Statement::Verbatim(text));
                }
            }
        }
    }
    Ok(())
}

fn final_instruction(inst: &Inst, code: &Code, machine: &dyn Pipeline) -> Statement {
    let opcode: icc_elf::Opcode = inst.op().expect("it is one of the machine's own");
    let operands = &inst.operands[..machine.instruction_set().row(opcode).slots.len()];
    Statement::Instruction(Instruction::new(opcode, operands.iter().map(|&operand| final_operand(operand, code))))
}

fn final_operand(operand: Operand, code: &Code) -> icc_elf::Operand {
    match (operand, operand.reg()) {
        (_, Some(reg)) => icc_elf::Operand::Register(reg.number()),
        (Operand::Immediate(value), _) => icc_elf::Operand::Immediate(value),
        (Operand::Symbol(symbol, addend, modifier), _) => icc_elf::Operand::Symbolic { modifier, symbol, addend },
        (Operand::Block(block), _) => icc_elf::Operand::label(code.block_label(block)),
        _ => unreachable!("the frame has been built"),
    }
}

/// The usual spelling of an operand of an `asm` statement.
pub fn asm_operand(operand: Operand, context: &Context) -> String {
    match operand {
        Operand::Immediate(value) => value.to_string(),
        Operand::Symbol(symbol, addend, _) => format!("{}{addend:+}", context.spell(symbol)),
        _ => {
            (context.machine.instruction_set().register_name)(operand.reg().expect("the others are registers").number())
        }
    }
}

fn is_delayed(machine: &dyn Pipeline, inst: &Inst) -> bool {
    row(machine, inst).is_some_and(|row| row.delay_slot != DelaySlot::None)
}

/// Whether `later` is too close, with `between` instructions between the two.
fn is_too_close(machine: &dyn Pipeline, earlier: &Inst, between: usize, later: &Inst) -> bool {
    usize::from(machine.shadow(earlier)) > between
        && (later.opcode.machine().is_none() || machine.is_hazard(earlier, later))
}

/// The instruction in a delay slot runs just before the first one of the target.
fn pad_branch_targets(code: &mut Code, machine: &dyn Pipeline) {
    for block in code.order.clone() {
        let [.., branch, slot] = &code.blocks[block].insts[..] else { continue };
        let Some(target) = branch.target().filter(|_| machine.shadow(slot) > 0) else { continue };
        if code.blocks[target].insts.first().is_none_or(|first| is_too_close(machine, slot, 0, first)) {
            code.blocks[target].insts.insert(0, machine.nop());
        }
    }
}

fn pad_straight_line(code: &mut Code, machine: &dyn Pipeline) {
    let mut recent: Vec<Inst> = Vec::new();
    let mut previous = None;
    for block in code.order.clone() {
        let old = std::mem::take(&mut code.blocks[block].insts);
        for (index, inst) in old.iter().enumerate() {
            let slot = old.get(index + 1).filter(|_| is_delayed(machine, inst));
            let is_slot = index > 0 && is_delayed(machine, &old[index - 1]);
            let must_wait = |recent: &[Inst]| {
                recent.iter().rev().take(3).enumerate().any(|(between, earlier)| {
                    is_too_close(machine, earlier, between, inst)
                        || slot.is_some_and(|slot| is_too_close(machine, earlier, between + 1, slot))
                })
            };
            while !is_slot && must_wait(&recent) {
                // Before the label, the no-op delays only the path that needs it.
                let home = previous.filter(|_| index == 0).unwrap_or(block);
                code.blocks[home].insts.push(Inst { position: inst.position, ..machine.nop() });
                recent.push(machine.nop());
            }
            code.blocks[block].insts.push(inst.clone());
            recent.push(inst.clone());
        }
        recent.drain(..recent.len().saturating_sub(3));
        previous = Some(block);
    }
}
