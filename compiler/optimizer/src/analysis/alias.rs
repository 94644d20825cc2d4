//! Points-to and escape analysis for one function, and the questions that they answer about memory.
//!
//! A value points into one known object, or else to anything whose address has escaped. Whatever the analysis cannot
//! follow (a store of an address, a call, a join of two objects) makes the objects involved escape.

use cranelift_entity::{EntityRef, SecondaryMap};
use icc_lcode::graph::Cfg;
use icc_lcode::{BinaryOp, Effects, Function, Op, Slot, Symbol, SymbolKind, UnaryOp, Value};
use rustc_hash::FxHashSet;

use super::place::{Base, Place};
use crate::context::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    Slot(Slot),
    Symbol(Symbol),
    /// What an allocation returned, or what a `restrict` parameter points to.
    Behind(Value),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Unseen,
    Object(Object),
    Escaped,
    /// Made from the distance between two addresses, so adding it to an object may lead out of that object.
    Distance,
}

pub struct Aliases<'a> {
    world: World<'a>,
    targets: Vec<Target>,
    escaped: FxHashSet<Object>,
    /// Variables that the summaries list as private, but that rewritten code reaches in ways that are not followed here.
    strayed: Vec<Symbol>,
}

impl<'a> Aliases<'a> {
    pub fn new(function: &Function, cfg: &Cfg, world: World<'a>) -> Aliases<'a> {
        let mut aliases = Aliases { world, targets: Vec::new(), escaped: FxHashSet::default(), strayed: Vec::new() };
        aliases.targets = function.values.values().map(|instruction| aliases.floating_target(instruction.op)).collect();
        for (index, &parameter) in (0..).zip(&function[function.entry()].parameters) {
            let is_restricted = function.attributes.restrict.contains(&index);
            aliases.targets[parameter.index()] =
                if is_restricted { Target::Object(Object::Behind(parameter)) } else { Target::Escaped };
        }
        while aliases.propagate(function, cfg) {}
        aliases.find_escapes(function);
        aliases
    }

    fn floating_target(&self, op: Op) -> Target {
        let has_other_name =
            |symbol| self.world.module.aliases.iter().any(|alias| alias.symbol == symbol || alias.target == symbol);
        match op {
            Op::SlotAddress(slot, _) => Target::Object(Object::Slot(slot)),
            Op::Address(symbol, _) if !has_other_name(symbol) => Target::Object(Object::Symbol(symbol)),
            _ if op.is_floating() => Target::Escaped,
            _ => Target::Unseen,
        }
    }

    pub fn target(&self, value: Value) -> Target {
        self.targets.get(value.index()).copied().unwrap_or_default()
    }

    /// Notes that a value made since the analysis equals an older one.
    pub fn adopt_if_new(&mut self, new: Value, old: Value) {
        self.targets.resize(self.targets.len().max(new.index() + 1), Target::Unseen);
        if self.target(new) == Target::Unseen {
            self.targets[new.index()] = self.target(old);
        }
    }

    /// One round in reverse postorder. Returns whether a parameter changed after its block had been seen.
    fn propagate(&mut self, function: &Function, cfg: &Cfg) -> bool {
        let mut changed = false;
        for &block in &cfg.order {
            for &value in &function[block].body {
                self.targets[value.index()] = self.transfer(function, value);
            }
            for edge in &function[block].edges {
                for (&parameter, &argument) in function[edge.target].parameters.iter().zip(&edge.arguments) {
                    let (old, new) = (self.target(parameter), join(self.target(parameter), self.target(argument)));
                    self.targets[parameter.index()] = new;
                    changed |= new != old && cfg.rank(edge.target) <= cfg.rank(block);
                }
            }
        }
        changed
    }

    fn transfer(&self, function: &Function, value: Value) -> Target {
        use Target::*;
        let of = |index: usize| self.target(function[value].operands[index]);
        match function[value].op {
            Op::Copy => of(0),
            Op::Select => join(of(1), of(2)),
            Op::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract)) => match (of(0), of(1)) {
                (Object(_), Object(_)) | (Distance, _) | (_, Distance) => Distance,
                (_, Object(_)) if op == BinaryOp::Subtract => Distance,
                // What is subtracted may be an address in the same object, which came back from elsewhere.
                (Object(_), _) if op == BinaryOp::Subtract && !is_index(function, function[value].operands[1]) => {
                    Distance
                }
                (Object(object), _) | (_, Object(object)) => Object(object),
                _ => Escaped,
            },
            Op::Allocate => Object(self::Object::Behind(value)),
            _ if function.direct_callee(value).is_some_and(|callee| self.world.symbol(callee).allocates) => {
                Object(self::Object::Behind(value))
            }
            _ => Escaped,
        }
    }

    fn find_escapes(&mut self, function: &Function) {
        let mut escaped = FxHashSet::default();
        let mut flow = |from: Value, into: Target| {
            if let Target::Object(object) = self.target(from)
                && into != self.target(from)
            {
                escaped.insert(object);
            }
        };
        for &block in &function.layout {
            for &value in &function[block].body {
                let operands = &function[value].operands;
                let kept = match function[value].op {
                    Op::Load(_) | Op::Store(_) | Op::FillMemory { .. } => 1,
                    Op::Compare(_) | Op::CopyMemory { .. } => 2,
                    Op::Call(_) => usize::from(function.direct_callee(value).is_some()),
                    _ => 0,
                };
                operands[kept..].iter().for_each(|&operand| flow(operand, self.target(value)));
            }
            function[block].exit.operands().iter().for_each(|&operand| flow(operand, Target::Escaped));
            for edge in &function[block].edges {
                edge.arguments
                    .iter()
                    .zip(&function[edge.target].parameters)
                    .for_each(|(&from, &to)| flow(from, self.target(to)));
            }
        }
        escaped.extend(function.slots.iter().filter(|(_, data)| data.pinned).map(|(slot, _)| Object::Slot(slot)));
        // After the second return of `setjmp`, this function reads what it stored before any later call.
        if self.world.calls_returning_twice(function) {
            escaped.extend(self.targets.iter().filter_map(|&target| match target {
                Target::Object(object @ Object::Behind(_)) => Some(object),
                _ => None,
            }));
        }
        self.escaped = escaped;
        self.strayed = self.escaped_symbols().filter(|&symbol| self.world.facts.is_private(symbol)).collect();
    }

    /// The objects whose addresses this function lets out.
    pub fn escaped_objects(&self) -> impl Iterator<Item = Object> {
        self.escaped.iter().copied()
    }

    pub fn escaped_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.escaped_objects()
            .filter_map(|object| if let Object::Symbol(symbol) = object { Some(symbol) } else { None })
    }

    pub fn target_of(&self, place: Place) -> Target {
        match place.base {
            Base::Slot(slot) => Target::Object(Object::Slot(slot)),
            Base::Symbol(symbol) => self.floating_target(Op::Address(symbol, 0)),
            Base::Value(value) => self.target(value),
        }
    }

    /// The object that holds `place`, if no unknown pointer can reach it.
    pub fn private_object(&self, place: Place) -> Option<Object> {
        let Target::Object(object) = self.target_of(place) else { return None };
        let is_public = matches!(object, Object::Symbol(symbol) if !self.world.facts.is_private(symbol));
        (!is_public && !self.escaped.contains(&object)).then_some(object)
    }

    fn is_constant(&self, place: Place) -> bool {
        matches!(self.target_of(place), Target::Object(Object::Symbol(symbol)) if self.world.symbol(symbol).kind == SymbolKind::Constant)
    }

    pub fn may_overlap(&self, first: Place, second: Place) -> bool {
        if first.base == second.base {
            return i128::from(first.offset) < second.end() && i128::from(second.offset) < first.end();
        }
        let by_objects = match (self.target_of(first), self.target_of(second)) {
            (Target::Unseen, _) | (_, Target::Unseen) => true,
            (Target::Object(a), Target::Object(b)) => a == b,
            _ => self.private_object(first).is_none() && self.private_object(second).is_none(),
        };
        by_objects && first.class.may_overlap(second.class)
    }

    pub fn may_write(&self, function: &Function, value: Value, place: Place) -> bool {
        match function[value].op {
            Op::Load(_) | Op::Allocate | Op::Trap => false,
            op if !op.has_effect() || self.is_constant(place) => false,
            _ => match Place::written_by(function, value) {
                Some(written) => self.may_overlap(written, place),
                None => self.may_touch(function, value, place, true),
            },
        }
    }

    pub fn may_read(&self, function: &Function, value: Value, place: Place) -> bool {
        match (Place::read_by(function, value), function[value].op) {
            (Some(read), _) => self.may_overlap(read, place),
            (_, Op::Store(_) | Op::FillMemory { .. } | Op::Allocate) => false,
            (_, op) => op.has_effect() && self.may_touch(function, value, place, false),
        }
    }

    /// For calls, and for all else whose reach is not a [`Place`].
    fn may_touch(&self, function: &Function, value: Value, place: Place, writes: bool) -> bool {
        let private = match self.private_object(place) {
            Some(Object::Symbol(symbol)) => Some(symbol),
            Some(_) => return function[value].op == Op::RestoreStack,
            None => None,
        };
        let Op::Call(site) = function[value].op else { return true };
        let (callee, signature) = (function.direct_callee(value), &function.calls[site].signature);
        let is_new = self.target_of(place) == Target::Unseen;
        // The caller copies aggregates in and out, whatever the callee does.
        let moves_aggregates = signature
            .parameters
            .iter()
            .chain(&signature.result)
            .any(|passed| matches!(passed, icc_lcode::Passed::Aggregate(_)));
        if is_new || self.world.is_legalized || (moves_aggregates && private.is_none()) {
            return true;
        }
        match callee.map_or(Effects::Any, |callee| self.world.symbol(callee).effects) {
            Effects::None => false,
            Effects::Reads if writes => false,
            _ => self.world.facts.summary(callee).is_none_or(|summary| {
                let footprint = if writes { &summary.writes } else { &summary.reads };
                let includes = |private| footprint.includes(private, place.class);
                includes(private) || (private.is_none() && self.strayed.iter().copied().map(Some).any(includes))
            }),
        }
    }
}

