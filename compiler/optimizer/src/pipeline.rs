//! The passes, and the order in which they run.

use std::time::Instant;

use icc_lcode::text::{Detail, print_function};
use icc_lcode::{Function, Module, VerifyError, activity, verify_function};
use rayon::prelude::*;

use crate::analysis::facts::Facts;
use crate::context::{Context, World};
use crate::{Description, Options, Report, analysis, control, loops, memory, program, scalar, superblock};

/// What `-O` runs, in three stages. The second is only for the functions that a profile shows to be hot.
const CLASSICAL: &str = "
    promote simplify clean promote predict constants simplify dead-code clean thread
    prune summarize dispatch ssapre simplify dead-code clean tail-recursion
    promote-calls inline constant-arguments summarize
    promote constants simplify dead-code clean thread rotate clean hoist ssapre simplify dead-stores dead-code clean
    peel constants simplify clean promote simplify thread merge-tests if-convert simplify dead-code clean
    migrate widen simplify dead-code clean idioms strength-reduce simplify dead-code eliminate-ivs dead-code clean";
const SUPERBLOCK: &str = "
    superblocks simplify clean thread superblock-loops hoist ssapre simplify unswitch simplify hoist ssapre migrate
    simplify dead-code strength-reduce simplify dead-code eliminate-ivs dead-code clean unroll";
const FINAL: &str = "expand-arithmetic simplify hoist dead-stores dead-code sink merge-arms clean tail-calls reweigh
    order-functions";

/// What follows inlining at once, so that the function's own callers see its true size.
pub(crate) const AFTER_INLINING: &str = "clean promote simplify constants dead-code clean thread dead-code clean";

/// The thesis's "local" level: variables in registers, and the rules of table 3.1 within each block.
const LOCAL: &str = "promote predict simplify-local clean loads-local simplify-local dead-stores-local dead-code";

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    run: Run,
}

enum Run {
    /// On each function, in parallel.
    Function(fn(&mut Function, &mut Context)),
    Program(fn(&mut Program) -> Result<(), Error>),
}

const fn each(name: &'static str, run: fn(&mut Function, &mut Context), summary: &'static str) -> Pass {
    Pass { name, summary, run: Run::Function(run) }
}

const fn whole(name: &'static str, run: fn(&mut Program) -> Result<(), Error>, summary: &'static str) -> Pass {
    Pass { name, summary, run: Run::Program(run) }
}

