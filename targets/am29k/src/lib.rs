//! The Am29000 back end and simulator of icc.
