//! The passes, and the order in which they run.

use icc_lcode::Module;

use crate::facts::Facts;
use crate::runner::{Pass, Program, Scope, each, whole};
use crate::{Description, Options, Report, control, loops, memory, program, scalar, superblock};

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
const AFTER_INLINING: &str = "clean promote simplify constants dead-code clean thread dead-code clean";

/// The thesis's "local" level: variables in registers, and the rules of table 3.1 within each block.
const LOCAL: &str = "promote predict simplify-local clean loads-local simplify-local dead-stores-local dead-code";

pub static PASSES: &[Pass] = &[
    each("promote", memory::promote::run, "turns local variables, and the members of local structs, into values"),
    each("predict", control::frequency::predict, "estimates weights where no profile gives them"),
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
    each("reweigh", control::frequency::reweigh, "recomputes estimated weights from the branch probabilities"),
    whole("prune", program::prune::run, "drops the functions and data that nothing uses"),
    whole("summarize", program::summarize::run, "finds what each function can read and change"),
    whole("inline", inline, "replaces calls by the bodies of their callees"),
    whole("order-functions", program::order::run, "puts each hot function near its busiest caller"),
    whole("inline-required", program::inline::required, "inlines only what is declared always_inline"),
    whole("constant-arguments", program::arguments::run, "propagates an argument that all calls agree on"),
];

fn inline(program: &mut Program) {
    program::inline::run(program, &listed(AFTER_INLINING));
    program::prune::run(program);
}

#[derive(Debug)]
pub struct UnknownPass(String);

impl std::fmt::Display for UnknownPass {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "there is no pass '{}'; --list-passes names them all", self.0)
    }
}

impl std::error::Error for UnknownPass {}

pub fn find_pass(name: &str) -> Result<&'static Pass, UnknownPass> {
    PASSES.iter().find(|pass| pass.name == name).ok_or_else(|| UnknownPass(name.into()))
}

fn listed(names: &str) -> Vec<&'static Pass> {
    names.split_whitespace().map(|name| find_pass(name).expect("the lists here name passes")).collect()
}

pub fn optimize(module: &mut Module, machine: &Description, options: &Options) -> Result<Report, UnknownPass> {
    options.disabled.iter().chain(&options.print_after).try_for_each(|name| find_pass(name).map(drop))?;
    let mut passes = Vec::new();
    for name in options.passes.iter().flatten() {
        passes.extend(if name == "local" { listed(LOCAL) } else { vec![find_pass(name)?] });
    }
    let mut functions = std::mem::take(&mut module.functions);
    for function in &mut functions {
        function.remove_unreachable_blocks();
        function.forward_copies();
    }
    let facts = Facts::of_data(module, options);
    let mut program = Program { module, functions, facts, machine, options, report: Report::default() };
    if options.passes.is_some() {
        program.run(&passes, Scope::All);
    } else {
        program.run(&listed(CLASSICAL), Scope::All);
        program.run(&listed(SUPERBLOCK), Scope::Hot);
        program.run(&listed(FINAL), Scope::All);
    }
    program.module.functions = program.functions;
    Ok(program.report)
}
