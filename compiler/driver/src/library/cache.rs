//! Keeps compiled libraries between runs. That only saves time: if the cache is missing, damaged or read-only, they
//! are compiled again.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::Result;
use crate::output::{self, Mode};
use crate::target::Target;

/// What another build of icc cached is removed once it is this old.
const STALE_AFTER: Duration = Duration::from_secs(14 * 24 * 3600);

pub fn cached(name: &str, target: Target, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let Some(folder) = cache_folder() else { return make() };
    let variant = [(target.soft_float, "-soft"), (target.sparc_v7, "-v7")]
        .map(|(is_set, suffix)| if is_set { suffix } else { "" });
    let path = folder.join(format!("{name}-{}{}", target.name(), variant.concat()));
    if let Some(bytes) = read_entry(&path) {
        return Ok(bytes);
    }
    // Of the jobs of a parallel build, one compiles while the others wait.
    let _lock = fs::create_dir_all(&folder).and_then(|()| File::open(&folder)).inspect(|folder| drop(folder.lock()));
    if let Some(bytes) = read_entry(&path) {
        return Ok(bytes);
    }
    let bytes = make()?;
    let _ = output::write(&path, &[&bytes[..], &digest(&bytes).to_le_bytes()].concat(), Mode::Data);
    remove_stale_siblings(&folder);
    Ok(bytes)
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn read_entry(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = fs::read(path).ok()?;
    let checksum = bytes.split_off(bytes.len().checked_sub(8)?);
    (checksum == digest(&bytes).to_le_bytes()).then_some(bytes)
}

/// Each build of icc has a folder of its own.
fn cache_folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared =
        || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache"))).map(|cache| cache.join("icc"));
    let executable = std::env::current_exe().and_then(fs::metadata).ok()?;
    let build = digest((env!("CARGO_PKG_VERSION"), executable.len(), executable.modified().ok()));
    Some(variable("ICC_CACHE").or_else(shared)?.join(format!("build-{build:016x}")))
}

fn remove_stale_siblings(folder: &Path) {
    for entry in folder.parent().and_then(|cache| cache.read_dir().ok()).into_iter().flatten().flatten() {
        let is_ours = entry
            .file_name()
            .to_str()
            .and_then(|name| name.strip_prefix("build-"))
            .is_some_and(|digits| digits.len() == 16 && u64::from_str_radix(digits, 16).is_ok());
        let age = entry.metadata().and_then(|folder| folder.modified()).ok().and_then(|time| time.elapsed().ok());
        if is_ours && age.is_some_and(|age| age > STALE_AFTER) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
