//! A profile as people and other tools read it: a table, JSON, lcov's coverage format, or a web page.

mod drawing;
mod html;
mod json;
mod lcov;
mod markup;
mod summary;
mod table;

pub use html::{Decision, html};
pub use json::json;
pub use lcov::lcov;
pub use summary::source_files;
pub use table::table;
