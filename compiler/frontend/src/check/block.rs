//! Blocks and their scopes. A block dissolves into the list of statements around it, followed by its cleanups: the
//! calls that the attribute `cleanup` asks for, and the release of arrays of variable size.

use lang_c::ast::{self, BlockItem};
use lang_c::span::Node;

use super::scope::{Binding, Entity};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::ids::CleanupId;
use crate::name::Name;
use crate::source::Location;
use crate::tree::{Cleanup, Expr, ExprKind, Flags, Intrinsic, Origin, Statement, StatementExpression};

impl Checker<'_, '_> {
    pub(super) fn block_items(&mut self, items: &[Node<BlockItem>], out: &mut Vec<Statement>) {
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
    pub(super) fn scoped<T, R>(&mut self, node: &Node<T>, inside: impl FnOnce(&mut Self) -> R) -> (R, Vec<Statement>) {
        let (cleanup, local_labels) = (self.context().cleanup, self.context().labels.local.len());
        self.scopes.open();
        let result = inside(self);
        let mut at_end = Vec::new();
        self.close_block(cleanup, self.unit.tokens[self.last_index_of(node)].location, &mut at_end);
        self.context().labels.local.truncate(local_labels);
        (result, at_end)
    }

    /// Closes a scope, in front of which the cleanup `outer` was the innermost.
    pub(super) fn close_block(&mut self, outer: Option<CleanupId>, end: Location, out: &mut Vec<Statement>) {
        for (name, binding) in self.scopes.close().names {
            self.warn_if_unused(name, &binding);
            if let Entity::Local(local) = binding.meaning {
                self.body.locals[local].end = end;
            }
        }
        let innermost = std::mem::replace(&mut self.context().cleanup, outer);
        out.extend(
            self.body.cleanups_from(innermost).take_while(|&cleanup| Some(cleanup) != outer).map(Statement::Cleanup),
        );
    }

    fn warn_if_unused(&mut self, name: Name, binding: &Binding<Entity>) {
        let severity = match binding.meaning {
            Entity::Local(local) => self.body.locals[local].if_unused.filter(|_| !self.body.locals[local].is_mentioned),
            Entity::Global(symbol) => {
                let global = &self.program.globals[symbol];
                let is_wanted = global.is_mentioned || global.attributes.flags.intersects(Flags::UNUSED | Flags::USED);
                global.if_unused.filter(|_| matches!(global.origin, Origin::Function(_)) && !is_wanted)
            }
            _ => None,
        };
        // An expression with an error in it may well have been meant to use the variable.
        if severity.is_some() && self.session.diagnostics.status().is_ok() {
            let message = format!("unused variable '{}'", self.text(name));
            self.session.diagnostics.warn(severity, Warning::UnusedVariable, binding.location, message);
        }
    }

    pub(super) fn statement_expression(&mut self, node: &Node<ast::Statement>) -> Checked<Expr> {
        let location = self.at(node);
        self.state(location)?;
        let ast::Statement::Compound(items) = &node.node else { return Ok(fold::nothing(location)) };
        let outer = self.context().cleanup;
        self.push_cleanup(fold::nothing(location), Some("a statement expression"));
        let mut before = Vec::new();
        let ((value, cleanups), _) =
            self.with_own_lengths(|this| this.scoped(node, |this| this.valued_items(items, location, &mut before)));
        self.context().cleanup = outer;
        let value = value?;
        let ty = value.ty.clone();
        Ok(Expr::new(ExprKind::Statements(Box::new(StatementExpression { before, value, cleanups })), ty, location))
    }

    /// Gives the value of the last item, if that is an expression.
    fn valued_items(
        &mut self,
        items: &[Node<BlockItem>],
        location: Location,
        out: &mut Vec<Statement>,
    ) -> Checked<Expr> {
        let is_empty = |item: &&Node<BlockItem>| matches!(&item.node, BlockItem::Statement(it) if matches!(it.node, ast::Statement::Expression(None)));
        if let [rest @ .., last] = &items[..items.len() - items.iter().rev().take_while(is_empty).count()]
            && let BlockItem::Statement(last) = &last.node
            && let ast::Statement::Expression(Some(value)) = &last.node
        {
            self.block_items(rest, out);
            return self.value(value);
        }
        self.block_items(items, out);
        Ok(fold::nothing(location))
    }

    pub(super) fn push_cleanup(&mut self, action: Expr, barrier: Option<&'static str>) {
        if let Some(function) = &mut self.function {
            function.cleanup = Some(self.body.cleanups.push(Cleanup { outer: function.cleanup, action, barrier }));
        }
    }

    /// What `alloca` gives must outlive the arrays of variable size that are in scope, so their room stays taken.
    pub(super) fn keep_stack_until_return(&mut self) {
        let due: Vec<_> = self.body.cleanups_from(self.function.as_ref().and_then(|state| state.cleanup)).collect();
        for cleanup in due {
            let action = &mut self.body.cleanups[cleanup].action;
            if let ExprKind::Intrinsic(Intrinsic::RestoreStack, _) = action.kind {
                *action = fold::nothing(action.location);
            }
        }
    }
}
