//! Describes the program's definitions and their types for debuggers.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use icc_lcode::debug::{Definition, Encoding, Member, SourceType, TypeId, Unit, Variable};
use icc_lcode::{Slot, Symbol};
use rustc_hash::FxHashMap;

use crate::ids::LocalId;
use crate::name::Name;
use crate::session::Session;
use crate::source::Location;
use crate::tree::{self, Body, Origin, Program};
use crate::types::{Enumeration, FunctionType, Kind, Length, Qualifiers, Record, Type};

pub type Slots = SecondaryMap<LocalId, Option<Slot>>;

struct Describer<'a> {
    session: &'a Session<'a>,
    unit: Unit,
    /// Tagged types by their identity, and the others by their spelling in terms of earlier ones. Function types
    /// have both keys, so that none is walked twice.
    known: FxHashMap<String, TypeId>,
    /// Members are described last, since a struct can lead back to itself.
    unfinished: Vec<(TypeId, Arc<Record>)>,
}

pub fn describe<'b>(
    program: &Program,
    bodies: impl Iterator<Item = (Symbol, &'b Body, &'b Slots)>,
    session: &Session,
) -> Vec<(Symbol, Definition)> {
    let unit = Unit { file: session.sources.place(0).name.to_string(), ..Unit::default() };
    let mut describer = Describer { session, unit, known: FxHashMap::default(), unfinished: Vec::new() };
    let mut variables: FxHashMap<_, _> =
        bodies.map(|(symbol, body, slots)| (symbol, describer.variables(body, slots))).collect();
    let mut definitions = Vec::new();
    for (symbol, global) in program.globals.iter() {
        if global.name == Name::EMPTY || matches!(global.definition, tree::Definition::None) {
            continue;
        }
        let place = session.sources.root_place(global.location);
        let definition = Definition {
            unit: Arc::default(),
            name: describer.text(global.name),
            file: place.name.to_string(),
            line: place.line,
            is_external: !global.is_internal,
            ty: describer.type_id(global.ty.as_function().map_or(&global.ty, |function| &function.result)),
            owner: if let Origin::Function(owner) = global.origin {
                Some(describer.text(program.globals[owner].name))
            } else {
                None
            },
            variables: variables.remove(&symbol).unwrap_or_default(),
        };
        definitions.push((symbol, definition));
    }
    describer.finish_records();
    let unit = Arc::new(describer.unit);
    definitions.iter_mut().for_each(|(_, definition)| definition.unit = unit.clone());
    definitions
}

