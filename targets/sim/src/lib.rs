//! What the simulators share. An executable comes in; its effects, how it ended and its [`Statistics`] go out.
//!
//! A machine supplies a [`Processor`]: its registers and the meaning of each instruction. Decoding, latencies and
//! hazards all come from the machine's instruction table, so they agree with the assembler and the back end.

mod cache;
mod code;
mod core;
mod engine;
mod float;
mod flow;
mod memory;
mod options;
mod pipeline;
mod process;
mod processor;
mod registers;
mod statistics;
mod stop;
mod system;
#[cfg(feature = "testing")]
pub mod testing;

pub use self::core::Core;
pub use cache::CacheShape;
pub use engine::{Outcome, Simulator, run};
pub use float::{Arithmetic, Float, FloatUnit, NanStyle, Rounding};
pub use flow::Flow;
pub use memory::Memory;
pub use options::Options;
pub use pipeline::{Pipeline, Stall};
pub use processor::{Model, Processor};
pub use registers::{Decoded, Registers};
pub use statistics::{CacheStatistics, FunctionStatistics, Statistics};
pub use stop::{End, Fault, FaultKind, Step, Stop};
pub use system::{Call, Convention, Errno};
