//! Initializers: nested lists with designators and omitted braces become a flat list of stores.

use std::sync::Arc;

use lang_c::ast::{self, Designator, Expression, InitializerListItem};
use lang_c::span::Node;

use super::convert::Purpose;
use super::{Checker, fold};
use crate::diagnostic::{Checked, Warning};
use crate::limits;
use crate::source::Location;
use crate::token::{Punct, TokenKind, numbers_in_a_row};
use crate::tree::{Content, Expr, ExprKind, Initializer, Part};
use crate::types::{Kind, Length, Member, Type};

/// A subobject of the object that is being initialized.
#[derive(Clone)]
struct Target {
    ty: Type,
    /// For a bit-field, of its record.
    offset: u64,
    bit_field: Option<Arc<Member>>,
}

/// An aggregate that has been entered, and the index of its current element or member.
struct Level {
    aggregate: Target,
    index: u64,
}

#[derive(Default)]
struct Stores {
    parts: Vec<Part>,
    /// The end of the highest part. A store below it may override another.
    end: u64,
    is_static: bool,
    /// Where the object may go on past the size of its type.
    flexible_at: Option<u64>,
    /// The member that each union was last initialized through, by the union's offset and identity.
    union_members: rustc_hash::FxHashMap<(u64, usize), u64>,
}

impl Initializer {
    /// Makes sure that `effects` happen before anything is stored.
    pub(super) fn compute_first(&mut self, effects: Vec<Expr>) {
        if let Some(location) = effects.first().map(|effect| effect.location) {
            self.parts.insert(
                0,
                Part { offset: 0, content: Content::Value(fold::sequence(effects, fold::nothing(location))) },
            );
        }
    }
}

impl Level {
    fn is_exhausted(&self) -> bool {
        match &self.aggregate.ty.kind {
            Kind::Array(_, Length::Fixed(length)) | Kind::Vector(_, length) => self.index >= *length,
            Kind::Array(..) => false,
            Kind::Record(record) => self.index >= record.members().len() as u64,
            _ => self.index > 0,
        }
    }

    fn advance(&mut self) {
        let is_union = self.aggregate.ty.as_record().is_some_and(|record| record.is_union);
        self.index = if is_union { u64::MAX } else { self.index.saturating_add(1) };
    }
}

/// Moves past the subobject that was just initialized. Returns how many elements of the outermost level that took.
fn step_past(levels: &mut [Level]) -> u64 {
    let reached = levels[0].index.saturating_add(1);
    levels[levels.len() - 1].advance();
    reached
}

impl Checker<'_, '_> {
    /// Also returns the type, which the initializer completes if it is an array of unknown length.
    pub(super) fn initializer(
        &mut self,
        ty: Type,
        node: &Node<ast::Initializer>,
        is_static: bool,
    ) -> Checked<(Type, Initializer)> {
        let location = self.at(node);
        let value = match &node.node {
            ast::Initializer::List(items) => return self.braced_initializer(ty, items, location, is_static),
            ast::Initializer::Expression(value) => self.expression(value)?,
        };
        self.require_initializable(&ty, location)?;
        let length = length_of(&value.ty);
        let mut stores = Stores { is_static, ..Stores::default() };
        self.store_value(&Target { ty: ty.clone(), offset: 0, bit_field: None }, value, &mut stores)?;
        Ok((self.with_length(ty, length, location)?, Initializer { parts: stores.parts }))
    }

