//! Keeps what is slow to make, under a digest of all that it was made from.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub struct Cache {
    pub folder: PathBuf,
}

impl Cache {
    /// A folder that `fill` has filled, now or in an earlier run. It appears whole or not at all.
    pub fn entry(&self, label: &str, key: impl Hash, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let entry = self.folder.join(format!("{label}-{:016x}", digest(key)));
        if !entry.exists() {
            fs::create_dir_all(&self.folder).with_context(|| format!("cannot make {}", self.folder.display()))?;
            let draft = tempfile::tempdir_in(&self.folder)?;
            fill(draft.path())?;
            // Another runner may have been quicker.
            fs::rename(&draft, &entry).or_else(|error| if entry.exists() { Ok(()) } else { Err(error) })?;
        }
        Ok(entry)
    }
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Of the files' names and contents, but not their folders, so that checkouts can share a cache.
pub fn digest_of_files(paths: &[PathBuf]) -> Result<u64> {
    let of_file = |path: &PathBuf| {
        Ok(digest((path.file_name(), fs::read(path).with_context(|| format!("cannot read {}", path.display()))?)))
    };
    Ok(digest(paths.iter().map(of_file).collect::<Result<Vec<_>>>()?))
}
