//! Where the system keeps its headers and libraries.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

fn existing(folders: &[&str]) -> impl Iterator<Item = PathBuf> {
    folders.iter().map(PathBuf::from).filter(|folder| folder.is_dir())
}

pub fn of_headers() -> Vec<PathBuf> {
    existing(&["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"]).collect()
}

/// The newest folder that has libgcc and `crtbegin.o`, which the system's C library counts on.
fn libgcc_folder() -> Option<PathBuf> {
    let inside = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let triples = existing(&["/usr/lib/gcc", "/usr/lib64/gcc"]).flat_map(inside);
    let releases =
        triples.filter(|triple| name(triple).starts_with("x86_64") && name(triple).contains("linux")).flat_map(inside);
    let number =
        |release: &PathBuf| name(release).split('.').map(|part| part.parse().unwrap_or(0)).collect::<Vec<u32>>();
    releases.filter(|release| release.join("crtbegin.o").exists()).max_by_key(number)
}

pub fn of_libraries() -> &'static [PathBuf] {
    static FOLDERS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let chosen = std::env::var_os("LIBRARY_PATH").map(|list| std::env::split_paths(&list).collect::<Vec<_>>());
        let system = existing(&[
            "/usr/lib/x86_64-linux-gnu",
            "/lib/x86_64-linux-gnu",
            "/usr/lib64",
            "/lib64",
            "/usr/lib",
            "/lib",
        ]);
        chosen.into_iter().flatten().chain(libgcc_folder()).chain(system).collect()
    });
    &FOLDERS
}

pub fn find_library_file(name: &str) -> Option<PathBuf> {
    of_libraries().iter().map(|folder| folder.join(name)).find(|path| path.exists())
}
