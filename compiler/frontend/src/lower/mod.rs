//! Lowering: from the typed tree to Lcode.
//!
//! Every local lives in a stack slot, for the optimizer to promote. The flow graph follows the source and not the
//! machine, so that a profile taken on one target fits the others. Functions are lowered in parallel.

mod asm;
mod atomic;
mod bit_field;
mod call;
mod cleanup;
mod copy;
mod debug;
mod expression;
mod function;
mod initializer;
mod lowerer;
mod place;
mod prune;
mod signature;
mod statement;
mod symbol;

use std::sync::Arc;

use icc_lcode::{Function, Module};
use rayon::prelude::*;

use crate::diagnostic::Warning;
use crate::session::Session;
use crate::tree::Program;

pub fn lower(mut program: Program, session: &mut Session) -> Module {
    let bodies = std::mem::take(&mut program.bodies);
    let lowered: Vec<_> =
        bodies.par_iter().map(|(symbol, body)| function::lower(*symbol, body, &program, session)).collect();
    let described = bodies.iter().zip(&lowered).map(|((symbol, body), lowered)| (*symbol, body, &lowered.slots));
    let definitions =
        if session.options.debug_info { debug::describe(&program, described, session) } else { Vec::new() };
    // Freeing the trees takes long enough to be done in parallel too.
    let ends: Vec<_> = bodies.into_par_iter().map(|(_, body)| (body.end, body.if_result_is_missing)).collect();

    let mut module = Module::new(session.options.layout);
    module.symbols = program.globals.values().map(|global| symbol::symbol_data(global, session.options)).collect();
    definitions.into_iter().for_each(|(symbol, definition)| module.symbols[symbol].debug = Some(Arc::new(definition)));
    for (mut lowered, (end, severity)) in lowered.into_iter().zip(ends) {
        if lowered.lacks_return {
            let message = "control reaches the end of a function that must return a value".to_owned();
            session.diagnostics.warn(severity, Warning::ReturnType, end, message);
        }
        share_files(&mut lowered.function, &lowered.files, &mut module.files);
        module.functions.push(lowered.function);
    }
    symbol::define_symbols(program, &mut module, session);
    module
}

/// Makes positions that refer to a function's own list of files refer to the module's.
fn share_files(function: &mut Function, own: &[Arc<str>], shared: &mut Vec<String>) {
    let mut index_of = |name: &Arc<str>| {
        shared.iter().rposition(|known| **known == **name).unwrap_or_else(|| {
            shared.push(name.to_string());
            shared.len() - 1
        })
    };
    let indices: Vec<u32> = own.iter().map(|name| index_of(name) as u32).collect();
    if !indices.iter().copied().eq(0..own.len() as u32) {
        function.map_files(|file| indices[file as usize]);
    }
}
