//! The numbers that tables take from a measurement.

use crate::results::Measurement;

pub type Metric = fn(&Measurement) -> Option<f64>;

pub const COST: Metric = |measurement| Some(measurement.run.cost());
pub const SIZE: Metric = |measurement| Some(measurement.code_bytes as f64);
pub const COMPILE_TIME: Metric = |measurement| Some(measurement.compilation.wall_seconds);
pub const SIMULATOR_SPEED: Metric =
    |it| it.run.simulation().and_then(|run| Some(run.instructions as f64 / 1e6 / run.simulator_seconds?));
pub const QEMU_SPEED: Metric =
    |it| it.run.simulation().and_then(|run| Some(run.instructions as f64 / 1e6 / run.qemu_seconds?));
