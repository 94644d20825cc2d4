//! From Lcode to machine code.

use icc_elf::Assembly;
use icc_lcode::Module;

use crate::error::{Error, Result};
use crate::settings::Settings;

/// The module as the back end would get it.
pub fn lcode(mut module: Module, settings: &Settings) -> Result<Vec<u8>> {
    transform(&mut module, settings)?;
    Ok(icc_lcode::text::print(&module).into_bytes())
}

pub fn assembly_text(module: Module, settings: &Settings) -> Result<Vec<u8>> {
    Ok(icc_elf::print(settings.target.instruction_set(), &compile(module, settings, true)?).into_bytes())
}

pub fn object(module: Module, settings: &Settings) -> Result<Vec<u8>> {
    let has_assembly = !module.assembly.is_empty() || module.functions.iter().any(|function| !function.asms.is_empty());
    if settings.target.is_native() && has_assembly {
        return crate::host::assemble(&assembly_text(module, settings)?, settings);
    }
    Ok(icc_elf::assemble(settings.target.instruction_set(), &compile(module, settings, false)?)?)
}

pub fn assemble(name: &str, text: &[u8], settings: &Settings) -> Result<Vec<u8>> {
    if settings.target.is_native() {
        return crate::host::assemble(&[format!("# 1 {name:?}\n").as_bytes(), text].concat(), settings);
    }
    Ok(icc_elf::assemble_text(settings.target.instruction_set(), name, text)?)
}

fn transform(_module: &mut Module, _settings: &Settings) -> Result<()> {
    Ok(())
}

fn compile(mut module: Module, settings: &Settings, _as_text: bool) -> Result<Assembly> {
    transform(&mut module, settings)?;
    Err(Error::new(format_args!("there is no back end for {}", settings.target.name())))
}
