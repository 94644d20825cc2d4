//! Superblocks (thesis, chapter 4): likely paths that are entered only at the top.
//!
//! In SSA form each block of a superblock dominates the rest of it, so the global passes that follow do the twelve
//! superblock optimizations of table 4.1 with no rules of their own. The three for loops follow from [`nest`].

pub mod form;
pub mod nest;
pub mod traces;
