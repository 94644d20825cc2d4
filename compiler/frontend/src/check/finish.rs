//! What must wait for the end of the translation unit: `#pragma weak`, tentative definitions, what is known of the
//! library's functions, and what was never used.

use icc_lcode::Symbol;
use rustc_hash::FxHashSet;

use super::Checker;
use crate::diagnostic::Warning;
use crate::tree::{Attributes, Definition, Flags, Global, Origin};
use crate::types::{Length, Qualifiers};

impl Checker<'_, '_> {
    pub(super) fn finish_globals(&mut self) {
        for (name, alias, location) in std::mem::take(&mut self.pragmas.weak) {
            let name = self.session.names.intern(name);
            let symbol = self.implicit_function(name, false, location);
            self.program.globals[symbol].attributes.merge(Attributes {
                flags: Flags::WEAK,
                alias,
                ..Attributes::default()
            });
        }
        for symbol in self.program.globals.keys() {
            if let Definition::Tentative = self.program.globals[symbol].definition {
                self.complete_tentative(symbol);
            }
            let known = self.known_attributes(&self.program.globals[symbol]);
            self.program.globals[symbol].attributes.merge(known);
        }
        // An expression with an error in it may well have been meant to use something.
        if self.session.diagnostics.status().is_ok() {
            self.warn_of_unused_globals();
        }
        // Without a library, the program's own are all that there is.
        if self.options.is_hosted {
            self.make_way_for_block_operations();
        }
    }

    /// An array that never got a length has one element.
    fn complete_tentative(&mut self, symbol: Symbol) {
        let global = &mut self.program.globals[symbol];
        if let Some(element) = global.ty.element().filter(|_| global.ty.is_unsized_array()) {
            global.ty = element.clone().array(Length::Fixed(1));
        } else if !global.ty.is_complete() {
            let (name, location) = (global.name, global.location);
            self.error(location, format!("the size of '{}' is not known", self.text(name)));
        }
    }

    fn warn_of_unused_globals(&mut self) {
        let globals = &self.program.globals;
        let aliased: FxHashSet<&str> =
            globals.values().filter_map(|global| global.attributes.alias.as_deref()).collect();
        for global in globals.values().filter(|global| is_idle(global) && !aliased.contains(&*global.link_name)) {
            let warning = match global.definition {
                Definition::None => continue,
                Definition::Function => Warning::UnusedFunction,
                _ if global.ty.qualifiers.intersects(Qualifiers::CONST | Qualifiers::VOLATILE) => continue,
                _ => Warning::UnusedVariable,
            };
            let message = format!("'{}' defined but not used", self.text(global.name));
            self.session.diagnostics.warn(global.if_unused, warning, global.location, message);
        }
    }
}

/// Whether something at file scope is never mentioned, and has no other reason to exist.
fn is_idle(global: &Global) -> bool {
    let attributes = &global.attributes;
    let is_wanted = global.inline.any_inline
        || attributes.flags.intersects(Flags::UNUSED | Flags::USED)
        || attributes.constructor.or(attributes.destructor).is_some();
    global.is_internal && global.origin == Origin::Declared && !global.is_mentioned && !is_wanted
}
