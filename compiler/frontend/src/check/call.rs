//! Function calls.

use icc_lcode::Symbol;
use lang_c::ast::{CallExpression, Expression, GenericAssociation};
use lang_c::span::Node;

use super::convert::Purpose;
use super::scope::Entity;
use super::{Checker, fold};
use crate::builtin::{Builtin, library_prototype};
use crate::diagnostic::{Checked, Warning};
use crate::dialect::Standard;
use crate::keyword::Keyword;
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Expr, ExprKind};
use crate::types::{FunctionType, Type};

impl Checker<'_, '_> {
    pub(super) fn call(&mut self, node: &CallExpression) -> Checked<Expr> {
        let written = self.chosen_callee(&node.callee)?;
        let (name, is_named) = (self.token(written), matches!(written.node, Expression::Identifier(_)));
        if is_named && name.is_keyword(Keyword::TypesCompatible) {
            return self.types_compatible(&node.arguments, name.location);
        }
        let callee = if is_named && name.is_identifier() && self.scopes.names.get(name.text).is_none() {
            if let Some(builtin) = Builtin::named(&self.text(name.text)) {
                return self.builtin(builtin, name, &node.arguments);
            }
            self.undeclared_function(name).map(|function| self.decay(function))
        } else {
            self.value(written)
        };
        if let Ok(callee) = &callee
            && let Some(builtin) = self.library_name(callee).and_then(Builtin::for_library)
            && node.arguments.len() == 1
        {
            return self.builtin(builtin, name, &node.arguments);
        }
        // Every argument is checked, even after an error.
        let arguments: Vec<_> = node.arguments.iter().map(|argument| self.value(argument)).collect();
        self.call_with(callee?, arguments.into_iter().collect::<Checked<_>>()?, name.location)
    }

    /// A built-in function has no value, so a choice among such functions is made before they are looked at.
    fn chosen_callee<'n>(&mut self, callee: &'n Node<Expression>) -> Checked<&'n Node<Expression>> {
        let builtin = |node: &Node<Expression>| match &node.node {
            Expression::Identifier(name) => Builtin::named(&self.text(self.token(name).text)),
            _ => None,
        };
        let offers_builtin = |association: &Node<GenericAssociation>| match &association.node {
            GenericAssociation::Type(typed) => builtin(&typed.node.expression).is_some(),
            GenericAssociation::Default(result) => builtin(result).is_some(),
        };
        match &callee.node {
            Expression::GenericSelection(selection) if selection.node.associations.iter().any(offers_builtin) => {
                self.generic_selection(selection, |_, result| Ok(result))
            }
            Expression::Call(call)
                if let (Some(Builtin::ChooseExpr), [condition, then, otherwise]) =
                    (builtin(&call.node.callee), &call.node.arguments[..])
                    && builtin(then).or(builtin(otherwise)).is_some() =>
            {
                Ok(if self.integer_constant(condition)? != 0 { then } else { otherwise })
            }
            _ => Ok(callee),
        }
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
            let hint = if library_prototype(&text).is_some() { String::new() } else { self.suggest_value(name.text) };
            self.warn(
                Warning::ImplicitFunctionDeclaration,
                name.location,
                format!("implicit declaration of function '{text}'{hint}"),
            );
        }
        let symbol = self.implicit_function(name.text, self.is_reserved_for_library(&text), name.location);
        self.scopes.names.bind(name.text, name.location, Entity::Global(symbol));
        self.program.globals[symbol].is_mentioned = true;
        Ok(self.global(symbol, name.location))
    }

    pub(super) fn call_with(&mut self, callee: Expr, arguments: Vec<Expr>, location: Location) -> Checked<Expr> {
        let Some(function) = callee.ty.pointee().and_then(Type::as_function).cloned() else {
            return Err(self.type_error(location, "{} is not a function or a pointer to one", &callee.ty));
        };
        let global = callee.as_function().map(|symbol| &self.program.globals[symbol]);
        let name = global.map(|global| global.name);
        let format =
            global.and_then(|global| global.attributes.format.or_else(|| self.known_attributes(global).format));
        self.check_argument_count(&function, callee.as_function(), arguments.len(), location)?;
        if !function.result.is_complete() && !function.result.is_void() {
            return Err(self.type_error(location, "the function returns the incomplete type {}", &function.result));
        }
        let convert = |(index, argument): (usize, Expr)| match function.prototype().get(index) {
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

    fn check_argument_count(
        &mut self,
        function: &FunctionType,
        callee: Option<Symbol>,
        given: usize,
        location: Location,
    ) -> Checked<()> {
        let wanted = function.prototype().len();
        let takes_more = function.is_variadic || !function.has_prototype;
        if given == wanted || (given > wanted && takes_more) {
            return Ok(());
        }
        let amount = if given < wanted { "few" } else { "many" };
        let which = match callee {
            Some(symbol) => format!("'{}'", self.text(self.program.globals[symbol].name)),
            None => "the function".to_owned(),
        };
        let reported = self.error(location, format!("too {amount} arguments: {which} takes {wanted}, not {given}"));
        if let Some(symbol) = callee {
            self.session.diagnostics.note(self.program.globals[symbol].location, "it is declared here");
        }
        Err(reported)
    }
}
