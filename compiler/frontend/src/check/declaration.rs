//! Declarations of typedefs and of automatic variables. Those with linkage or static duration go on to `global`.

use lang_c::ast::{self, Declaration, InitDeclarator, StaticAssert};
use lang_c::span::Node;

use super::attribute::with_type_attributes;
use super::declarator::Declared;
use super::scope::Entity;
use super::specifier::{Specified, StorageClass};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::token::Token;
use crate::tree::{Cleanup, Expr, ExprKind, Flags, Intrinsic, LocalId, Statement};
use crate::types::{Kind, Type};

impl Checker<'_, '_> {
    /// Appends to `out` what is to be done when control reaches the declaration.
    pub(super) fn declaration(&mut self, node: &Node<Declaration>, out: &mut Vec<Statement>) -> Checked<()> {
        let declarators = &node.node.declarators;
        let specified = self.specifiers(&node.node.specifiers);
        if let (Ok(specified), []) = (&specified, &declarators[..])
            && !matches!(&specified.ty.kind, Kind::Enum(_) | Kind::Record(_))
        {
            self.warn(Warning::MissingDeclarations, self.at(node), "declaration does not declare anything");
        }
        for declarator in declarators {
            let Some(name) = self.declared_name(&declarator.node.declarator) else { continue };
            let specified = specified.as_ref().map_err(|&reported| reported);
            if let Err(reported) =
                specified.and_then(|specified| self.init_declarator(name, specified, &declarator.node, out))
            {
                self.poison(name, reported);
            }
        }
        specified.map(drop)
    }

    fn init_declarator(
        &mut self,
        name: Token,
        specified: &Specified,
        node: &InitDeclarator,
        out: &mut Vec<Statement>,
    ) -> Checked<()> {
        let mut declared = self.declarator(specified, Some(&node.declarator), name.location)?;
        let (storage, initializer) = (specified.words.storage, node.initializer.as_ref());
        self.require(
            declared.array_qualifiers.is_empty(),
            name.location,
            "only a parameter can have qualifiers in its brackets",
        )?;
        if specified.is_inferred {
            return self.inferred_variable(name, specified, declared, initializer, out);
        }
        if declared.ty.is_variably_modified() && (self.function.is_none() || storage == StorageClass::Extern) {
            return Err(self.error_about(name, "the size of {} is not a constant"));
        }
        out.extend(self.pending_lengths.drain(..).map(Statement::Evaluate));
        if declared.attributes.has(Flags::ALIGNAS)
            && declared.attributes.align.is_some_and(|align| align < declared.ty.align(&self.layout))
        {
            return Err(self.error_about(name, "'_Alignas' cannot reduce the alignment of {}"));
        }
        let is_function = declared.ty.is_function() && storage != StorageClass::Typedef;
        self.require(is_function || !specified.words.is_inline, name.location, "only a function can be 'inline'")?;
        if storage == StorageClass::Typedef || is_function {
            self.require(initializer.is_none(), name.location, "only a variable can be initialized")?;
        }
        if let (true, Some(integer), Some(ast::Initializer::Expression(value))) =
            (specified.words.is_constexpr, declared.ty.as_integer(), initializer.map(|node| &node.node))
        {
            let value = self.integer_constant(value)?;
            self.require(integer.holds(value), name.location, "the value does not fit the type of the constant")?;
            return self.declare(name, Entity::Constant(value, declared.ty.unqualified()));
        }
        match storage {
            StorageClass::Typedef => self.typedef(name, with_type_attributes(declared.ty, &declared.attributes)),
            _ if declared.ty.is_function() => {
                if let Some(&first) = declared.parameters.take().as_ref().and_then(|list| list.names.first()) {
                    let message = format!("unknown type name {{}}{}", self.suggest(first.text, true));
                    self.warn(
                        Warning::ImplicitInt,
                        first.location,
                        message.replace("{}", &format!("'{}'", self.text(first.text))),
                    );
                }
                self.declare_linked(name, &specified.words, declared).map(drop)
            }
            StorageClass::Extern | StorageClass::Static => {
                self.static_variable(name, &specified.words, declared, initializer)
            }
            _ if self.scopes.at_file_scope() => self.static_variable(name, &specified.words, declared, initializer),
            _ => self.automatic_variable(name, specified, declared, initializer, out),
        }
    }

    fn typedef(&mut self, name: Token, ty: Type) -> Checked<()> {
        match self.scopes.names.in_this_scope(name.text).map(|old| (&old.meaning, old.location)) {
            Some((Entity::Typedef(old), _)) if old.is_compatible(&ty) => Ok(()),
            Some((Entity::Typedef(_), earlier)) => Err(self.conflict(name, "conflicting types for {}", earlier)),
            _ => self.declare(name, Entity::Typedef(Type { typedef: name.text, ..ty })),
        }
    }

    /// `__auto_type name = value`
    fn inferred_variable(
        &mut self,
        name: Token,
        specified: &Specified,
        mut declared: Declared,
        initializer: Option<&Node<ast::Initializer>>,
        out: &mut Vec<Statement>,
    ) -> Checked<()> {
        let (Some(ast::Initializer::Expression(node)), true) =
            (initializer.map(|node| &node.node), declared.ty.is_integer())
        else {
            return Err(self.error_about(name, "the type of {} can only be inferred for a plain name with a value"));
        };
        let value = self.value(node)?;
        declared.ty = value.ty.clone().qualified(specified.words.qualifiers);
        if self.scopes.at_file_scope() || specified.words.storage == StorageClass::Static {
            return self.static_variable(name, &specified.words, declared, initializer);
        }
        self.automatic_variable(name, specified, declared, None, out)?;
        let local = self.body.locals.keys().next_back().expect("the variable was just declared");
        out.push(Statement::Evaluate(fold::assign(self.local(local, name.location), value)));
        Ok(())
    }

