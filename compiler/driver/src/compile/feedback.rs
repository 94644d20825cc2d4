//! The driver's side of the feedback loop: what `--profile-gen` and `--profile-use` add to a build.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use icc_lcode::Module;
use icc_profiler::{ProbeOptions, Profile};

use crate::error::{About, Result, warn};
use crate::input;
use crate::settings::{Feedback, Settings};

pub const LARGEST_PROFILE: usize = 1 << 30;

pub fn read(path: &Path) -> Result<Profile> {
    Profile::from_bytes(&input::read_file(path, LARGEST_PROFILE)?).about(path)
}

/// Like the monitor, leaves alone a file that is not a profile.
pub fn refuse_to_replace_other_file(path: &Path) -> Result<()> {
    let old = path.is_file().then(|| input::read_file(path, LARGEST_PROFILE)).transpose()?.unwrap_or_default();
    match old.is_empty() || old.starts_with(icc_profiler::MAGIC) {
        true => Ok(()),
        false => Err("not a profile, so it is left as it is").about(path),
    }
}

/// Inserts probes or attaches counts, as the settings say.
pub fn apply(module: &mut Module, settings: &Settings) -> Result<()> {
    match &settings.feedback {
        Feedback::None => {}
        Feedback::Generate(path) => {
            let options =
                ProbeOptions { path: path.as_os_str().as_bytes().to_vec(), atomic: settings.code.atomic_counters };
            icc_profiler::insert_probes(module, &options);
        }
        Feedback::Use(path) => {
            let mismatch = icc_profiler::attach(module, &read(path)?);
            if let Some(mismatch) = mismatch.filter(|_| !settings.language.warnings.silent) {
                warn(format_args!("{}: {mismatch}", path.display()));
            }
        }
    }
    Ok(())
}
