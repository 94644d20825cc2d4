//! Inline assembly: constraints become operands, and after allocation the operands are written into the template.

use icc_elf::Modifier;
use icc_lcode::{AsmOperand, Op, Value};

use super::Selector;
use crate::code::{Code, Half, Inst, Opcode, Operand, Role};
use crate::register::{Class, Reg};
use crate::{Context, Error, Result};

#[derive(Clone, Copy, Debug)]
pub enum Constraint {
    Any(Class),
    Fixed(Reg),
}

impl<'a> Selector<'a> {
    /// Selects the `asm` at the start of `body`.
    pub(super) fn select_asm(&mut self, body: &'a [Value]) -> Result<()> {
        let function = self.function;
        let Op::Asm(id) = function[body[0]].op else { unreachable!("only asm statements come here") };
        let mut inputs = function[body[0]].operands.iter().copied();
        let (mut operands, mut outputs, mut fixed_inputs) = (Vec::<Operand>::new(), Vec::new(), Vec::new());
        for operand in &function.asms[id].operands {
            if operand.is_result {
                let reg = self.asm_register(operand)?;
                outputs.push(reg);
                let role = if operand.constraint.contains('&') { Role::EarlyWrite } else { Role::Write };
                operands.push(Operand::Reg(reg, role, Half::Both));
                continue;
            }
            let input = inputs.next().expect("the verifier counts the inputs");
            if let Some(immediate) = self.asm_immediate(operand, input) {
                operands.push(immediate);
                continue;
            }
            let tied = operand.constraint.parse().ok().and_then(|index: usize| operands.get_mut(index));
            let reg = match tied {
                Some(Operand::Reg(reg, role, _)) => {
                    *role = Role::Update;
                    *reg
                }
                _ if operand.constraint == "m" => self.temporary(self.class_of(function.pointer)),
                _ => self.asm_register(operand)?,
            };
            if reg.is_virtual() {
                self.copy_value(reg, input)
            } else {
                fixed_inputs.push((reg, input))
            }
            operands.push(Operand::read(reg));
        }
        fixed_inputs.into_iter().for_each(|(reg, input)| self.copy_value(reg, input));
        for name in &function.asms[id].clobbers {
            let clobbered = self.context.machine.register_named(name, function.pointer);
            operands.extend(clobbered.map(|reg| Operand::Reg(reg, Role::EarlyWrite, Half::Both)));
        }
        self.emit(Inst::new(Opcode::Asm(id), operands));
        let mut results: Vec<_> = self.results_of(body).map(|(index, value)| (value, outputs[index])).collect();
        results.sort_by_key(|&(_, reg)| reg.is_virtual());
        self.receive(results.into_iter());
        Ok(())
    }

    fn asm_immediate(&self, operand: &AsmOperand, input: Value) -> Option<Operand> {
        let allows = |letters: &str| {
            !operand.constraint.starts_with('{') && operand.constraint.contains(|letter| letters.contains(letter))
        };
        match self.function[input].op {
            Op::Constant(value) if allows("ingXIJKLMNOPeZ") => {
                (i32::try_from(value).is_ok() || !allows("rg")).then_some(Operand::Immediate(value))
            }
            Op::Address(symbol, offset) if allows("isX") && !allows("rg") => {
                Some(Operand::Symbol(self.context.name(symbol), offset as i32, Modifier::Whole))
            }
            _ => None,
        }
    }

    fn asm_register(&mut self, operand: &AsmOperand) -> Result<Reg> {
        let (machine, ty, text) = (self.context.machine, operand.storage.ty(), &operand.constraint);
        let constraint = match text.trim_start_matches('&').strip_prefix('{') {
            Some(name) => machine.register_named(name.trim_end_matches('}'), ty).map(Constraint::Fixed),
            None => text.chars().find_map(|letter| match letter {
                'g' | 'X' | 'p' => machine.class_of(ty).map(Constraint::Any),
                _ => machine.constraint(letter, ty),
            }),
        };
        match constraint {
            Some(Constraint::Fixed(reg)) => Ok(reg),
            Some(Constraint::Any(class)) if class == self.class_of(ty) => Ok(self.temporary(class)),
            _ => Err(Error { position: self.position, message: format!("impossible constraint '{text}' in 'asm'") }),
        }
    }
}

/// The text of an allocated `asm`. `unique` is what `%=` stands for within the function.
pub fn expand_template(inst: &Inst, unique: usize, code: &Code, context: &Context) -> Result<String> {
    let Opcode::Asm(id) = inst.opcode else { unreachable!("only asm statements have templates") };
    let asm = &code.asms[id];
    let mut text = String::new();
    let mut rest = asm.template.chars().peekable();
    while let Some(character) = rest.next() {
        match character {
            // `{a|b}` offers one text for each dialect; the first is ours.
            '{' | '}' => continue,
            '|' if asm.template.contains('{') => _ = rest.find(|&skipped| skipped == '}'),
            '%' if rest.next_if_eq(&'=').is_some() => text += &format!("{}00{unique}", code.symbol.as_u32()),
            '%' if rest.peek().is_some_and(|next| "%{|}".contains(*next)) => text.extend(rest.next()),
            '%' => {
                let modifier = rest.next_if(char::is_ascii_alphabetic);
                let digits: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)).collect();
                let Some(index) = digits.parse().ok().filter(|&index: &usize| index < asm.operands.len()) else {
                    return Err(Error { position: inst.position, message: "invalid operand number in 'asm'".into() });
                };
                let storage = Some(asm.operands[index].storage).filter(|_| asm.operands[index].constraint != "m");
                text += &context.machine.asm_operand(inst.operands[index], storage, modifier, context);
            }
            _ => text.push(character),
        }
    }
    Ok(text)
}
