//! Functions and variables of static duration: their linkage, and how several declarations of one add up.

use icc_lcode::Symbol;
use lang_c::ast;
use lang_c::span::Node;

use super::Checker;
use super::declarator::Declared;
use super::initializer::Duration;
use super::scope::Entity;
use super::specifier::{StorageClass, Words};
use crate::builtin::library_prototype;
use crate::diagnostic::{Checked, Warning};
use crate::name::Name;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Attributes, Definition, Global, InlineDeclarations, Origin};
use crate::types::Type;

impl Checker<'_, '_> {
    pub(super) fn add_global(&mut self, name: Name, ty: Type, origin: Origin, location: Location) -> Symbol {
        let link_name = match origin {
            Origin::Declared | Origin::Implicit => self.text(name).into_owned(),
            Origin::Function(owner) => format!("{}.{}", self.program.globals[owner].link_name, self.text(name)),
            Origin::StringLiteral => format!(".Lstring.{}", self.strings.len()),
            Origin::CompoundLiteral => ".Lliteral".to_owned(),
        };
        let has_linkage = matches!(origin, Origin::Declared | Origin::Implicit);
        let symbol = self.program.globals.push(Global {
            name,
            link_name,
            ty,
            location,
            is_internal: !has_linkage,
            is_thread_local: false,
            is_mentioned: false,
            if_unused: None,
            origin,
            definition: Definition::None,
            inline: InlineDeclarations::default(),
            attributes: Attributes::default(),
        });
        if has_linkage {
            self.linked.insert(name, symbol);
        }
        symbol
    }

    /// Declares a function, or a variable that is `extern` or at file scope.
    pub(super) fn declare_linked(&mut self, name: Token, words: &Words, mut declared: Declared) -> Checked<Symbol> {
        let (is_static, at_file_scope) = (words.storage == StorageClass::Static, self.scopes.at_file_scope());
        if words.storage == StorageClass::Register && declared.attributes.asm_name.is_some() {
            return Err(self.error(name.location, "global register variables are not supported"));
        } else if matches!(words.storage, StorageClass::Auto | StorageClass::Register) || (is_static && !at_file_scope)
        {
            return Err(self.error_about(name, "invalid storage class for {}"));
        }
        if let Some(old) = self.scopes.names.in_this_scope(name.text)
            && !matches!(old.meaning, Entity::Erroneous(_))
            && !matches!(old.meaning, Entity::Global(symbol) if self.linked.get(&name.text) == Some(&symbol))
        {
            return Err(self.conflict(name, "{} redeclared as a different kind of symbol", old.location));
        }
        let symbol = match self.linked.get(&name.text) {
            Some(&symbol) => self.redeclare(symbol, name, words, &declared.ty).map(|()| symbol)?,
            None => self.add_global(name.text, declared.ty, Origin::Declared, name.location),
        };
        self.scopes.names.bind(name.text, name.location, Entity::Global(symbol));
        let global = &mut self.program.globals[symbol];
        global.is_internal |= is_static || (words.is_constexpr && at_file_scope);
        global.is_thread_local = words.is_thread_local;
        if let Some(label) = declared.attributes.asm_name.take() {
            global.link_name = label;
        }
        declared.attributes.visibility = declared.attributes.visibility.or(self.pragmas.visibility.last().copied());
        global.attributes.merge(declared.attributes);
        if at_file_scope {
            let is_extern = words.storage == StorageClass::Extern;
            global.inline.any_inline |= words.is_inline;
            global.inline.any_without_inline |= !words.is_inline;
            global.inline.any_extern_inline |= words.is_inline && is_extern;
            global.inline.any_plain_inline |= words.is_inline && !is_extern;
        }
        Ok(symbol)
    }

    fn redeclare(&mut self, symbol: Symbol, name: Token, words: &Words, ty: &Type) -> Checked<()> {
        let old = &self.program.globals[symbol];
        let is_static = words.storage == StorageClass::Static;
        let is_guess = old.origin == Origin::Implicit;
        let earlier = old.location;
        let is_compatible = old.ty.is_compatible(ty);
        // GCC forgives an implicit declaration of a library function, or of one that returns nothing.
        let is_forgiven = is_guess
            && ty.as_function().is_some_and(|new| new.result.is_void() || library_prototype(&old.link_name).is_some());
        if !is_compatible && !is_forgiven {
            let message =
                format!("conflicting types for {{}}: '{}' here and '{}' before", self.spell(ty), self.spell(&old.ty));
            return Err(self.conflict(name, &message, earlier));
        } else if is_static && !old.is_internal && !is_guess && !old.inline.defined_extern_inline {
            return Err(self.conflict(name, "static declaration of {} follows non-static declaration", earlier));
        } else if old.is_internal && words.storage == StorageClass::None && !ty.is_function() {
            return Err(self.conflict(name, "non-static declaration of {} follows static declaration", earlier));
        } else if old.is_thread_local != words.is_thread_local {
            return Err(self.conflict(name, "the declarations of {} differ in being thread-local", earlier));
        }
        let global = &mut self.program.globals[symbol];
        global.ty = if is_compatible { global.ty.composite(ty) } else { ty.clone() };
        global.origin = Origin::Declared;
        Ok(())
    }

    pub(super) fn static_variable(
        &mut self,
        name: Token,
        words: &Words,
        declared: Declared,
        initializer: Option<&Node<ast::Initializer>>,
    ) -> Checked<()> {
        let is_extern = words.storage == StorageClass::Extern;
        if declared.ty.has_variable_size() {
            return Err(self.error_about(name, "the size of {} is not a constant"));
        }
        let symbol = match self.function.as_ref().map(|function| function.symbol) {
            Some(_) if is_extern && initializer.is_some() => {
                return Err(self.error_about(name, "{} is both 'extern' and initialized"));
            }
            Some(owner) if !is_extern => {
                if !declared.ty.is_complete() && initializer.is_none() {
                    return Err(self.error_about(name, "the size of {} is not known"));
                }
                let symbol = self.add_global(name.text, declared.ty, Origin::Function(owner), name.location);
                let global = &mut self.program.globals[symbol];
                global.is_thread_local = words.is_thread_local;
                global.attributes = declared.attributes;
                if let Some(label) = global.attributes.asm_name.take() {
                    global.link_name = label;
                }
                self.declare(name, Entity::Global(symbol)).map(|()| symbol)?
            }
            _ => self.declare_linked(name, words, declared)?,
        };
        let if_unused = self.severity(Warning::UnusedVariable, name.location);
        let global = &mut self.program.globals[symbol];
        global.if_unused = if_unused;
        match (&global.definition, initializer) {
            (Definition::Data(_), Some(_)) => {
                let earlier = global.location;
                return Err(self.conflict(name, "redefinition of {}", earlier));
            }
            (_, Some(initializer)) => {
                global.location = name.location;
                let ty = global.ty.clone();
                let (ty, initializer) = self.initializer(ty, initializer, Duration::Static)?;
                self.define_data(symbol, ty, initializer)?;
            }
            (Definition::None, None) if !is_extern && global.attributes.alias.is_none() => {
                (global.definition, global.location) = (Definition::Tentative, name.location);
            }
            _ => {}
        }
        Ok(())
    }
}
