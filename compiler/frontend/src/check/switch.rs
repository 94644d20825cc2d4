//! `switch` statements and their cases.

use std::collections::BTreeMap;

use lang_c::ast::SwitchStatement;

use super::Checker;
use crate::diagnostic::Checked;
use crate::ids::{CleanupId, LabelId};
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Case, Expr, Statement, Switch};
use crate::types::Integer;

pub struct SwitchState {
    ty: Integer,
    /// The one that is due at the switch itself.
    cleanup: Option<CleanupId>,
    cases: Vec<Case>,
    /// The upper end and the location of the case that begins with each value.
    taken: BTreeMap<i128, (i128, Location)>,
    default: Option<(LabelId, Location)>,
}

impl SwitchState {
    /// Returns the location of a case that the new one clashes with.
    fn add_case(&mut self, low: i128, high: i128, label: LabelId, location: Location) -> Option<Location> {
        let (low, high) = (self.ty.wrap(low), self.ty.wrap(high));
        match self.taken.range(..=high).next_back() {
            _ if low > high => {}
            Some((_, &(end, earlier))) if end >= low => return Some(earlier),
            _ => {
                self.taken.insert(low, (high, location));
                self.cases.push(Case { low, high, label });
            }
        }
        None
    }
}

impl Checker<'_, '_> {
    pub(super) fn switch(&mut self, node: &SwitchStatement, out: &mut Vec<Statement>) -> Checked<()> {
        let value = self.switched_value(node);
        let ty = value.as_ref().ok().and_then(|value| value.ty.as_integer()).unwrap_or(Integer::INT);
        let end = self.new_label();

        let context = self.context();
        let state =
            SwitchState { ty, cleanup: context.cleanup, cases: Vec::new(), taken: BTreeMap::new(), default: None };
        let outer_switch = context.switch.replace(state);
        let outer_break = context.on_break.replace(end);
        let body = self.substatement(&node.statement);
        let context = self.context();
        context.on_break = outer_break;
        let state = std::mem::replace(&mut context.switch, outer_switch).expect("the switch was begun above");

        let default = state.default.map_or(end, |(label, _)| label);
        let switch = Switch { value: value?, cases: state.cases, default, body };
        out.extend([Statement::Switch(Box::new(switch)), Statement::Label(end)]);
        Ok(())
    }

    fn switched_value(&mut self, node: &SwitchStatement) -> Checked<Expr> {
        let value = self.value(&node.expression)?;
        let value = self.promote(value);
        let is_valid = value.ty.as_integer().is_some_and(|integer| integer.bits() <= 64);
        self.require(is_valid, value.location, "a switch needs an integer of at most 64 bits")?;
        Ok(value)
    }

    /// `case` with its lowest and highest value, or else `default`.
    pub(super) fn case_label(&mut self, keyword: Token, range: Option<(i128, i128)>) -> Checked<LabelId> {
        let (label, location) = (self.new_label(), keyword.location);
        let Some(switch) = &mut self.context().switch else {
            return Err(self.error_about(keyword, "{} is not within a switch"));
        };
        let from = switch.cleanup;
        let (earlier, complaint) = match range {
            Some((low, high)) => (switch.add_case(low, high, label, location), "duplicate case value"),
            None => (switch.default.replace((label, location)).map(|(_, earlier)| earlier), "duplicate 'default'"),
        };
        if let Some(earlier) = earlier {
            let reported = self.error(location, complaint);
            self.session.diagnostics.note(earlier, "it was used here");
            return Err(reported);
        }
        self.check_jump(from, self.body.labels[label].cleanup, location)?;
        Ok(label)
    }
}
