//! Writing files so that each appears whole or not at all, and replaces no input.

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::error::{About, Error, Result};
use crate::temporary::{SetAside, Temporary};

#[derive(Clone, Copy)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
}

/// Lets `write` fill a new file, which then takes the place of `path`. `-` is standard output.
pub fn produce(path: &Path, mode: Mode, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    if is_stream(path) {
        let file = Temporary::holding(&[], "output")?;
        write(file.path())?;
        return stream(path, &fs::read(file.path()).about(file.path())?);
    }
    let file = Temporary::beside(path, mode as u32)?;
    write(file.path())?;
    file.keep_as(path)
}

pub fn write(path: &Path, contents: &[u8], mode: Mode) -> Result<()> {
    if is_stream(path) {
        stream(path, contents)
    } else {
        produce(path, mode, |file| fs::write(file, contents).about(path))
    }
}

/// Writes an executable that has `path` only until the result is dropped.
pub fn stand_in(path: &Path, contents: &[u8]) -> Result<SetAside> {
    if is_stream(path) {
        return Err("not an ordinary file").about(path);
    }
    let original = SetAside::new(path)?;
    write(path, contents, Mode::Executable).map(|()| original)
}

pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    stream(Path::new("-"), text.as_ref())
}

/// A device or a pipe must be written to, not replaced.
fn is_stream(path: &Path) -> bool {
    let is_link_to_stream =
        path.starts_with("/dev") && path.is_symlink() || path.starts_with("/dev/fd") || path.starts_with("/proc");
    path == Path::new("-") || is_link_to_stream || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

fn stream(path: &Path, contents: &[u8]) -> Result<()> {
    let mut out = std::io::stdout().lock();
    let result = if path == Path::new("-") {
        out.write_all(contents).and_then(|()| out.flush())
    } else {
        fs::write(path, contents)
    };
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Error::Reported),
        result => result.about(if path == Path::new("-") { Path::new("standard output") } else { path }),
    }
}

/// Fails if writing `output` would destroy one of `inputs`.
pub fn refuse_to_overwrite(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    let identity =
        |path: &Path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    let Some(own) = identity(output) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input.as_ref()) == Some(own)) {
        Some(input) => Err(Error::new(format_args!(
            "the output '{}' would overwrite the input '{}'",
            output.display(),
            input.as_ref().display()
        ))),
        None => Ok(()),
    }
}
