//! Initializers: nested lists with designators and omitted braces become a flat list of stores.

use std::sync::Arc;

use lang_c::ast::{self, Designator, Expression, InitializerListItem};
use lang_c::span::Node;

use super::convert::Purpose;
use super::stores::{Choice, Stores};
use super::subobject::{Cursor, Range, Subobject};
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::limits;
use crate::punct::Punct;
use crate::source::Location;
use crate::token::{Token, TokenKind, numbers_in_a_row};
use crate::tree::{Content, Expr, ExprKind, Initializer, Origin, Part, Repetition};
use crate::types::{Kind, Length, Type};

/// How long the object lives. As in GCC, a static one may have more kinds of initializer.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Duration {
    #[default]
    Automatic,
    Static,
}

/// The object that is being initialized.
#[derive(Default)]
struct Object {
    stores: Stores,
    duration: Duration,
    /// Where it may go on past the size of its type.
    flexible_at: Option<u64>,
}

impl Initializer {
    /// Makes sure that `effects` happen before anything is stored.
    pub(super) fn compute_first(&mut self, effects: Vec<Expr>) {
        if let Some(location) = effects.first().map(|effect| effect.location) {
            let content = Content::Value(fold::sequence(effects, fold::nothing(location)));
            self.parts.insert(0, Part { offset: 0, content });
        }
    }
}

impl Checker<'_, '_> {
    /// Also returns the type, which the initializer completes if it is an array of unknown length.
    pub(super) fn initializer(
        &mut self,
        ty: Type,
        node: &Node<ast::Initializer>,
        duration: Duration,
    ) -> Checked<(Type, Initializer)> {
        let location = self.at(node);
        let value = match &node.node {
            ast::Initializer::List(items) => return self.braced_initializer(ty, items, location, duration),
            ast::Initializer::Expression(value) => self.expression(value)?,
        };
        self.require_initializable(&ty, location)?;
        let length = length_of(&value.ty);
        let mut object = Object { duration, ..Object::default() };
        self.store_value(&Subobject::at(0, &ty), value, &mut object)?;
        Ok((self.with_length(ty, length, location)?, Initializer { parts: object.stores.parts }))
    }

    pub(super) fn braced_initializer(
        &mut self,
        ty: Type,
        items: &[Node<InitializerListItem>],
        location: Location,
        duration: Duration,
    ) -> Checked<(Type, Initializer)> {
        self.require_initializable(&ty, location)?;
        let last_member =
            ty.as_record().filter(|_| duration == Duration::Static).and_then(|record| record.members().last());
        let mut object = Object { duration, flexible_at: last_member.map(|member| member.offset), ..Object::default() };
        let length = self.list(Subobject::at(0, &ty), items, &mut object)?;
        Ok((self.with_length(ty, length, location)?, Initializer { parts: object.stores.parts }))
    }

    fn require_initializable(&mut self, ty: &Type, location: Location) -> Checked<()> {
        let is_valid = (ty.is_complete() || ty.is_unsized_array()) && !ty.has_variable_size();
        if is_valid { Ok(()) } else { Err(self.type_error(location, "an object of type {} cannot be initialized", ty)) }
    }

    fn with_length(&mut self, ty: Type, length: u64, location: Location) -> Checked<Type> {
        match ty.element() {
            Some(element) if ty.is_unsized_array() => self.fixed_array(element.clone(), length, location),
            _ => Ok(ty),
        }
    }

    /// Initializes `whole` from a list in braces. Returns how many elements that takes, if it is an array.
    fn list(&mut self, whole: Subobject, items: &[Node<InitializerListItem>], object: &mut Object) -> Checked<u64> {
        self.clear(&whole, object);
        let mut cursor = Cursor::new(whole, self.layout);
        for item in items {
            // An empty list, and a run of numbers, are each respelled as one name.
            let is_name = match &item.node.initializer.node {
                ast::Initializer::Expression(value) => matches!(value.node, Expression::Identifier(_)),
                ast::Initializer::List(_) => false,
            };
            match self.token(item).kind {
                TokenKind::Punct(Punct::CloseBrace) if is_name => {}
                TokenKind::Number if is_name => self.run_of_numbers(self.index_of(item), &mut cursor, object)?,
                _ => self.list_item(item, &mut cursor, object)?,
            }
        }
        Ok(cursor.length)
    }

