//! Statements. Blocks dissolve into flat lists, and every jump becomes a `goto`.

use std::collections::BTreeMap;

use lang_c::ast::{self, BlockItem, Expression, ForInitializer, ForStatement, SwitchStatement};
use lang_c::span::Node;

use super::convert::Purpose;
use super::function::FunctionState;
use super::scope::Entity;
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::options::Standard;
use crate::source::Location;
use crate::tree::{CleanupId, Expr, ExprKind, Flags, If, Label, LabelId, Loop, Statement, Switch};
use crate::types::{Integer, Type};

pub struct SwitchState {
    ty: Integer,
    cleanup: Option<CleanupId>,
    cases: Vec<(i128, i128, LabelId)>,
    /// The upper end and the location of the case that begins with each value.
    taken: BTreeMap<i128, (i128, Location)>,
    default: Option<LabelId>,
}

type Statements = Vec<Statement>;

impl Checker<'_, '_> {
    fn context(&mut self) -> &mut FunctionState {
        self.function.as_mut().expect("statements are checked only inside functions")
    }

    pub(super) fn block_items(&mut self, items: &[Node<BlockItem>], out: &mut Statements) {
        for item in items {
            self.obey_pragmas_before(self.index_of(item));
            let _ = match &item.node {
                BlockItem::Declaration(declaration) => self.declaration(declaration, out),
                BlockItem::StaticAssert(assertion) => self.static_assertion(assertion),
                BlockItem::Statement(statement) => self.statement(statement, out),
            };
            if self.session.diagnostics.check_error_limit().is_err() {
                return;
            }
        }
    }

    /// Runs `inside` in a scope of its own that ends with `node`. What is due at its end goes to the second list.
    fn scoped<T, R>(&mut self, node: &Node<T>, inside: impl FnOnce(&mut Self) -> R) -> (R, Statements) {
        let (cleanup, local_labels) = (self.context().cleanup, self.context().local_labels.len());
        self.scopes.open();
        let (result, mut at_end) = (inside(self), Vec::new());
        self.close_block(cleanup, self.unit.tokens[self.last_index_of(node)].location, &mut at_end);
        self.context().local_labels.truncate(local_labels);
        (result, at_end)
    }

    pub(super) fn close_block(&mut self, outer: Option<CleanupId>, end: Location, out: &mut Statements) {
        for (name, binding) in self.scopes.close().names {
            self.warn_if_unused(name, &binding.meaning);
            if let Entity::Local(local) = binding.meaning {
                self.body.locals[local].end = end;
            }
        }
        let innermost = std::mem::replace(&mut self.context().cleanup, outer);
        out.extend(
            self.body.cleanups_from(innermost).take_while(|&cleanup| Some(cleanup) != outer).map(Statement::Cleanup),
        );
    }

    pub(super) fn statement_expression(&mut self, node: &Node<ast::Statement>) -> Checked<Expr> {
        let location = self.at(node);
        self.state(location)?;
        let ast::Statement::Compound(items) = &node.node else { return Ok(fold::nothing(location)) };
        let (outer_lengths, mut before) = (std::mem::take(&mut self.pending_lengths), Vec::new());
        let outer = self.context().cleanup;
        self.push_cleanup(fold::nothing(location), Some("a statement expression"));
        let (value, after) =
            self.scoped(node, |this| match items.split_last().map(|(last, rest)| (&last.node, rest)) {
                Some((BlockItem::Statement(Node { node: ast::Statement::Expression(Some(last)), .. }), rest)) => {
                    this.block_items(rest, &mut before);
                    this.value(last)
                }
                _ => {
                    this.block_items(items, &mut before);
                    Ok(fold::nothing(location))
                }
            });
        self.context().cleanup = outer;
        self.pending_lengths = outer_lengths;
        let ty = value.as_ref().map_err(|&reported| reported)?.ty.clone();
        Ok(Expr::new(ExprKind::Statements(Box::new((before, value?, after))), ty, location))
    }

