//! Lcode, the intermediate representation of icc: load/store code with unlimited registers, in SSA form.
//!
//! The front end builds a [`Module`] with a [`Builder`]; the profiler, the optimizer and the back ends rewrite it.
//! A module holds symbols, data and [`Function`]s, a function holds blocks, and a block holds instructions.
//!
//! [`text`] prints a module and reads it back, [`verify`] checks its invariants, [`link`] joins modules and
//! [`interpreter`] runs one. [`graph`] analyses a function's flow, and [`evaluate`] computes with constants.

mod access;
pub mod activity;
mod asm;
mod block;
mod builder;
mod call;
mod data;
pub mod debug;
mod edit;
pub mod evaluate;
mod function;
pub mod graph;
mod ids;
mod instruction;
pub mod interpreter;
mod layout;
mod link;
mod module;
mod named;
mod operation;
mod rewrite;
mod symbol;
pub mod text;
mod types;
mod verify;

pub use access::{Access, AliasClass};
pub use asm::{AsmOperand, InlineAsm};
pub use block::{BlockData, Case, Edge, Exit};
pub use builder::Builder;
pub use call::{Aggregate, CallSite, Passed, Signature};
pub use data::{Chunk, Data};
pub use function::{Function, FunctionAttributes, Inlining, SlotData, Weights};
pub use ids::{AsmId, Block, CallId, ShapeId, Slot, Symbol, Value};
pub use instruction::{Instruction, Operands, Position};
pub use layout::{ByteOrder, DataLayout, VaList};
pub use link::{LinkError, link};
pub use module::{Alias, Initializer, Module};
pub use operation::{AtomicOp, BinaryOp, Condition, Op, UnaryOp};
pub use rewrite::Rewrite;
pub use symbol::{Effects, Linkage, SymbolData, SymbolKind, Symbols, Visibility};
pub use types::{Storage, Type};
pub use verify::{VerifyError, verify, verify_function};
