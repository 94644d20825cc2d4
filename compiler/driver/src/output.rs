//! Writing files so that each appears whole or not at all, even if icc is interrupted.

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use crate::error::{About, Error, Result};

/// What to undo if icc dies: each file to remove, with the one to put back in its place.
type Undo = Vec<(PathBuf, Option<PathBuf>)>;

static TEMPORARIES: Mutex<Undo> = Mutex::new(Vec::new());

fn temporaries() -> MutexGuard<'static, Undo> {
    static WATCH: Once = Once::new();
    WATCH.call_once(clean_up_on_signals);
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn undo((path, original): &(PathBuf, Option<PathBuf>)) {
    let _ = original
        .as_ref()
        .map_or_else(|| fs::remove_file(path).or_else(|_| fs::remove_dir(path)), |original| fs::rename(original, path));
}

/// For a process that is about to die. No temporary file can be made afterwards.
pub fn remove_temporaries() {
    let paths = temporaries();
    paths.iter().rev().for_each(undo);
    std::mem::forget(paths);
}

fn clean_up_on_signals() {
    // Once caught, the signal for a file that grows too large becomes a failed write.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM, SIGXFSZ]) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            remove_temporaries();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// A file that is removed unless it is kept.
pub struct Temporary {
    path: tempfile::TempPath,
    _folder: Option<tempfile::TempDir>,
}

impl Temporary {
    fn new(folder: &Path, mode: u32) -> std::io::Result<Temporary> {
        let mut paths = temporaries();
        let file =
            tempfile::Builder::new().prefix(".icc-").permissions(fs::Permissions::from_mode(mode)).tempfile_in(folder);
        let path = file.map_err(|error| std::io::Error::from(error.kind()))?.into_temp_path();
        paths.push((path.to_path_buf(), None));
        Ok(Temporary { path, _folder: None })
    }

    /// The file has a folder to itself, so its name can be plain: linkers copy that into their output and messages.
    pub fn holding(contents: &[u8], name: impl AsRef<Path>) -> Result<Temporary> {
        let mut paths = temporaries();
        let folder = tempfile::Builder::new()
            .prefix("icc-")
            .tempdir()
            .map_err(|error| error.kind())
            .about(&std::env::temp_dir())?;
        let path = folder.path().join(name);
        paths.extend([(folder.path().to_owned(), None), (path.clone(), None)]);
        drop(paths);
        fs::write(&path, contents).about(&path)?;
        Ok(Temporary { path: tempfile::TempPath::try_from_path(&path).about(&path)?, _folder: Some(folder) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// An executable that takes a path for a while. Afterwards, whatever was there is back.
pub struct StandIn {
    path: PathBuf,
    _original: Temporary,
}

impl StandIn {
    pub fn at(path: &Path, contents: &[u8]) -> Result<StandIn> {
        if is_stream(path) {
            return Err("not an ordinary file").about(path);
        }
        let original = Temporary::new(path.parent().unwrap_or(Path::new("")), 0o600).about(path)?;
        {
            let mut paths = temporaries();
            let existed = fs::rename(path, original.path()).is_ok();
            paths.push((path.to_owned(), existed.then(|| original.path().to_owned())));
        }
        let stand_in = StandIn { path: path.to_owned(), _original: original };
        write(path, contents, Mode::Executable).map(|()| stand_in)
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        temporaries().extract_if(.., |(path, _)| *path == self.path).for_each(|entry| undo(&entry));
    }
}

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
    let file = Temporary::new(path.parent().unwrap_or(Path::new("")), mode as u32).about(path)?;
    write(file.path())?;
    file.path.persist(path).map_err(|failure| failure.error).about(path)
}

pub fn write(path: &Path, contents: &[u8], mode: Mode) -> Result<()> {
    if is_stream(path) {
        stream(path, contents)
    } else {
        produce(path, mode, |file| fs::write(file, contents).about(path))
    }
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
pub fn refuse_to_overwrite<'p>(output: &Path, inputs: impl IntoIterator<Item = &'p Path>) -> Result<()> {
    use std::os::unix::fs::MetadataExt;
    let identity =
        |path: &Path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    let Some(own) = identity(output) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input) == Some(own)) {
        Some(input) => Err(Error::new(format_args!(
            "the output '{}' would overwrite the input '{}'",
            output.display(),
            input.display()
        ))),
        None => Ok(()),
    }
}
