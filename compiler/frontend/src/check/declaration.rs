//! Declarations of typedefs and of automatic variables. Those with linkage or static duration go on to `global`.

use icc_lcode::BinaryOp;
use lang_c::ast::{self, Declaration, InitDeclarator, StaticAssert};
use lang_c::span::Node;

use super::attribute::with_type_attributes;
use super::declarator::Declared;
use super::initializer::Duration;
use super::scope::Entity;
use super::specifier::{Specified, StorageClass};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::ids::LocalId;
use crate::keyword::Keyword;
use crate::token::Token;
use crate::tree::{Expr, ExprKind, Flags, Intrinsic, Statement};
use crate::types::{Kind, Qualifiers, Type};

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
        let declared = self.declarator(specified, Some(&node.declarator), name.location)?;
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
        if specified.words.is_constexpr
            && let Some(integer) = declared.ty.as_integer()
            && let Some(value) = initializer.and_then(plain_value)
        {
            let value = self.integer_constant(value)?;
            self.require(integer.holds(value), name.location, "the value does not fit the type of the constant")?;
            return self.declare(name, Entity::Constant(value, declared.ty.unqualified()));
        }
        match storage {
            StorageClass::Typedef => self.typedef(name, with_type_attributes(declared.ty, &declared.attributes)),
            _ if declared.ty.is_function() => {
                // Outside a definition, a list of names can only be meant as types.
                if let Some(&first) = declared.parameters.as_ref().and_then(|list| list.names.first()) {
                    let message =
                        format!("unknown type name '{}'{}", self.text(first.text), self.suggest_type(first.text));
                    self.warn(Warning::ImplicitInt, first.location, message);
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
            Some((Entity::Typedef(old), _)) if old.is_compatible(&ty) => {
                let merged = Type { align_log2: old.align_log2.max(ty.align_log2), ..old.clone() };
                self.scopes.names.bind(name.text, name.location, Entity::Typedef(merged));
                Ok(())
            }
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
        let Some(node) = initializer.and_then(plain_value).filter(|_| declared.ty.is_integer()) else {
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
        let is_excused = attributes.has(Flags::UNUSED) || attributes.cleanup.is_some();
        let if_unused = self.severity(Warning::UnusedVariable, name.location).filter(|_| !is_excused);
        let data = &mut self.body.locals[local];
        data.name = name.text;
        data.is_indirect = is_indirect;
        data.if_unused = if_unused;
        data.is_register = specified.words.storage == StorageClass::Register;
        data.asm_register = attributes.asm_name.filter(|_| data.is_register);
        if is_indirect {
            self.require(initializer.is_none(), name.location, "an array of variable size cannot be initialized")?;
            self.allocate_array(local, &ty, align, out);
        } else {
            data.align = align;
        }
        if let Some(initializer) = initializer {
            let (ty, initializer) = self.initializer(ty, initializer, Duration::Automatic)?;
            if ty.is_scalar() && ty.qualifiers == Qualifiers::CONST {
                self.body.locals[local].constant = self.try_static_data(&ty, &initializer);
            }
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

    /// Takes room on the stack for an array of variable size, until the end of its scope.
    fn allocate_array(&mut self, pointer: LocalId, ty: &Type, align: u32, out: &mut Vec<Statement>) {
        let location = self.body.locals[pointer].location;
        let mut setup = Vec::new();
        let stack = self.save(fold::intrinsic(Intrinsic::SaveStack, vec![], self.size_type(), location), &mut setup);
        let restore = fold::intrinsic(Intrinsic::RestoreStack, vec![stack.get()], Type::void(), location);
        self.push_cleanup(restore, Some("the scope of an array of variable size"));

        // The stack is aligned for any scalar. For more, the address is rounded up within a larger room.
        let slack = if align > self.layout.max_scalar_align { i128::from(align) - 1 } else { 0 };
        let size = fold::binary_with(BinaryOp::Add, self.size_of(ty, location), slack);
        let room = fold::intrinsic(Intrinsic::Allocate, vec![size], self.size_type(), location);
        let rounded = fold::binary_with(BinaryOp::And, fold::binary_with(BinaryOp::Add, room, slack), !slack);
        let address = self.convert(rounded, &ty.clone().pointer());
        setup.push(fold::assign(Expr::new(ExprKind::Local(pointer), address.ty.clone(), location), address));
        out.extend(setup.into_iter().map(Statement::Evaluate));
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
}

/// An initializer without braces.
fn plain_value(initializer: &Node<ast::Initializer>) -> Option<&Node<ast::Expression>> {
    if let ast::Initializer::Expression(value) = &initializer.node { Some(value) } else { None }
}
