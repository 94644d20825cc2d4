//! Errors and warnings. Stages record them here and go on where they can; they are printed once, at the end.

mod render;
mod warning;

pub use warning::{Severity, Warning, WarningOptions, WarningState};

use crate::limits;
use crate::source::Location;

/// A message may quote a token, which can be of any length.
const LONGEST_MESSAGE: usize = 4000;
/// Comparing two names takes quadratic time.
const LONGEST_MISSPELLING: usize = 100;

/// Proof that an error has been recorded, so that callers need only give up on the construct at hand.
#[derive(Clone, Copy, Debug)]
pub struct Reported(());

pub type Checked<T> = Result<T, Reported>;

struct Diagnostic {
    severity: Severity,
    warning: Option<Warning>,
    location: Location,
    message: String,
    notes: Vec<(Location, String)>,
}

#[derive(Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
}

impl Diagnostics {
    pub fn error(&mut self, location: Location, message: impl Into<String>) -> Reported {
        self.push(Severity::Error, None, location, message.into());
        Reported(())
    }

    /// Without a severity, the warning is off.
    pub fn warn(&mut self, severity: Option<Severity>, warning: Warning, location: Location, message: String) {
        if let Some(severity) = severity {
            self.push(severity, Some(warning), location, message);
        }
    }

    /// Adds a note to the latest error.
    pub fn note(&mut self, location: Location, message: impl Into<String>) {
        if let Some(latest) = self.list.last_mut() {
            latest.notes.push((location, message.into()));
        }
    }

    /// Fails if any error has been recorded.
    pub fn status(&self) -> Checked<()> {
        if self.errors == 0 { Ok(()) } else { Err(Reported(())) }
    }

    /// Whether so much has been said that nobody will read further hints.
    pub fn is_flooded(&self) -> bool {
        self.list.len() > 4 * limits::ERRORS
    }

    /// Fails once more errors would only be noise.
    pub fn check_error_limit(&self) -> Checked<()> {
        if self.errors < limits::ERRORS { Ok(()) } else { Err(Reported(())) }
    }

    fn push(&mut self, severity: Severity, warning: Option<Warning>, location: Location, mut message: String) {
        if message.len() > LONGEST_MESSAGE {
            let start = message.floor_char_boundary(LONGEST_MESSAGE / 2);
            let end = message.floor_char_boundary(message.len() - LONGEST_MESSAGE / 2);
            message = format!("{}...{}", &message[..start], &message[end..]);
        }
        let repeats = self.list.last().is_some_and(|last| last.location == location && last.message == message);
        if !repeats && self.errors < limits::ERRORS {
            self.errors += usize::from(severity == Severity::Error);
            self.list.push(Diagnostic { severity, warning, location, message, notes: Vec::new() });
        }
    }
}

/// The text "; did you mean 'x'?" for the candidate nearest to `name`, or nothing if none is near.
pub fn suggestion(name: &str, candidates: impl Iterator<Item = impl AsRef<str>>) -> String {
    let tolerance = (name.len() + 1) / 3;
    let near = candidates.filter_map(|candidate| {
        let candidate = candidate.as_ref();
        let comparable =
            name.len() <= LONGEST_MISSPELLING && candidate != name && candidate.len().abs_diff(name.len()) <= tolerance;
        let distance = comparable.then(|| strsim::osa_distance(name, candidate))?;
        (distance <= tolerance).then(|| (distance, candidate.to_owned()))
    });
    near.min().map(|(_, nearest)| format!("; did you mean '{nearest}'?")).unwrap_or_default()
}
