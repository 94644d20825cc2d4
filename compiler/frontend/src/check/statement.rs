//! Statements. `break` and `continue` become `goto`s, and the three kinds of loop become one.

use lang_c::ast::{self, Expression, ForInitializer, ForStatement};
use lang_c::span::Node;

use super::Checker;
use super::convert::Purpose;
use crate::diagnostic::{Checked, Warning};
use crate::dialect::Standard;
use crate::keyword::Keyword;
use crate::source::Location;
use crate::tree::{Expr, ExprKind, Flags, If, Loop, Statement};

/// A loop of any kind, as it is written.
struct WrittenLoop<'n> {
    condition: Option<&'n Node<Expression>>,
    tests_first: bool,
    step: Option<&'n Node<Expression>>,
    body: &'n Node<ast::Statement>,
}

impl Checker<'_, '_> {
    /// A statement that is part of another. An error in it does not keep the rest from being checked.
    pub(super) fn substatement(&mut self, node: &Node<ast::Statement>) -> Vec<Statement> {
        let mut out = Vec::new();
        let _ = self.statement(node, &mut out);
        out
    }

    pub(super) fn statement(&mut self, node: &Node<ast::Statement>, out: &mut Vec<Statement>) -> Checked<()> {
        use ast::Statement::{Compound, DoWhile, For, If, Switch, While};
        if !matches!(node.node, Compound(_) | If(_) | Switch(_) | While(_) | DoWhile(_) | For(_)) {
            return self.statement_in_scope(node, out);
        }
        let (result, at_end) = self.scoped(node, |this| this.statement_in_scope(node, out));
        result.map(|()| out.extend(at_end))
    }

    fn statement_in_scope(&mut self, node: &Node<ast::Statement>, out: &mut Vec<Statement>) -> Checked<()> {
        let token = self.token(node);
        let (location, cleanup) = (token.location, self.context().cleanup);
        match &node.node {
            ast::Statement::Expression(None) => {}
            ast::Statement::Expression(Some(names)) if token.is_keyword(Keyword::Label) => {
                self.declare_local_labels(names)
            }
            ast::Statement::Expression(Some(expression)) => out.push(Statement::Evaluate(self.discarded(expression)?)),
            ast::Statement::Compound(items) => self.block_items(items, out),
            ast::Statement::Labeled(labeled) => {
                out.extend(self.label(&labeled.node.label).map(Statement::Label));
                self.statement(&labeled.node.statement, out)?;
            }
            ast::Statement::If(Node { node, .. }) => {
                let (condition, then) = (self.condition(&node.condition), self.substatement(&node.then_statement));
                let otherwise = node.else_statement.as_ref().map(|node| self.substatement(node)).unwrap_or_default();
                out.push(Statement::If(Box::new(If { condition: condition?, then, otherwise })));
            }
            ast::Statement::While(Node { node, .. }) => {
                let written = WrittenLoop {
                    condition: Some(&node.expression),
                    tests_first: true,
                    step: None,
                    body: &node.statement,
                };
                out.push(self.repeat(written, location)?);
            }
            ast::Statement::DoWhile(Node { node, .. }) => {
                let written = WrittenLoop {
                    condition: Some(&node.expression),
                    tests_first: false,
                    step: None,
                    body: &node.statement,
                };
                out.push(self.repeat(written, location)?);
            }
            ast::Statement::For(for_loop) => self.for_loop(location, &for_loop.node, out)?,
            ast::Statement::Switch(switch) => self.switch(&switch.node, out)?,
            ast::Statement::Goto(name) => out.push(self.goto(self.token(name), location)),
            ast::Statement::Break => match self.context().on_break {
                Some(target) => out.push(Statement::Goto { target, cleanup, location }),
                None => return Err(self.error(location, "'break' is not within a loop or switch")),
            },
            ast::Statement::Continue => match self.context().on_continue {
                Some(target) => out.push(Statement::Goto { target, cleanup, location }),
                None => return Err(self.error(location, "'continue' is not within a loop")),
            },
            // The respelling of `goto *target`.
            ast::Statement::Return(Some(target)) if token.is_keyword(Keyword::Goto) => {
                let target = self.value(target)?;
                self.require(target.ty.is_pointer(), location, "a computed goto needs a pointer")?;
                out.push(Statement::ComputedGoto(target));
            }
            ast::Statement::Return(value) => {
                let value = self.returned(value.as_deref(), location, out)?;
                out.push(Statement::Return { value, cleanup, location });
            }
            ast::Statement::Asm(asm) => out.push(Statement::Asm(Box::new(self.asm(&asm.node, location)?))),
        }
        Ok(())
    }