/// Whether `value` is a constant, or a multiple of something too narrow to be an address.
fn is_index(function: &Function, value: Value) -> bool {
    let multiplied = |op| function.as_binary_with_constant(value, op).map(|(operand, _)| operand);
    let unscaled = multiplied(BinaryOp::ShiftLeft).or(multiplied(BinaryOp::Multiply)).unwrap_or(value);
    matches!(function[unscaled].op, Op::Constant(_) | Op::Unary(UnaryOp::SignExtend | UnaryOp::ZeroExtend))
}

fn join(a: Target, b: Target) -> Target {
    match (a, b) {
        (Target::Unseen, other) | (other, Target::Unseen) => other,
        _ if a == b => a,
        (Target::Distance, _) | (_, Target::Distance) => Target::Distance,
        _ => Target::Escaped,
    }
}

/// For each block, its instructions that touch memory or may not return.
pub fn memory_operations(function: &Function) -> SecondaryMap<icc_lcode::Block, Vec<Value>> {
    let mut operations: SecondaryMap<_, Vec<Value>> = SecondaryMap::with_capacity(function.blocks.len());
    let counts = |&value: &Value| function[value].op.has_effect() || matches!(function[value].op, Op::Load(_));
    function
        .layout
        .iter()
        .for_each(|&block| operations[block] = function[block].body.iter().copied().filter(counts).collect());
    operations
}

/// Whether execution may end or go elsewhere within this instruction, other than by a fault.
pub fn may_leave(op: Op) -> bool {
    match op {
        Op::Load(access) | Op::Store(access) => access.volatile,
        _ => matches!(op, Op::Call(_) | Op::Asm(_) | Op::Trap),
    }
}