    pub(super) fn braced_initializer(
        &mut self,
        ty: Type,
        items: &[Node<InitializerListItem>],
        location: Location,
        is_static: bool,
    ) -> Checked<(Type, Initializer)> {
        self.require_initializable(&ty, location)?;
        let last_member = ty.as_record().filter(|_| is_static).and_then(|record| record.members().last());
        let mut stores =
            Stores { is_static, flexible_at: last_member.map(|member| member.offset), ..Stores::default() };
        let length = self.list(Target { ty: ty.clone(), offset: 0, bit_field: None }, items, &mut stores)?;
        Ok((self.with_length(ty, length, location)?, Initializer { parts: stores.parts }))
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
    fn list(&mut self, whole: Target, items: &[Node<InitializerListItem>], stores: &mut Stores) -> Checked<u64> {
        self.clear(&whole, stores);
        let (mut levels, mut length) = (vec![Level { aggregate: whole, index: 0 }], 0);
        for item in items {
            let (first, location) = (self.index_of(item), self.at(item));
            let ranges = self.designate(&item.node.designation, &mut levels, stores)?;
            match &item.node.initializer.node {
                ast::Initializer::List(inner) => {
                    if let Some(target) = self.next_target(&mut levels, stores, location)? {
                        self.list(target, inner, stores)?;
                    }
                }
                ast::Initializer::Expression(node) => match (&node.node, self.token(node).kind) {
                    (Expression::Identifier(_), TokenKind::Punct(Punct::CloseBrace)) => return Ok(0),
                    (Expression::Identifier(_), TokenKind::Number) => {
                        let run = &self.unit.tokens[first..];
                        for &number in run.iter().step_by(2).take(numbers_in_a_row(run)) {
                            let value = self.constant(number)?;
                            self.place_value(value, &mut levels, stores)?;
                            length = length.max(step_past(&mut levels));
                        }
                        continue;
                    }
                    _ => {
                        let value = self.expression(node)?;
                        if let ([only], 0, true) = (&mut levels[..], length, item.node.designation.is_empty())
                            && self.is_string_for(&only.aggregate.ty, &value)
                        {
                            length = length_of(&value.ty);
                            self.store_value(&only.aggregate, value, stores)?;
                            only.index = length.max(only.aggregate.ty.size(&self.layout));
                            continue;
                        }
                        self.place_value(value, &mut levels, stores)?;
                    }
                },
            }
            self.repeat_ranges(&ranges, &mut levels, stores);
            length = length.max(step_past(&mut levels));
        }
        Ok(length)
    }

    /// Moves to the subobject that designators name. Returns the depth and the last index of each range among them.
    fn designate(
        &mut self,
        designators: &[Node<Designator>],
        levels: &mut Vec<Level>,
        stores: &mut Stores,
    ) -> Checked<Vec<(usize, u64)>> {
        let (mut ranges, mut covered) = (Vec::new(), 1u64);
        for (position, designator) in designators.iter().enumerate() {
            let location = self.at(designator);
            if position == 0 {
                levels.truncate(1)
            } else {
                self.enter(levels, stores, location)?
            }
            let depth = levels.len() - 1;
            let ty = levels[depth].aggregate.ty.clone();
            let (first, last) = match &designator.node {
                Designator::Index(index) => self.integer_constant(index).map(|index| (index, index))?,
                Designator::Range(range) => {
                    (self.integer_constant(&range.node.from)?, self.integer_constant(&range.node.to)?)
                }
                Designator::Member(name) => {
                    for (step, index) in self.path_to_member(&ty, self.token(name))?.into_iter().enumerate() {
                        if step > 0 {
                            self.enter(levels, stores, location)?;
                        }
                        levels[depth + step].index = index as u64;
                    }
                    continue;
                }
            };
            let bound = match &ty.kind {
                Kind::Array(_, Length::Fixed(length)) => *length,
                Kind::Array(element, _) => self.largest_object() / element.size(&self.layout).max(1),
                _ => return Err(self.type_error(location, "{} is not an array, and cannot be indexed", &ty)),
            };
            self.require(
                0 <= first && first <= last && last < bound.into(),
                location,
                "the index is outside the array",
            )?;
            covered = covered.saturating_mul((last - first + 1) as u64);
            if covered > limits::DESIGNATED_RANGE {
                return Err(self.error(
                    location,
                    format!("the limit of {} elements in a range is exceeded", limits::DESIGNATED_RANGE),
                ));
            }
            levels[depth].index = first as u64;
            ranges.extend((last > first).then_some((depth, last as u64)));
        }
        Ok(ranges)
    }

    /// Copies what was just stored in the first element of each range to the others, so that it is computed once.
    fn repeat_ranges(&mut self, ranges: &[(usize, u64)], levels: &mut [Level], stores: &mut Stores) {
        let Some(&(innermost, _)) = ranges.last() else { return };
        let size_at = |level: &Level| level.aggregate.ty.element().map_or(0, |element| element.size(&self.layout));
        let deepest = levels.iter().rev().map(|level| self.current(level)).find(|target| target.bit_field.is_none());
        let deepest = deepest.unwrap_or_else(|| self.current(&levels[innermost]));
        let (from, size) = (deepest.offset, deepest.ty.size(&self.layout));
        let mut offsets = vec![from];
        for &(depth, last) in ranges.iter().rev() {
            let (stride, count) = (size_at(&levels[depth]), last - levels[depth].index + 1);
            offsets = (0..count).flat_map(|step| offsets.iter().map(move |offset| offset + step * stride)).collect();
            levels[depth].index = last;
        }
        for depth in 1..levels.len() {
            levels[depth].aggregate = self.current(&levels[depth - 1]);
        }
        offsets[1..].iter().for_each(|&offset| stores.push(offset, size, Content::Copy { from, size }));
    }

    fn current(&self, Level { aggregate, index }: &Level) -> Target {
        match &aggregate.ty.kind {
            Kind::Array(element, _) | Kind::Vector(element, _) => {
                let offset = aggregate.offset.saturating_add(index.saturating_mul(element.size(&self.layout)));
                Target { ty: Type::clone(element), offset, bit_field: None }
            }
            Kind::Record(record) if let Some(member) = record.members().get(*index as usize) => match member.bits {
                Some(_) => Target { ty: member.ty.clone(), offset: aggregate.offset, bit_field: Some(member.clone()) },
                None => Target {
                    ty: member.ty.clone(),
                    offset: aggregate.offset.saturating_add(member.offset),
                    bit_field: None,
                },
            },
            _ => aggregate.clone(),
        }
    }

    /// The subobject to initialize now, unless the list has run past the end of its object.
    fn next_target(
        &mut self,
        levels: &mut Vec<Level>,
        stores: &mut Stores,
        location: Location,
    ) -> Checked<Option<Target>> {
        while let [.., outer, inner] = &mut levels[..]
            && inner.is_exhausted()
        {
            outer.advance();
            levels.pop();
        }
        let level = &levels[levels.len() - 1];
        if level.is_exhausted() {
            self.warn(Warning::ExcessInitializers, location, "excess elements in initializer");
            return Ok(None);
        }
        if let Some(union) = level.aggregate.ty.as_record().filter(|record| record.is_union) {
            let key = (level.aggregate.offset, Arc::as_ptr(union) as usize);
            if stores.union_members.insert(key, level.index).is_some_and(|earlier| earlier != level.index) {
                self.clear(&level.aggregate, stores);
            }
        }
        let target = self.current(level);
        let is_allowed = !target.ty.is_unsized_array() || stores.flexible_at == Some(target.offset);
        self.require(
            is_allowed,
            location,
            "a flexible array member can be initialized only at the end of a static struct",
        )
        .map(|()| Some(target))
    }

    fn enter(&mut self, levels: &mut Vec<Level>, stores: &mut Stores, location: Location) -> Checked<()> {
        let aggregate = self.next_target(levels, stores, location)?;
        levels.extend(aggregate.map(|aggregate| Level { aggregate, index: 0 }));
        Ok(())
    }

    /// Stores a value in the next subobject that can take it, entering aggregates whose braces were left out.
    fn place_value(&mut self, value: Expr, levels: &mut Vec<Level>, stores: &mut Stores) -> Checked<()> {
        while let Some(target) = self.next_target(levels, stores, value.location)? {
            let is_aggregate = target.ty.is_array() || target.ty.is_record() || target.ty.is_vector();
            if !is_aggregate
                || (target.ty.is_record() && target.ty.is_alike(&value.ty))
                || (target.ty.is_vector() && value.ty.is_vector())
                || self.is_string_for(&target.ty, &value)
            {
                return self.store_value(&target, value, stores);
            }
            let inner = Level { aggregate: target, index: 0 };
            if inner.is_exhausted() {
                self.warn(Warning::ExcessInitializers, value.location, "excess elements in initializer");
                break;
            }
            levels.push(inner);
        }
        Ok(())
    }

    fn is_string_for(&self, ty: &Type, value: &Expr) -> bool {
        let agree = |(a, b): (&Type, &Type)| a.is_alike(b) || (a.is_character() && b.is_character());
        ty.element().zip(value.ty.element()).is_some_and(agree) && self.string_bytes(value).is_some()
    }

    fn store_value(&mut self, target: &Target, value: Expr, stores: &mut Stores) -> Checked<()> {
        let size = target.ty.size(&self.layout);
        if let (ExprKind::Global(string), true) = (&value.kind, self.is_string_for(&target.ty, &value)) {
            let (whole, length) = (value.ty.size(&self.layout), length_of(&value.ty));
            if matches!(target.ty.kind, Kind::Array(_, Length::Fixed(room)) if room + 1 < length) {
                self.warn(Warning::ExcessInitializers, value.location, "the string is too long for the array");
            }
            let size = if target.ty.is_unsized_array() { whole } else { size.min(whole) };
            self.clear(target, stores);
            stores.push(target.offset, size, Content::String(*string, size));
            return Ok(());
        }
        let is_literal = matches!(value.kind, ExprKind::CompoundLiteral(..) | ExprKind::Global(_)) && stores.is_static;
        if target.ty.is_array() && is_literal && target.ty.is_alike(&value.ty) && self.is_compound_literal(&value) {
            stores.push(target.offset, value.ty.size(&self.layout), Content::Value(fold::load(value)));
            return Ok(());
        }
        self.require(!target.ty.is_array(), value.location, "an array needs an initializer in braces, or a string")?;
        let value = self.rvalue(value)?;
        let value = self.convert_for(Purpose::Initialization, value, &target.ty)?;
        match &target.bit_field {
            Some(member) => stores.push(target.offset, member.offset + 1, Content::BitField(member.clone(), value)),
            None => stores.push(target.offset, size, Content::Value(value)),
        }
        Ok(())
    }

    fn is_compound_literal(&self, value: &Expr) -> bool {
        !matches!(value.kind, ExprKind::Global(symbol) if self.program.globals[symbol].origin != crate::tree::Origin::CompoundLiteral)
    }

    /// Undoes any earlier stores to a subobject that is about to be initialized as a whole.
    fn clear(&self, target: &Target, stores: &mut Stores) {
        let size = target.ty.size(&self.layout);
        if target.offset < stores.end && target.bit_field.is_none() && size > 0 {
            stores.push(target.offset, size, Content::Zeros(size));
        }
    }
}

impl Stores {
    fn push(&mut self, offset: u64, size: u64, content: Content) {
        self.end = self.end.max(offset.saturating_add(size));
        self.parts.push(Part { offset, content });
    }
}

fn length_of(array: &Type) -> u64 {
    if let Kind::Array(_, Length::Fixed(length)) = array.kind { length } else { 0 }
}
