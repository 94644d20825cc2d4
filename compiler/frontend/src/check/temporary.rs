//! Temporaries, for operands that a rewritten expression uses more than once.

use super::{Checker, fold};
use crate::ids::LocalId;
use crate::name::Name;
use crate::source::Location;
use crate::tree::{Expr, ExprKind, Local};
use crate::types::Type;

/// A value that has been computed, and can be had any number of times.
#[derive(Clone)]
pub struct Saved {
    source: Source,
    pub ty: Type,
    location: Location,
}

#[derive(Clone, Copy)]
enum Source {
    Local(LocalId),
    Constant(u128),
}

impl Saved {
    pub fn get(&self) -> Expr {
        match self.source {
            Source::Local(_) => fold::load(self.place()),
            Source::Constant(_) => self.place(),
        }
    }

    /// Where the value is kept, or a constant itself.
    pub fn place(&self) -> Expr {
        match self.source {
            Source::Local(local) => Expr::new(ExprKind::Local(local), self.ty.clone(), self.location),
            Source::Constant(bits) => fold::from_bits(bits, self.ty.clone(), self.location),
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn temporary(&mut self, ty: Type, location: Location) -> LocalId {
        self.body.locals.push(Local {
            name: Name::EMPTY,
            align: ty.align(&self.layout),
            ty,
            location,
            end: location,
            is_mentioned: false,
            if_unused: None,
            is_register: false,
            is_indirect: false,
            asm_register: None,
            constant: None,
        })
    }

    /// Adds to `setup` what computes the value, unless it is a constant.
    pub(super) fn save(&mut self, value: Expr, setup: &mut Vec<Expr>) -> Saved {
        let (ty, location) = (value.ty.clone(), value.location);
        let source = match fold::bits(&value) {
            Some(bits) => Source::Constant(bits),
            None => Source::Local(self.store(value, setup)),
        };
        Saved { source, ty, location }
    }

    /// A place that holds the value once `setup` has run.
    pub(super) fn spill(&mut self, value: Expr, setup: &mut Vec<Expr>) -> Expr {
        let location = value.location;
        let local = self.store(value, setup);
        self.local(local, location)
    }

    pub(super) fn store(&mut self, value: Expr, setup: &mut Vec<Expr>) -> LocalId {
        let local = self.temporary(value.ty.clone(), value.location);
        setup.push(fold::assign(self.local(local, value.location), value));
        local
    }
}