    fn run_of_numbers(&mut self, first: usize, cursor: &mut Cursor, object: &mut Object) -> Checked<()> {
        let run = &self.unit.tokens[first..];
        for &number in run.iter().step_by(2).take(numbers_in_a_row(run)) {
            let value = self.constant(number)?;
            self.place_value(value, cursor, object)?;
            cursor.step();
        }
        Ok(())
    }

    fn list_item(&mut self, item: &Node<InitializerListItem>, cursor: &mut Cursor, object: &mut Object) -> Checked<()> {
        let (ranges, starts) = self.designate(&item.node.designation, cursor, object)?;
        match &item.node.initializer.node {
            ast::Initializer::List(inner) => {
                if let Some(target) = self.next_target(cursor, object, self.at(item))? {
                    self.list(target, inner, object)?;
                }
            }
            ast::Initializer::Expression(node) => {
                let value = self.expression(node)?;
                if item.node.designation.is_empty()
                    && cursor.is_at_start()
                    && self.is_string_for(&cursor.whole().ty, &value)
                {
                    cursor.step_past_string(length_of(&value.ty));
                    return self.store_value(cursor.whole(), value, object);
                }
                self.place_value(value, cursor, object)?;
            }
        }
        // The value for a range is computed once, and copied.
        if let Some((offset, repetition)) = cursor.finish_ranges(&ranges) {
            let unions = object.stores.choice_count() - starts[0];
            self.count_repetition(&repetition, unions, self.at(item))?;
            object.stores.repeat(offset, repetition, &starts);
        }
        cursor.step();
        Ok(())
    }

    /// Ranges multiply when they are nested, and add up over many objects, so the limits are for the whole file.
    fn count_repetition(&mut self, repetition: &Repetition, unions: usize, location: Location) -> Checked<()> {
        let elements = repetition.count().saturating_mul(unions.max(1) as u64);
        self.repeated_elements = self.repeated_elements.saturating_add(elements);
        self.repeated_bytes = self.repeated_bytes.saturating_add(repetition.count().saturating_mul(repetition.size));
        if self.repeated_elements > limits::REPEATED_ELEMENTS {
            Err(self.past_limit(location, "elements under range designators", limits::REPEATED_ELEMENTS))
        } else if self.repeated_bytes > limits::REPEATED_BYTES {
            Err(self.past_limit(location, "bytes under range designators", limits::REPEATED_BYTES))
        } else {
            Ok(())
        }
    }

    /// Moves to the subobject that designators name, and returns the ranges among them, with the count of unions
    /// that had been entered before each.
    fn designate(
        &mut self,
        designators: &[Node<Designator>],
        cursor: &mut Cursor,
        object: &mut Object,
    ) -> Checked<(Vec<Range>, Vec<usize>)> {
        let mut ranges = (Vec::new(), Vec::new());
        for (position, designator) in designators.iter().enumerate() {
            let location = self.at(designator);
            if position == 0 {
                cursor.leave_all()
            } else {
                self.enter(cursor, object, location)?
            }
            let (first, last) = match &designator.node {
                Designator::Member(name) => {
                    self.select_member(self.token(name), cursor, object, location)?;
                    continue;
                }
                Designator::Index(index) => self.integer_constant(index).map(|index| (index, index))?,
                Designator::Range(range) => {
                    (self.integer_constant(&range.node.from)?, self.integer_constant(&range.node.to)?)
                }
            };
            let bound = self.index_bound(&cursor.innermost().aggregate.ty, location)?;
            self.require(0 <= first && first <= last && last < bound, location, "the index is outside the array")?;
            cursor.select(first as u64);
            ranges.extend((last > first).then(|| (cursor.range_to(last as u64), object.stores.choice_count())));
        }
        Ok(ranges)
    }

    /// The way to a member may lead through anonymous ones.
    fn select_member(
        &mut self,
        name: Token,
        cursor: &mut Cursor,
        object: &mut Object,
        location: Location,
    ) -> Checked<()> {
        for (step, index) in self.path_to_member(&cursor.innermost().aggregate.ty, name)?.into_iter().enumerate() {
            if step > 0 {
                self.enter(cursor, object, location)?;
            }
            cursor.select(index as u64);
        }
        Ok(())
    }

    fn index_bound(&mut self, array: &Type, location: Location) -> Checked<i128> {
        match &array.kind {
            Kind::Array(_, Length::Fixed(length)) => Ok((*length).into()),
            Kind::Array(element, _) => Ok((self.largest_object() / element.size(&self.layout).max(1)).into()),
            _ => Err(self.type_error(location, "{} is not an array, and cannot be indexed", array)),
        }
    }