    /// A statement that is part of another. An error in it does not keep the rest from being checked.
    fn substatement(&mut self, node: &Node<ast::Statement>) -> Statements {
        let mut out = Vec::new();
        let _ = self.statement(node, &mut out);
        out
    }

    fn statement(&mut self, node: &Node<ast::Statement>, out: &mut Statements) -> Checked<()> {
        use ast::Statement::{Compound, DoWhile, For, If, Switch, While};
        if !matches!(node.node, Compound(_) | If(_) | Switch(_) | While(_) | DoWhile(_) | For(_)) {
            return self.statement_in_scope(node, out);
        }
        let (result, at_end) = self.scoped(node, |this| this.statement_in_scope(node, out));
        result.map(|()| out.extend(at_end))
    }

    fn statement_in_scope(&mut self, node: &Node<ast::Statement>, out: &mut Statements) -> Checked<()> {
        let token = self.token(node);
        let (location, cleanup) = (token.location, self.context().cleanup);
        match &node.node {
            ast::Statement::Expression(None) => {}
            ast::Statement::Expression(Some(names)) if token.is_keyword(Keyword::Label) => self.local_labels(names),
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
                self.repeat(location, Some(&node.expression), true, None, &node.statement, out)?
            }
            ast::Statement::DoWhile(Node { node, .. }) => {
                self.repeat(location, Some(&node.expression), false, None, &node.statement, out)?
            }
            ast::Statement::For(for_loop) => self.for_loop(location, &for_loop.node, out)?,
            ast::Statement::Switch(switch) => self.switch(&switch.node, out)?,
            ast::Statement::Goto(name) => {
                let name = self.token(name);
                let target = self.named_label(name)?;
                self.context().label_uses.push((name, target, Some(cleanup)));
                out.push(Statement::Goto { target, cleanup, location });
            }
            ast::Statement::Break => {
                let target = self
                    .context()
                    .on_break
                    .ok_or_else(|| self.error(location, "'break' is not within a loop or switch"))?;
                out.push(Statement::Goto { target, cleanup, location });
            }
            ast::Statement::Continue => {
                let target = self
                    .context()
                    .on_continue
                    .ok_or_else(|| self.error(location, "'continue' is not within a loop"))?;
                out.push(Statement::Goto { target, cleanup, location });
            }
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
        out: &mut Statements,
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

    /// A label at the current point of the scopes.
    fn new_label(&mut self) -> LabelId {
        let cleanup = self.context().cleanup;
        self.body.labels.push(Label { is_defined: true, cleanup })
    }

    /// `__label__`, respelled as a call.
    fn local_labels(&mut self, node: &Node<Expression>) {
        let Expression::Call(call) = &node.node else { return };
        for name in &call.node.arguments {
            let declared = (self.token(name).text, self.body.labels.push(Label::default()));
            self.context().local_labels.push(declared);
        }
    }

    fn label(&mut self, node: &Node<ast::Label>) -> Checked<LabelId> {
        let (token, cleanup) = (self.token(node), self.context().cleanup);
        let range = match &node.node {
            ast::Label::Identifier(_) => {
                let label = self.named_label(token)?;
                let old = std::mem::replace(&mut self.body.labels[label], Label { is_defined: true, cleanup });
                return if old.is_defined { Err(self.error_about(token, "duplicate label {}")) } else { Ok(label) };
            }
            ast::Label::Case(value) => self.integer_constant(value).map(|value| Some((value, value)))?,
            ast::Label::CaseRange(range) => {
                Some((self.integer_constant(&range.node.low)?, self.integer_constant(&range.node.high)?))
            }
            ast::Label::Default => None,
        };
        let mut switch =
            self.context().switch.take().ok_or_else(|| self.error_about(token, "{} is not within a switch"))?;
        let label = self.new_label();
        let earlier = switch.add(range, label, token.location);
        let from = switch.cleanup;
        self.context().switch = Some(switch);
        if let Some(earlier) = earlier {
            let reported = self
                .error(token.location, if range.is_some() { "duplicate case value" } else { "duplicate 'default'" });
            self.session.diagnostics.note(earlier, "it was used here");
            return Err(reported);
        }
        self.check_jump(from, cleanup, token.location).map(|()| label)
    }

    fn switch(&mut self, node: &SwitchStatement, out: &mut Statements) -> Checked<()> {
        let value = self.value(&node.expression).map(|value| self.promote(value)).and_then(|value| {
            let is_valid = value.ty.as_integer().is_some_and(|integer| integer.bytes <= 8);
            self.require(is_valid, value.location, "a switch needs an integer of at most 64 bits").map(|()| value)
        });
        let ty = value.as_ref().ok().and_then(|value| value.ty.as_integer()).unwrap_or(Integer::INT);
        let (end, context) = (self.new_label(), self.context());
        let state =
            SwitchState { ty, cleanup: context.cleanup, cases: Vec::new(), taken: BTreeMap::new(), default: None };
        let (outer_switch, outer_break) = (context.switch.replace(state), context.on_break.replace(end));
        let body = self.substatement(&node.statement);
        self.context().on_break = outer_break;
        let state = std::mem::replace(&mut self.context().switch, outer_switch).expect("the switch was begun above");
        let switch = Switch { value: value?, cases: state.cases, default: state.default.unwrap_or(end), body };
        out.extend([Statement::Switch(Box::new(switch)), Statement::Label(end)]);
        Ok(())
    }

    fn for_loop(&mut self, location: Location, node: &ForStatement, out: &mut Statements) -> Checked<()> {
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
        self.repeat(location, node.condition.as_deref(), true, node.step.as_deref(), &node.statement, out)
    }

    fn repeat(
        &mut self,
        location: Location,
        condition: Option<&Node<Expression>>,
        tests_first: bool,
        step: Option<&Node<Expression>>,
        body: &Node<ast::Statement>,
        out: &mut Statements,
    ) -> Checked<()> {
        let condition = condition.map(|node| self.condition(node)).transpose();
        let step = step.map(|node| self.discarded(node)).transpose();
        let (on_continue, on_break, context) = (self.new_label(), self.new_label(), self.context());
        let outer = (context.on_continue.replace(on_continue), context.on_break.replace(on_break));
        let body = self.substatement(body);
        let context = self.context();
        (context.on_continue, context.on_break) = outer;
        let (condition, step) = (condition?, step?);
        out.push(Statement::Loop(Box::new(Loop {
            condition,
            tests_first,
            body,
            step,
            on_continue,
            on_break,
            location,
        })));
        Ok(())
    }

    pub(super) fn label_address(&mut self, name: crate::token::Token) -> Checked<Expr> {
        let label = self.named_label(name)?;
        self.context().label_uses.push((name, label, None));
        let addressed = &mut self.body.addressed_labels;
        let index = addressed.iter().position(|&known| known == label).unwrap_or_else(|| {
            addressed.push(label);
            addressed.len() - 1
        });
        Ok(fold::integer(index as i128 + 1, Type::void().pointer(), name.location))
    }
}

impl SwitchState {
    /// Adds a case, or the default. Returns the location of one that it clashes with.
    fn add(&mut self, range: Option<(i128, i128)>, label: LabelId, location: Location) -> Option<Location> {
        let Some((low, high)) = range.map(|(low, high)| (self.ty.wrap(low), self.ty.wrap(high))) else {
            self.default = Some(label);
            return self.taken.insert(i128::MAX, (i128::MAX, location)).map(|(_, earlier)| earlier);
        };
        match self.taken.range(..=high).next_back() {
            _ if low > high => {}
            Some((_, &(end, earlier))) if end >= low => return Some(earlier),
            _ => {
                self.taken.insert(low, (high, location));
                self.cases.push((low, high, label));
            }
        }
        None
    }
}
