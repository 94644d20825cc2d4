//! The SPARC back end and simulator of icc.
