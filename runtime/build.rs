//! Lists the runtime's files, so that the crate can embed them all.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDERS: [&str; 5] = ["helpers", "include", "libc", "machines", "monitor"];

fn main() -> io::Result<()> {
    let mut paths = Vec::new();
    for folder in FOLDERS.map(Path::new).into_iter().filter(|folder| folder.exists()) {
        collect(folder, &mut paths)?;
    }
    paths.sort();
    let entry = |path: &String| {
        format!(
            "File {{ path: {path:?}, text: include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?})) }},\n"
        )
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rerun-if-changed=.");
    fs::write(out.join("files.rs"), format!("&[\n{}]\n", paths.iter().map(entry).collect::<String>()))
}

fn collect(folder: &Path, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, paths)?;
        } else if path.extension().is_some_and(|extension| ["c", "h", "s", "S"].iter().any(|known| extension == *known))
        {
            paths.push(path.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(())
}
