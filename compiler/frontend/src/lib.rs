//! The C front end of icc.
