//! The back end that all machines share. An Lcode module comes in, and an [`Assembly`] goes out.
//!
//! Each function goes through [`compile_function`] on its own thread. All that a machine adds is in [`Machine`].

mod allocate;
pub mod code;
mod context;
pub mod convention;
mod data;
pub mod debug;
pub mod forward;
pub mod frame;
pub mod legalize;
pub mod machine;
mod placement;
pub mod register;
pub mod risc;
pub mod select;
mod small_data;

use icc_elf::dwarf::Placed;
use icc_elf::{Assembly, Statement};
use icc_lcode::{Function, Module, Position, activity};
use rayon::prelude::*;

pub use context::Context;
pub use data::code_section;
pub use machine::Machine;
pub use small_data::SmallData;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub optimize: bool,
    /// Runs the register allocator's checker.
    pub verify: bool,
    /// The code may go into a shared library, where other modules can replace its symbols.
    pub shared_library: bool,
    /// The result will be printed, so a machine that encodes its own instructions must spell them instead.
    pub text: bool,
    pub keep_frame_pointer: bool,
    /// Gives each function and variable its own section, so that a linker can drop the unused ones.
    pub separate_sections: bool,
}

/// Something in the source that the machine cannot do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub position: Position,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Compiles the functions in the module's order, and takes them out of it.
pub fn compile(module: &mut Module, machine: &dyn Machine, options: &Options) -> Result<Assembly> {
    let mut functions = std::mem::take(&mut module.functions);
    functions.retain(|function| module.symbols[function.symbol].linkage.is_defined());
    let referenced = data::referenced_symbols(&functions, &module.data);
    let (context, mut symbols) = Context::new(module, &functions, machine, options);
    let compile = |function: Function| {
        activity::during("code generation", &context.symbol(function.symbol).name, || {
            compile_function(function, &context)
        })
    };
    let compiled: Vec<_> = functions.into_par_iter().with_max_len(4).map(compile).collect();
    let mut statements: Vec<_> = context.module.assembly.iter().cloned().map(Statement::Verbatim).collect();
    let mut placed = Vec::new();
    for function in compiled {
        let (code, description) = function?;
        statements.extend(code);
        placed.extend(description);
    }
    data::emit(&context, &referenced, &mut statements);
    statements.extend(debug::emit(placed, &context, &mut symbols));
    Ok(Assembly { symbols, statements })
}

fn compile_function<'m>(mut function: Function, context: &Context<'m>) -> Result<(Vec<Statement>, Option<Placed<'m>>)> {
    let machine = context.machine;
    let interface = legalize::legalize(&mut function, context)?;
    let mut code = select::select(&function, &interface, context)?;
    machine.before_allocation(&mut code, context);
    allocate::allocate(&mut code, context)?;
    if context.options.optimize {
        forward::forward_copies(&mut code, machine.registers());
    }
    let frame = frame::build(&mut code, context);
    machine.after_allocation(&mut code, &frame, context);
    placement::place_blocks(&mut code, context);
    let mut statements = data::function_heading(&function, &code, context);
    machine.emit(&mut code, &frame, context, &mut statements)?;
    data::function_ending(&code, context, &mut statements);
    Ok((statements, debug::describe_function(&code, &frame, context)))
}
