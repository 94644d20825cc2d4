//! The size of a program's own code.

use std::path::Path;

use anyhow::{Context, Result};
use object::{Object, ObjectSection, ObjectSymbol};

use crate::target::Target;

/// icc's linker puts the C library after the program, and this routine first in it.
const START_OF_LIBRARY: &str = "__system_call";

pub fn code_bytes(executable: &Path, target: Target) -> Result<u64> {
    let bytes = std::fs::read(executable)?;
    let file = object::File::parse(&*bytes)?;
    let text = file.section_by_name(".text").context("the executable has no code")?;
    if target.is_native() {
        return Ok(text.size());
    }
    Ok(file.symbol_by_name(START_OF_LIBRARY).context("the executable has no symbols")?.address() - text.address())
}
