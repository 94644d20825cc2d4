//! Changes that many passes make, and that keep a function in SSA form.

pub mod duplicate;
pub mod parameters;
pub mod preheaders;
pub mod reinterpret;
pub mod renamer;
