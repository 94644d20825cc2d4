//! Changes that many passes make, and that keep a function in SSA form.

pub mod duplicate;
pub mod preheaders;
pub mod renamer;
