//! `asm` statements: GCC's operands are brought to the simpler form that Lcode has.

use icc_lcode::{AsmOperand, Storage};
use lang_c::ast::{AsmStatement, GnuAsmOperand};
use lang_c::span::Node;

use super::{Checker, fold};
use crate::diagnostic::Checked;
use crate::source::Location;
use crate::tree::{Asm, Expr, ExprKind};
use crate::types::Qualifiers;

type Operand = (AsmOperand, Expr);

impl Checker<'_, '_> {
    pub(super) fn asm(&mut self, node: &AsmStatement, location: Location) -> Checked<Asm> {
        let node = match node {
            AsmStatement::GnuExtended(node) => node,
            AsmStatement::GnuBasic(text) => {
                let template = self.string_text(text)?.replace('%', "%%");
                return Ok(Asm { template, operands: Vec::new(), clobbers: Vec::new(), location });
            }
        };
        let written = || node.outputs.iter().chain(&node.inputs);
        let name_of = |operand: &Node<GnuAsmOperand>| {
            Some(format!("[{}]", self.text(self.token(operand.node.symbolic_name.as_ref()?).text)))
        };
        let names: Vec<Option<String>> = written().map(name_of).collect();
        let (mut operands, mut tied) = (Vec::new(), Vec::new());
        for (index, operand) in written().enumerate() {
            let constraint = with_numbers(&first_choice(&self.string_text(&operand.node.constraints)?), &names);
            self.require(!constraint.contains('@'), self.at(operand), "a flag as an output of 'asm' is not supported")?;
            operands.push(match index < node.outputs.len() {
                true => self.asm_output(index, &constraint, &operand.node, &mut tied)?,
                false => self.asm_input(&constraint, &operand.node, node.outputs.len())?,
            });
        }
        let template = with_numbers(&self.string_text(&node.template)?, &names);
        self.require(
            refers_within(&template, operands.len()),
            location,
            "the template refers to an operand that does not exist",
        )?;
        operands.append(&mut tied);
        let clobbers = node.clobbers.iter().map(|clobber| self.string_text(clobber)).collect::<Checked<Vec<_>>>()?;
        let clobbers = clobbers.into_iter().filter(|name| name != "memory" && name != "cc");
        Ok(Asm {
            template,
            operands,
            clobbers: clobbers.map(|name| name.trim_start_matches('%').to_owned()).collect(),
            location,
        })
    }

    fn asm_output(
        &mut self,
        index: usize,
        constraint: &str,
        node: &GnuAsmOperand,
        tied: &mut Vec<Operand>,
    ) -> Checked<Operand> {
        let place = self.expression(&node.variable_name)?;
        self.require(constraint.contains(['=', '+']), place.location, "an output's constraint needs '=' or '+'")?;
        let is_writable = place.is_lvalue() && !place.ty.is(Qualifiers::CONST);
        self.require(is_writable, place.location, "an output of 'asm' must be an lvalue that can be changed")?;
        let letters = constraint.replace(['=', '+'], "");
        if self.must_be_in_memory(&letters, &place) {
            return self.memory_operand(place);
        }
        let operand = self.register_operand(letters, &place, true)?;
        if constraint.contains('+') {
            let input = AsmOperand { constraint: index.to_string(), is_result: false, ..operand };
            tied.push((input, Expr::new(ExprKind::Current, place.ty.unqualified(), place.location)));
        }
        Ok((operand, place))
    }

    fn asm_input(&mut self, constraint: &str, node: &GnuAsmOperand, outputs: usize) -> Checked<Operand> {
        let operand = self.expression(&node.variable_name)?;
        let is_valid = !constraint.contains(['=', '+']) && !constraint.parse().is_ok_and(|tied: usize| tied >= outputs);
        self.require(is_valid, operand.location, "invalid constraint for an input")?;
        if self.must_be_in_memory(constraint, &operand) {
            let location = operand.location;
            let mut setup = Vec::new();
            let place = if operand.is_place() { operand } else { self.spill(operand, &mut setup) };
            let (operand, address) = self.memory_operand(place)?;
            return Ok((operand, Expr { location, ..fold::sequence(setup, address) }));
        }
        let register = self.register_of(&operand);
        let value = self.rvalue(operand)?;
        Ok((self.register_operand(register.unwrap_or_else(|| constraint.to_owned()), &value, false)?, value))
    }

    fn must_be_in_memory(&self, letters: &str, operand: &Expr) -> bool {
        let is_memory = |letter: char| "moV<>".contains(letter);
        let allows_memory = letters.contains(|letter| is_memory(letter) || "gX".contains(letter));
        allows_memory && (operand.ty.is_record() || letters.chars().all(|letter| is_memory(letter) || letter == '&'))
    }

    fn memory_operand(&mut self, place: Expr) -> Checked<Operand> {
        self.require(!place.is_bit_field(), place.location, "a bit-field cannot be an operand in memory")?;
        let storage = place.ty.storage(&self.layout).unwrap_or(Storage::of(self.layout.pointer));
        Ok((AsmOperand { constraint: "m".to_owned(), storage, is_result: false }, self.address(place)))
    }

    /// The constraint for a variable that was declared with the name of a register.
    fn register_of(&self, operand: &Expr) -> Option<String> {
        let ExprKind::Local(local) = operand.kind else { return None };
        self.body.locals[local].asm_register.as_ref().map(|name| format!("{{{}}}", name.trim_start_matches('%')))
    }

    fn register_operand(&mut self, letters: String, operand: &Expr, is_result: bool) -> Checked<AsmOperand> {
        let Some(storage) = operand.ty.storage(&self.layout) else {
            return Err(self.type_error(
                operand.location,
                "an operand of type {} in a register is not supported",
                &operand.ty,
            ));
        };
        Ok(AsmOperand { constraint: self.register_of(operand).unwrap_or(letters), storage, is_result })
    }
}

/// The first alternative of a constraint, without the marks that only help to choose among several.
fn first_choice(constraint: &str) -> String {
    constraint.split(',').next().unwrap_or_default().replace(['%', '?', '!', '*', ' '], "")
}

/// Replaces each operand's `[name]`, after a `%` and its modifier or as a whole constraint, by its number.
fn with_numbers(text: &str, names: &[Option<String>]) -> String {
    let number = |piece: &str| {
        let (modifier, rest) = piece.split_at(usize::from(piece.starts_with(|c: char| c.is_ascii_alphabetic())));
        let (index, rest) =
            names.iter().enumerate().find_map(|(index, name)| Some((index, rest.strip_prefix(name.as_deref()?)?)))?;
        Some(format!("{modifier}{index}{rest}"))
    };
    text.split('%').map(|piece| number(piece).unwrap_or_else(|| piece.to_owned())).collect::<Vec<_>>().join("%")
}

fn refers_within(template: &str, count: usize) -> bool {
    template.replace("%%", "").split('%').skip(1).all(|piece| {
        let piece = piece.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(piece);
        let digits = &piece[..piece.bytes().take_while(u8::is_ascii_digit).count()];
        !piece.starts_with('[') && (digits.is_empty() || digits.parse().is_ok_and(|index: usize| index < count))
    })
}
