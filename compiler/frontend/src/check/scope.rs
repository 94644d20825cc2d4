//! What each name means at the current point.

use icc_lcode::{Symbol, VaList};

use super::Checker;
use crate::diagnostic::{Checked, Reported, suggestion};
use crate::ids::LocalId;
use crate::name::Name;
use crate::source::Location;
use crate::token::Token;
use crate::tree::Attributes;
use crate::types::{Field, Integer, Kind, Length, Packing, Rank, Record, Type};

#[derive(Clone)]
pub enum Entity {
    Local(LocalId),
    Global(Symbol),
    /// An enumerator, or a scalar that is `constexpr`.
    Constant(i128, Type),
    Typedef(Type),
    /// Its declaration was wrong or missing, and that has been said.
    Erroneous(Reported),
}

#[derive(Clone)]
pub struct Binding<T> {
    pub meaning: T,
    pub location: Location,
    depth: usize,
}

/// The innermost binding of each name, and a log by which to restore the outer ones.
pub struct Namespace<T> {
    bindings: Vec<Option<Binding<T>>>,
    hidden: Vec<(Name, Option<Binding<T>>)>,
    /// The length of the log when each open scope began.
    marks: Vec<usize>,
}

impl<T> Default for Namespace<T> {
    fn default() -> Self {
        Namespace { bindings: Vec::new(), hidden: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Namespace<T> {
    pub fn get(&self, name: Name) -> Option<&Binding<T>> {
        self.bindings.get(name.index())?.as_ref()
    }

    pub fn in_this_scope(&self, name: Name) -> Option<&Binding<T>> {
        self.get(name).filter(|binding| binding.depth == self.marks.len())
    }

    pub fn bind(&mut self, name: Name, location: Location, meaning: T) {
        if self.bindings.len() <= name.index() {
            self.bindings.resize_with(name.index() + 1, || None);
        }
        let old = self.bindings[name.index()].replace(Binding { meaning, location, depth: self.marks.len() });
        self.hidden.push((name, old));
    }

    fn open(&mut self) {
        self.marks.push(self.hidden.len());
    }

    /// Returns what the scope declared, in order.
    fn close(&mut self) -> Vec<(Name, Binding<T>)> {
        let mark = self.marks.pop().expect("scopes are closed as they were opened");
        let restore = |(name, old): (Name, _)| Some((name, std::mem::replace(&mut self.bindings[name.index()], old)?));
        let mut declared: Vec<_> = self.hidden.drain(mark..).rev().filter_map(restore).collect();
        declared.reverse();
        declared
    }

    fn visible(&self) -> impl Iterator<Item = (Name, &T)> {
        self.hidden.iter().filter_map(|&(name, _)| Some((name, &self.get(name)?.meaning)))
    }
}

#[derive(Default)]
pub struct Scopes {
    pub names: Namespace<Entity>,
    pub tags: Namespace<Type>,
}

/// What a scope that has been closed declared.
#[derive(Default)]
pub struct ClosedScope {
    pub names: Vec<(Name, Binding<Entity>)>,
    tags: Vec<(Name, Binding<Type>)>,
}

impl Scopes {
    pub fn open(&mut self) {
        self.names.open();
        self.tags.open();
    }

    pub fn close(&mut self) -> ClosedScope {
        ClosedScope { names: self.names.close(), tags: self.tags.close() }
    }

    /// A function's body goes on in the scope of its parameters.
    pub fn reopen(&mut self, scope: ClosedScope) {
        self.open();
        scope.names.into_iter().for_each(|(name, old)| self.names.bind(name, old.location, old.meaning));
        scope.tags.into_iter().for_each(|(name, old)| self.tags.bind(name, old.location, old.meaning));
    }

    /// The built-in names have a scope of their own, around that of the file.
    pub fn at_file_scope(&self) -> bool {
        self.names.marks.len() == 1
    }
}

impl Checker<'_, '_> {
    pub(super) fn declare_built_in_names(&mut self) {
        self.va_list = match self.layout.va_list {
            VaList::Pointer => Type::void().pointer(),
            VaList::Struct(size) => self.opaque_struct("__va_list_tag", size),
            VaList::ArrayOfStruct(size) => self.opaque_struct("__va_list_tag", size).array(Length::Fixed(1)),
        };
        let types = crate::builtin::type_names(self.options).map(|name| match name {
            "bool" => (name, Entity::Typedef(Integer::BOOL.into())),
            "__int128_t" | "__uint128_t" => (name, Entity::Typedef(self.integer(Rank::Int128, name == "__int128_t"))),
            _ => (name, Entity::Typedef(self.va_list.clone())),
        });
        let mut names: Vec<_> = types.collect();
        if self.options.dialect.borrows_c23_words() {
            names.push(("false", Entity::Constant(0, Integer::BOOL.into())));
            names.push(("true", Entity::Constant(1, Integer::BOOL.into())));
            names.push(("nullptr", Entity::Constant(0, Type::void().pointer())));
        }
        for (name, entity) in names {
            self.scopes.names.bind(self.session.names.intern(name), Location::default(), entity);
        }
        self.scopes.open();
    }

    fn opaque_struct(&mut self, tag: &str, size: u32) -> Type {
        let record = Record::new(Some(self.session.names.intern(tag)), false);
        let ty = self.size_type().array(Length::Fixed((size / self.layout.pointer.bytes()).into()));
        let words =
            Field { name: Some(self.session.names.intern("__state")), ty, width: None, packing: Packing::default() };
        self.complete_record(&record, vec![words], &Attributes::default());
        Kind::Record(record).into()
    }

    /// Declares a name without linkage, which must be new to its scope.
    pub(super) fn declare(&mut self, name: Token, entity: Entity) -> Checked<()> {
        if let Some(old) = self.scopes.names.in_this_scope(name.text)
            && !matches!(old.meaning, Entity::Erroneous(_))
        {
            return Err(self.conflict(name, "redeclaration of {}", old.location));
        }
        self.scopes.names.bind(name.text, name.location, entity);
        Ok(())
    }

    /// The type that a tag already has, or else `fresh`. What `declares` the tag looks only in the current scope.
    pub(super) fn tagged(&mut self, tag: Option<Token>, declares: bool, fresh: Type) -> Checked<Type> {
        let Some(tag) = tag else { return Ok(fresh) };
        let tags = &mut self.scopes.tags;
        let Some(old) = (if declares { tags.in_this_scope(tag.text) } else { tags.get(tag.text) }) else {
            tags.bind(tag.text, tag.location, fresh.clone());
            return Ok(fresh);
        };
        let kind = |ty: &Type| ty.as_record().map(|record| record.is_union);
        if kind(&old.meaning) != kind(&fresh) {
            let earlier = old.location;
            return Err(self.conflict(tag, "{} is defined as another kind of tag", earlier));
        }
        Ok(old.meaning.clone())
    }

    pub(super) fn conflict(&mut self, name: Token, message: &str, earlier: Location) -> Reported {
        let reported = self.error_about(name, message);
        self.session.diagnostics.note(earlier, "the earlier declaration is here");
        reported
    }

    /// Spares the user further errors about a name whose declaration failed.
    pub(super) fn poison(&mut self, name: Token, reported: Reported) -> Reported {
        if self.scopes.names.in_this_scope(name.text).is_none() {
            self.scopes.names.bind(name.text, name.location, Entity::Erroneous(reported));
        }
        reported
    }

    /// "; did you mean ...?", among the names of types.
    pub(super) fn suggest_type(&self, name: Name) -> String {
        let keywords = ["char", "short", "int", "long", "unsigned", "float", "double", "void", "struct", "return"];
        self.suggest(name, |entity| matches!(entity, Entity::Typedef(_)), &keywords)
    }

    /// "; did you mean ...?", among variables, functions and constants.
    pub(super) fn suggest_value(&self, name: Name) -> String {
        self.suggest(name, |entity| !matches!(entity, Entity::Typedef(_) | Entity::Erroneous(_)), &[])
    }

    fn suggest(&self, name: Name, suits: fn(&Entity) -> bool, keywords: &[&str]) -> String {
        if self.session.diagnostics.is_flooded() {
            return String::new();
        }
        let declared = self.scopes.names.visible().filter(|(_, entity)| suits(entity)).map(|(name, _)| name);
        let names = declared.chain(self.unit.unused_names.iter().copied()).map(|name| self.text(name));
        suggestion(&self.text(name), names.chain(keywords.iter().map(|&keyword| keyword.into())))
    }
}