    fn discarded(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        let value = self.value(node)?;
        if let ExprKind::Call(callee, _) = &value.kind
            && let Some(function) = callee.as_function().map(|symbol| &self.program.globals[symbol])
            && function.attributes.has(Flags::WARN_UNUSED_RESULT)
        {
            self.warn(
                Warning::UnusedResult,
                value.location,
                format!("ignoring the result of '{}'", self.text(function.name)),
            );
        }
        Ok(value)
    }

    fn returned(
        &mut self,
        node: Option<&Node<Expression>>,
        location: Location,
        out: &mut Vec<Statement>,
    ) -> Checked<Option<Expr>> {
        let result = self.context().result.clone();
        let Some(value) = node.map(|node| self.value(node)).transpose()? else {
            if !result.is_void() && self.options.dialect.standard >= Standard::C99 {
                self.warn(Warning::ReturnMismatch, location, "'return' with no value, in a function that returns one");
            }
            return Ok(None);
        };
        if !result.is_void() {
            return self.convert_for(Purpose::Return, value, &result).map(Some);
        } else if !value.ty.is_void() {
            self.warn(Warning::ReturnMismatch, location, "'return' with a value, in a function that returns void");
        }
        out.push(Statement::Evaluate(value));
        Ok(None)
    }

    fn for_loop(&mut self, location: Location, node: &ForStatement, out: &mut Vec<Statement>) -> Checked<()> {
        let _ = match &node.initializer.node {
            ForInitializer::Empty => Ok(()),
            ForInitializer::Expression(first) => {
                self.discarded(first).map(|first| out.push(Statement::Evaluate(first)))
            }
            ForInitializer::Declaration(declaration) => {
                let is_lasting =
                    |node| [Keyword::Static, Keyword::Extern].into_iter().any(|word| self.token(node).is_keyword(word));
                let is_valid = !declaration.node.specifiers.iter().any(is_lasting)
                    || self.options.dialect.standard >= Standard::C23;
                let _ =
                    self.require(is_valid, self.at(declaration), "a 'for' loop can declare only automatic variables");
                self.declaration(declaration, out)
            }
            ForInitializer::StaticAssert(assertion) => self.static_assertion(assertion),
        };
        let (condition, step) = (node.condition.as_deref(), node.step.as_deref());
        out.push(self.repeat(WrittenLoop { condition, tests_first: true, step, body: &node.statement }, location)?);
        Ok(())
    }

    fn repeat(&mut self, written: WrittenLoop, location: Location) -> Checked<Statement> {
        let condition = written.condition.map(|node| self.condition(node)).transpose();
        let step = written.step.map(|node| self.discarded(node)).transpose();
        let (on_continue, on_break) = (self.new_label(), self.new_label());

        let outer_continue = self.context().on_continue.replace(on_continue);
        let outer_break = self.context().on_break.replace(on_break);
        let body = self.substatement(written.body);
        self.context().on_continue = outer_continue;
        self.context().on_break = outer_break;

        let (condition, step, tests_first) = (condition?, step?, written.tests_first);
        Ok(Statement::Loop(Box::new(Loop { condition, tests_first, body, step, on_continue, on_break, location })))
    }
}
