//! Answers the questions that build systems ask of a compiler.

use crate::command_line::{self, Query};
use crate::error::{Error, Result, tell};
use crate::host::folders;
use crate::output;
use crate::settings::Settings;

/// The release of GCC that `__GNUC__` names.
const GCC_VERSION: &str = "12.2.0";

/// What `-v` prints. CMake and others read the list of folders.
pub fn introduce(settings: &Settings) {
    tell(format_args!("icc version {}\nTarget: {}\n", env!("CARGO_PKG_VERSION"), settings.target.definition().triple));
    if !settings.inputs.is_empty() {
        let folders = settings.front_end().search_path.into_iter().filter(|folder| folder.path.is_dir());
        let folders: String = folders.map(|folder| format!(" {}\n", folder.path.display())).collect();
        tell(format_args!(
            "#include \"...\" search starts here:\n#include <...> search starts here:\n{folders}End of search list.\n"
        ));
    }
}

pub fn answer(query: &Query, settings: &Settings) -> Result<()> {
    let library = |name: &str| {
        folders::find_library_file(name)
            .filter(|_| settings.target.is_native())
            .map_or(name.to_owned(), |path| path.display().to_string())
    };
    let mut document = Vec::new();
    let line = if query.dumpmachine || query.print_multiarch {
        settings.target.definition().triple.to_owned()
    } else if query.dumpversion || query.dumpfullversion {
        GCC_VERSION.to_owned()
    } else if query.print_search_dirs {
        let folders = folders::of_libraries()
            .iter()
            .filter(|_| settings.target.is_native())
            .map(|folder| folder.to_string_lossy());
        format!("libraries: ={}", folders.collect::<Vec<_>>().join(":"))
    } else if query.print_libgcc_file_name {
        library("libgcc.a")
    } else if query.print_multi_os_directory {
        ".".to_owned()
    } else if let Some(name) = &query.print_file_name {
        library(name)
    } else if let Some(name) = &query.print_prog_name {
        name.clone()
    } else if let Some(shell) = query.print_completions {
        clap_complete::generate(shell, &mut command_line::definition(), "icc", &mut document);
        return output::print(document);
    } else if query.list_passes {
        let passes = icc_optimizer::PASSES.iter().map(|pass| format!("{:<20}{}", pass.name, pass.summary));
        passes.collect::<Vec<_>>().join("\n")
    } else if query.print_man_page {
        clap_mangen::Man::new(command_line::definition()).render(&mut document).map_err(Error::new)?;
        return output::print(document);
    } else {
        introduce(settings);
        return Ok(());
    };
    output::print(line + "\n")
}
