//! Views of a module for those who study the optimizer.

use std::fmt::Write;

use icc_lcode::text::{Detail, Names};
use icc_lcode::{BinaryOp, Function, Module, Op, Value};

use crate::analysis::alias::{Aliases, Object, Target};
use crate::analysis::dataflow::{Solver, problems};
use crate::analysis::induction::{Basic, Nest};
use crate::context::World;
use crate::facts::Facts;
use crate::program::summarize;
use crate::runner::Program;
use crate::superblock::traces;
use crate::{Description, Options, Report};

/// Graphviz text. The blocks of a trace share a colour, and an edge is as thick as it is frequent.
pub fn flow_graphs(module: &Module) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"");
    let mut text = String::new();
    for function in &module.functions {
        let names = Names::new(function, &module.symbols, Detail::CodeOnly);
        let heaviest = function.layout.iter().map(|&block| function[block].weight).fold(f32::MIN_POSITIVE, f32::max);
        text += &format!(
            "digraph \"{}\" {{\n  node [shape=box, fontname=monospace, style=filled, colorscheme=pastel19];\n",
            escaped(&module.symbols[function.symbol].name)
        );
        for (number, trace) in
            traces::select(function, &icc_lcode::graph::Cfg::of(function), 0.0).into_iter().enumerate()
        {
            for block in trace {
                let (name, data) = (names.block(block), &function[block]);
                let heading = format!("{} weight {:.3}, trace {number}", names.block_heading(block), data.weight);
                let label: String = std::iter::once(heading)
                    .chain(names.block_lines(block))
                    .map(|line| escaped(&line) + "\\l")
                    .collect();
                text += &format!("  {name} [fillcolor={}, label=\"{label}\"];\n", number % 9 + 1);
                for (index, edge) in data.edges.iter().enumerate() {
                    let weight = data.edge_weight(index);
                    text += &format!(
                        "  {name} -> {} [label=\"{weight:.3}\", penwidth={:.1}];\n",
                        names.block(edge.target),
                        1.0 + 4.0 * weight / heaviest
                    );
                }
            }
        }
        text += "}\n";
    }
    text
}

/// The results of the analyses for each function. Values are named as `--emit=lcode` names them.
pub fn analyses(module: &mut Module, machine: &Description, solver: Solver) -> String {
    let (options, functions) = (Options::default(), std::mem::take(&mut module.functions));
    let mut program = Program {
        facts: Facts::of_data(module, &options),
        module,
        functions,
        machine,
        options: &options,
        report: Report::default(),
    };
    program.functions.iter_mut().for_each(|function| _ = function.remove_unreachable_blocks());
    summarize::run(&mut program);
    let mut text = String::new();
    for function in &program.functions {
        describe(function, program.world(), solver, &mut text).expect("a string takes any text");
    }
    program.module.functions = program.functions;
    text
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", items.into_iter().collect::<Vec<_>>().join("; "))
}

