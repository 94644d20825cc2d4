//! Lcode, the intermediate representation of icc.
