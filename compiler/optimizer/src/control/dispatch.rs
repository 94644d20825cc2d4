//! `goto *table[i]` is a switch on the label that it loads. If the table is constant, the switch can be on `i` itself,
//! and the back end's own jump table is then the only one.

use icc_lcode::graph::Cfg;
use icc_lcode::{Access, BinaryOp, Block, Builder, Case, Exit, Function, Op, Storage, Symbol, Value};

use crate::analysis::bits::signed_bounds;
use crate::context::Context;
use crate::scalar::simplify::memory::constant_at;

const LONGEST_TABLE: u64 = 1024;

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::of(function);
    for &block in &cfg.order {
        if switch_on_index(function, &cfg, block, context).is_some() {
            context.fired("dispatch by index");
        }
    }
}

/// The table and the index, if `label` is loaded from an array of pointers.
fn as_entry(function: &Function, label: Value) -> Option<(Symbol, Value)> {
    let Op::Load(Access { offset: 0, volatile: false, .. }) = function[label].op else { return None };
    let (scaled, table) = function.as_binary(function[label].operands[0], BinaryOp::Add)?;
    let Op::Address(table, 0) = function[table].op else { return None };
    let (index, shift) = function.as_binary_with_constant(scaled, BinaryOp::ShiftLeft)?;
    (shift == function.pointer.bytes().ilog2().into() && function[label].ty == function.pointer)
        .then_some((table, index))
}

fn switch_on_index(function: &mut Function, cfg: &Cfg, block: Block, context: &Context) -> Option<()> {
    let Exit::Switch(label, _) = function[block].exit else { return None };
    let default = &function[function[block].edges[0].target];
    // Any other switch must cope with an index that the program has computed in some roundabout way.
    if default.exit != Exit::Unreachable || !default.body.is_empty() {
        return None;
    }
    let parameter = function[block].parameters.iter().position(|&parameter| parameter == label);
    let sources: Vec<Value> = match parameter {
        Some(number) => cfg.incoming[block].iter().map(|&edge| function[edge].arguments[number]).collect(),
        None => vec![label],
    };
    let (table, _) = sources.iter().find_map(|&source| as_entry(function, source))?;
    let labels = read_table(function, table, context)?;
    let index_of = |source: Value| match function.as_constant(source) {
        Some(known) => {
            Some(function.constant(function.pointer, labels.iter().position(|&label| label == known)? as i64))
        }
        None => as_entry(function, source).filter(|entry| entry.0 == table).map(|entry| entry.1),
    };
    let indices: Vec<Value> = sources.into_iter().map(index_of).collect::<Option<_>>()?;
    // The address has lost the top bits of the index in its shift.
    let kept = (function.pointer.unsigned(-1) / u64::from(function.pointer.bytes())) as i64;
    let all_fit = indices
        .iter()
        .map(|&index| signed_bounds(function, index))
        .all(|(low, high)| -kept / 2 <= low && high <= kept / 2);
    let mut index = indices[0];
    if parameter.is_some() {
        index = function.add_parameter(block, function.pointer);
        cfg.incoming[block].iter().zip(indices).for_each(|(&edge, index)| function[edge].arguments.push(index));
    }
    if !all_fit {
        index = Builder::new(function, block).binary_with(BinaryOp::And, index, kept);
    }
    let case = |(&label, index)| Case { low: index, high: index, edge: function[block].exit.edge_for(label) as u32 };
    let cases = labels.iter().zip(0..).map(case).filter(|case| case.edge != 0).collect();
    function[block].exit = Exit::Switch(index, cases);
    Some(())
}

fn read_table(function: &Function, table: Symbol, context: &Context) -> Option<Vec<i64>> {
    let (storage, bytes) = (Storage::of(function.pointer), context.facts.size_of(table));
    let length = Some(bytes / u64::from(storage.bytes())).filter(|length| (1..=LONGEST_TABLE).contains(length))?;
    (0..length as i64)
        .map(|index| constant_at(context, Op::Address(table, 0), index * i64::from(storage.bytes()), storage))
        .collect()
}
