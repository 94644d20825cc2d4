//! Expressions other than operators and calls.

use lang_c::ast::{self, Expression, GenericAssociation, GenericSelection, MemberExpression, MemberOperator, TypeName};
use lang_c::span::Node;

use super::initializer::Duration;
use super::scope::Entity;
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::keyword::Keyword;
use crate::name::Name;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::{Token, TokenKind};
use crate::tree::{Definition, Expr, ExprKind, Flags, Origin};
use crate::types::{Integer, Qualifiers, Type};

impl Checker<'_, '_> {
    pub(super) fn value(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        let expr = self.expression(node)?;
        self.rvalue(expr)
    }

    pub(super) fn condition(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        let value = self.value(node)?;
        self.truth(value)
    }

    pub(super) fn integer_constant(&mut self, node: &Node<Expression>) -> Checked<i128> {
        self.typed_integer_constant(node).map(|(value, _)| value)
    }

    pub(super) fn typed_integer_constant(&mut self, node: &Node<Expression>) -> Checked<(i128, Type)> {
        let value = self.value(node)?;
        let constant = value.as_integer().zip(value.ty.is_integer().then_some(value.ty));
        constant.ok_or_else(|| self.error(self.at(node), "an integer constant is required here"))
    }

    /// An expression as it is written: lvalues stay lvalues.
    pub(super) fn expression(&mut self, node: &Node<Expression>) -> Checked<Expr> {
        match &node.node {
            Expression::Identifier(name) => self.identifier(self.index_of(name)),
            Expression::Constant(constant) => self.constant(self.token(constant)),
            Expression::StringLiteral(strings) => self.string_literal(self.index_of(strings)),
            Expression::Member(member) => self.member_access(&member.node),
            Expression::Call(call) => self.call(&call.node),
            Expression::UnaryOperator(unary) => self.unary_operator(&unary.node),
            Expression::BinaryOperator(binary) => self.binary_operator(&binary.node),
            Expression::Conditional(conditional) => self.conditional(&conditional.node),
            Expression::Comma(operands) => {
                let mut values = operands.iter().map(|operand| self.value(operand)).collect::<Checked<Vec<_>>>()?;
                let last = values.pop().unwrap_or_else(|| fold::nothing(self.at(node)));
                Ok(fold::sequence(values, last))
            }
            Expression::Cast(cast) => self.with_type(&cast.node.type_name, |this, ty| {
                let value = this.value(&cast.node.expression)?;
                this.cast(value, &ty, this.at(cast))
            }),
            Expression::CompoundLiteral(literal) => self.compound_literal(&literal.node, self.at(literal)),
            Expression::SizeOfTy(operand) => {
                self.with_type(&operand.node.0, |this, ty| this.measure(this.token(operand), &ty))
            }
            Expression::SizeOfVal(operand) => self.measure_expression(self.token(operand), &operand.node.0),
            Expression::AlignOf(operand) => {
                self.with_type(&operand.node.0, |this, ty| this.measure(this.token(operand), &ty))
            }
            Expression::GenericSelection(selection) => self.generic_selection(selection, Self::expression),
            Expression::OffsetOf(offset) => self.offset_of(&offset.node, self.at(offset)),
            Expression::VaArg(call) if self.token(call).is_keyword(Keyword::ConvertVector) => {
                self.with_type(&call.node.type_name, |this, ty| this.convert_elements(&call.node.va_list, ty))
            }
            Expression::VaArg(va_arg) => {
                self.with_type(&va_arg.node.type_name, |this, ty| this.va_arg(&va_arg.node.va_list, ty))
            }
            Expression::Statement(block) => self.statement_expression(block),
        }
    }

    fn member_access(&mut self, node: &MemberExpression) -> Checked<Expr> {
        let operator = self.at(&node.operator);
        let whole = match node.operator.node {
            MemberOperator::Direct => self.expression(&node.expression)?,
            MemberOperator::Indirect => {
                let pointer = self.value(&node.expression)?;
                if pointer.ty.is_record() {
                    return Err(self.type_error(
                        operator,
                        "{} is not a pointer; did you mean to use '.'?",
                        &pointer.ty,
                    ));
                }
                self.dereference(pointer, operator)?
            }
        };
        self.member(whole, self.token(&node.identifier))
    }

    /// Checks an expression that names a type, and computes the lengths of that type's arrays first.
    fn with_type(
        &mut self,
        name: &Node<TypeName>,
        inside: impl FnOnce(&mut Self, Type) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let (ty, lengths) = self.with_own_lengths(|this| this.type_name(name));
        let result = inside(self, ty?)?;
        Ok(if result.as_integer().is_some() && !result.ty.is_pointer() {
            result
        } else {
            fold::sequence(lengths, result)
        })
    }

