//! How each machine numbers its system calls, flags and errors.

use std::io::{self, ErrorKind};

/// A service of the operating system. Arguments are those of the Linux call of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Exit,
    Read,
    Write,
    Open,
    Close,
    Seek,
    Unlink,
    Rename,
    Access,
    MakeDirectory,
    RemoveDirectory,
    Duplicate,
    DuplicateTo,
    Truncate,
    Lock,
    /// `fchmod`, `fchown` and `utimensat_time64`.
    SetMode,
    SetOwner,
    SetTimes,
    /// `ioctl`, of which only the question "is this a terminal?" is answered.
    Control,
    /// `statx`, whose layout is the same on all machines.
    Status,
    /// `clock_gettime64`.
    Clock,
    Break,
    ProcessId,
    Kill,
    /// `rt_sigaction`. Only faults are delivered, and a handler must not return from one.
    SignalAction,
    /// AMD's host interface: seconds since 1970.
    Time,
    /// AMD's host interface: the address of this many new bytes.
    Allocate,
    /// AMD's host interface: the address of `argv`.
    Arguments,
    /// AMD's host interface: the value of the named environment variable, or null.
    Environment,
}

/// The errors that all machines number alike have that number here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Errno {
    NoEntry = 2,
    NoProcess = 3,
    InputOutput = 5,
    BadDescriptor = 9,
    WouldBlock = 11,
    NoMemory = 12,
    Denied = 13,
    BadAddress = 14,
    Exists = 17,
    CrossesDevices = 18,
    NotDirectory = 20,
    IsDirectory = 21,
    Invalid = 22,
    TooManyFiles = 24,
    NotTerminal = 25,
    TooLarge = 27,
    NoSpace = 28,
    NotSeekable = 29,
    ReadOnly = 30,
    BrokenPipe = 32,
    NoSuchCall,
    NotEmpty,
    NameTooLong,
}

impl From<io::Error> for Errno {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::NoEntry,
            ErrorKind::PermissionDenied => Self::Denied,
            ErrorKind::AlreadyExists => Self::Exists,
            ErrorKind::WouldBlock => Self::WouldBlock,
            ErrorKind::CrossesDevices => Self::CrossesDevices,
            ErrorKind::NotADirectory => Self::NotDirectory,
            ErrorKind::IsADirectory => Self::IsDirectory,
            ErrorKind::InvalidInput => Self::Invalid,
            ErrorKind::InvalidFilename => Self::NameTooLong,
            ErrorKind::FileTooLarge => Self::TooLarge,
            ErrorKind::StorageFull => Self::NoSpace,
            ErrorKind::NotSeekable => Self::NotSeekable,
            ErrorKind::ReadOnlyFilesystem => Self::ReadOnly,
            ErrorKind::BrokenPipe => Self::BrokenPipe,
            ErrorKind::DirectoryNotEmpty => Self::NotEmpty,
            _ if error.raw_os_error() == Some(Self::BadDescriptor as i32) => Self::BadDescriptor,
            _ => Self::InputOutput,
        }
    }
}

#[derive(Debug)]
pub struct Convention {
    pub calls: &'static [(u32, Call)],
    pub open_append: u32,
    pub open_create: u32,
    pub open_truncate: u32,
    pub open_exclusive: u32,
    /// Where `struct sigaction` keeps its handler.
    pub handler_offset: u32,
    pub no_such_call: u32,
    pub not_empty: u32,
    pub name_too_long: u32,
}

impl Convention {
    /// The numbers that Linux on SPARC inherited from SunOS. The machines that Linux never ran on borrow them.
    #[rustfmt::skip]
    pub const SUN: Self = Self {
        calls: &[
            (1, Call::Exit), (3, Call::Read), (4, Call::Write), (5, Call::Open), (6, Call::Close), (10, Call::Unlink),
            (17, Call::Break), (19, Call::Seek), (20, Call::ProcessId), (33, Call::Access), (37, Call::Kill),
            (41, Call::Duplicate), (54, Call::Control), (90, Call::DuplicateTo), (128, Call::Rename),
            (130, Call::Truncate), (131, Call::Lock), (136, Call::MakeDirectory), (137, Call::RemoveDirectory),
            (188, Call::Exit), (360, Call::Status), (403, Call::Clock), (124, Call::SetMode), (32, Call::SetOwner),
            (412, Call::SetTimes), (102, Call::SignalAction),
        ],
        open_append: 0x8,
        open_create: 0x200,
        open_truncate: 0x400,
        open_exclusive: 0x800,
        handler_offset: 0,
        no_such_call: 90,
        not_empty: 66,
        name_too_long: 63,
    };

    pub fn call(&self, number: u32) -> Option<Call> {
        self.calls.iter().find(|entry| entry.0 == number).map(|entry| entry.1)
    }
}
