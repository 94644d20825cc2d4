//! The passes that a back end borrows, to run on functions that it has legalized.

use icc_lcode::{Function, Module};

use crate::context::{Context, World};
use crate::facts::Facts;
use crate::{Description, Options, control, loops, memory, scalar};

/// Keeps the structs that travel in registers out of memory.
pub fn promote_temporaries(function: &mut Function, module: &Module, machine: &Description) {
    run(&[memory::promote::run], function, module, machine);
}

/// Takes the additions that legalization has split from loads and stores out of their loops.
pub fn hoist_addresses(function: &mut Function, module: &Module, machine: &Description) {
    run(&[loops::hoist::run, control::clean::run], function, module, machine);
}

/// Cleans up after legalization.
pub fn tidy(function: &mut Function, module: &Module, machine: &Description) {
    let passes = [
        scalar::numbering::global,
        scalar::dead_code::run,
        scalar::sink::sums_of_addresses,
        control::clean::run,
        scalar::reorder::run,
    ];
    run(&passes, function, module, machine);
}

fn run(passes: &[fn(&mut Function, &mut Context)], function: &mut Function, module: &Module, machine: &Description) {
    let (facts, options) = (Facts::default(), Options::default());
    let mut context = Context::new(World { module, facts: &facts, machine, options: &options, is_legalized: true });
    passes.iter().for_each(|run| run(function, &mut context));
}
