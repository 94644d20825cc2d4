//! Finds and writes files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Writes a file whole or not at all.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let write = || -> Result<()> {
        fs::create_dir_all(path.parent().context("it has no folder")?)?;
        let draft = path.with_added_extension(std::process::id().to_string());
        fs::write(&draft, text)?;
        Ok(fs::rename(draft, path)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// The folder `benchsuite` of the checkout.
pub fn suite_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each pattern must match a file.
pub fn expand(folder: &Path, patterns: &[String]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for pattern in patterns {
        let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let before = paths.len();
        for path in glob::glob(&whole.to_string_lossy())? {
            paths.push(path?.canonicalize()?);
        }
        ensure!(paths.len() > before, "no file matches {pattern} in {}", folder.display());
    }
    Ok(paths)
}