pub static PASSES: &[Pass] = &[
    each("promote", memory::promote::run, "turns local variables, and the members of local structs, into values"),
    each("predict", analysis::frequency::predict, "estimates weights where no profile gives them"),
    each("simplify", scalar::numbering::global, "folds and combines operations, and numbers values"),
    each("simplify-local", scalar::numbering::local, "the same, within each block"),
    each("constants", scalar::constants::run, "propagates constants and copies along the edges that can run"),
    each("dead-code", scalar::dead_code::run, "removes what no effect depends on"),
    each("ssapre", scalar::ssapre::global, "removes partly redundant expressions and loads, and reduces products"),
    each("loads-local", scalar::ssapre::local, "removes redundant loads within each block"),
    each("merge-arms", scalar::merge_arms::run, "does once, before a branch, what its arms begin with"),
    each("sink", scalar::sink::run, "moves operations to the rarer paths that need them"),
    each("expand-arithmetic", scalar::arithmetic::run, "multiplies and divides by constants with cheaper operations"),
    each("reorder", scalar::reorder::run, "lets an incremented value take over its old register"),
    each("dead-stores", memory::dead_stores::global, "removes stores that nothing can see"),
    each("dead-stores-local", memory::dead_stores::local, "the same, within each block"),
    each("clean", control::clean::run, "removes needless blocks, branches and block parameters"),
    each("thread", control::thread::run, "sends an edge past a branch whose outcome it decides"),
    each("dispatch", control::dispatch::run, "jumps by the index into a constant table of labels"),
    each("merge-tests", control::merge_tests::run, "joins two tests of one value into a test of a range"),
    each("if-convert", control::if_convert::run, "replaces short unpredictable branches by selects"),
    each("tail-recursion", control::recursion::run, "turns a function's last call of itself into a loop"),
    each("tail-calls", control::tail_calls::run, "puts returns right after calls, so that they can become jumps"),
    each("rotate", loops::rotate::run, "moves a loop's test from its top to its bottom"),
    each("hoist", loops::hoist::run, "removes loop-invariant code"),
    each("migrate", loops::migrate::run, "keeps a variable in a register throughout a loop"),
    each("unswitch", loops::unswitch::run, "tests what is invariant once, before a copy of a hot loop"),
    each("widen", loops::widen::run, "makes a counter that indexes arrays as wide as a pointer"),
    each("idioms", loops::idioms::run, "replaces loops that only count, fill or copy"),
    each("strength-reduce", loops::strength::run, "steps addresses and products along with their loop"),
    each("eliminate-ivs", loops::eliminate::run, "removes induction variables and simplifies loop branches"),
    each("peel", loops::unroll::peel, "takes the iterations out of a loop that has few"),
    each("unroll", loops::unroll::unroll, "repeats the body of a hot counted loop"),
    each("superblocks", superblock::form::run, "selects traces and duplicates their tails"),
    each("superblock-loops", superblock::nest::run, "makes the likely path round a loop an inner loop of its own"),
    each("promote-calls", program::promote_calls::run, "tests for the usual target of an indirect call"),
    each("reweigh", analysis::frequency::reweigh, "recomputes estimated weights from the branch probabilities"),
    whole("prune", program::prune::run, "drops the functions and data that nothing uses"),
    whole("summarize", analysis::facts::summarize, "finds what each function can read and change"),
    whole("inline", program::inline::run, "replaces calls by the bodies of their callees"),
    whole("order-functions", program::order::run, "puts each hot function near its busiest caller"),
    whole("inline-required", program::inline::required, "inlines only what is declared always_inline"),
    whole("constant-arguments", program::arguments::run, "propagates an argument that all calls agree on"),
];

#[derive(Debug)]
pub enum Error {
    UnknownPass(String),
    /// The verifier found a fault after this pass.
    Broken(&'static str, VerifyError),
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Error::UnknownPass(name) => write!(formatter, "there is no pass '{name}'; --list-passes names them all"),
            Error::Broken(pass, fault) => write!(formatter, "after the pass '{pass}': {fault}"),
        }
    }
}

impl std::error::Error for Error {}

pub fn find(name: &str) -> Result<&'static Pass, Error> {
    PASSES.iter().find(|pass| pass.name == name).ok_or_else(|| Error::UnknownPass(name.into()))
}

