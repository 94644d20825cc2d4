//! An optimizing C toolchain with a profile feedback loop.
