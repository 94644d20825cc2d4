//! Files that must not outlive icc, even if it is interrupted.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use crate::error::{About, Result};

/// What to do if icc dies.
struct Undo {
    path: PathBuf,
    /// The file to put back at `path`. Without one, `path` is removed.
    original: Option<PathBuf>,
}

impl Undo {
    fn removal(path: &Path) -> Undo {
        Undo { path: path.to_owned(), original: None }
    }

    fn run(&self) {
        let _ = match &self.original {
            Some(original) => fs::rename(original, &self.path),
            None => fs::remove_file(&self.path).or_else(|_| fs::remove_dir(&self.path)),
        };
    }
}

fn undo_list() -> MutexGuard<'static, Vec<Undo>> {
    static LIST: Mutex<Vec<Undo>> = Mutex::new(Vec::new());
    static WATCH: Once = Once::new();
    WATCH.call_once(clean_up_on_signals);
    LIST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to die. No temporary file can be made afterwards.
pub fn remove_all() {
    let list = undo_list();
    list.iter().rev().for_each(Undo::run);
    std::mem::forget(list);
}

fn clean_up_on_signals() {
    // Once caught, the signal for a file that grows too large becomes a failed write.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM, SIGXFSZ]) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            remove_all();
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
    /// An empty file in the folder of `path`, so that it can take that place in one step.
    pub fn beside(path: &Path, mode: u32) -> Result<Temporary> {
        let mut list = undo_list();
        let file = tempfile::Builder::new()
            .prefix(".icc-")
            .permissions(fs::Permissions::from_mode(mode))
            .tempfile_in(path.parent().unwrap_or(Path::new("")));
        let path = file.about(path)?.into_temp_path();
        list.push(Undo::removal(&path));
        Ok(Temporary { path, _folder: None })
    }

    /// The file has a folder to itself, so its name can be plain: linkers copy that into their output and messages.
    pub fn holding(contents: &[u8], name: impl AsRef<Path>) -> Result<Temporary> {
        let mut list = undo_list();
        let folder = tempfile::Builder::new().prefix("icc-").tempdir().about(&std::env::temp_dir())?;
        let path = folder.path().join(name);
        list.extend([Undo::removal(folder.path()), Undo::removal(&path)]);
        drop(list);
        fs::write(&path, contents).about(&path)?;
        Ok(Temporary { path: tempfile::TempPath::try_from_path(&path).about(&path)?, _folder: Some(folder) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn keep_as(self, path: &Path) -> Result<()> {
        self.path.persist(path).map_err(|failure| failure.error).about(path)
    }
}

/// Frees a path for a while. Afterwards, whatever was there is back.
pub struct SetAside {
    path: PathBuf,
    _original: Temporary,
}

impl SetAside {
    pub fn new(path: &Path) -> Result<SetAside> {
        let original = Temporary::beside(path, 0o600)?;
        let mut list = undo_list();
        let existed = fs::rename(path, original.path()).is_ok();
        list.push(Undo { path: path.to_owned(), original: existed.then(|| original.path().to_owned()) });
        Ok(SetAside { path: path.to_owned(), _original: original })
    }
}

impl Drop for SetAside {
    fn drop(&mut self) {
        undo_list().extract_if(.., |undo| undo.path == self.path).for_each(|undo| undo.run());
    }
}