fn describe(function: &Function, world: World, solver: Solver, text: &mut String) -> std::fmt::Result {
    let (names, nest) = (Names::new(function, &world.module.symbols, Detail::CodeOnly), Nest::new(function));
    let aliases = Aliases::new(function, &nest.cfg, world);
    let object = |object: Object| match object {
        Object::Slot(slot) => slot.to_string(),
        Object::Symbol(symbol) => format!("@{}", world.symbol(symbol).name),
        Object::Behind(value) => format!("*{}", names.value(value)),
    };
    writeln!(text, "function @{}", world.symbol(function.symbol).name)?;
    if let Some(summary) = world.facts.summary(Some(function.symbol)) {
        let variables =
            world.module.data.iter().map(|data| data.symbol).filter(|&symbol| world.facts.is_private(symbol));
        for (verb, footprint) in [("reads", &summary.reads), ("changes", &summary.writes)] {
            let named = variables
                .clone()
                .filter(|&symbol| footprint.includes(Some(symbol), icc_lcode::AliasClass::ANY))
                .map(|symbol| object(Object::Symbol(symbol)));
            writeln!(
                text,
                "  {verb} {}",
                list(named.chain(footprint.includes(None, icc_lcode::AliasClass::ANY).then(|| "shared memory".into())))
            )?;
        }
    }
    let pointers = function.layout.iter().flat_map(|&block| function[block].values()).filter_map(|value| match aliases
        .target(value)
    {
        Target::Object(target) => Some(format!("{} -> {}", names.value(value), object(target))),
        _ => None,
    });
    writeln!(text, "  points to {}", list(pointers))?;
    writeln!(
        text,
        "  escapes {}",
        list(aliases.escaped_objects().map(object).collect::<std::collections::BTreeSet<_>>())
    )?;
    describe_loops(function, &nest, &names, text)?;
    let liveness = problems::liveness(function, &nest.cfg, solver);
    let memory = [
        ("reaching", problems::reaching_definitions(function, &nest.cfg, solver)),
        ("available", problems::available_expressions(function, &nest.cfg, &aliases, solver)),
        ("constants", problems::constants(function, &nest.cfg, &aliases)),
    ];
    for &block in &function.layout {
        let (rank, dominator) = (nest.cfg.rank(block) as usize, nest.dominators.parent(block));
        writeln!(
            text,
            "  {}{}",
            names.block(block),
            dominator.map(|parent| format!(", below {}", names.block(parent))).unwrap_or_default()
        )?;
        writeln!(
            text,
            "    live {}",
            list(liveness.live[rank].members().map(|index| names.value(liveness.values[index])))
        )?;
        for (title, sets) in &memory {
            writeln!(text, "    {title} {}", list(sets[rank].iter().map(|&value| names.instruction(value))))?;
        }
    }
    Ok(())
}

/// Lists each loop's basic induction variables, and its derived ones as triples `(i, c, d)`, meaning `i * c + d`.
fn describe_loops(function: &Function, nest: &Nest, names: &Names, text: &mut String) -> std::fmt::Result {
    for (id, data) in nest.loops.all.iter().rev() {
        writeln!(
            text,
            "  loop at {}, depth {}: {}",
            names.block(data.header),
            data.depth,
            list(data.blocks.iter().map(|&block| names.block(block)))
        )?;
        let Some(at) = nest.with_one_latch(id) else { continue };
        let basics = nest.basics(function, at);
        for basic in &basics {
            writeln!(
                text,
                "    basic {} from {} by {}",
                names.value(basic.value),
                names.value(basic.start),
                names.value(basic.step)
            )?;
        }
        for &value in data.blocks.iter().flat_map(|&block| &function[block].body) {
            if let Some((basic, factor, offset)) = triple(function, &basics, value, 8) {
                writeln!(text, "    derived {} = ({}, {factor}, {offset})", names.value(value), names.value(basic))?;
            }
        }
    }
    Ok(())
}

fn triple(function: &Function, basics: &[Basic], value: Value, depth: u32) -> Option<(Value, i64, i64)> {
    if basics.iter().any(|basic| basic.value == value) {
        return Some((value, 1, 0));
    }
    let Op::Binary(op) = function[value].op else { return None };
    let (operand, constant) = function.as_binary_with_constant(value, op)?;
    let (basic, factor, offset) = triple(function, basics, operand, depth.checked_sub(1)?)?;
    let scaled = |by: i64| Some((basic, factor.wrapping_mul(by), offset.wrapping_mul(by)));
    match op {
        BinaryOp::Add => Some((basic, factor, offset.wrapping_add(constant))),
        BinaryOp::Subtract => Some((basic, factor, offset.wrapping_sub(constant))),
        BinaryOp::Multiply => scaled(constant),
        BinaryOp::ShiftLeft => scaled(1 << (constant & 63)),
        _ => None,
    }
}
