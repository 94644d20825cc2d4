//! How the driver fails, and what it says then.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::path::Path;

#[derive(Debug)]
pub enum Error {
    /// Something is wrong with an input or with the system.
    Message(String),
    /// Likewise, and the user has been told.
    Reported,
    Usage(String),
    /// Includes requests for help.
    CommandLine(clap::Error),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(message: impl Display) -> Error {
        Error::Message(message.to_string())
    }

    /// Tells the user, and returns the exit status.
    pub fn report(&self) -> u8 {
        match self {
            Error::Message(message) | Error::Usage(message) => {
                message.lines().for_each(|line| say("error", "1;31", line))
            }
            Error::CommandLine(error) => drop(error.print()),
            Error::Reported => {}
        }
        match self {
            Error::Message(_) | Error::Reported => 1,
            Error::Usage(_) => 2,
            Error::CommandLine(error) => error.exit_code() as u8,
        }
    }
}

impl From<icc_elf::Error> for Error {
    fn from(error: icc_elf::Error) -> Error {
        Error::new(error)
    }
}

pub trait About<T> {
    /// Puts the name of a file before the error.
    fn about(self, path: &Path) -> Result<T>;
}

impl<T, E: Display> About<T> for std::result::Result<T, E> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| {
            let text = error.to_string();
            Error::new(format_args!("{}: {}", path.display(), text.split(" (os error").next().unwrap_or(&text)))
        })
    }
}

pub fn terminal_has_colour() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    std::io::stderr().is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn warn(message: impl Display) {
    say("warning", "1;35", message);
}

/// Writes to standard error. If that is closed there is nobody to tell.
pub fn tell(text: impl Display) {
    let _ = std::io::stderr().write_all(text.to_string().as_bytes());
}

fn say(label: &str, style: &str, message: impl Display) {
    match terminal_has_colour() {
        true => tell(format_args!("icc: \x1b[{style}m{label}:\x1b[0m {message}\n")),
        false => tell(format_args!("icc: {label}: {message}\n")),
    }
}
