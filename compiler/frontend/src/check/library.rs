//! What the checker knows of the C library's functions, even where the program has not declared them.

use icc_lcode::{Effects, Symbol};

use super::Checker;
use crate::builtin::{is_in_c89, library_prototype};
use crate::dialect::{Dialect, Standard};
use crate::name::Name;
use crate::source::Location;
use crate::tree::{Attributes, Definition, Expr, ExprKind, Flags, Format, Global, Intrinsic, Origin};
use crate::types::{FloatRank, FunctionType, Qualifiers, Rank, Type};

impl Checker<'_, '_> {
    /// What is known of a library function, however the program declares it. It holds only once all declarations have
    /// been seen, since a later one may make the function the program's own.
    pub(super) fn known_attributes(&self, global: &Global) -> Attributes {
        let mut known = Attributes::default();
        let name = self.text(global.name);
        let format = |string| Some(Format { is_scanf: name.ends_with("scanf"), string, first_value: string + 1 });
        let returns_twice =
            matches!(name.trim_start_matches('_'), "setjmp" | "sigsetjmp" | "vfork" | "getcontext" | "savectx");
        let is_standard = || self.options.knows_library && self.is_from_library(global, &name);
        match &*name {
            _ if !global.ty.is_function() => {}
            // Assuming this of the wrong function costs only speed.
            _ if returns_twice => known.flags = Flags::RETURNS_TWICE,
            // Headers give these other names with `asm` labels.
            "printf" | "scanf" if is_standard() => known.format = format(0),
            "fprintf" | "sprintf" | "fscanf" | "sscanf" if is_standard() => known.format = format(1),
            "snprintf" if is_standard() => known.format = format(2),
            _ if name != global.link_name => {}
            "abort" | "exit" | "_exit" | "_Exit" if is_standard() => known.flags = Flags::NO_RETURN,
            "malloc" | "calloc" | "strdup" if is_standard() => known.flags = Flags::MALLOC,
            "strlen" | "strcmp" | "strncmp" | "memcmp" | "strchr" | "strrchr" | "memchr" if is_standard() => {
                known.effects = Some(Effects::Reads)
            }
            _ => {}
        }
        known
    }

    /// Whether the program leaves the function to the library, and declares it much as the library declares `name`.
    fn is_from_library(&self, global: &Global, name: &str) -> bool {
        let is_own = global.is_internal
            || global.attributes.alias.is_some()
            || (matches!(global.definition, Definition::Function) && !global.inline.defined_extern_inline);
        let Some(((letters, rank), declared)) =
            library_prototype(name).zip(global.ty.as_function()).filter(|_| !is_own)
        else {
            return false;
        };
        let standard = self.library_type(letters, rank);
        let agree = |(a, b): (&Type, &Type)| a.is_alike(b) || (a.is_pointer() && b.is_pointer());
        let parameters_agree = declared.parameters.len() == standard.parameters.len()
            && declared.parameters.iter().zip(&standard.parameters).all(agree);
        agree((&declared.result, &standard.result)) && (parameters_agree || !declared.has_prototype)
    }

    /// Back ends call these two by name for block operations, and must not get something private to the program.
    pub(super) fn make_way_for_block_operations(&mut self) {
        for name in ["memcpy", "memset"] {
            if let Some(&symbol) = self.session.names.find(name).and_then(|name| self.linked.get(&name)) {
                self.make_way_for_library(symbol, name);
            }
        }
    }

    fn make_way_for_library(&mut self, symbol: Symbol, name: &str) {
        let global = &mut self.program.globals[symbol];
        if global.is_internal && global.link_name == name {
            global.link_name.push_str(".static");
        }
    }

    /// Whether a call of this undeclared name means the library's function.
    pub(super) fn is_reserved_for_library(&self, name: &str) -> bool {
        let is_c89 = self.options.dialect == Dialect { standard: Standard::C89, gnu: false };
        name == "alloca" || (self.options.knows_library && (!is_c89 || is_in_c89(name)))
    }

