//! Passes about loops.

pub mod eliminate;
pub mod hoist;
pub mod idioms;
pub mod migrate;
pub mod rotate;
pub mod strength;
pub mod unroll;
pub mod unswitch;
pub mod widen;

use icc_lcode::{Block, Function, Op};

fn has_call(function: &Function, blocks: &[Block]) -> bool {
    let often = 0.2 * function[blocks[0]].weight;
    blocks
        .iter()
        .filter(|&&block| function[block].weight >= often)
        .flat_map(|&block| &function[block].body)
        .any(|&value| matches!(function[value].op, Op::Call(_)))
}