impl Describer<'_> {
    fn text(&self, name: Name) -> String {
        self.session.names.text(name).into_owned()
    }

    fn variables(&mut self, body: &Body, slots: &Slots) -> Vec<Variable> {
        let sources = &self.session.sources;
        let point = |location: Location| (sources.root_place(location).line, sources.root_place(location).column);
        // The parameters of prototypes are locals too, but of no block.
        let others = body.locals.keys().filter(|&local| {
            !body.parameters.contains(&local) && body.locals[local].end != body.locals[local].location
        });
        let named =
            body.parameters.iter().copied().chain(others).filter(|&local| body.locals[local].name != Name::EMPTY);
        let describe = |id: LocalId| {
            let local = &body.locals[id];
            Variable {
                name: self.text(local.name),
                ty: self.type_id(local.ty.pointee().filter(|_| local.is_indirect).unwrap_or(&local.ty)),
                is_parameter: body.parameters.contains(&id),
                start: point(local.location),
                end: point(local.end),
                slot: slots[id],
                is_indirect: local.is_indirect,
            }
        };
        named.map(describe).collect()
    }

    fn type_id(&mut self, ty: &Type) -> Option<TypeId> {
        let without = |qualifier| Type { qualifiers: ty.qualifiers - qualifier, ..ty.clone() };
        let size = ty.size(&self.session.options.layout);
        let basic = |encoding| SourceType::Basic {
            name: Type::from(ty.kind.clone()).spelling(&self.session.names),
            size,
            encoding,
        };
        let described = match &ty.kind {
            _ if ty.is(Qualifiers::CONST) && !ty.is_array() => {
                SourceType::Const(self.type_id(&without(Qualifiers::CONST)))
            }
            _ if ty.is(Qualifiers::VOLATILE) && !ty.is_array() => {
                SourceType::Volatile(self.type_id(&without(Qualifiers::VOLATILE)))
            }
            kind if ty.typedef != Name::EMPTY => {
                SourceType::Typedef(self.text(ty.typedef), self.type_id(&kind.clone().into()))
            }
            Kind::Void => return None,
            Kind::Integer(_) if ty.is_bool() => basic(Encoding::Boolean),
            Kind::Integer(_) if ty.is_character() => {
                basic(if ty.is_signed() { Encoding::SignedCharacter } else { Encoding::UnsignedCharacter })
            }
            Kind::Integer(_) => basic(if ty.is_signed() { Encoding::Signed } else { Encoding::Unsigned }),
            Kind::Float(_) => basic(Encoding::Float),
            Kind::Complex(_) => basic(Encoding::Complex),
            Kind::Pointer(pointee) => SourceType::Pointer(self.type_id(pointee)),
            Kind::Array(element, Length::Fixed(length)) | Kind::Vector(element, length) => {
                SourceType::Array(self.type_id(element), Some(*length))
            }
            Kind::Array(element, _) => SourceType::Array(self.type_id(element), None),
            Kind::Function(function) => return Some(self.function_id(function)),
            Kind::Enum(enumeration) => return Some(self.enum_id(enumeration, size)),
            Kind::Record(record) => return Some(self.record_id(record)),
        };
        Some(self.intern(format!("{described:?}"), |_| described))
    }

    fn function_id(&mut self, function: &Arc<FunctionType>) -> TypeId {
        let identity = format!("{:p}", *function);
        self.known.get(&identity).copied().unwrap_or_else(|| {
            let described = SourceType::Function {
                result: self.type_id(&function.result),
                parameters: function.parameters.iter().map(|parameter| self.type_id(parameter)).collect(),
                is_variadic: function.is_variadic,
            };
            let id = self.intern(format!("{described:?}"), |_| described);
            *self.known.entry(identity).or_insert(id)
        })
    }

    fn enum_id(&mut self, enumeration: &Arc<Enumeration>, size: u64) -> TypeId {
        self.intern(format!("{:p}", *enumeration), |this| {
            let enumerators = enumeration.enumerators.get().into_iter().flatten();
            let enumerators = enumerators.map(|&(name, value)| (this.text(name), value as i64)).collect();
            SourceType::Enum { tag: enumeration.tag.map(|tag| this.text(tag)), size, enumerators }
        })
    }

    fn record_id(&mut self, record: &Arc<Record>) -> TypeId {
        self.intern(format!("{:p}", *record), |this| {
            this.unfinished.push((this.unit.types.next_key(), record.clone()));
            let tag = record.tag.map(|tag| this.text(tag));
            let size = record.body.get().map(|body| body.size);
            SourceType::Record { tag, is_union: record.is_union, size, members: Vec::new() }
        })
    }

    fn intern(&mut self, key: String, describe: impl FnOnce(&mut Self) -> SourceType) -> TypeId {
        self.known.get(&key).copied().unwrap_or_else(|| {
            let described = describe(self);
            *self.known.entry(key).or_insert(self.unit.types.push(described))
        })
    }

    fn finish_records(&mut self) {
        while let Some((id, record)) = self.unfinished.pop() {
            let described = record.members().iter().map(|member| Member {
                name: member.name.map(|name| self.text(name)),
                ty: self.type_id(&member.ty),
                bit_offset: member.offset.saturating_mul(8) | member.bits.map_or(0, |bits| u64::from(bits.skip)),
                width: member.bits.map(|bits| bits.width),
            });
            let described = described.collect();
            if let SourceType::Record { members, .. } = &mut self.unit.types[id] {
                *members = described;
            }
        }
    }
}
