//! What each thread is working on, so that an internal error can name the pass and the function.

use std::cell::RefCell;

thread_local! {
    static CURRENT: RefCell<Option<(&'static str, String)>> = const { RefCell::new(None) };
}

/// Notes that `work` is the step `step`, applied to the function or file `subject`.
pub fn during<T>(step: &'static str, subject: &str, work: impl FnOnce() -> T) -> T {
    let outer = CURRENT.replace(Some((step, subject.to_owned())));
    let result = work();
    CURRENT.set(outer);
    result
}

/// The innermost step on this thread, and its subject.
pub fn current() -> Option<(&'static str, String)> {
    CURRENT.with_borrow(Clone::clone)
}
