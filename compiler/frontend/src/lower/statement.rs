//! Statements, and conditions as branches.

use icc_lcode::Block;

use super::lowerer::Lowerer;
use super::place::Place;
use crate::ids::LabelId;
use crate::tree::{Expr, ExprKind, If, Loop, Statement, Switch};

impl Lowerer<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Evaluate(expr) => self.evaluate(expr),
            Statement::Initialize(local, initializer) => {
                self.at(self.body.locals[*local].location);
                self.initialize(*local, initializer);
            }
            Statement::If(conditional) => self.conditional(conditional),
            Statement::Loop(repetition) => self.repeat(repetition),
            Statement::Switch(switch) => self.switch(switch),
            &Statement::Label(label) => {
                let block = self.block_of(label);
                self.fall_into(block);
            }
            &Statement::Goto { target, cleanup, location } => {
                self.clean_up(cleanup, self.body.labels[target].cleanup, None);
                self.at(location);
                let block = self.block_of(target);
                self.code.jump(block, &[]);
                self.begin_unreachable();
            }
            Statement::ComputedGoto(target) => self.computed_goto(target),
            Statement::Return { value, cleanup, location } => {
                self.at(*location);
                let result = match (value, self.result_address) {
                    (Some(value), Some(address)) => {
                        self.build_in(&Place::at(address, value.ty.align(&self.layout)), value);
                        None
                    }
                    _ => value.as_ref().map(|value| self.value(value)),
                };
                let result = self.clean_up(*cleanup, None, result);
                self.leave(result);
            }
            &Statement::Cleanup(cleanup) => self.discard(&self.body.cleanups[cleanup].action),
            Statement::Asm(asm) => self.asm(asm),
        }
    }

    fn evaluate(&mut self, expr: &Expr) {
        self.at(expr.location);
        self.discard(expr);
    }

    fn block_of(&mut self, label: LabelId) -> Block {
        let block = self.blocks[label].unwrap_or_else(|| self.new_block());
        *self.blocks[label].insert(block)
    }

    /// Places a label that only earlier code can jump to, if any does.
    fn place_if_used(&mut self, label: LabelId) {
        if let Some(block) = self.blocks[label] {
            self.fall_into(block);
        }
    }

    /// Ends the current block by going to one of two others.
    pub fn branch(&mut self, condition: &Expr, if_true: Block, if_false: Block) {
        match &condition.kind {
            &ExprKind::Integer(value) => self.code.jump(if value != 0 { if_true } else { if_false }, &[]),
            ExprKind::Not(operand) => self.branch(operand, if_false, if_true),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let undecided = self.new_block();
                match condition.kind {
                    ExprKind::And(..) => self.branch(left, undecided, if_false),
                    _ => self.branch(left, if_true, undecided),
                }
                self.begin(undecided);
                self.branch(right, if_true, if_false);
            }
            ExprKind::Sequence(parts) if let Some((last, first)) = parts.split_last() => {
                first.iter().for_each(|part| self.discard(part));
                self.branch(last, if_true, if_false);
            }
            _ => {
                self.at(condition.location);
                let value = self.value(condition);
                let value = if self.code.ty(value).is_plain_integer() { value } else { self.is_nonzero(value) };
                self.code.branch(value, if_true, if_false);
            }
        }
    }

    fn conditional(&mut self, If { condition, then, otherwise }: &If) {
        let (if_true, join) = (self.new_block(), self.new_block());
        let if_false = if otherwise.is_empty() { join } else { self.new_block() };
        self.branch(condition, if_true, if_false);
        self.begin(if_true);
        self.statements(then);
        if if_false != join {
            self.code.jump(join, &[]);
            self.begin(if_false);
            self.statements(otherwise);
        }
        self.fall_into(join);
    }

    fn repeat(&mut self, repetition: &Loop) {
        let Loop { condition, tests_first, body, step, on_continue, on_break, location } = repetition;
        // The `do ... while (0)` of macros is no loop.
        if !tests_first && condition.as_ref().and_then(Expr::as_integer) == Some(0) {
            self.statements(body);
            self.place_if_used(*on_continue);
            return self.place_if_used(*on_break);
        }
        let (top, end) = (self.new_block(), self.block_of(*on_break));
        self.at(*location);
        self.fall_into(top);
        if let (Some(condition), true) = (condition, tests_first) {
            let inside = self.new_block();
            self.branch(condition, inside, end);
            self.begin(inside);
        }
        self.statements(body);
        self.place_if_used(*on_continue);
        step.iter().for_each(|step| self.evaluate(step));
        match condition {
            Some(condition) if !tests_first => self.branch(condition, top, end),
            _ => self.code.jump(top, &[]),
        }
        self.begin(end);
    }

    fn switch(&mut self, Switch { value, cases, default, body }: &Switch) {
        self.at(value.location);
        if let Some(constant) = value.as_integer() {
            let case = cases.iter().find(|case| (case.low..=case.high).contains(&constant));
            let target = self.block_of(case.map_or(*default, |case| case.label));
            self.code.jump(target, &[]);
        } else {
            let (value, default) = (self.value(value), self.block_of(*default));
            let ranges: Vec<_> =
                cases.iter().map(|case| (case.low as i64, case.high as i64, self.block_of(case.label))).collect();
            self.code.switch(value, default, &ranges);
        }
        self.begin_unreachable();
        self.statements(body);
    }

    fn computed_goto(&mut self, target: &Expr) {
        self.at(target.location);
        let number = self.value(target);
        let dispatch = self.dispatch.unwrap_or_else(|| {
            let block = self.new_block();
            self.code.add_parameter(block, self.layout.pointer);
            self.code[block].exit_position = self.code.position;
            block
        });
        self.dispatch = Some(dispatch);
        self.code.jump(dispatch, &[number]);
        self.begin_unreachable();
    }

    /// Fills the block of computed gotos, once all labels have their blocks.
    pub fn finish_dispatch(&mut self) {
        let Some(dispatch) = self.dispatch else { return };
        let labels = self.body.addressed_labels.iter().zip(1..);
        let ranges: Vec<_> = labels.map(|(&label, number)| (number, number, self.block_of(label))).collect();
        let (nowhere, number) = (self.new_block(), self.code[dispatch].parameters[0]);
        self.begin(dispatch);
        self.code.position = self.code[dispatch].exit_position;
        self.code.switch(number, nowhere, &ranges);
        self.begin(nowhere);
    }
}
