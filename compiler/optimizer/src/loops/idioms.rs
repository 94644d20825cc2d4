//! Loops that only count, fill or copy. The memory is done in one block move, and of the loop only the last iteration
//! is left, to compute what the code after it needs.

use icc_lcode::{BinaryOp, Builder, Function, Op, Value, Weights};

use super::eliminate::distance_to_stop;
use crate::analysis::alias::{Aliases, Target};
use crate::analysis::induction::{Basic, LoopTest, Nest, SimpleLoop};
use crate::analysis::place::Place;
use crate::analysis::speculation::can_speculate;
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

/// A shorter loop is faster than a call.
const FEWEST_ROUNDS: f32 = 24.0;

struct Counted<'a> {
    nest: &'a Nest,
    at: SimpleLoop,
    counters: Vec<Basic>,
    test: LoopTest,
}

/// What is stored in each round.
#[derive(Clone, Copy)]
enum Source {
    Byte(Value),
    Load(Value),
}

pub fn run(function: &mut Function, context: &mut Context) {
    let nest = nest_with_preheaders(function, context);
    let mut aliases = None;
    for at in nest.simple_loops(function).into_iter().filter(|at| at.back.from == at.header) {
        let Some(test) = nest.test(function, at).filter(|test| test.step.abs() == 1) else { continue };
        let counted = Counted { nest: &nest, at, counters: nest.basics(function, at), test };
        let Some(beyond) = distance_to_stop(function, &nest, at, test)
            .filter(|_| counted.counters.len() == function[at.header].parameters.len())
        else {
            continue;
        };
        let work: Vec<Value> =
            function[at.header].body.iter().copied().filter(|&value| !can_speculate(function, value)).collect();
        let (store, source) = match work[..] {
            [] => (None, None),
            [store] => (Some(store), counted.filled_byte(function, store).map(Source::Byte)),
            [load, store] if counted.copies(function, load, store) => {
                let aliases = aliases.get_or_insert_with(|| Aliases::new(function, &nest.cfg, context.world));
                (Some(store), are_apart(function, aliases, load, store).then_some(Source::Load(load)))
            }
            _ => continue,
        };
        if store.is_none_or(|store| source.is_some() && counted.is_worth_a_call(function, store, context)) {
            counted.replace(function, beyond, store.zip(source));
            context.fired(if store.is_some() { "loop made a block move" } else { "idle loop removed" });
        }
    }
}

fn are_apart(function: &Function, aliases: &Aliases, load: Value, store: Value) -> bool {
    let places = [Place::read_by(function, load), Place::written_by(function, store)];
    matches!(places.map(|place| place.map(|place| aliases.target_of(place))), [Some(Target::Object(a)), Some(Target::Object(b))] if a != b)
}

impl Counted<'_> {
    /// By how much `value` grows in each round, if that is a constant.
    fn stride(&self, function: &Function, value: Value, depth: u32) -> Option<i64> {
        if self.nest.is_invariant(function, self.at.id, value) {
            return Some(0);
        }
        let of = |index: usize| self.stride(function, function[value].operands[index], depth.checked_sub(1)?);
        match function[value].op {
            Op::Parameter => function.as_constant(self.counters.iter().find(|counter| counter.value == value)?.step),
            Op::Binary(BinaryOp::Add) => of(0)?.checked_add(of(1)?),
            Op::Binary(BinaryOp::ShiftLeft) => of(0)?.checked_mul(
                1 << function.as_constant(function[value].operands[1]).filter(|count| (0..4).contains(count))?,
            ),
            _ => None,
        }
    }

    /// The size of a load or store that goes up through memory without a gap.
    fn unit(&self, function: &Function, value: Value) -> Option<i64> {
        let (Op::Load(access) | Op::Store(access)) = function[value].op else { return None };
        self.stride(function, function[value].operands[0], 4)
            .filter(|&stride| stride == access.storage.bytes().into() && !access.volatile)
    }

    fn filled_byte(&self, function: &mut Function, store: Value) -> Option<Value> {
        let (bytes, stored) = (self.unit(function, store)?, *function[store].operands.get(1)?);
        match function.as_constant(stored).map(i64::to_le_bytes) {
            Some(bits) => bits[..bytes as usize]
                .iter()
                .all(|&byte| byte == bits[0])
                .then(|| function.constant(icc_lcode::Type::I32, bits[0].into())),
            None => (bytes == 1 && self.nest.is_invariant(function, self.at.id, stored)).then_some(stored),
        }
    }

    fn copies(&self, function: &Function, load: Value, store: Value) -> bool {
        matches!(function[load].op, Op::Load(_))
            && function[store].operands.get(1) == Some(&load)
            && self.unit(function, load).is_some_and(|unit| self.unit(function, store) == Some(unit))
    }

    fn is_worth_a_call(&self, function: &Function, store: Value, context: &Context) -> bool {
        let counted = (function.weights == Weights::Measured && function[self.at.header].weight >= 1.0)
            .then(|| function[self.at.header].weight / function[self.at.entry.from].weight);
        let is_long = self
            .test
            .trip_count(function)
            .map(|trips| trips as f32)
            .or(counted)
            .is_none_or(|trips| trips >= FEWEST_ROUNDS);
        // The library's own loops must not turn into calls of themselves.
        let is_library = || {
            context.module.symbols.values().any(|symbol| {
                symbol.linkage.is_defined() && ["memset", "memcpy", "memmove"].contains(&symbol.name.as_str())
            })
        };
        is_long
            && self.unit(function, store) < Some(function.pointer.bytes().into())
            && context.options.has_library
            && !is_library()
    }

    /// The address of a load or store in the first round.
    fn first_address(&self, at: &mut Builder, access: Value) -> Value {
        let (Op::Load(how) | Op::Store(how)) = at[access].op else { unreachable!("it has a unit") };
        let base = self.nest.first_value(at, self.at.id, &self.counters, at[access].operands[0]);
        at.offset(base, how.offset.into())
    }

    /// The loop stops when the tested value lies `beyond` its limit.
    fn replace(&self, function: &mut Function, beyond: i64, block_move: Option<(Value, Source)>) {
        let mut at = Builder::new(function, self.at.entry.from);
        let skipped = self.test.distance(&mut at, beyond);
        if let Some((store, source)) = block_move {
            let (unit, rounds) = (self.unit(&at, store).expect("it has one"), at.resize(skipped, at.pointer, false));
            let (destination, length) =
                (self.first_address(&mut at, store), at.binary_with(BinaryOp::Multiply, rounds, unit));
            let (op, source) = match source {
                Source::Byte(byte) => (Op::FillMemory { align: 1 }, byte),
                Source::Load(load) => (Op::CopyMemory { align: 1 }, self.first_address(&mut at, load)),
            };
            at.position = at[store].position;
            at.emit(op, icc_lcode::Type::Void, &[destination, source, length]);
        }
        for (index, counter) in self.counters.iter().enumerate() {
            let rounds = at.resize(skipped, at.ty(counter.value), false);
            let advance = at.binary(BinaryOp::Multiply, rounds, counter.step);
            at.function[self.at.entry].arguments[index] = at.binary(BinaryOp::Add, counter.start, advance);
        }
        function.keep_only_edge(self.at.header, 1 - self.at.back.index);
        function[self.at.header].weight = function[self.at.entry.from].weight;
    }
}
