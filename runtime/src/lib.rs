//! The headers, C library and monitor that icc embeds. A path goes in, and that file's source text comes out.
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `include/freestanding` | the headers that belong to the compiler, for every target |
//! | `include/libc` | the headers of icc's C library |
//! | `libc` | that library |
//! | `helpers` | what generated code calls: 64-bit arithmetic and software floating point, under libgcc's names |
//! | `machines` | each machine's start-up code, system call and `setjmp` |
//! | `monitor` | what writes a profile when a probed program ends |

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct File {
    /// From the `runtime` folder, with `/` between names.
    pub path: &'static str,
    pub text: &'static str,
}

/// In the order of their paths.
pub static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The text of the file at `path`, which may hold `..`.
pub fn text(path: &str) -> Option<&'static str> {
    let mut names = Vec::new();
    for name in path.split('/').filter(|name| !matches!(*name, "" | ".")) {
        if name == ".." {
            names.pop()?;
        } else {
            names.push(name);
        }
    }
    let index = FILES.binary_search_by_key(&&*names.join("/"), |file| file.path).ok()?;
    Some(FILES[index].text)
}

/// The files to compile into the C library of `machine`, the name of a folder of `machines`.
///
/// They define the functions that a compiler might turn their loops into, so they need `-fno-builtin`. They also
/// need `-fno-strict-aliasing`. The entry point is among them, so the archive is all that a link needs.
pub fn library_sources(machine: &str) -> impl Iterator<Item = &'static File> + use<> {
    let own = format!("machines/{machine}/");
    let is_wanted = move |path: &str| ["libc/", "helpers/", &own].iter().any(|folder| path.starts_with(folder));
    FILES.iter().filter(move |file| is_wanted(file.path) && !file.path.ends_with(".h"))
}

/// Whether the C library uses a program's definition of `name` in place of its own. For any other name it keeps to its
/// own, since a program may give `write`, or in C89 `trunc`, whatever meaning it likes.
pub fn is_replaceable(name: &str) -> bool {
    const ALLOCATOR: [&str; 4] = ["malloc", "calloc", "realloc", "free"];
    // Old programs declare these without `extern`.
    const OF_GETOPT: [&str; 4] = ["optarg", "optind", "opterr", "optopt"];
    name.starts_with("__") || name == "main" || ALLOCATOR.contains(&name) || OF_GETOPT.contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_relative_include_is_found() {
        assert!(text("libc/stdio/../../include/libc/stdio.h").is_some_and(|text| text.contains("printf")));
        assert_eq!(text("../libc/stdio.h"), None);
    }

    #[test]
    fn a_library_holds_one_machine_s_code() {
        let paths: Vec<_> = library_sources("mips").map(|file| file.path).collect();
        assert!(paths.contains(&"machines/mips/start.S") && !paths.contains(&"machines/sparc/start.S"));
    }
}