    fn identifier(&mut self, index: usize) -> Checked<Expr> {
        let token = self.unit.tokens[index];
        let location = token.location;
        // More than names are respelled as identifiers.
        match token.kind {
            TokenKind::Punct(Punct::AndAnd) => return self.label_address(self.unit.tokens[index + 1]),
            TokenKind::Keyword(Keyword::Nullptr) => return Ok(fold::zero(Type::void().pointer(), location)),
            TokenKind::Keyword(keyword) => {
                return Ok(fold::integer((keyword == Keyword::True).into(), Integer::BOOL.into(), location));
            }
            _ => {}
        }
        match self.scopes.names.get(token.text).map(|binding| &binding.meaning) {
            Some(&Entity::Local(local)) => {
                self.body.locals[local].is_mentioned = true;
                Ok(self.local(local, location))
            }
            Some(&Entity::Global(symbol)) => {
                let global = &mut self.program.globals[symbol];
                global.is_mentioned = true;
                if global.attributes.has(Flags::DEPRECATED) {
                    self.warn(
                        Warning::DeprecatedDeclarations,
                        location,
                        format!("'{}' is deprecated", self.text(token.text)),
                    );
                }
                Ok(self.global(symbol, location))
            }
            Some(Entity::Constant(value, ty)) => Ok(fold::integer(*value, ty.clone(), location)),
            Some(Entity::Typedef(_)) => Err(self.error_about(token, "expected an expression before {}")),
            Some(&Entity::Erroneous(reported)) => Err(reported),
            None => self.undeclared(token),
        }
    }

    fn undeclared(&mut self, name: Token) -> Checked<Expr> {
        let text = self.text(name.text).into_owned();
        if matches!(&*text, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            return Ok(self.function_name(name.location));
        } else if let Some(function) = self.built_in_library_function(&text, name.location) {
            return Ok(function);
        }
        let reported = self.error(name.location, format!("'{text}' is undeclared{}", self.suggest_value(name.text)));
        Err(self.poison(name, reported))
    }

    pub(super) fn function_name(&mut self, location: Location) -> Expr {
        let name = self.function.as_ref().map_or(Name::EMPTY, |function| self.program.globals[function.symbol].name);
        let name = self.narrow_string(self.session.names.bytes(name).to_vec(), location);
        Expr { ty: name.ty.clone().qualified(Qualifiers::CONST), ..name }
    }

    /// `sizeof` or `_Alignof`, as the keyword says.
    fn measure(&mut self, keyword: Token, ty: &Type) -> Checked<Expr> {
        let is_size = keyword.is_keyword(Keyword::Sizeof);
        self.require_size(ty.element().filter(|_| !is_size).unwrap_or(ty), keyword.location)?;
        Ok(match is_size {
            true => self.size_of(ty, keyword.location),
            false => fold::integer(ty.align(&self.layout).into(), self.size_type(), keyword.location),
        })
    }

    fn measure_expression(&mut self, keyword: Token, node: &Node<Expression>) -> Checked<Expr> {
        let operand = self.expression(node)?;
        self.require(!operand.is_bit_field(), keyword.location, "a bit-field has no size or alignment in bytes")?;
        let result = self.measure(keyword, &operand.ty)?;
        Ok(match keyword.is_keyword(Keyword::Sizeof) {
            true if operand.ty.has_variable_size() => fold::sequence(vec![operand], result),
            true => result,
            false => fold::integer(self.align_of(&operand).into(), result.ty, keyword.location),
        })
    }

    /// What `check` makes of the chosen association. It sees the others too.
    pub(super) fn generic_selection<'n, T>(
        &mut self,
        node: &'n Node<GenericSelection>,
        check: fn(&mut Self, &'n Node<Expression>) -> Checked<T>,
    ) -> Checked<T> {
        let controlling = self.value(&node.node.expression)?.ty;
        let (mut seen, mut chosen, mut default) = (Vec::<Type>::new(), None, None);
        for association in &node.node.associations {
            let location = self.at(association);
            match &association.node {
                GenericAssociation::Default(result) => {
                    let result = check(self, result)?;
                    self.require(default.replace(result).is_none(), location, "duplicate 'default' in '_Generic'")?;
                }
                GenericAssociation::Type(Node { node, .. }) => {
                    let (ty, result) = (self.type_name(&node.type_name)?, check(self, &node.expression)?);
                    // To system headers, `_Float32` and its kin are types of their own; here they are synonyms.
                    let is_repeat = seen.iter().any(|earlier| earlier.is_compatible(&ty)) && !ty.real().is_float();
                    self.require(!is_repeat, location, "'_Generic' has two compatible types")?;
                    chosen = chosen.or(ty.is_compatible(&controlling).then_some(result));
                    seen.push(ty);
                }
            }
        }
        chosen
            .or(default)
            .ok_or_else(|| self.type_error(self.at(node), "'_Generic' has no association for {}", &controlling))
    }

    fn compound_literal(&mut self, node: &ast::CompoundLiteral, location: Location) -> Checked<Expr> {
        let (ty, lengths) = self.with_own_lengths(|this| this.type_name(&node.type_name));
        let (ty, mut initializer) =
            self.braced_initializer(ty?, &node.initializer_list, location, Duration::Automatic)?;
        if self.scopes.at_file_scope()
            && let Some(chunks) = self.try_static_data(&ty, &initializer)
        {
            let symbol = self.add_global(Name::EMPTY, ty, Origin::CompoundLiteral, location);
            self.program.globals[symbol].definition = Definition::Data(chunks);
            return Ok(self.global(symbol, location));
        }
        initializer.compute_first(lengths);
        Ok(Expr::new(ExprKind::CompoundLiteral(self.temporary(ty.clone(), location), initializer), ty, location))
    }
}
