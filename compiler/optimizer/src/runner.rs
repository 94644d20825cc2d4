//! Runs passes. Consecutive ones that each need only one function are run together, on all functions in parallel.

use std::time::Instant;

use icc_lcode::text::{Detail, print_function};
use icc_lcode::{Function, Module, activity, verify_function};
use rayon::prelude::*;

use crate::context::{Context, World};
use crate::facts::Facts;
use crate::{Description, Options, Report};

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    run: Run,
}

enum Run {
    /// On each function, in parallel.
    Function(fn(&mut Function, &mut Context)),
    Program(fn(&mut Program)),
}

pub(crate) const fn each(name: &'static str, run: fn(&mut Function, &mut Context), summary: &'static str) -> Pass {
    Pass { name, summary, run: Run::Function(run) }
}

pub(crate) const fn whole(name: &'static str, run: fn(&mut Program), summary: &'static str) -> Pass {
    Pass { name, summary, run: Run::Program(run) }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    All,
    /// The functions that a profile shows to be hot.
    Hot,
}

/// A module while it is being optimized.
pub(crate) struct Program<'a> {
    pub module: &'a mut Module,
    pub functions: Vec<Function>,
    pub facts: Facts,
    pub machine: &'a Description,
    pub options: &'a Options,
    pub report: Report,
}

impl Program<'_> {
    pub fn world(&self) -> World<'_> {
        World {
            module: self.module,
            facts: &self.facts,
            machine: self.machine,
            options: self.options,
            is_legalized: false,
        }
    }

    pub fn fired(&mut self, pass: &'static str, rule: &'static str) {
        *self.report.counts.entry((pass, rule)).or_default() += 1;
    }

    pub fn run(&mut self, passes: &[&'static Pass], scope: Scope) {
        let is_for_each = |pass: &Pass| matches!(pass.run, Run::Function(_));
        for group in passes.chunk_by(|a, b| is_for_each(a) && is_for_each(b)) {
            match group[0].run {
                Run::Function(_) => self.run_on_each(group, scope),
                Run::Program(_) if self.options.disabled.iter().any(|name| name == group[0].name) => {}
                Run::Program(run) => {
                    let start = Instant::now();
                    activity::during(group[0].name, "the whole program", || run(self));
                    *self.report.times.entry(group[0].name).or_default() += start.elapsed();
                    let mut context = Context::new(self.world());
                    self.functions.iter().for_each(|function| inspect(group[0].name, function, &mut context));
                    let report = context.report;
                    self.report.absorb(report);
                }
            }
        }
    }

    fn run_on_each(&mut self, passes: &[&'static Pass], scope: Scope) {
        let mut functions = std::mem::take(&mut self.functions);
        let world = self.world();
        let run = |function: &mut Function| {
            let mut context = Context::new(world);
            run_passes(passes, function, &mut context);
            context.report
        };
        let is_in_scope = |function: &&mut Function| {
            scope == Scope::All || function.layout.iter().any(|&block| world.is_hot(function, function[block].weight))
        };
        let reports: Vec<_> = functions.par_iter_mut().with_max_len(2).filter(is_in_scope).map(run).collect();
        self.functions = functions;
        reports.into_iter().for_each(|report| self.report.absorb(report));
    }
}

pub(crate) fn run_passes(passes: &[&'static Pass], function: &mut Function, context: &mut Context) {
    let options = context.options;
    for pass in passes.iter().filter(|pass| options.disabled.iter().all(|name| name != pass.name)) {
        let Run::Function(run) = pass.run else { unreachable!("{} needs the whole program", pass.name) };
        let start = options.report.then(Instant::now);
        context.pass = pass.name;
        activity::during(pass.name, &context.symbol(function.symbol).name, || run(function, context));
        if let Some(start) = start {
            *context.report.times.entry(pass.name).or_default() += start.elapsed();
        }
        inspect(pass.name, function, context);
    }
    function.compact();
}

fn inspect(pass: &'static str, function: &Function, context: &mut Context) {
    let symbols = &context.world.module.symbols;
    if context.options.print_after.iter().any(|name| name == pass) {
        context.report.listing += &format!("# after {pass}\n{}\n", print_function(function, symbols, Detail::Full));
    }
    if context.options.verify_each
        && let Err(fault) = verify_function(function, symbols)
    {
        activity::during(pass, &symbols[function.symbol].name, || panic!("the result is not valid Lcode: {fault}"))
    }
}
