//! The parts of the host system that native programs need: headers, libraries, the assembler and the linker.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::error::{About, Error, Result, tell};
use crate::output::Temporary;
use crate::settings::Settings;

fn existing(folders: &[&str]) -> impl Iterator<Item = PathBuf> {
    folders.iter().map(PathBuf::from).filter(|folder| folder.is_dir())
}

pub fn header_folders() -> Vec<PathBuf> {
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

pub fn library_folders() -> &'static [PathBuf] {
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
    library_folders().iter().map(|folder| folder.join(name)).find(|path| path.exists())
}

pub fn tool(name: impl AsRef<OsStr>) -> Result<Command> {
    let missing =
        || Error::new(format_args!("cannot find '{}' in PATH; it comes with binutils", name.as_ref().display()));
    which::which(name.as_ref()).map(Command::new).map_err(|_| missing())
}

/// Runs a tool that explains its own failures.
pub fn run(command: &mut Command, settings: &Settings) -> Result<()> {
    let program = PathBuf::from(command.get_program());
    if settings.verbose {
        let arguments: Vec<_> = command.get_args().map(OsStr::to_string_lossy).collect();
        tell(format_args!(" {} {}\n", program.display(), arguments.join(" ")));
    }
    let status = command.status().about(&program)?;
    if status.success() { Ok(()) } else { Err(format!("failed ({status})")).about(&program) }
}

pub fn assemble(text: &[u8], settings: &Settings) -> Result<Vec<u8>> {
    let (source, object) = (Temporary::holding(text, "code.s")?, Temporary::holding(&[], "code.o")?);
    let folders = settings.language.search_path.iter().flat_map(|folder| [OsStr::new("-I"), folder.path.as_os_str()]);
    let input = std::fs::File::open(source.path()).about(source.path())?;
    run(tool("as")?.args(["--64", "-o"]).arg(object.path()).args(folders).stdin(input), settings)?;
    std::fs::read(object.path()).about(object.path())
}
