//! Function definitions, in the old style and the new.

use icc_lcode::Symbol;
use lang_c::ast::{self, Declaration, FunctionDefinition};
use lang_c::span::Node;

use super::Checker;
use super::declarator::Parameters;
use super::jump::Labels;
use super::scope::Entity;
use super::specifier::{StorageClass, Words};
use super::switch::SwitchState;
use crate::diagnostic::{Checked, Warning};
use crate::dialect::Standard;
use crate::ids::{CleanupId, LabelId};
use crate::source::Location;
use crate::token::Token;
use crate::tree::{Definition, Statement};
use crate::types::{FunctionType, Type};

/// What statements need to know of the function around them.
pub struct FunctionState {
    pub symbol: Symbol,
    pub result: Type,
    pub is_variadic: bool,
    /// The innermost one that is due at the current point.
    pub cleanup: Option<CleanupId>,
    pub on_break: Option<LabelId>,
    pub on_continue: Option<LabelId>,
    pub switch: Option<SwitchState>,
    pub labels: Labels,
    /// The body passes on its variable arguments, which only an inliner could make sense of.
    pub forwards_arguments: Option<Location>,
}

impl Checker<'_, '_> {
    pub(super) fn function_definition(&mut self, node: &Node<FunctionDefinition>) -> Checked<()> {
        let Some(name) = self.declared_name(&node.node.declarator) else { return Ok(()) };
        let (symbol, parameters) =
            self.function_heading(name, &node.node).map_err(|reported| self.poison(name, reported))?;
        let function = self.program.globals[symbol].ty.as_function().cloned().expect("a heading declares a function");
        self.function = Some(FunctionState {
            symbol,
            result: function.result.clone(),
            is_variadic: function.is_variadic,
            cleanup: None,
            on_break: None,
            on_continue: None,
            switch: None,
            labels: Labels::default(),
            forwards_arguments: None,
        });
        self.body.parameters = parameters.locals;
        self.body.end = self.unit.tokens[self.last_index_of(node)].location;
        let mut statements: Vec<Statement> = parameters.lengths.into_iter().map(Statement::Evaluate).collect();
        self.scopes.reopen(parameters.scope);
        if let ast::Statement::Compound(items) = &node.node.statement.node {
            self.block_items(items, &mut statements);
        }
        self.close_block(None, self.body.end, &mut statements);
        self.body.statements = statements;
        self.body.if_result_is_missing = self.severity(Warning::ReturnType, self.body.end);

        let state = self.function.take().expect("the function was begun above");
        self.check_labels(&state.labels);
        let global = &mut self.program.globals[symbol];
        match state.forwards_arguments {
            // Such a body is only a stand-in for the definition in the library.
            Some(_) if global.inline.defined_extern_inline => global.definition = Definition::None,
            Some(location) => return Err(self.error(location, "'__builtin_va_arg_pack' is not supported")),
            None => self.program.bodies.push((symbol, std::mem::take(&mut self.body))),
        }
        Ok(())
    }

    fn function_heading(&mut self, name: Token, node: &FunctionDefinition) -> Checked<(Symbol, Parameters)> {
        let specified = self.specifiers(&node.specifiers)?;
        let mut declared = self.declarator(&specified, Some(&node.declarator), name.location)?;
        let function = declared.ty.as_function().filter(|_| specified.words.storage != StorageClass::Typedef).cloned();
        let Some((mut parameters, function)) = declared.parameters.take().zip(function) else {
            return Err(self.error_about(name, "{} is not a function, and cannot have a body"));
        };
        if !function.has_prototype {
            self.old_style_parameters(&mut parameters, &node.declarations)?;
            let types = parameters.locals.iter().map(|&local| self.body.locals[local].ty.promoted_argument());
            declared.ty =
                FunctionType { result: function.result.clone(), parameters: types.collect(), ..*function }.into();
        }
        let locals =
            parameters.locals.iter().map(|&local| (&self.body.locals[local].ty, self.body.locals[local].location));
        let result = (!function.result.is_void()).then_some((&function.result, name.location));
        if let Some((ty, location)) = locals.chain(result).find(|(ty, _)| !ty.is_complete()) {
            return Err(self.type_error(location, "a parameter or result has the incomplete type {}", &ty.clone()));
        }

        let symbol = self.declare_linked(name, &specified.words, declared)?;
        self.mark_defined(symbol, name, &specified.words, parameters.locals.len())?;
        Ok((symbol, parameters))
    }

