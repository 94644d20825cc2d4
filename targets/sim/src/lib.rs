//! What the simulators share: loading, memory, the pipeline's clock, caches, system calls and statistics.
//!
//! A machine supplies a [`Processor`]: its registers and the meaning of each instruction. Decoding, latencies and
//! hazards all come from the machine's instruction table, so they agree with the assembler and the back end.

mod cache;
mod code;
mod engine;
mod float;
mod memory;
mod pipeline;
mod process;
mod statistics;
mod stop;
mod system;
#[cfg(feature = "testing")]
pub mod testing;

pub use cache::CacheShape;
pub use code::{Decoded, REGISTER_COUNT, Registers};
pub use engine::{Core, Flow, Model, Options, Outcome, Processor, run};
pub use float::{Arithmetic, Float, FloatUnit, NanStyle, Rounding};
pub use memory::Memory;
pub use pipeline::{Pipeline, Stall};
pub use statistics::{CacheStatistics, FunctionStatistics, Statistics};
pub use stop::{End, Fault, FaultKind, Step, Stop};
pub use system::{Call, Convention, Errno};