    /// The function with this name. If it is not known yet, it is declared as the library has it or as `int name()`.
    pub(super) fn implicit_function(&mut self, name: Name, may_be_library: bool, location: Location) -> Symbol {
        self.linked.get(&name).copied().unwrap_or_else(|| {
            let unknown =
                FunctionType { result: Type::int(), parameters: Vec::new(), is_variadic: false, has_prototype: false };
            let prototype = library_prototype(&self.text(name)).filter(|_| may_be_library);
            let function = prototype.map_or(unknown, |(letters, rank)| self.library_type(letters, rank));
            self.add_global(name, function.into(), Origin::Implicit, location)
        })
    }

    /// Reads what [`library_prototype`] gives.
    pub(super) fn library_type(&self, letters: &str, rank: FloatRank) -> FunctionType {
        let real = self.float(rank);
        let mut types = letters.trim_end_matches('.').chars().map(|letter| match letter {
            'v' => Type::void(),
            'l' => self.signed(Rank::Long),
            'L' => self.signed(Rank::LongLong),
            'z' => self.size_type(),
            'p' => Type::void().pointer(),
            'P' => Type::void().qualified(Qualifiers::CONST).pointer(),
            's' => self.char_type().pointer(),
            'S' => self.char_type().qualified(Qualifiers::CONST).pointer(),
            'a' => self.va_list.element().map_or(self.va_list.clone(), |element| element.clone().pointer()),
            'r' => real.clone(),
            'R' => real.clone().pointer(),
            'c' => real.clone().complex(),
            'I' => Type::int().pointer(),
            _ => Type::int(),
        });
        let result = types.next().unwrap_or_else(Type::void);
        FunctionType { result, parameters: types.collect(), is_variadic: letters.ends_with('.'), has_prototype: true }
    }

    /// `__builtin_memcpy` and its like are other names for the library's functions.
    pub(super) fn built_in_library_function(&mut self, name: &str, location: Location) -> Option<Expr> {
        let plain = name.strip_prefix("__builtin_")?;
        let (letters, rank) = library_prototype(plain)?;
        let name = self.session.names.intern(plain);
        let ty = Type::from(self.library_type(letters, rank));
        let mut symbol = self.implicit_function(name, true, location);
        // A `static` function of this name is often a wrapper around the built-in one.
        if self.program.globals[symbol].is_internal {
            let own = std::mem::replace(&mut symbol, self.add_global(name, ty.clone(), Origin::Implicit, location));
            self.linked.insert(name, own);
            self.make_way_for_library(own, plain);
        }
        self.program.globals[symbol].is_mentioned = true;
        Some(Expr::new(ExprKind::Global(symbol), ty, location))
    }

    /// The name of the library function that is called, if it is one and is declared as the library has it.
    pub(super) fn library_name(&self, callee: &Expr) -> Option<&str> {
        let global = &self.program.globals[callee.as_function()?];
        let is_known = self.options.knows_library || global.link_name == "alloca";
        (is_known && self.is_from_library(global, &global.link_name)).then_some(&global.link_name)
    }

    /// Does without the library where the arguments allow it.
    pub(super) fn simplified_call(&self, callee: Expr, arguments: Vec<Expr>, has_prototype: bool) -> ExprKind {
        let word = u64::from(self.layout.pointer.bytes());
        let is_block_operation = match &arguments[..] {
            [to, _, length] => {
                to.ty.is_pointer() && length.as_integer().is_some() && length.ty.size(&self.layout) == word
            }
            _ => false,
        };
        match (self.library_name(&callee).filter(|_| has_prototype), &arguments[..]) {
            (Some("strlen"), [string]) if let Some(text) = self.pointed_string(string) => {
                ExprKind::Integer(text.len() as i128)
            }
            (Some("strcmp"), [a, b]) if let Some((a, b)) = self.pointed_string(a).zip(self.pointed_string(b)) => {
                ExprKind::Integer(a.cmp(b) as i128)
            }
            (Some("memcpy"), [_, from, _]) if is_block_operation && from.ty.is_pointer() => {
                ExprKind::Intrinsic(Intrinsic::CopyMemory, arguments)
            }
            (Some("memset"), [_, byte, _]) if is_block_operation && byte.ty.is_alike(&Type::int()) => {
                ExprKind::Intrinsic(Intrinsic::FillMemory, arguments)
            }
            _ => ExprKind::Call(Box::new(callee), arguments),
        }
    }
}
