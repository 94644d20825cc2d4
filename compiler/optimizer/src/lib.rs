//! The machine-independent optimizer of icc.
