//! Function calls.

use lang_c::ast::{CallExpression, Expression};

use super::convert::Purpose;
use super::scope::Entity;
use super::{Checker, fold};
use crate::builtin::{Builtin, library_prototype};
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::options::Standard;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Definition, Expr, ExprKind, Intrinsic};
use crate::types::Type;

impl Checker<'_, '_> {
    pub(super) fn call(&mut self, node: &CallExpression) -> Checked<Expr> {
        let name = self.token(&node.callee);
        let is_named = matches!(node.callee.node, Expression::Identifier(_));
        if is_named && name.is_keyword(Keyword::TypesCompatible) {
            return self.types_compatible(&node.arguments, name.location);
        }
        let callee = if is_named && name.is_identifier() && self.scopes.names.get(name.text).is_none() {
            if let Some(builtin) = Builtin::named(&self.text(name.text)) {
                return self.builtin(builtin, name, &node.arguments);
            }
            self.undeclared_function(name).map(|function| self.decay(function))
        } else {
            self.value(&node.callee)
        };
        if let Some(builtin) =
            callee.as_ref().ok().and_then(|callee| self.library_name(callee)).and_then(Builtin::for_library)
            && node.arguments.len() == 1
        {
            return self.builtin(builtin, name, &node.arguments);
        }
        let arguments: Vec<_> = node.arguments.iter().map(|argument| self.value(argument)).collect();
        self.call_with(callee?, arguments.into_iter().collect::<Checked<_>>()?, name.location)
    }

    /// `__builtin_memcpy` and its like are other names for the library's functions.
    pub(super) fn built_in_library_function(&mut self, name: &str, location: Location) -> Option<Expr> {
        let plain = name.strip_prefix("__builtin_")?;
        let (letters, rank) = library_prototype(plain)?;
        let name = self.session.names.intern(plain);
        let symbol = self.implicit_function(name, location);
        self.program.globals[symbol].is_mentioned = true;
        Some(Expr::new(ExprKind::Global(symbol), self.library_type(letters, rank).into(), location))
    }

    fn undeclared_function(&mut self, name: Token) -> Checked<Expr> {
        let text = self.text(name.text).into_owned();
        if let Some(function) = self.built_in_library_function(&text, name.location) {
            return Ok(function);
        } else if text.starts_with("__builtin_") {
            return Err(self.error_about(name, "the built-in function {} is not supported"));
        } else if ["_mm_", "_mm256_", "_mm512_"].iter().any(|prefix| text.starts_with(prefix)) {
            // An implicit declaration would make a configure script believe in it.
            return Err(self.error_about(name, "the intrinsic {} is undeclared; icc has only those of SSE and SSE2"));
        }
        let is_wanted = self.pragmas.warnings.severity(Warning::ImplicitFunctionDeclaration).is_some();
        if is_wanted && self.options.dialect.standard >= Standard::C99 && !self.linked.contains_key(&name.text) {
            let hint = if library_prototype(&text).is_some() { String::new() } else { self.suggest(name.text, false) };
            self.warn(
                Warning::ImplicitFunctionDeclaration,
                name.location,
                format!("implicit declaration of function '{text}'{hint}"),
            );
        }
        let symbol = self.implicit_function(name.text, name.location);
        self.scopes.names.bind(name.text, name.location, Entity::Global(symbol));
        self.program.globals[symbol].is_mentioned = true;
        Ok(self.global(symbol, name.location))
    }

    /// The name of the library function that is called, if it is one and is declared as the library has it.
    fn library_name(&self, callee: &Expr) -> Option<&str> {
        let global = &self.program.globals[callee.as_function()?];
        let is_own = global.is_internal
            || (matches!(global.definition, Definition::Function) && !global.inline.defined_extern_inline);
        let (letters, rank) = library_prototype(&global.link_name).filter(|_| !is_own)?;
        let is_known = self.options.knows_library || global.link_name == "alloca";
        let (declared, standard) = (global.ty.as_function()?, self.library_type(letters, rank));
        let agrees = declared.result.is_alike(&standard.result)
            || (declared.result.is_pointer() && standard.result.is_pointer());
        (is_known && agrees).then_some(&global.link_name)
    }

    pub(super) fn call_with(&mut self, callee: Expr, arguments: Vec<Expr>, location: Location) -> Checked<Expr> {
        let Some(function) = callee.ty.pointee().and_then(Type::as_function).cloned() else {
            return Err(self.type_error(location, "{} is not a function or a pointer to one", &callee.ty));
        };
        let global = callee.as_function().map(|symbol| &self.program.globals[symbol]);
        let (name, format) = (global.map(|global| global.name), global.and_then(|global| global.attributes.format));
        let parameters = if function.has_prototype { &function.parameters[..] } else { &[] };
        let is_open = function.is_variadic || !function.has_prototype;
        if arguments.len() < parameters.len() || (arguments.len() > parameters.len() && !is_open) {
            let declared_at = global.map(|global| global.location);
            let which = name.map_or("the function".to_owned(), |name| format!("'{}'", self.text(name)));
            let amount = if arguments.len() < parameters.len() { "few" } else { "many" };
            let reported = self.error(
                location,
                format!("too {amount} arguments: {which} takes {}, not {}", parameters.len(), arguments.len()),
            );
            declared_at.into_iter().for_each(|at| self.session.diagnostics.note(at, "it is declared here"));
            return Err(reported);
        }
        if !function.result.is_complete() && !function.result.is_void() {
            return Err(self.type_error(location, "the function returns the incomplete type {}", &function.result));
        }
        let convert = |(index, argument): (usize, Expr)| match parameters.get(index) {
            Some(ty) => self.convert_for(Purpose::Argument(index, name), argument, ty),
            None if argument.ty.is_void() => Err(self.error(argument.location, "a void value cannot be an argument")),
            None => {
                let argument = self.promote(argument);
                let ty = argument.ty.promoted_argument();
                Ok(self.convert(argument, &ty))
            }
        };
        let arguments = arguments.into_iter().enumerate().map(convert).collect::<Checked<Vec<Expr>>>()?;
        if let Some(format) = format {
            self.check_format(format, &arguments);
        }
        let kind = self.simplified_call(callee, arguments, function.has_prototype);
        Ok(if let ExprKind::Integer(value) = kind {
            fold::integer(value, function.result.clone(), location)
        } else {
            Expr::new(kind, function.result.clone(), location)
        })
    }

    /// Does without the library where the arguments allow it.
    fn simplified_call(&self, callee: Expr, arguments: Vec<Expr>, has_prototype: bool) -> ExprKind {
        let word = u64::from(self.layout.pointer.bytes());
        let is_block_operation = matches!(&arguments[..], [to, _, length] if to.ty.is_pointer() && length.as_integer().is_some() && length.ty.size(&self.layout) == word);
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