    fn automatic_variable(
        &mut self,
        name: Token,
        specified: &Specified,
        Declared { ty, attributes, .. }: Declared,
        initializer: Option<&Node<ast::Initializer>>,
        out: &mut Vec<Statement>,
    ) -> Checked<()> {
        self.require(
            !specified.words.is_thread_local,
            name.location,
            "a thread-local variable must be static or extern",
        )?;
        let is_sized_by_initializer = ty.is_unsized_array() && initializer.is_some();
        if !ty.is_complete() && !is_sized_by_initializer {
            return Err(self.type_error(
                name.location,
                &format!("'{}' has the incomplete type {{}}", self.text(name.text)),
                &ty,
            ));
        }
        let is_indirect = ty.has_variable_size();
        let local = self.temporary(if is_indirect { ty.clone().pointer() } else { ty.clone() }, name.location);
        self.declare(name, Entity::Local(local))?;
        let align = ty.align(&self.layout).max(attributes.align.unwrap_or(1));
        let data = &mut self.body.locals[local];
        (data.name, data.is_indirect) = (name.text, is_indirect);
        data.is_mentioned = attributes.has(Flags::UNUSED) || attributes.cleanup.is_some();
        data.is_register = specified.words.storage == StorageClass::Register;
        data.asm_register = attributes.asm_name.filter(|_| data.is_register);
        if is_indirect {
            self.require(initializer.is_none(), name.location, "an array of variable size cannot be initialized")?;
            self.allocate_array(local, &ty, align, out);
        } else {
            data.align = align;
        }
        if let Some(initializer) = initializer {
            let (ty, initializer) = self.initializer(ty, initializer, false)?;
            self.body.locals[local].ty = ty;
            out.push(Statement::Initialize(local, initializer));
        }
        if let Some(function) = attributes.cleanup {
            let function = self.decay(self.global(function, name.location));
            let address = self.address(self.local(local, name.location));
            let call = self.call_with(function, vec![address], name.location)?;
            self.push_cleanup(call, None);
        }
        Ok(())
    }

    fn allocate_array(&mut self, pointer: LocalId, ty: &Type, align: u32, out: &mut Vec<Statement>) {
        let location = self.body.locals[pointer].location;
        let intrinsic = |which, arguments, ty| Expr::new(ExprKind::Intrinsic(which, arguments), ty, location);
        let mut setup = Vec::new();
        let stack = self.save(intrinsic(Intrinsic::SaveStack, vec![], self.size_type()), &mut setup);
        self.push_cleanup(
            intrinsic(Intrinsic::RestoreStack, vec![stack.get()], Type::void()),
            Some("the scope of an array of variable size"),
        );

        let slack = if align > self.layout.max_scalar_align { i128::from(align) - 1 } else { 0 };
        let size = fold::binary_with(icc_lcode::BinaryOp::Add, self.size_of(ty, location), slack);
        let address = fold::binary_with(
            icc_lcode::BinaryOp::Add,
            intrinsic(Intrinsic::Allocate, vec![size], self.size_type()),
            slack,
        );
        let address = self.convert(fold::binary_with(icc_lcode::BinaryOp::And, address, !slack), &ty.clone().pointer());
        setup.push(fold::assign(Expr::new(ExprKind::Local(pointer), address.ty.clone(), location), address));
        out.extend(setup.into_iter().map(Statement::Evaluate));
    }

    /// What `alloca` gives must outlive the arrays of variable size that are in scope, so their room stays taken.
    pub(super) fn keep_stack_until_return(&mut self) {
        let due: Vec<_> = self.body.cleanups_from(self.function.as_ref().and_then(|state| state.cleanup)).collect();
        for cleanup in due {
            let action = &mut self.body.cleanups[cleanup].action;
            if let ExprKind::Intrinsic(Intrinsic::RestoreStack, _) = action.kind {
                *action = fold::nothing(action.location);
            }
        }
    }

    pub(super) fn push_cleanup(&mut self, action: Expr, barrier: Option<&'static str>) {
        if let Some(function) = &mut self.function {
            function.cleanup = Some(self.body.cleanups.push(Cleanup { outer: function.cleanup, action, barrier }));
        }
    }

    /// Also reads `asm` at file scope, which is respelled as an assertion.
    pub(super) fn static_assertion(&mut self, node: &Node<StaticAssert>) -> Checked<()> {
        let message = self.string_text(&node.node.message)?;
        if self.token(node).is_keyword(Keyword::Asm) {
            self.program.assembly.push(message);
        } else if self.integer_constant(&node.node.expression)? == 0 {
            let reason = if message.is_empty() { message } else { format!(": {message:?}") };
            return Err(self.error(self.at(node), format!("static assertion failed{reason}")));
        }
        Ok(())
    }

    pub(super) fn warn_if_unused(&mut self, name: Name, entity: &Entity) {
        let (is_mentioned, location) = match *entity {
            Entity::Local(local) => (self.body.locals[local].is_mentioned, self.body.locals[local].location),
            Entity::Global(symbol) if let crate::tree::Origin::Function(_) = self.program.globals[symbol].origin => {
                let global = &self.program.globals[symbol];
                (
                    global.is_mentioned || global.attributes.flags.intersects(Flags::UNUSED | Flags::USED),
                    global.location,
                )
            }
            _ => return,
        };
        // An expression with an error in it may well have been meant to use the variable.
        if !is_mentioned && self.session.diagnostics.status().is_ok() {
            self.warn(Warning::UnusedVariable, location, format!("unused variable '{}'", self.text(name)));
        }
    }
}