    /// A function may be defined a second time only to replace an `extern inline` stand-in.
    fn mark_defined(&mut self, symbol: Symbol, name: Token, words: &Words, parameter_count: usize) -> Checked<()> {
        let if_unused = self.severity(Warning::UnusedFunction, name.location);
        let global = &mut self.program.globals[symbol];
        let earlier = global.location;
        let is_extern_inline = words.is_inline && words.storage == StorageClass::Extern;
        let was_stand_in = global.inline.defined_extern_inline && !is_extern_inline;
        if matches!(global.definition, Definition::Function) && !was_stand_in {
            return Err(self.conflict(name, "redefinition of {}", earlier));
        } else if global.ty.as_function().is_some_and(|function| function.parameters.len() != parameter_count) {
            return Err(self.conflict(name, "the parameters of {} do not match its prototype", earlier));
        }
        global.definition = Definition::Function;
        global.location = name.location;
        global.if_unused = if_unused;
        global.attributes.flags |= self.pragmas.optimization;
        global.inline.defined_extern_inline = is_extern_inline;
        if was_stand_in {
            self.program.bodies.retain(|&(defined, _)| defined != symbol);
        }
        Ok(())
    }

    fn old_style_parameters(&mut self, parameters: &mut Parameters, declarations: &[Node<Declaration>]) -> Checked<()> {
        self.scopes.open();
        let declared =
            declarations.iter().try_for_each(|node| self.old_style_declaration(&node.node, &parameters.names));
        for &name in &parameters.names {
            let local = match self.scopes.names.in_this_scope(name.text).map(|binding| &binding.meaning) {
                Some(&Entity::Local(local)) => local,
                _ => {
                    if self.options.dialect.standard >= Standard::C99 {
                        self.warn(
                            Warning::ImplicitInt,
                            name.location,
                            format!("type of '{}' defaults to 'int'", self.text(name.text)),
                        );
                    }
                    let local = self.temporary(Type::int(), name.location);
                    self.body.locals[local].name = name.text;
                    self.scopes.names.bind(name.text, name.location, Entity::Local(local));
                    local
                }
            };
            if parameters.locals.contains(&local) {
                self.error_about(name, "more than one parameter is named {}");
            }
            parameters.locals.push(local);
        }
        parameters.scope = self.scopes.close();
        parameters.lengths = std::mem::take(&mut self.pending_lengths);
        declared
    }

    fn old_style_declaration(&mut self, node: &Declaration, names: &[Token]) -> Checked<()> {
        let specified = self.specifiers(&node.specifiers)?;
        for declarator in &node.declarators {
            let declared = self.declarator(&specified, Some(&declarator.node.declarator), self.at(declarator))?;
            let is_listed = names.iter().any(|listed| declared.name.is_some_and(|name| name.text == listed.text));
            self.require(is_listed, declared.location, "this is not one of the function's parameters")?;
            self.require(
                declarator.node.initializer.is_none(),
                declared.location,
                "a parameter cannot be initialized",
            )?;
            self.declare_parameter(&specified, declared)?;
        }
        Ok(())
    }

    /// The function around an expression, which need not be in one.
    pub(super) fn state(&mut self, location: Location) -> Checked<&mut FunctionState> {
        self.function
            .as_mut()
            .ok_or_else(|| self.session.diagnostics.error(location, "this is allowed only inside a function"))
    }

    /// The function around a statement.
    pub(super) fn context(&mut self) -> &mut FunctionState {
        self.function.as_mut().expect("statements are checked only inside functions")
    }
}
