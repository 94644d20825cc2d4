//! The register allocator: global, and driven by block weights.
//!
//! Copies are coalesced first. Then each virtual register's live range is given a physical register, evicting ranges
//! that are used less densely. A range that finds none is cut where a minimum cut says that loads and stores are
//! cheapest. Cutting only divides the range into *pieces*; the code changes once, at the end, when moves are put
//! where neighbouring pieces differ. The checker shares none of this reasoning.

mod assign;
mod checker;
mod coalesce;
mod liveness;
mod moves;
mod occupancy;
mod piece;
mod rewrite;
mod split;

use crate::code::Code;
use crate::{Context, Result};

pub(crate) fn allocate(code: &mut Code, context: &Context) -> Result<()> {
    let original = context.options.verify.then(|| code.clone());
    let cfg = code.cfg();
    let numbering = liveness::Numbering::new(code);
    let mut liveness = liveness::Liveness::new(code, &cfg, &numbering);
    coalesce::coalesce(code, &numbering, &mut liveness);
    let allocation = assign::assign(code, &cfg, &numbering, liveness, context)?;
    let origins = rewrite::rewrite(code, &cfg, &numbering, &allocation, context.machine.registers());
    if let Some(original) = original
        && let Err(fault) = checker::check(&original, code, &origins, context.machine.registers())
    {
        panic!("the register allocation of '{}' is wrong: {fault}", context.symbol(code.symbol).name);
    }
    rewrite::remove_idle(code);
    Ok(())
}
