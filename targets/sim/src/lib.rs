//! What the simulators of icc share.
