//! The MIPS R2000 back end and simulator of icc.
