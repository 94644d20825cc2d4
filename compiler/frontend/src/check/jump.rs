//! Labels, and the jumps to them. A label may follow its uses, so those are checked at the end of the function.

use lang_c::ast::{self, Expression};
use lang_c::span::Node;
use rustc_hash::FxHashMap;

use super::{Checker, fold};
use crate::diagnostic::{Checked, suggestion};
use crate::ids::{CleanupId, LabelId};
use crate::name::Name;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Expr, Label, Statement};
use crate::types::Type;

/// The named labels of a function.
#[derive(Default)]
pub struct Labels {
    by_name: FxHashMap<Name, LabelId>,
    /// Those declared with `__label__`, innermost last.
    pub local: Vec<(Name, LabelId)>,
    mentions: Vec<Mention>,
}

struct Mention {
    name: Token,
    label: LabelId,
    usage: Usage,
}

enum Usage {
    /// With the cleanup that is due there.
    Goto(Option<CleanupId>),
    Address,
}

impl Checker<'_, '_> {
    /// A label at the current point of the scopes.
    pub(super) fn new_label(&mut self) -> LabelId {
        let cleanup = self.context().cleanup;
        self.body.labels.push(Label { is_defined: true, cleanup })
    }

    /// `__label__`, respelled as a call.
    pub(super) fn declare_local_labels(&mut self, node: &Node<Expression>) {
        let Expression::Call(call) = &node.node else { return };
        for name in &call.node.arguments {
            let declared = (self.token(name).text, self.body.labels.push(Label::default()));
            self.context().labels.local.push(declared);
        }
    }

    fn named_label(&mut self, name: Name) -> LabelId {
        let labels = &self.context().labels;
        let local = labels.local.iter().rfind(|(known, _)| *known == name).map(|(_, label)| label);
        if let Some(&label) = local.or(labels.by_name.get(&name)) {
            return label;
        }
        let label = self.body.labels.push(Label::default());
        self.context().labels.by_name.insert(name, label);
        label
    }

    /// Defines the label of a statement.
    pub(super) fn label(&mut self, node: &Node<ast::Label>) -> Checked<LabelId> {
        let token = self.token(node);
        let range = match &node.node {
            ast::Label::Identifier(_) => {
                let (label, cleanup) = (self.named_label(token.text), self.context().cleanup);
                let old = std::mem::replace(&mut self.body.labels[label], Label { is_defined: true, cleanup });
                return if old.is_defined { Err(self.error_about(token, "duplicate label {}")) } else { Ok(label) };
            }
            ast::Label::Case(value) => self.integer_constant(value).map(|value| Some((value, value)))?,
            ast::Label::CaseRange(range) => {
                Some((self.integer_constant(&range.node.low)?, self.integer_constant(&range.node.high)?))
            }
            ast::Label::Default => None,
        };
        self.case_label(token, range)
    }

    fn mention_label(&mut self, name: Token, usage: Usage) -> LabelId {
        let label = self.named_label(name.text);
        self.context().labels.mentions.push(Mention { name, label, usage });
        label
    }

    pub(super) fn goto(&mut self, name: Token, location: Location) -> Statement {
        let cleanup = self.context().cleanup;
        Statement::Goto { target: self.mention_label(name, Usage::Goto(cleanup)), cleanup, location }
    }

    /// `&&name`
    pub(super) fn label_address(&mut self, name: Token) -> Checked<Expr> {
        self.state(name.location)?;
        let label = self.mention_label(name, Usage::Address);
        let addressed = &mut self.body.addressed_labels;
        let index = addressed.iter().position(|&known| known == label).unwrap_or_else(|| {
            addressed.push(label);
            addressed.len() - 1
        });
        Ok(fold::integer(index as i128 + 1, Type::void().pointer(), name.location))
    }

    /// Checks a jump between two points, each given by the cleanup that is due there.
    pub(super) fn check_jump(
        &mut self,
        from: Option<CleanupId>,
        to: Option<CleanupId>,
        location: Location,
    ) -> Checked<()> {
        let body = &self.body;
        let barrier = body.cleanups_from(to).find_map(|cleanup| Some((cleanup, body.cleanups[cleanup].barrier?)));
        match barrier {
            Some((innermost, scope)) if !body.cleanups_from(from).any(|cleanup| cleanup == innermost) => {
                Err(self.error(location, format!("jump into {scope}")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_labels(&mut self, labels: &Labels) {
        for Mention { name, label, usage } in &labels.mentions {
            let Label { is_defined, cleanup } = self.body.labels[*label];
            if !is_defined {
                let defined = labels.by_name.iter().filter(|&(_, &label)| self.body.labels[label].is_defined);
                let hint = suggestion(&self.text(name.text), defined.map(|(&name, _)| self.text(name)));
                self.error_about(*name, &format!("label {{}} is used but not defined{hint}"));
            } else if let Usage::Goto(from) = *usage {
                let _ = self.check_jump(from, cleanup, name.location);
            }
        }
    }
}
