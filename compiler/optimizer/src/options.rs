//! What the user can ask of the optimizer.

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The passes to run instead of the usual ones. `local` stands for the thesis's local level.
    pub passes: Option<Vec<String>>,
    pub disabled: Vec<String>,
    /// The passes after which each function is printed into the report.
    pub print_after: Vec<String>,
    pub verify_each: bool,
    /// Whether the report counts rules, times passes and explains decisions.
    pub report: bool,
    /// Leaves out what makes code larger.
    pub for_size: bool,
    /// Other modules may replace exported functions and variables, as in a shared library.
    pub interposable: bool,
    /// Whether a loop may become a call of `memset` or `memcpy`.
    pub has_library: bool,
}
