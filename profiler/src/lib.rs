//! Probes, profile files and reports of icc.
