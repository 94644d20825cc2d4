//! The ways in which a run ends.

use std::fmt;

/// The result of one step of a run.
pub type Step<T = ()> = Result<T, Stop>;

/// Why a run cannot go on. It is boxed so that a [`Step`] fits in a register.
#[derive(Debug)]
pub struct Stop(pub(crate) Box<End>);

impl Stop {
    #[cold]
    pub fn fault(kind: FaultKind, message: impl Into<String>) -> Self {
        Self(Box::new(End::Fault(Fault { kind, message: message.into(), place: None })))
    }

    #[cold]
    pub fn division_by_zero() -> Self {
        Self::fault(FaultKind::Arithmetic, "division by zero")
    }

    #[cold]
    pub fn overflow() -> Self {
        Self::fault(FaultKind::Arithmetic, "integer overflow")
    }

    #[cold]
    pub fn privileged() -> Self {
        Self::fault(FaultKind::Illegal, "privileged instruction in user mode")
    }

    pub(crate) fn broken_pipe() -> Self {
        Self::with(End::Signal(13))
    }

    pub(crate) fn with(end: End) -> Self {
        Self(Box::new(end))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Exit(u8),
    /// The program sent itself a signal, as `abort` does.
    Signal(u8),
    Fault(Fault),
}

impl End {
    /// The status that a shell would report for a real process.
    pub fn status(&self) -> u8 {
        match self {
            Self::Exit(status) => *status,
            Self::Signal(signal) => 128 | signal,
            Self::Fault(fault) => fault.kind as u8,
        }
    }
}

/// Each kind's number is its exit status: that of the matching signal, or that of `timeout`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    CycleLimit = 124,
    /// An instruction that the chip lacks, or a sequence whose effect it leaves undefined.
    Illegal = 132,
    Trap = 133,
    Unaligned = 135,
    Arithmetic = 136,
    Unmapped = 139,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    pub message: String,
    /// The address, function and text of the instruction.
    pub place: Option<String>,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)?;
        self.place.iter().try_for_each(|place| write!(out, "\n  at {place}"))
    }
}
