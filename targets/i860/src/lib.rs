//! The i860 back end and simulator of icc.