pub(crate) fn listed(names: &str) -> Vec<&'static Pass> {
    names.split_whitespace().map(|name| find(name).expect("the lists here name passes")).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    All,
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

    fn run(&mut self, passes: &[&'static Pass], scope: Scope) -> Result<(), Error> {
        let is_for_each = |pass: &Pass| matches!(pass.run, Run::Function(_));
        for group in passes.chunk_by(|a, b| is_for_each(a) && is_for_each(b)) {
            match group[0].run {
                Run::Function(_) => self.run_on_each(group, scope)?,
                Run::Program(_) if self.options.disabled.iter().any(|name| name == group[0].name) => {}
                Run::Program(run) => {
                    let start = Instant::now();
                    run(self)?;
                    *self.report.times.entry(group[0].name).or_default() += start.elapsed();
                    let mut context = Context::new(self.world());
                    self.functions.iter().try_for_each(|function| inspect(group[0].name, function, &mut context))?;
                    let report = context.report;
                    self.report.absorb(report);
                }
            }
        }
        Ok(())
    }

    fn run_on_each(&mut self, passes: &[&'static Pass], scope: Scope) -> Result<(), Error> {
        let mut functions = std::mem::take(&mut self.functions);
        let world = self.world();
        let run = |function: &mut Function| {
            let mut context = Context::new(world);
            run_passes(passes, function, &mut context).map(|()| context.report)
        };
        let is_in_scope = |function: &&mut Function| {
            scope == Scope::All || function.layout.iter().any(|&block| world.is_hot(function, function[block].weight))
        };
        let reports: Vec<_> = functions.par_iter_mut().with_max_len(2).filter(is_in_scope).map(run).collect();
        self.functions = functions;
        reports.into_iter().try_for_each(|report| report.map(|report| self.report.absorb(report)))
    }
}

pub fn optimize(module: &mut Module, machine: &Description, options: &Options) -> Result<Report, Error> {
    options.disabled.iter().chain(&options.print_after).try_for_each(|name| find(name).map(drop))?;
    let mut passes = Vec::new();
    for name in options.passes.iter().flatten() {
        passes.extend(if name == "local" { listed(LOCAL) } else { vec![find(name)?] });
    }
    let mut functions = std::mem::take(&mut module.functions);
    for function in &mut functions {
        function.remove_unreachable_blocks();
        function.forward_copies();
    }
    let facts = Facts::of_data(module, options);
    let mut program = Program { module, functions, facts, machine, options, report: Report::default() };
    if options.passes.is_some() {
        program.run(&passes, Scope::All)?;
    } else {
        program.run(&listed(CLASSICAL), Scope::All)?;
        program.run(&listed(SUPERBLOCK), Scope::Hot)?;
        program.run(&listed(FINAL), Scope::All)?;
    }
    program.module.functions = program.functions;
    Ok(program.report)
}

pub(crate) fn run_passes(
    passes: &[&'static Pass],
    function: &mut Function,
    context: &mut Context,
) -> Result<(), Error> {
    let options = context.options;
    for pass in passes.iter().filter(|pass| options.disabled.iter().all(|name| name != pass.name)) {
        let Run::Function(run) = pass.run else { unreachable!("{} needs the whole program", pass.name) };
        let start = options.report.then(Instant::now);
        context.pass = pass.name;
        activity::during(pass.name, &context.symbol(function.symbol).name, || run(function, context));
        if let Some(start) = start {
            *context.report.times.entry(pass.name).or_default() += start.elapsed();
        }
        inspect(pass.name, function, context)?;
    }
    function.compact();
    Ok(())
}

fn inspect(pass: &'static str, function: &Function, context: &mut Context) -> Result<(), Error> {
    let symbols = &context.world.module.symbols;
    if context.options.print_after.iter().any(|name| name == pass) {
        context.report.listing += &format!("# after {pass}\n{}\n", print_function(function, symbols, Detail::Full));
    }
    match context.options.verify_each {
        true => verify_function(function, symbols).map_err(|fault| Error::Broken(pass, fault)),
        false => Ok(()),
    }
}

fn run_for_back_end(
    passes: &[fn(&mut Function, &mut Context)],
    function: &mut Function,
    module: &Module,
    machine: &Description,
) {
    let (facts, options) = (Facts::default(), Options::default());
    let mut context = Context::new(World { module, facts: &facts, machine, options: &options, is_legalized: true });
    passes.iter().for_each(|run| run(function, &mut context));
}

/// For a back end: keeps the structs that travel in registers out of memory.
pub fn promote_temporaries(function: &mut Function, module: &Module, machine: &Description) {
    run_for_back_end(&[memory::promote::run], function, module, machine);
}

/// For a back end: takes the additions that legalization has split from loads and stores out of their loops.
pub fn hoist_addresses(function: &mut Function, module: &Module, machine: &Description) {
    run_for_back_end(&[loops::hoist::run, control::clean::run], function, module, machine);
}

/// For a back end: cleans up after legalization.
pub fn tidy(function: &mut Function, module: &Module, machine: &Description) {
    let passes = [
        scalar::numbering::global,
        scalar::dead_code::run,
        scalar::sink::sums_of_addresses,
        control::clean::run,
        scalar::reorder::run,
    ];
    run_for_back_end(&passes, function, module, machine);
}
