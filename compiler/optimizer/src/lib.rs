//! The optimizer.

mod analysis {
    pub mod bits;
}
mod description;

pub use analysis::bits::{is_non_negative, possible_bits, signed_bounds};
pub use description::Description;

/// Cleans up after legalization.
pub fn tidy(function: &mut icc_lcode::Function, _module: &icc_lcode::Module, _machine: &Description) {
    function.forward_copies();
}