    /// The subobject to initialize now, unless the list has run past the end of its object.
    fn next_target(
        &mut self,
        cursor: &mut Cursor,
        object: &mut Object,
        location: Location,
    ) -> Checked<Option<Subobject>> {
        cursor.leave_exhausted();
        let level = cursor.innermost();
        if level.is_exhausted() {
            self.warn(Warning::ExcessInitializers, location, "excess elements in initializer");
            return Ok(None);
        }
        if let Some(union) = level.aggregate.ty.as_record().filter(|record| record.is_union) {
            let (offset, size) = (level.aggregate.offset, level.aggregate.ty.size(&self.layout));
            object.stores.choose(Choice { offset, size, identity: Arc::as_ptr(union) as usize, member: level.index });
        }
        let target = cursor.current();
        let is_allowed = !target.ty.is_unsized_array() || object.flexible_at == Some(target.offset);
        self.require(
            is_allowed,
            location,
            "a flexible array member can be initialized only at the end of a static struct",
        )?;
        Ok(Some(target))
    }

    fn enter(&mut self, cursor: &mut Cursor, object: &mut Object, location: Location) -> Checked<()> {
        if self.next_target(cursor, object, location)?.is_some() {
            cursor.enter();
        }
        Ok(())
    }

    /// Stores a value in the next subobject that can take it, entering aggregates whose braces were left out.
    fn place_value(&mut self, value: Expr, cursor: &mut Cursor, object: &mut Object) -> Checked<()> {
        while let Some(target) = self.next_target(cursor, object, value.location)? {
            let is_aggregate = target.ty.is_array() || target.ty.is_record() || target.ty.is_vector();
            if !is_aggregate
                || (target.ty.is_record() && target.ty.is_alike(&value.ty))
                || (target.ty.is_vector() && value.ty.is_vector())
                || self.is_string_for(&target.ty, &value)
            {
                return self.store_value(&target, value, object);
            }
            if !cursor.try_enter() {
                self.warn(Warning::ExcessInitializers, value.location, "excess elements in initializer");
                break;
            }
        }
        Ok(())
    }

    fn is_string_for(&self, ty: &Type, value: &Expr) -> bool {
        let agree = |(a, b): (&Type, &Type)| a.is_alike(b) || (a.is_character() && b.is_character());
        ty.element().zip(value.ty.element()).is_some_and(agree) && self.string_bytes(value).is_some()
    }

    fn store_value(&mut self, target: &Subobject, value: Expr, object: &mut Object) -> Checked<()> {
        let size = target.ty.size(&self.layout);
        if let ExprKind::Global(string) = value.kind
            && self.is_string_for(&target.ty, &value)
        {
            let (whole, length) = (value.ty.size(&self.layout), length_of(&value.ty));
            if matches!(target.ty.kind, Kind::Array(_, Length::Fixed(room)) if room + 1 < length) {
                self.warn(Warning::ExcessInitializers, value.location, "the string is too long for the array");
            }
            let size = if target.ty.is_unsized_array() { whole } else { size.min(whole) };
            self.clear(target, object);
            object.stores.push(target.offset, size, Content::String(string, size));
            return Ok(());
        }
        let is_literal = match value.kind {
            ExprKind::Global(symbol) => self.program.globals[symbol].origin == Origin::CompoundLiteral,
            _ => matches!(value.kind, ExprKind::CompoundLiteral(..)),
        };
        if is_literal && object.duration == Duration::Static && target.ty.is_array() && target.ty.is_alike(&value.ty) {
            object.stores.push(target.offset, value.ty.size(&self.layout), Content::Value(fold::load(value)));
            return Ok(());
        }
        self.require(!target.ty.is_array(), value.location, "an array needs an initializer in braces, or a string")?;
        let value = self.rvalue(value)?;
        let value = self.convert_for(Purpose::Initialization, value, &target.ty)?;
        match &target.bit_field {
            Some(member) => {
                object.stores.push(target.offset, member.offset + 1, Content::BitField(member.clone(), value))
            }
            None => object.stores.push(target.offset, size, Content::Value(value)),
        }
        Ok(())
    }

    /// Undoes any earlier stores to a subobject that is about to be initialized as a whole.
    fn clear(&self, target: &Subobject, object: &mut Object) {
        if target.bit_field.is_none() {
            object.stores.clear(target.offset, target.ty.size(&self.layout));
        }
    }
}

fn length_of(array: &Type) -> u64 {
    if let Kind::Array(_, Length::Fixed(length)) = array.kind { length } else { 0 }
}
