//! The part of the back end that all machines of icc share.
