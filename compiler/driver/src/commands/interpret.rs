//! `icc run --interpret`: runs a program as Lcode, with icc's C library as Lcode too.

use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;

use icc_lcode::interpreter::{Host, Interpreter, Memory, Step, Stop};
use icc_lcode::{Linkage, Module, Storage};
use rustc_hash::FxHashSet;
use serde_json::json;

use crate::command_line::RunOptions;
use crate::compile::{self, generate, source};
use crate::error::{Error, Result, tell};
use crate::input::Source;
use crate::library;
use crate::output::{self, Mode};
use crate::settings::Settings;

/// As for the signals and the time limit that the simulators report.
const FAULT: u8 = 139;
const OUT_OF_STEPS: u8 = 124;

/// Returns the program's exit status.
pub fn run(source: &Source, options: &RunOptions, settings: &Settings) -> Result<u8> {
    if settings.target.definition().family != "mips" {
        return Err(Error::Usage("--interpret needs --target mips or --target mipsel".to_owned()));
    }
    let mut program = source::module(source, settings)?;
    generate::transform(&mut program, settings)?;
    let own_functions = program.functions.len();
    let library = c_library(&program, settings)?;
    let module = icc_lcode::link(std::iter::once(program).chain(library).collect()).map_err(Error::new)?;

    let mut interpreter = Interpreter::new(&module).map_err(Error::new)?;
    interpreter.step_limit = options.max_cycles.unwrap_or(u64::MAX);
    let words = std::iter::once(source.name().as_os_str()).chain(options.arguments.iter().map(|word| &**word));
    let argv = argument_vector(&words.map(OsStrExt::as_bytes).collect::<Vec<_>>(), &mut interpreter.memory)
        .map_err(Error::new)?;
    let status = match interpreter.run("__start_program", &[argv.into()], &mut System) {
        Ok(_) => 0,
        Err(Stop::Exit(status)) => status,
        Err(stop) => {
            tell(format_args!("icc: {}: {stop}\n", source.name().display()));
            if stop == Stop::StepLimit { OUT_OF_STEPS } else { FAULT }
        }
    };
    let functions = module.functions[..own_functions].iter().map(|function| {
        let blocks: Vec<u64> =
            function.layout.iter().map(|&block| interpreter.counts[function.symbol][block]).collect();
        json!({ "name": module.symbols[function.symbol].name, "calls": blocks[0], "blocks": blocks })
    });
    match &options.stats {
        Some(Some(path)) => {
            let counts = json!({ "instructions": interpreter.steps, "functions": functions.collect::<Vec<_>>() });
            output::refuse_to_overwrite(path, [&*source.path])?;
            output::write(path, format!("{counts}\n").as_bytes(), Mode::Data)?;
        }
        Some(None) => tell(format_args!("{:>14}  instructions\n", interpreter.steps)),
        None => {}
    }
    Ok(status)
}

/// As in a link, the program may define the library's names again, and the library then keeps to its own.
fn c_library(program: &Module, settings: &Settings) -> Result<Vec<Module>> {
    let files =
        icc_runtime::library_sources(settings.target.definition().family).filter(|file| file.path.ends_with(".c"));
    let sources = files.map(|file| Source::embedded(file.path)).collect::<Result<Vec<_>>>()?;
    let settings = library::library_settings(settings.target);
    let mut modules = compile::each(&sources.iter().collect::<Vec<_>>(), |source| source::module(source, &settings))?;
    let defined = program.symbols.values().filter(|symbol| symbol.linkage.is_defined());
    let taken: FxHashSet<&str> = defined.map(|symbol| &*symbol.name).collect();
    for symbol in modules.iter_mut().flat_map(|module| module.symbols.values_mut()) {
        if taken.contains(&*symbol.name) && !icc_runtime::is_replaceable(&symbol.name) {
            symbol.name.insert_str(0, "libc.");
        }
        if symbol.linkage == Linkage::Export {
            symbol.linkage = Linkage::Weak;
        }
    }
    Ok(modules)
}

/// `argv`, followed by an empty environment.
fn argument_vector(words: &[&[u8]], memory: &mut Memory) -> Step<u64> {
    let vector = memory.allocate(4 * (words.len() as u64 + 2), 4)?;
    for (word, index) in words.iter().zip(0..) {
        let text = memory.allocate(word.len() as u64 + 1, 1)?;
        memory.bytes_mut(text, word.len() as u64)?.copy_from_slice(word);
        memory.store(vector + 4 * index, Storage::I32, text.into())?;
    }
    Ok(vector)
}

/// The least of MIPS Linux that a program needs: its standard streams, memory, and a way to end.
struct System;

impl Host for System {
    fn call(&mut self, name: &str, arguments: &[u128], memory: &mut Memory) -> Step<u128> {
        const EXIT: u128 = 4001;
        const READ: u128 = 4003;
        const WRITE: u128 = 4004;
        const KILL: u128 = 4037;
        const BREAK: u128 = 4045;
        const FAILED: u128 = -5i32 as u32 as u128;
        let ("__system_call", &[number, first, second, third, ..]) = (name, arguments) else {
            return ().call(name, arguments, memory);
        };
        let moved = match (number, first) {
            (EXIT, status) => return Err(Stop::Exit(status as u8)),
            (KILL, _) => return Err(Stop::Exit(128 | second as u8)),
            (BREAK, end) => {
                let _ = memory.allocate((end as u64).saturating_sub(memory.end()), 1);
                return Ok(memory.end().into());
            }
            (READ, 0) => std::io::stdin().read(memory.bytes_mut(second as u64, third as u64)?),
            (WRITE, 1) => {
                let mut out = std::io::stdout();
                out.write_all(memory.bytes_mut(second as u64, third as u64)?)
                    .and_then(|()| out.flush())
                    .map(|()| third as usize)
            }
            (WRITE, 2) => std::io::stderr().write(memory.bytes_mut(second as u64, third as u64)?),
            _ => return Ok(FAILED),
        };
        Ok(moved.map_or(FAILED, |count| count as u128))
    }
}
