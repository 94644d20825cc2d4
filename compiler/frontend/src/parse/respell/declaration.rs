//! Respells declarations and function definitions.

use super::declarator::{Naming, Parameters};
use super::specifier::Specifiers;
use super::{Meaning, Respeller};
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::name::Name;
use crate::punct::Punct;

impl Respeller<'_, '_> {
    pub(super) fn external_declaration(&mut self) -> Checked<()> {
        self.chain = 0;
        match self.keyword() {
            Some(Keyword::Asm) => {
                self.item.matters_unused = true;
                self.write("_Static_assert(0,");
                self.discard(Punct::OpenParen)?;
                self.strings()?;
                self.copy(Punct::CloseParen)?;
                self.copy(Punct::Semicolon)
            }
            Some(Keyword::StaticAssert) => {
                self.item.matters_unused = true;
                self.static_assertion()
            }
            _ if self.ahead(self.past_attributes(0)).is(Punct::Semicolon) => {
                self.attributes(&mut Vec::new()).map(|()| self.skip())
            }
            _ => self.declaration(),
        }
    }

    pub(super) fn static_assertion(&mut self) -> Checked<()> {
        self.write("_Static_assert");
        self.parenthesized(|this| {
            this.side_by_side(Self::assignment)?;
            if this.copy_if(Punct::Comma) {
                return this.strings();
            }
            this.insert(",\"\"");
            Ok(())
        })?;
        self.copy(Punct::Semicolon)
    }

    pub(super) fn declaration(&mut self) -> Checked<()> {
        let start = self.at;
        let specifiers = self.specifiers()?;
        if self.at > start && self.copy_if(Punct::Semicolon) {
            return Ok(());
        }
        let mut is_first = true;
        loop {
            let mut attributes = Vec::new();
            let declarator = self.side_by_side(|this| this.declarator(Naming::Required, &mut attributes))?;
            if let Some(name) = declarator.name {
                self.declare(name, if specifiers.is_typedef { Meaning::Type } else { Meaning::Other });
            }
            let is_function = declarator.parameters.is_some();
            if let Some(parameters) = declarator.parameters.filter(|list| is_first && self.sees_function_body(list)) {
                self.add_to_specifiers(&specifiers, attributes);
                return self.function_body(&specifiers, &parameters.names);
            }
            if self.peek().is_keyword(Keyword::Asm) {
                self.write("asm");
                self.parenthesized(Self::strings)?;
                self.attributes(&mut attributes)?;
            }
            self.out.extend(attributes);
            self.item.matters_unused |= self.scope_depth == 0
                && !(specifiers.is_extern || specifiers.is_static || specifiers.is_typedef || is_function);
            if self.copy_if(Punct::Assign) {
                self.item.matters_unused |= self.scope_depth == 0;
                self.side_by_side(Self::initializer)?;
            }
            if !self.copy_if(Punct::Comma) {
                return self.copy(Punct::Semicolon);
            }
            is_first = false;
        }
    }

    /// A body begins with a brace, or with the declarations of an old-style list of parameters.
    fn sees_function_body(&self, parameters: &Parameters) -> bool {
        self.sees(Punct::OpenBrace) || (parameters.is_old_style && self.sees_declaration())
    }

    fn function_body(&mut self, specifiers: &Specifiers, parameters: &[Name]) -> Checked<()> {
        if self.scope_depth > 0 {
            return Err(self.error("nested functions are not supported"));
        }
        let is_only_for_inlining = specifiers.is_extern && specifiers.is_inline && self.item.says_gnu_inline;
        self.item.matters_unused |= !(specifiers.is_static || is_only_for_inlining);
        self.scoped(|this| {
            parameters.iter().for_each(|&name| this.declare(name, Meaning::Other));
            while this.sees_declaration() {
                this.declaration()?;
            }
            this.block()
        })
    }
}
