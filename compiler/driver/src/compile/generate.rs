//! From Lcode to machine code.

use std::ffi::OsString;

use icc_elf::Assembly;
use icc_lcode::Module;
use icc_profiler::report::Decision;

use super::{feedback, optimize};
use crate::error::{Error, Result};
use crate::host::tools;
use crate::settings::{Settings, View};

/// The module as the back end would get it.
pub fn lcode(mut module: Module, view: View, settings: &Settings) -> Result<Vec<u8>> {
    transform(&mut module, settings)?;
    let text = match view {
        View::Text => icc_lcode::text::print(&module),
        View::Graph => icc_optimizer::show::flow_graphs(&module),
        View::Analyses => icc_optimizer::show::analyses(
            &mut module,
            &settings.target.machine().description(),
            settings.code.study.solver,
        ),
    };
    Ok(text.into_bytes())
}

pub fn assembly_text(module: Module, settings: &Settings) -> Result<Vec<u8>> {
    Ok(icc_elf::print(settings.target.instruction_set(), &compile(module, settings, true)?).into_bytes())
}

pub fn object(module: Module, settings: &Settings) -> Result<Vec<u8>> {
    if settings.target.is_native() && icc_x86_64::has_inline_assembly(&module) {
        return assemble_natively(&assembly_text(module, settings)?, settings);
    }
    Ok(icc_elf::assemble(settings.target.instruction_set(), &compile(module, settings, false)?)?)
}

pub fn assemble(name: &str, text: &[u8], settings: &Settings) -> Result<Vec<u8>> {
    if settings.target.is_native() {
        return assemble_natively(&[format!("# 1 {name:?}\n").as_bytes(), text].concat(), settings);
    }
    Ok(icc_elf::assemble_text(settings.target.instruction_set(), name, text)?)
}

fn assemble_natively(text: &[u8], settings: &Settings) -> Result<Vec<u8>> {
    let folders = settings.language.search_path.iter().flat_map(|folder| ["-I".into(), folder.path.clone().into()]);
    let options: Vec<OsString> = folders.chain(settings.code.assembler_options.iter().cloned()).collect();
    tools::assemble(text, &options, settings.verbose)
}

/// What the optimizer does to the module, for a report.
pub fn decisions(mut module: Module, settings: &Settings) -> Result<Vec<Decision>> {
    feedback::apply(&mut module, settings)?;
    optimize::decisions(&mut module, settings)
}

pub fn transform(module: &mut Module, settings: &Settings) -> Result<()> {
    feedback::apply(module, settings)?;
    optimize::optimize(module, settings)
}

fn compile(mut module: Module, settings: &Settings, as_text: bool) -> Result<Assembly> {
    let (target, code) = (settings.target, &settings.code);
    let machine = target.machine();
    transform(&mut module, settings)?;
    let options = icc_codegen::Options {
        optimize: code.optimize,
        verify: code.verify_each,
        shared_library: code.shared_library,
        text: as_text,
        keep_frame_pointer: code.keep_frame_pointer || (settings.language.debug_info && !code.optimize),
        separate_sections: code.separate_sections,
    };
    icc_codegen::compile(&mut module, &*machine, &options).map_err(|icc_codegen::Error { position, message }| {
        match module.files.get(position.file as usize).filter(|_| position.line > 0) {
            Some(file) => Error::new(format_args!("{file}:{}:{}: {message}", position.line, position.column)),
            None => Error::new(message),
        }
    })
}
