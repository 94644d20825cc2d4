//! What icc says of a fault in itself.

use crate::error::tell;
use crate::temporary;

/// The status of an internal error, as GCC has it.
const INTERNAL_ERROR: i32 = 4;

/// Replaces Rust's backtrace by what the user needs to report the fault.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let activity = icc_lcode::activity::current().map(|(step, subject)| format!(" in {step} of '{subject}'"));
        let place = panic.location().map(|place| format!(" ({}:{})", place.file(), place.line()));
        let cause = panic.payload_as_str().unwrap_or("unknown cause");
        tell(format_args!(
            "icc: internal error{}: {cause}{}\n\
             This is a fault in icc {}, not in your program. Please report it in the project's issue tracker, with\n\
             the command line and the file that the same command writes with -E.\n",
            activity.unwrap_or_default(),
            place.unwrap_or_default(),
            env!("CARGO_PKG_VERSION"),
        ));
        if std::env::var_os("ICC_BACKTRACE").is_some() {
            tell(std::backtrace::Backtrace::force_capture());
        }
        temporary::remove_all();
        std::process::exit(INTERNAL_ERROR);
    }));
}
